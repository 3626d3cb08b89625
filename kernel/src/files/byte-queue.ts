export const NO_BYTES: Uint8Array = new Uint8Array(0);

const SMALLEST_BUFFER = 256;

/** Bytes in order of arrival. It copies what it is given, and what it gives. */
export class ByteQueue {
  #buffer = NO_BYTES;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  push(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const buffer = new Uint8Array(Math.max(SMALLEST_BUFFER, 2 * this.length + bytes.length));
      buffer.set(this.#buffer.subarray(this.#start, this.#end));
      this.#buffer = buffer;
      this.#end = this.length;
      this.#start = 0;
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  peek(limit: number): Uint8Array {
    return this.#buffer.slice(this.#start, Math.min(this.#end, this.#start + limit));
  }

  take(limit: number): Uint8Array {
    const bytes = this.peek(limit);
    this.#start += bytes.length;
    if (this.length === 0) this.clear();
    return bytes;
  }

  clear(): void {
    this.#start = this.#end = 0;
  }
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
