import { type Layout, writeInteger } from "./layout.ts";

const utf8 = new TextEncoder();

export const encodeText = (text: string): Uint8Array => utf8.encode(text);

/** A buffer that grows as a file is written into it. */
export class ByteSink {
  #bytes = new Uint8Array(64);
  #view = new DataView(this.#bytes.buffer);
  size = 0;

  /** Appends zeros, and returns their offset. */
  reserve(size: number): number {
    const at = this.size;
    this.size += size;
    if (this.size > this.#bytes.length) {
      const grown = new Uint8Array(Math.max(this.size, this.#bytes.length * 2));
      grown.set(this.#bytes);
      this.#bytes = grown;
      this.#view = new DataView(grown.buffer);
    }
    return at;
  }

  /** Pads until the size is `remainder` more than a multiple of `alignment`. */
  align(alignment: number, remainder = 0): void {
    this.reserve((((remainder - this.size) % alignment) + alignment) % alignment);
  }

  append(bytes: Uint8Array): number {
    const at = this.reserve(bytes.length);
    this.put(at, bytes);
    return at;
  }

  appendInteger(size: number, value: number): void {
    const at = this.reserve(size);
    writeInteger(this.#view, at, size, value);
  }

  appendRecord<Name extends string>(layout: Layout<Name>, values: Partial<Record<Name, number>>): number {
    const at = this.reserve(layout.size);
    this.putRecord(at, layout, values);
    return at;
  }

  put(at: number, bytes: Uint8Array): void {
    this.#bytes.set(bytes, at);
  }

  putRecord<Name extends string>(at: number, layout: Layout<Name>, values: Partial<Record<Name, number>>): void {
    layout.write(this.#view, at, values);
  }

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.size);
  }
}
