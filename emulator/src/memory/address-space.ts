import { Backing, Page } from "./backing.ts";
import { MemoryFault, MemoryLimitError } from "./faults.ts";
import { PAGE_BITS, PAGE_COUNT, PAGE_SIZE, RESERVED_PAGES } from "./layout.ts";
import { type Protection, type Region, Regions } from "./regions.ts";

/**
 * A guest address as host code holds it: a number that takes `+`, `-` and comparison, with 0 for NULL. In 64-bit it is
 * not the guest's own number, so a `void *` that is only passed along travels as a bigint instead.
 */
export type Address = number;

/** Told of an access before it happens. With "spare" it asks not to be told of more stores to that quadword. */
export type Watcher = (address: Address, length: number, write: boolean) => unknown;

export interface Mapping {
  readonly start: bigint;
  readonly length: number;
  readonly protection: Protection;
}

interface Watch {
  readonly reads: boolean;
  readonly watcher: Watcher;
}

export const FOLD = 2 ** 32;
/** Pages are committed in aligned runs that grow with the process, so that first touches stay rare. */
const COMMIT_RUN = { least: 16, most: 1024, shareOfCommitted: 8 } as const;
const RECYCLE_UP_TO_PAGES = 16384;
const WILD_UPPER_LIMIT = 4096;

const pageOf = (address: Address): number => Math.floor(address / PAGE_SIZE);
const pageAfter = (address: Address, length: number): number => Math.ceil((address + length) / PAGE_SIZE);
const lowOf = (value: bigint): number => Number(BigInt.asUintN(32, value));
const upperOf = (value: bigint): number => Number(BigInt.asIntN(32, value >> 32n));
const joined = (upper: number, low: number): bigint => (BigInt(upper >>> 0) << 32n) | BigInt(low >>> 0);

/** What a process has mapped, and which of its pages are committed, watched or open for direct use. */
export class AddressSpace {
  readonly bits: 32 | 64;
  readonly pointerSize: 4 | 8;
  readonly backing: Backing;
  /** The most bytes that may be committed. */
  commitLimit = Number.POSITIVE_INFINITY;
  /** Called when a page that `holdCode` named is about to change or go. */
  onCodeChange: (page: number) => void = () => {};
  /** Called when a range is about to lose its contents without a store, as by `munmap`. */
  onDiscard: (address: Address, length: number) => void = () => {};
  /** Called when a page that was open for direct use no longer is. */
  onPageClosed: () => void = () => {};
  protected states: Uint8Array;
  private regions = new Regions();
  private committedPages = 0;
  private readonly watches = new Map<number, Watch[]>();
  /** A pointer whose upper word matches no mapping becomes an address above 4 GiB, which remembers the word here. */
  private readonly wildUppers: number[] = [];

  constructor(bits: 32 | 64) {
    this.bits = bits;
    this.pointerSize = bits === 64 ? 8 : 4;
    this.backing = Backing.take(bits);
    this.states = this.backing.states;
  }

  get committedBytes(): number {
    return this.committedPages * PAGE_SIZE;
  }

  addressOf(value: bigint): Address {
    return this.fold(upperOf(value), lowOf(value));
  }

  valueOf(address: Address): bigint {
    return joined(this.bits === 64 ? this.upperWord(address) : 0, address);
  }

  /** The address that a pointer's two words stand for. */
  fold(upper: number, lowWord: number): Address {
    const low = lowWord >>> 0;
    if (this.bits === 32 || (upper | low) === 0 || upper === this.upperWord(low)) return low;
    let index = this.wildUppers.indexOf(upper);
    if (index < 0) index = Math.min(this.wildUppers.length, WILD_UPPER_LIMIT);
    this.wildUppers[index] = upper;
    return low + (index + 1) * FOLD;
  }

