import { Area, mirrored, PAGE_BITS, PAGE_COUNT, PAGE_SIZE, REACH, Spared } from "./layout.ts";

/** The state of a committed page. */
export const Page = {
  committed: 1,
  /** Open for reading or writing with no further questions. */
  reads: 2,
  writes: 4,
  holdsCode: 8,
} as const;

const WASM_PAGES = 65536;
const SPARE_LIMIT = 8;
/** A closed entry for the pages whose addresses are so small that zero would pass for open. */
const FAR_AWAY = 1 << 31;

const sparedWord = (address: number): number =>
  (Area.spared + ((address / Spared.unit) & (Spared.count - 1)) * Spared.entrySize) >> 2;

const spares: Backing[] = [];

/** A WebAssembly memory and its page tables. One costs milliseconds to make, so they are recycled. */
export class Backing {
  readonly wasm = new WebAssembly.Memory({ initial: WASM_PAGES, maximum: WASM_PAGES });
  readonly bytes = new Uint8Array(this.wasm.buffer);
  readonly view = new DataView(this.wasm.buffer);
  readonly states = new Uint8Array(PAGE_COUNT);
  /** The upper word of each committed page's address. */
  readonly uppers = new Int32Array(PAGE_COUNT);
  readonly bits: 32 | 64;
  /** Set while guest code is on the host's stack, when the memory may not pass to another process. */
  isRunning = false;
  /** Runs of pages that its last process left committed. Most processes are the last, so clearing waits. */
  private leftovers: [first: number, end: number][] = [];
  private readonly words = new Int32Array(this.wasm.buffer, 0, Area.end / 4);
  private hasSpared = false;

  private constructor(bits: 32 | 64) {
    this.bits = bits;
    this.publish(0, REACH >> PAGE_BITS);
  }

  static take(bits: 32 | 64): Backing {
    const index = spares.findIndex((spare) => spare.bits === bits && !spare.isRunning);
    if (index < 0) return new Backing(bits);
    const [spare] = spares.splice(index, 1);
    spare.bytes.fill(0, 0, Area.marksEnd);
    for (const [first, end] of spare.leftovers) spare.clear(first, end);
    return spare;
  }

  pagesOf(first: number, end: number): Uint8Array {
    const length = (end - first) * PAGE_SIZE;
    return new Uint8Array(this.wasm.buffer, mirrored(first * PAGE_SIZE, length), length);
  }

  /** Makes pages zero, uncommitted and closed. */
  clear(first: number, end: number): void {
    this.pagesOf(first, end).fill(0);
    this.states.fill(0, first, end);
    this.publish(first, end);
  }

  /** Offers it for reuse. */
  recycle(committed: [first: number, end: number][]): void {
    this.leftovers = committed;
    if (spares.push(this) > SPARE_LIMIT) spares.shift();
  }

  spare(address: number): void {
    this.words[sparedWord(address)] = address | (Spared.unit - 1);
    this.words[sparedWord(address) + 1] = this.uppers[address >>> PAGE_BITS];
    this.hasSpared = true;
  }

  isSpared(address: number, size: number): boolean {
    return this.words[sparedWord(address)] === ((address + size - 1) | (Spared.unit - 1));
  }

  stopSparing(address: number): void {
    this.words[sparedWord(address)] = 0;
  }

  /** Brings the tables into line with the states of pages `first` to `end`. */
  publish(first: number, end: number): void {
    if (this.hasSpared) this.bytes.fill(0, Area.spared, Area.spared + Spared.count * Spared.entrySize);
    this.hasSpared = false;
    for (let page = Math.max(first - 1, 0); page < end; page++) {
      this.publishEntry(Area.readTable, Page.reads, page);
      this.publishEntry(Area.writeTable, Page.writes, page);
    }
  }

  private publishEntry(table: number, open: number, page: number): void {
    const { states, uppers, words } = this;
    let low = page < REACH >> PAGE_BITS ? FAR_AWAY : 0;
    let high = low;
    if (states[page] & open) {
      const runsOn = page + 1 < PAGE_COUNT && states[page + 1] & open && uppers[page + 1] === uppers[page];
      low = (page << PAGE_BITS) - (runsOn ? 0 : PAGE_SIZE);
      high = uppers[page] - (page === 0 && !runsOn ? 1 : 0);
    }
    if (this.bits === 32) words[table / 4 + page] = -low;
    else {
      words[table / 4 + 2 * page] = -low;
      words[table / 4 + 2 * page + 1] = low === 0 ? -high : ~high;
    }
  }
}
