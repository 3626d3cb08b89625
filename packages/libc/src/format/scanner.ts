import type { Address } from "@pase/emulator";
import { bytesOf, Errno, type GuestThread, isErrno, type Task } from "@pase/kernel";
import { binary32, binary64 } from "@pase/math";
import { heapOf } from "../heap/heap.ts";
import { localeOf } from "../locale/current.ts";
import { roundingOf } from "../math/float-status.ts";
import { parseFloatPrefix } from "../numbers/parse-float.ts";
import { fitInteger, parseIntegerPrefix } from "../numbers/parse-integer.ts";
import { type Acceptor, floatAcceptor, integerAcceptor, isSpace } from "../numbers/syntax.ts";
import { wchar_t } from "../types/sys-types.ts";
import { wideSize } from "../wchar/wide-text.ts";
import { characterOf, Decoder, encodeText, wideUnits } from "./characters.ts";
import { remembering } from "./remembering.ts";
import { parseScanFormat, type ScanConversion, type ScanDirective } from "./scan-format.ts";
import { integerSize, storeInteger } from "./sizes.ts";

export const END = -1;
export const NOT_YET = -2;

/** Where `scanf` reads: bytes, or wide characters for `wscanf`. */
export interface ScanInput {
  readonly wide: boolean;
  /** The next character, or END, or NOT_YET when `refill` must run first. */
  peek(): number;
  advance(): void;
  refill(): Task<void>;
}

const BASES: Readonly<Record<string, number>> = { d: 10, u: 10, i: 0, o: 8, x: 16, p: 16 };

const parse = remembering(parseScanFormat);

type Outcome = "matched" | "mismatched" | "ended";

class Scanner {
  assigned = 0;
  readonly #thread: GuestThread;
  readonly #input: ScanInput;
  readonly #args: Address;
  #consumed = 0;

  constructor(thread: GuestThread, input: ScanInput, args: Address) {
    this.#thread = thread;
    this.#input = input;
    this.#args = args;
  }

  *follow(directive: ScanDirective): Task<Outcome> {
    if (directive.kind === "space") yield* this.#take(isSpace, Number.POSITIVE_INFINITY, false);
    else if (directive.kind === "character") {
      if ((yield* this.#take((code) => code === directive.code, 1, true)) === "") return this.#failure();
    } else if (directive.letter === "n") this.#storeInteger(directive, BigInt(this.#consumed));
    else return yield* this.#convert(directive);
    return "matched";
  }

  #failure(): Outcome {
    return this.#input.peek() === END ? "ended" : "mismatched";
  }

  *#take(accepts: Acceptor, limit: number, keep: boolean): Task<string> {
    const input = this.#input;
    let text = "";
    for (let count = 0; count < limit; ) {
      const code = input.peek();
      if (code === NOT_YET) yield* input.refill();
      else if (code === END || !accepts(code)) break;
      else {
        if (keep) text += characterOf(code);
        input.advance();
        this.#consumed++;
        count++;
      }
    }
    return text;
  }

  *#convert(conversion: ScanConversion): Task<Outcome> {
    const { letter, width } = conversion;
    if (letter !== "c" && letter !== "[") yield* this.#take(isSpace, Number.POSITIVE_INFINITY, false);
    const isText = letter === "c" || letter === "s" || letter === "[";
    const base: number | undefined = BASES[letter];
    const point = localeOf(this.#thread).numeric.decimalPoint;
    const accepts = isText
      ? conversion.accepts
      : base === undefined
        ? floatAcceptor(point.charCodeAt(0))
        : integerAcceptor(base);
    const decodes = isText && conversion.modifier === "l" && !this.#input.wide;
    const text = yield* decodes ? this.#takeDecoded(accepts, width) : this.#take(accepts, width, true);
    if (text === "") return this.#failure();
    if (isText) this.#storeText(conversion, text);
    else if (
      !(base === undefined ? this.#float(conversion, text.replace(point, ".")) : this.#integer(conversion, text))
    ) {
      return "mismatched";
    }
    if (conversion.argument >= 0) this.assigned++;
    return "matched";
  }

  *#takeDecoded(accepts: Acceptor, limit: number): Task<string> {
    const decoder = new Decoder(this.#thread);
    let text = "";
    for (let count = 0; count < limit; ) {
      const byte = yield* this.#take((code) => decoder.pending.length > 0 || accepts(code), 1, true);
      if (byte === "") break;
      const code = decoder.push(byte.charCodeAt(0));
      if (code === undefined) continue;
      text += characterOf(code);
      count++;
    }
    decoder.end();
    return text;
  }

  #target({ argument }: ScanConversion): Address {
    const { memory } = this.#thread;
    return memory.pointer(this.#args + argument * memory.pointerSize);
  }

  #integer(conversion: ScanConversion, text: string): boolean {
    const { letter, modifier } = conversion;
    const parsed = parseIntegerPrefix(text, BASES[letter]);
    if (parsed.length === 0) return false;
    const { bits } = this.#thread.memory;
    const range = Math.max(bits, integerSize(modifier, bits) * 8);
    const { value, outOfRange } = fitInteger(parsed, range, letter === "d" || letter === "i");
    if (outOfRange) this.#thread.errno = Errno.ERANGE;
    this.#storeInteger(conversion, value);
    return true;
  }