  /** The upper word of the pointer to an address. One just past the end of a mapping belongs to it. */
  upperWord(address: Address): number {
    if (address <= 0) return address < 0 ? -1 : 0;
    if (address >= FOLD) return this.wildUppers[Math.floor(address / FOLD) - 1] ?? 1;
    const page = address >>> PAGE_BITS;
    if (this.states[page] !== 0) return this.backing.uppers[page];
    return (this.regions.at(page) ?? this.regions.at((address - 1) >>> PAGE_BITS))?.upper ?? 0;
  }

  isFree(value: bigint, length: number): boolean {
    const low = lowOf(value);
    const fits = value >= 0n && value >> BigInt(this.bits) === 0n && low + length <= FOLD;
    return fits && this.obstacleEnd(pageOf(low), pageAfter(low, length)) === undefined;
  }

  /** The first free place from `from` that ends by `to`, and has the upper word of `from`. */
  findFree(length: number, from: bigint, to?: bigint, alignment = PAGE_SIZE): bigint | undefined {
    const upper = upperOf(from);
    const limit = to === undefined ? FOLD : Math.min(FOLD, Number(to - joined(upper, 0)));
    for (let low = lowOf(from); ; ) {
      low = Math.ceil(low / alignment) * alignment;
      if (low + length > limit) return undefined;
      const end = this.obstacleEnd(pageOf(low), pageAfter(low, length));
      if (end === undefined) return joined(upper, low);
      low = end * PAGE_SIZE;
    }
  }

  /** Maps the zero-filled pages that cover a range, which must be free. */
  map(value: bigint, length: number, protection: Protection): Address {
    if (!this.isFree(value, length)) throw new RangeError(`${length} bytes at 0x${value.toString(16)} are not free`);
    const address = lowOf(value);
    const [first, end] = [pageOf(address), pageAfter(address, length)];
    if (length > 0) this.regions.replace(first, end, [{ first, end, upper: upperOf(value), protection }]);
    return address;
  }

  unmap(address: Address, length: number): void {
    if (length <= 0) return;
    const [first, end] = [pageOf(address), pageAfter(address, length)];
    this.discard(address, length);
    this.regions.replace(first, end, []);
    for (const page of this.watches.keys()) if (page >= first && page < end) this.watches.delete(page);
  }

  /** Changes the protection of whatever is mapped in a range. */
  protect(address: Address, length: number, protection: Protection): void {
    if (length <= 0) return;
    const [first, end] = [pageOf(address), pageAfter(address, length)];
    const parts = this.regions.within(first, end).map((part) => ({ ...part, protection }));
    this.regions.replace(first, end, parts);
    this.eachCommittedRun(first, end, (from, to, region) => {
      if (protection === "none") this.forgetCode(from, to);
      this.reopen(from, to, region);
    });
  }

  regionAt(address: Address): Region | undefined {
    return this.regions.at(pageOf(address));
  }

  protectionAt(address: Address): Protection | undefined {
    return this.regionAt(address)?.protection;
  }

  /** Makes the pages that cover a range zero and uncommitted again. */
  discard(address: Address, length: number): void {
    this.onDiscard(address, length);
    this.eachCommittedRun(pageOf(address), pageAfter(address, length), (first, end) => {
      this.forgetCode(first, end);
      this.backing.clear(first, end);
      this.onPageClosed();
      this.committedPages -= end - first;
    });
  }

  mappings(): Mapping[] {
    return this.regions.all.map(({ first, end, upper, protection }) => ({
      start: joined(upper, first << PAGE_BITS),
      length: (end - first) * PAGE_SIZE,
      protection,
    }));
  }

  /** Sends every write, or every access, to the pages that cover a range past `watcher`. */
  watch(address: Address, length: number, kind: "writes" | "all", watcher: Watcher): void {
    this.changeWatches(address, length, watcher, { reads: kind === "all", watcher });
  }

  unwatch(address: Address, length: number, watcher: Watcher): void {
    this.changeWatches(address, length, watcher, undefined);
  }

  /** Takes back a watcher's "spare" for the quadword at an address. */
  watchAgain(address: Address): void {
    this.backing.stopSparing(address);
  }

