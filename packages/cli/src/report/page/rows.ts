import { INDEX_BYTES, ROWS_IN_CHUNK, type Row, type RowData, type Shape } from "../data.ts";

const KEPT_CHUNKS = 48;

interface Chunk {
  readonly loading: Promise<Row[]>;
  rows?: Row[];
}

function unpack(packed: string): Response {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")));
}

/** The rows of a run. Their shapes and threads are always at hand, and their text is unpacked when it is wanted. */
export class Rows {
  readonly data: RowData;
  readonly length: number;
  /** Of each thread, in as few words as tell them apart. */
  readonly threadNames: readonly string[];
  readonly #shapes: Uint32Array;
  readonly #threads: Uint32Array;
  readonly #chunks = new Map<number, Chunk>();

  constructor(data: RowData, index: ArrayBuffer) {
    this.data = data;
    this.length = index.byteLength / INDEX_BYTES;
    const view = new DataView(index);
    this.#shapes = new Uint32Array(this.length);
    this.#threads = new Uint32Array(this.length);
    for (let row = 0; row < this.length; row++) {
      this.#shapes[row] = view.getUint32(row * INDEX_BYTES, true);
      this.#threads[row] = view.getUint32(row * INDEX_BYTES + 4, true);
    }
    const isOneProcess = data.threads.every(({ pid }) => pid === data.threads[0].pid);
    this.threadNames = data.threads.map(({ pid, id }) =>
      isOneProcess ? `thread ${id}` : `${pid}${id === 1 ? "" : `/${id}`}`,
    );
  }

  static async of(data: RowData): Promise<Rows> {
    return new Rows(data, await unpack(data.index).arrayBuffer());
  }

  shapeNumber(row: number): number {
    return this.#shapes[row];
  }

  shape(row: number): Shape {
    return this.data.shapes[this.shapeNumber(row)];
  }

  thread(row: number): number {
    return this.#threads[row];
  }

  /** Its place in the whole run, counted from 1. */
  ordinal(row: number): number {
    const { gap } = this.data;
    return row + 1 + (gap && row >= gap.at ? gap.rows : 0);
  }

  /** Undefined until `load` has fetched it. */
  peek(row: number): Row | undefined {
    return this.#chunks.get(Math.floor(row / ROWS_IN_CHUNK))?.rows?.[row % ROWS_IN_CHUNK];
  }

  async load(row: number): Promise<Row> {
    const number = Math.floor(row / ROWS_IN_CHUNK);
    const chunk: Chunk = this.#chunks.get(number) ?? { loading: unpack(this.data.chunks[number]).json() };
    this.#chunks.delete(number);
    this.#chunks.set(number, chunk);
    if (this.#chunks.size > KEPT_CHUNKS) this.#chunks.delete(this.#chunks.keys().next().value as number);
    chunk.rows = await chunk.loading;
    return chunk.rows[row % ROWS_IN_CHUNK];
  }

  /** The nearest row of the same thread, forwards or backwards, whose shape passes. No call is followed over the gap. */
  find(row: number, step: 1 | -1, passes: (shape: Shape) => boolean): number | undefined {
    const gap = this.data.gap?.at ?? 0;
    const [first, end] = row >= gap ? [gap, this.length] : [0, gap];
    for (let at = row + step; at >= first && at < end; at += step) {
      if (this.thread(at) === this.thread(row) && passes(this.shape(at))) return at;
    }
    return undefined;
  }

  /** Marks the rows whose name or text holds `query`, in any case. Gives up when `isStale` says so. */
  async search(query: string, isStale: () => boolean): Promise<Uint8Array> {
    const wanted = query.toLowerCase();
    const holds = (text: string | undefined): boolean => text?.toLowerCase().includes(wanted) === true;
    const byShape = this.data.shapes.map(({ name }) => holds(name));
    const found = new Uint8Array(this.length).map((_, row) => Number(byShape[this.shapeNumber(row)]));
    const inJson = JSON.stringify(wanted).slice(1, -1);
    for (const [number, packed] of this.data.chunks.entries()) {
      if (isStale()) break;
      const text = await unpack(packed).text();
      if (!text.toLowerCase().includes(inJson)) continue;
      for (const [offset, [values, ending, , , caller, detail]] of (JSON.parse(text) as Row[]).entries()) {
        const texts = [...values, ending, caller, ...Object.values(detail?.outputs ?? {})];
        if (texts.some(holds)) found[number * ROWS_IN_CHUNK + offset] = 1;
      }
    }
    return found;
  }
}
