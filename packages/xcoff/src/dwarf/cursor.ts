import { readInteger } from "../layout.ts";
import { FormatError, type Region } from "../region.ts";

/** A length of this value says that the unit is in the 64-bit format, and that its true length follows. */
const DWARF64_ESCAPE = 0xffff_ffff;
const MAX_LEB128_BYTES = 10;
const MAX_INTEGER_BYTES = 16;

/** Reads DWARF's encodings one after another. */
export class Cursor {
  readonly #region: Region;
  at: number;
  /** 4 or 8: the size of offsets and lengths in this unit. */
  readonly offsetSize: number;

  constructor(region: Region, at = 0, offsetSize = 4) {
    this.#region = region;
    this.at = at;
    this.offsetSize = offsetSize;
  }

  get size(): number {
    return this.#region.size;
  }

  get done(): boolean {
    return this.at >= this.#region.size;
  }

  /** Returns where the skipped bytes start. */
  skip(size: number): number {
    this.#region.check(this.at, size, "a field");
    this.at += size;
    return this.at - size;
  }

  integer(size: number): number {
    if (size !== 1 && size !== 2 && size !== 4 && size !== 8)
      throw new FormatError(`${this.#region.description} has a ${size}-byte number`);
    return readInteger(this.#region.view, this.skip(size), size);
  }

  bytes(size: number): Uint8Array {
    return this.#region.bytes.subarray(this.skip(size), this.at);
  }

  bigInteger(size: number): bigint {
    if (size < 1 || size > MAX_INTEGER_BYTES)
      throw new FormatError(`${this.#region.description} has a ${size}-byte number`);
    return this.bytes(size).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  offset(): number {
    return this.integer(this.offsetSize);
  }

  leb128(signed = false): number {
    let value = 0;
    for (let index = 0, weight = 1; index < MAX_LEB128_BYTES; index++) {
      const byte = this.integer(1);
      value += (byte & 0x7f) * weight;
      weight *= 0x80;
      if (byte < 0x80) return signed && byte & 0x40 ? value - weight : value;
    }
    throw new FormatError(`${this.#region.description} has a number that does not end`);
  }

  /** As `leb128`, for a constant whose every bit counts. */
  bigLeb128(signed = false): bigint {
    const start = this.at;
    this.leb128();
    const digits = this.#region.bytes.subarray(start, this.at);
    const value = digits.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
    return signed ? BigInt.asIntN(7 * digits.length, value) : value;
  }

  text(): string {
    const text = this.#region.text(this.at);
    this.at = this.#region.textEnd(this.at) + 1;
    return text;
  }

  /** A cursor over the next `size` bytes alone, which this one passes over. */
  take(size: number, offsetSize = this.offsetSize): Cursor {
    return new Cursor(this.#region.part(this.skip(size), size, this.#region.description), 0, offsetSize);
  }

  /** A cursor over the next unit, which starts with its length. */
  unit(): Cursor {
    const length = this.integer(4);
    return length === DWARF64_ESCAPE ? this.take(this.integer(8), 8) : this.take(length, 4);
  }
}