  /** Closes a page to direct writes, since a translation now depends on it. */
  holdCode(page: number): void {
    if (this.states[page] & Page.holdsCode) return;
    this.states[page] |= Page.holdsCode;
    this.reopen(page, page + 1, this.regions.at(page) as Region);
  }

  /** Whether an access would be allowed. It has no effect, and tells no watcher. */
  isAccessible(address: Address, length: number, write: boolean): boolean {
    return this.firstRefused(address, length, write ? "write" : "read") === undefined;
  }

  /** Throws the fault that an access would meet. */
  check(address: Address, length: number, write: boolean): void {
    const fault = this.faultOf(address, length, write);
    if (fault) throw fault;
  }

  faultOf(address: Address, length: number, write: boolean): MemoryFault | undefined {
    const refused = this.firstRefused(address, length, write ? "write" : "read");
    if (refused === undefined) return undefined;
    const value = BigInt.asUintN(this.bits, this.valueOf(address) + BigInt(refused - address));
    return new MemoryFault(value, write, this.addressOf(value) === refused && this.protectionAt(refused) !== undefined);
  }

  /** The slow path of an access that is allowed: commits its pages, tells their watchers, and drops stale code. */
  prepare(address: Address, length: number, write: boolean): void {
    this.commit(address, length, write);
    if (this.watches.size === 0) return;
    const watchers: Watcher[] = [];
    for (let page = pageOf(address), end = pageAfter(address, length); page < end; page++) {
      for (const { reads, watcher } of this.watches.get(page) ?? []) {
        if ((write || reads) && !watchers.includes(watcher)) watchers.push(watcher);
      }
    }
    let isSpared = write && watchers.length > 0;
    for (const watcher of watchers) if (watcher(address, length, write) !== "spare") isSpared = false;
    if (isSpared) this.backing.spare(address);
  }

  /** Commits the pages beside an address, which a check for a run of accesses may have reached into. */
  commitAround(address: Address): void {
    for (const page of [pageOf(address) - 1, pageOf(address) + 1]) {
      if (this.states[page] === 0 && (this.regions.at(page)?.protection ?? "none") !== "none") this.commitRun(page);
    }
  }

  /** Unmaps everything, and lets another process have the WebAssembly memory. */
  release(): void {
    if (this.states !== this.backing.states) return;
    if (this.committedPages <= RECYCLE_UP_TO_PAGES) {
      const committed: [number, number][] = [];
      this.eachCommittedRun(0, PAGE_COUNT, (first, end) => committed.push([first, end]));
      this.backing.recycle(committed);
    }
    this.regions = new Regions();
    this.committedPages = 0;
    this.states = new Uint8Array(0);
  }

  /** Takes on the mappings and the committed pages of another address space, but not its watchers. */
  protected copyFrom(parent: AddressSpace): void {
    this.regions = new Regions([...parent.regions.all]);
    this.commitLimit = parent.commitLimit;
    this.committedPages = parent.committedPages;
    parent.eachCommittedRun(0, PAGE_COUNT, (first, end, region) => {
      this.backing.pagesOf(first, end).set(parent.backing.pagesOf(first, end));
      this.states.fill(Page.committed, first, end);
      this.reopen(first, end, region);
    });
  }

  /** Commits mapped pages, whatever their protection. */
  protected commit(address: Address, length: number, write: boolean): void {
    const [first, end] = [pageOf(address), pageAfter(address, length)];
    for (let page = first; page < end; page++) if (this.states[page] === 0) this.commitRun(page);
    if (write) this.forgetCode(first, end);
  }

  /** The first address of a range that lacks a protection; "none" asks only that it be mapped. */
  protected firstRefused(address: Address, length: number, needs: Protection): Address | undefined {
    if (length < 0 || Number.isNaN(address + length)) return address || 0;
    let upper: number | undefined;
    for (let at = address; at < address + length; ) {
      const region = this.regions.at(pageOf(at));
      if (!region || region.upper !== (upper ?? region.upper)) return at;
      if (needs !== "none" && region.protection !== "write" && region.protection !== needs) return at;
      upper = region.upper;
      at = region.end * PAGE_SIZE;
    }
    return undefined;
  }

