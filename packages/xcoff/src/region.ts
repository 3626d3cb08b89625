/** A file is not what it claims to be. The message is a clause to follow the file's name: "x: its … is cut short". */
export class FormatError extends Error {
  override name = "FormatError";
}

const utf8 = new TextDecoder();

/** A named stretch of a file, through which nothing outside that stretch can be reached. */
export class Region {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** What the region is, as a message would say it: "the symbol table". */
  readonly description: string;

  constructor(bytes: Uint8Array, description: string) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.description = description;
  }

  get size(): number {
    return this.bytes.length;
  }

  check(offset: number, size: number, description: string): void {
    if (offset >= 0 && size >= 0 && offset + size <= this.size) return;
    throw new FormatError(
      `${description} (${size} bytes at offset ${offset}) lies outside ${this.description} (${this.size} bytes)`,
    );
  }

  part(offset: number, size: number, description: string): Region {
    if (size !== 0) this.check(offset, size, description);
    return new Region(this.bytes.subarray(offset, offset + size), description);
  }

  /** Where the text at `offset` ends: at a NUL, after `limit` bytes, or with the region. */
  textEnd(offset: number, limit = this.size): number {
    this.check(offset, 0, "a name");
    const last = Math.min(offset + limit, this.size);
    let end = offset;
    while (end < last && this.bytes[end] !== 0) end++;
    return end;
  }

  text(offset: number, limit?: number): string {
    return utf8.decode(this.bytes.subarray(offset, this.textEnd(offset, limit)));
  }
}

/** For tables that a program runs without: a damaged one counts as empty. */
export function ifIntact<Item>(read: () => readonly Item[]): readonly Item[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) return [];
    throw error;
  }
}
