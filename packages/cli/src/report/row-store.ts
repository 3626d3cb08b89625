import { deflateRawSync } from "node:zlib";
import { INDEX_BYTES, ROWS_IN_CHUNK, type Row, type RowData, type Shape, type ThreadId } from "./data.ts";

/** How much of each end of a run is kept. */
export interface Capacity {
  readonly chunks: number;
  readonly characters: number;
}

const START: Capacity = { chunks: 384, characters: 48 << 20 };
const END: Capacity = { chunks: 128, characters: 16 << 20 };

interface Chunk {
  readonly index: Buffer;
  readonly packed: string;
}

/** The page undoes this with `DecompressionStream`. */
const pack = (data: string | Buffer): string => deflateRawSync(data, { level: 3 }).toString("base64");

const exceeds = (chunks: readonly Chunk[], capacity: Capacity): boolean =>
  chunks.length > capacity.chunks || chunks.reduce((sum, { packed }) => sum + packed.length, 0) > capacity.characters;

/** Holds the rows of the diagram, compressed as they come. Of a very long run it keeps the start and the end. */
export class RowStore {
  readonly shapes: Shape[] = [];
  readonly threads: ThreadId[] = [];
  readonly #capacities: readonly [Capacity, Capacity];
  readonly #start: Chunk[] = [];
  readonly #end: Chunk[] = [];
  #dropped = 0;
  #rows: Row[] = [];
  #index = Buffer.alloc(ROWS_IN_CHUNK * INDEX_BYTES);

  constructor(start = START, end = END) {
    this.#capacities = [start, end];
  }

  /** `shape` and `thread` are places in the two lists. */
  add(shape: number, thread: number, row: Row): void {
    const at = this.#rows.length * INDEX_BYTES;
    this.#index.writeUInt32LE(shape, at);
    this.#index.writeUInt32LE(thread, at + 4);
    if (this.#rows.push(row) < ROWS_IN_CHUNK) return;
    const chunk = this.#seal();
    const [start, end] = this.#capacities;
    (this.#end.length > 0 || exceeds([...this.#start, chunk], start) ? this.#end : this.#start).push(chunk);
    while (this.#end.length > 1 && exceeds(this.#end, end)) {
      this.#end.shift();
      this.#dropped += ROWS_IN_CHUNK;
    }
  }

  finish(): RowData {
    const chunks = [...this.#start, ...this.#end, this.#seal()];
    return {
      shapes: this.shapes,
      threads: this.threads,
      index: pack(Buffer.concat(chunks.map(({ index }) => index))),
      chunks: chunks.map(({ packed }) => packed),
      gap: this.#dropped > 0 ? { at: this.#start.length * ROWS_IN_CHUNK, rows: this.#dropped } : undefined,
    };
  }

  #seal(): Chunk {
    const chunk = {
      index: this.#index.subarray(0, this.#rows.length * INDEX_BYTES),
      packed: pack(JSON.stringify(this.#rows)),
    };
    this.#rows = [];
    this.#index = Buffer.alloc(ROWS_IN_CHUNK * INDEX_BYTES);
    return chunk;
  }
}