  private commitRun(page: number): void {
    const region = this.regions.at(page) as Region;
    const wanted = Math.min(
      Math.max(this.committedPages / COMMIT_RUN.shareOfCommitted, COMMIT_RUN.least),
      COMMIT_RUN.most,
    );
    const isInUse = (other: number): boolean => other >= region.first && other < region.end && this.states[other] !== 0;
    let run = 1 << (31 - Math.clz32(wanted));
    // A long run only continues a long stretch: a thousand stacks that are barely touched must stay small.
    while (run > COMMIT_RUN.least && !isInUse(page - run) && !isInUse(page + run)) run >>= 1;
    const first = Math.max(page & -run, region.first);
    const end = Math.min((page & -run) + run, region.end);
    const fresh = this.states.subarray(first, end).reduce((count, state) => count + (state === 0 ? 1 : 0), 0);
    if ((this.committedPages + fresh) * PAGE_SIZE > this.commitLimit) throw new MemoryLimitError(this.commitLimit);
    this.committedPages += fresh;
    for (let each = first; each < end; each++) this.states[each] |= Page.committed;
    this.reopen(first, end, region);
  }

  /** Works out which committed pages of one region are open for direct use. */
  private reopen(first: number, end: number, { upper, protection }: Region): void {
    const allowed = protection === "write" ? Page.reads | Page.writes : protection === "read" ? Page.reads : 0;
    let isClosing = false;
    for (let page = first; page < end; page++) {
      const state = this.states[page] & ~(Page.reads | Page.writes);
      const watches = this.watches.size > 0 ? this.watches.get(page) : undefined;
      let open = watches || state & Page.holdsCode ? allowed & Page.reads : allowed;
      if (watches?.some((watch) => watch.reads)) open = 0;
      isClosing ||= (this.states[page] & (Page.reads | Page.writes) & ~open) !== 0;
      this.states[page] = state | open;
      this.backing.uppers[page] = upper;
    }
    this.backing.publish(first, end);
    if (isClosing) this.onPageClosed();
  }

  private forgetCode(first: number, end: number): void {
    for (let page = first; page < end; page++) {
      if (!(this.states[page] & Page.holdsCode)) continue;
      this.states[page] &= ~Page.holdsCode;
      this.reopen(page, page + 1, this.regions.at(page) as Region);
      this.onCodeChange(page);
    }
  }

  private changeWatches(address: Address, length: number, watcher: Watcher, added: Watch | undefined): void {
    const [first, end] = [pageOf(address), Math.min(pageAfter(address, length), PAGE_COUNT)];
    for (let page = first; page < end; page++) {
      const watches = (this.watches.get(page) ?? []).filter((watch) => watch.watcher !== watcher);
      if (added) watches.push(added);
      if (watches.length > 0) this.watches.set(page, watches);
      else this.watches.delete(page);
    }
    this.eachCommittedRun(first, end, (from, to, region) => {
      if (added?.reads) this.forgetCode(from, to);
      this.reopen(from, to, region);
    });
  }

  private eachCommittedRun(
    first: number,
    end: number,
    visit: (first: number, end: number, region: Region) => void,
  ): void {
    const { states } = this;
    const fours = new Int32Array(states.buffer);
    for (const region of this.regions.within(first, end)) {
      for (let page = region.first; page < region.end; page++) {
        // Most of a large mapping is untouched.
        while ((page & 3) === 0 && page + 4 < region.end && fours[page >> 2] === 0) page += 4;
        if (states[page] === 0) continue;
        const from = page;
        while (page < region.end && states[page] !== 0) page++;
        visit(from, page, region);
      }
    }
  }

  private obstacleEnd(first: number, end: number): number | undefined {
    const isReserved = first < RESERVED_PAGES.end && end > RESERVED_PAGES.first;
    return this.regions.firstWithin(first, end)?.end ?? (isReserved ? RESERVED_PAGES.end : undefined);
  }
}
