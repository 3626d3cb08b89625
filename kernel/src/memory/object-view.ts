import { type Address, type Memory, MemoryFault } from "@pase/emulator";
import type { MapRequest, Region } from "./address-space.ts";
import { PAGE_SIZE } from "./layout.ts";
import type { MappedObject, PageHolder } from "./mapped-object.ts";

type Source = NonNullable<MapRequest["source"]>;

/** A page is watched for any access while `absent`, for writes while `clean`, and not at all once it is `own`. */
const Page = { absent: 0, clean: 1, own: 2, unmapped: 3 } as const;
const WATCHED = { [Page.absent]: "all", [Page.clean]: "writes" } as Record<number, "all" | "writes" | undefined>;

/** One mapping of a file or of shared memory. Its pages come in as they are touched. */
export class ObjectView implements PageHolder {
  readonly region: Region;
  readonly object: MappedObject;
  readonly offset: number;
  readonly shared: boolean;
  readonly mayWrite: boolean;
  readonly #memory: Memory;
  readonly #states: Uint8Array;
  #mappedPages: number;

  constructor(memory: Memory, region: Region, source: Source) {
    this.region = region;
    this.object = source.object;
    this.offset = source.offset;
    this.shared = source.shared;
    this.mayWrite = source.mayWrite;
    this.#memory = memory;
    this.#mappedPages = region.size / PAGE_SIZE;
    this.#states = new Uint8Array(this.#mappedPages);
    this.object.retain();
    memory.watch(region.address, region.size, "all", this.#touch);
  }

  /** Its counterpart in a clone of its memory. */
  fork(memory: Memory): ObjectView {
    const child = new ObjectView(memory, this.region, this);
    child.#mappedPages = this.#mappedPages;
    for (const [index, state] of this.#states.entries()) {
      if (state === Page.unmapped || !this.shared) child.#become(index, state);
    }
    return child;
  }

  overlaps(address: Address, size: number): boolean {
    return this.#states.subarray(...this.#indexesOf(address, size)).some((state) => state !== Page.unmapped);
  }

  /** Returns whether any of it is still mapped. */
  unmap(address: Address, size: number): boolean {
    const [first, end] = this.#indexesOf(address, size);
    for (let index = first; index < end; index++) {
      if (this.#states[index] === Page.unmapped) continue;
      if (this.shared && this.#states[index] !== Page.absent) this.surrender(this.#firstPage + index);
      this.#become(index, Page.unmapped);
      if (--this.#mappedPages === 0) this.object.release();
    }
    return this.#mappedPages > 0;
  }

  synchronize(durably: boolean): void {
    if (!this.shared) return;
    for (const [page, holder] of this.object.holders) holder.writeBack(page);
    if (durably) this.object.sync();
  }

  writeBack(page: number): void {
    const index = page - this.#firstPage;
    if (this.#states[index] !== Page.own) return;
    this.object.store(page, this.#memory.peek(this.#addressOf(index), PAGE_SIZE));
    this.#become(index, Page.clean);
  }

  surrender(page: number): void {
    this.writeBack(page);
    this.object.holders.delete(page);
    this.#become(page - this.#firstPage, Page.absent);
  }

  patch(page: number, offset: number, bytes: Uint8Array): void {
    this.#memory.poke(this.#addressOf(page - this.#firstPage) + offset, bytes);
  }

  readonly #touch = (address: Address, length: number, write: boolean): void => {
    const [first, end] = this.#indexesOf(address, length);
    for (let index = first; index < end; index++) {
      if (this.#states[index] === Page.absent && !this.#bringIn(index)) {
        throw new MemoryFault(this.#memory.valueOf(Math.max(address, this.#addressOf(index))), write, true, true);
      }
      if (this.#states[index] === Page.clean && write) this.#become(index, Page.own);
    }
  };

  /** Returns false if the object has no such page. */
  #bringIn(index: number): boolean {
    const page = this.#firstPage + index;
    const holder = this.object.holders.get(page);
    if (this.shared) holder?.surrender(page);
    else holder?.writeBack(page);
    const bytes = this.object.load(page);
    if (bytes === undefined) return false;
    const contents = new Uint8Array(PAGE_SIZE);
    contents.set(bytes);
    this.#memory.poke(this.#addressOf(index), contents);
    if (this.shared) this.object.holders.set(page, this);
    this.#become(index, this.shared ? Page.clean : Page.own);
    return true;
  }

  #become(index: number, state: number): void {
    if (state === this.#states[index]) return;
    const watched = WATCHED[state];
    if (watched) this.#memory.watch(this.#addressOf(index), PAGE_SIZE, watched, this.#touch);
    else this.#memory.unwatch(this.#addressOf(index), PAGE_SIZE, this.#touch);
    this.#states[index] = state;
  }

  get #firstPage(): number {
    return this.offset / PAGE_SIZE;
  }

  #addressOf(index: number): Address {
    return this.region.address + index * PAGE_SIZE;
  }

  /** The pages of this view that a range touches. */
  #indexesOf(address: Address, size: number): [first: number, end: number] {
    const clamp = (index: number): number => Math.min(Math.max(index, 0), this.#states.length);
    const start = address - this.region.address;
    return [clamp(Math.floor(start / PAGE_SIZE)), clamp(Math.ceil((start + size) / PAGE_SIZE))];
  }
}
