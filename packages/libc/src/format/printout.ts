import type { Address, Memory } from "@pase/emulator";
import { byteString } from "@pase/kernel";

/** Text too long to hold, such as a width of two billion. It is made a piece at a time. */
interface Run {
  length: number;
  piece(offset: number, length: number): string;
}

/** Longer text than this is a run. */
export const PIECE = 16384;

/** Only one printout is ever being made, so they all use this. */
const bytes = new Uint8Array(PIECE);
const UINT_MAX = 0xffff_ffff;
/** In any of the bases, a safe integer without so many digits fits in a word. */
const LOW_DIGITS = 7;
const [ZERO, LOWER_A, UPPER_A] = [0x30, 0x61, 0x41];

/** What `printf` makes. Nearly always it is a few bytes, which last until the next printout begins. */
export class Printout {
  /** How many characters there are. */
  count = 0;
  /** How many of `bytes` it has filled. They follow all the rest. */
  #filled = 0;
  #earlier: (string | Run)[] | undefined = undefined;

  /** Whether `store` can be used. */
  get isShort(): boolean {
    return this.#earlier === undefined;
  }

  store(memory: Memory, address: Address, length: number): void {
    memory.write(address, bytes, 0, length);
  }

  /** Text with a byte in each character. */
  add(text: string): void {
    const { length } = text;
    if (length > PIECE) this.addWide(text, length);
    else
      for (let index = 0, at = this.#reserve(length); index < length; index++)
        bytes[at + index] = text.charCodeAt(index);
  }

  /** Text of any characters, which counts for `count`. */
  addWide(text: string, count: number): void {
    this.#setAside().push(text);
    this.count += count;
  }

  addFrom(memory: Memory, address: Address, length: number): void {
    if (length <= PIECE) memory.readInto(address, bytes, this.#reserve(length), length);
    else this.#addRun(length, (offset, count) => byteString(memory.read(address + offset, count)));
  }

  /** The last `length` digits of a safe integer. */
  addDigits(value: number, length: number, base: number, upperCase: boolean): void {
    if (value <= UINT_MAX) {
      this.#addWord(value, length, base, upperCase);
    } else {
      const unit = base === 10 ? 1e7 : base ** LOW_DIGITS;
      const high = Math.floor(value / unit);
      this.#addWord(high, length - LOW_DIGITS, base, upperCase);
      this.#addWord(value - high * unit, LOW_DIGITS, base, upperCase);
    }
  }

  #addWord(value: number, length: number, base: number, upperCase: boolean): void {
    const letters = (upperCase ? UPPER_A : LOWER_A) - 10;
    const start = this.#reserve(length);
    for (let at = start + length - 1, rest = value >>> 0; at >= start; at--) {
      const next = base === 10 ? (rest / 10) >>> 0 : rest >>> (base === 16 ? 4 : 3);
      const digit = (rest - Math.imul(next, base)) | 0;
      bytes[at] = digit + (digit < 10 ? ZERO : letters);
      rest = next;
    }
  }

  repeat(character: string, count: number): void {
    if (count > PIECE) this.#addRun(count, (_, length) => character.repeat(length));
    else if (count > 0)
      for (let at = this.#reserve(count); at < this.#filled; at++) bytes[at] = character.charCodeAt(0);
  }

  pieces(): Iterable<string> {
    return piecesOf(this.#setAside());
  }

  #addRun(length: number, piece: Run["piece"]): void {
    this.#setAside().push({ length, piece });
    this.count += length;
  }

  #reserve(length: number): number {
    if (this.#filled + length > PIECE) this.#setAside();
    this.count += length;
    this.#filled += length;
    return this.#filled - length;
  }

  #setAside(): (string | Run)[] {
    this.#earlier ??= [];
    if (this.#filled > 0) this.#earlier.push(byteString(bytes.subarray(0, this.#filled)));
    this.#filled = 0;
    return this.#earlier;
  }
}

function* piecesOf(parts: readonly (string | Run)[]): Generator<string> {
  for (const part of parts) {
    if (typeof part === "string") yield part;
    else for (let at = 0; at < part.length; at += PIECE) yield part.piece(at, Math.min(PIECE, part.length - at));
  }
}
