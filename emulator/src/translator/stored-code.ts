/** Keeps a program's units from one run to the next. They are used, like any shared unit, only where every word agrees. */
import { Care } from "./care.ts";
import type { TranslationStore } from "./engine.ts";
import type { UnitCode } from "./unit-code.ts";

/** In instructions, for one program. The units that were translated longest ago go first. */
const STORED_LIMIT = 400_000;
/** Less than this is not worth writing everything again for. */
const WORTH_SAVING = 300;

const WORD_FIELDS = ["wanted", "entries", "spans", "words", "exits", "jumps", "calls"] as const;
const BYTE_FIELDS = ["body", "hints"] as const;

/** A row of arrays, each after its length in bytes, and padded to a whole word. */
function encode(units: readonly UnitCode[]): Uint8Array {
  const arrays = units.flatMap((code) => [
    Int32Array.of(code.upper, code.generation, +code.isFunction),
    code.care.encode(),
    ...[...WORD_FIELDS, ...BYTE_FIELDS].map((field) => code[field]),
  ]);
  const words = new Int32Array(arrays.reduce((total, { byteLength }) => total + 1 + ((byteLength + 3) >> 2), 0));
  const bytes = new Uint8Array(words.buffer);
  let at = 0;
  for (const array of arrays) {
    words[at++] = array.byteLength;
    if (array instanceof Int32Array) words.set(array, at);
    else bytes.set(array, 4 * at);
    at += (array.byteLength + 3) >> 2;
  }
  return bytes;
}

function decode({ buffer, byteOffset, length }: Uint8Array): UnitCode[] {
  const all = new Int32Array(buffer, byteOffset, length >> 2);
  let at = 0;
  const next = <T>(make: (start: number, size: number) => T): T => {
    const [size, start] = [all[at], byteOffset + 4 * (at + 1)];
    at += 1 + ((size + 3) >> 2);
    return make(start, size);
  };
  const wordsAt = (start: number, size: number): Int32Array => new Int32Array(buffer, start, size >> 2);
  const bytesAt = (start: number, size: number): Uint8Array => new Uint8Array(buffer, start, size);
  const units: UnitCode[] = [];
  while (at < all.length) {
    const numbers = next(wordsAt);
    const code: Record<string, unknown> = {
      upper: numbers[0],
      generation: numbers[1],
      isFunction: numbers[2] !== 0,
      care: Care.decode(next(wordsAt)),
    };
    for (const field of WORD_FIELDS) code[field] = next(wordsAt);
    for (const field of BYTE_FIELDS) code[field] = next(bytesAt);
    units.push(code as unknown as UnitCode);
  }
  return units;
}

/** The newest unit at each root of one program. */
export class StoredCode {
  private readonly store: TranslationStore;
  private readonly name: string;
  private readonly byRoot = new Map<number, UnitCode>();
  private added = 0;

  constructor(store: TranslationStore, name: string) {
    this.store = store;
    this.name = name;
    const bytes = store.read(name);
    for (const code of bytes ? decode(bytes) : []) this.byRoot.set(code.entries[0], code);
  }

  get units(): UnitCode[] {
    return [...this.byRoot.values()];
  }

  add(units: readonly UnitCode[]): void {
    const before = this.added;
    for (const code of units) {
      this.byRoot.delete(code.entries[0]);
      this.byRoot.set(code.entries[0], code);
      this.added += code.words.length;
    }
    if (before < WORTH_SAVING && this.added >= WORTH_SAVING) this.store.writeAtExit(this.name, () => this.newest());
  }

  private newest(): Uint8Array {
    let size = 0;
    const fits = ({ words }: UnitCode): boolean => {
      size += words.length;
      return size <= STORED_LIMIT;
    };
    return encode(this.units.reverse().filter(fits).reverse());
  }
}
