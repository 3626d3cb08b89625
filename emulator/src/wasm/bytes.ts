export const RESERVED_BYTES = 4;

/** Fills in a number below 2^27 where `ByteWriter.reserve` left room. It reads the same signed or unsigned. */
export function fillReserved(bytes: Uint8Array, at: number, value: number): void {
  for (let i = 0; i < RESERVED_BYTES; i++)
    bytes[at + i] = ((value >>> (7 * i)) & 0x7f) | (i < RESERVED_BYTES - 1 ? 0x80 : 0);
}

/** A growing buffer that writes WebAssembly's number formats. */
export class ByteWriter {
  length = 0;
  private buffer: Uint8Array<ArrayBuffer>;

  constructor(capacity = 1024) {
    this.buffer = new Uint8Array(capacity);
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): void {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = value;
  }

  all(values: ArrayLike<number>): void {
    if (this.length + values.length > this.buffer.length) this.grow(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
  }

  /** Writes the length, then the bytes. */
  sized(values: ArrayLike<number>): void {
    this.unsigned(values.length);
    this.all(values);
  }

  unsigned(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  /** A signed number of up to 64 bits, given as two signed words. */
  signed(lowWord: number, highWord: number): void {
    let low = lowWord;
    let high = highWord;
    while (high !== low >> 6 || high !== low >> 31) {
      this.byte((low & 0x7f) | 0x80);
      low = (low >>> 7) | (high << 25);
      high >>= 7;
    }
    this.byte(low & 0x7f);
  }

  /** Leaves room for a number that is not known yet, and says where. */
  reserve(): number {
    this.word(0);
    return this.length - RESERVED_BYTES;
  }

  word(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.byte(value >> shift);
  }

  private grow(extra: number): void {
    const bigger = new Uint8Array(2 * (this.length + extra));
    bigger.set(this.buffer);
    this.buffer = bigger;
  }
}