  #storeInteger(conversion: ScanConversion, value: bigint): void {
    const { memory } = this.#thread;
    const size = conversion.letter === "p" ? memory.pointerSize : integerSize(conversion.modifier, memory.bits);
    if (conversion.argument >= 0) storeInteger(memory, this.#target(conversion), size, value);
  }

  /** What was read must all be the number: "1e+" is a failure, not 1. */
  #float(conversion: ScanConversion, text: string): boolean {
    const { memory, cpu } = this.#thread;
    const single = conversion.modifier === "";
    const { value, length, outOfRange } = parseFloatPrefix(text, single ? binary32 : binary64, roundingOf(cpu));
    if (length < text.length) return false;
    if (outOfRange) this.#thread.errno = Errno.ERANGE;
    if (conversion.argument < 0) return true;
    if (single) memory.setF32(this.#target(conversion), value);
    else memory.setF64(this.#target(conversion), value);
    return true;
  }

  #storeText(conversion: ScanConversion, read: string): void {
    if (conversion.argument < 0) return;
    const { memory, image } = this.#thread;
    const text = conversion.letter === "c" ? read : `${read}\0`;
    const place = (size: number): Address => {
      if (!conversion.allocates) return this.#target(conversion);
      const block = heapOf(image).allocate(size);
      memory.setPointer(this.#target(conversion), block);
      return block;
    };
    if (conversion.modifier === "l") {
      const units = wideUnits(memory, text);
      const start = place(units.length * wideSize(memory));
      for (const [index, unit] of units.entries()) wchar_t.store(memory, start + index * wideSize(memory), unit);
    } else {
      const bytes = bytesOf(this.#input.wide ? encodeText(this.#thread, text) : text);
      memory.write(place(bytes.length), bytes);
    }
  }
}

/** Gives the number of values stored, or END when the input ended or failed before the first. */
export function* scan(thread: GuestThread, input: ScanInput, format: string, args: Address): Task<number> {
  const scanner = new Scanner(thread, input, args);
  let outcome: Outcome = "matched";
  try {
    for (const directive of parse(format)) {
      outcome = yield* scanner.follow(directive);
      if (outcome !== "matched") break;
    }
  } catch (error) {
    if (!isErrno(error)) throw error;
    thread.errno = error.errno;
    outcome = "ended";
  }
  return outcome === "ended" && scanner.assigned === 0 ? END : scanner.assigned;
}

/** The string of `sscanf` or `swscanf`, which is never measured: programs scan a little from a long one. */
export class StringInput implements ScanInput {
  readonly wide: boolean;
  readonly #thread: GuestThread;
  #at: Address;

  constructor(thread: GuestThread, text: Address, wide: boolean) {
    this.wide = wide;
    this.#thread = thread;
    this.#at = text;
  }

  peek(): number {
    const { memory } = this.#thread;
    return (this.wide ? wchar_t.load(memory, this.#at) : memory.u8(this.#at)) || END;
  }

  advance(): void {
    this.#at += this.wide ? wideSize(this.#thread.memory) : 1;
  }

  *refill(): Task<void> {}
}
