import type { Address, Memory, Protection } from "@pase/emulator";
import { ErrnoError } from "../errno.ts";
import { alignDown, alignUp } from "../process/convention.ts";
import type { ResourceLimits } from "../process/limits.ts";
import { type Area, LAYOUT, PAGE_SIZE } from "./layout.ts";
import type { MappedObject } from "./mapped-object.ts";
import { ObjectView } from "./object-view.ts";
import { Views } from "./views.ts";

export interface Region {
  readonly address: Address;
  readonly size: number;
}

export interface MapRequest {
  length: number;
  protection: Protection;
  /** Where the guest would like it. */
  at?: bigint;
  /** It must go `at` that address, and replaces what is there. */
  fixed?: boolean;
  /** What it shows, if not private zeroes. */
  source?: { object: MappedObject; offset: number; shared: boolean; mayWrite: boolean };
}

const FOLD = 1n << 32n;
/** Lies inaccessible below the stack, so that an overflow faults. */
const MAIN_STACK_GUARD = 2 ** 20;
/** Mapped beyond the end of a module's data, since translated code is fastest when the next page is open too. */
export const DATA_PADDING = PAGE_SIZE;

/** Mappings of files and shared memory. Each costs the host far more than the guest's one page. */
const MAX_VIEWS = 65_536;

export const wholePages = (length: number): number => alignUp(length, PAGE_SIZE);

/** Decides where things go in a process's memory, and keeps its break and its views of files and shared memory. */
export class AddressSpace {
  readonly #memory: Memory;
  readonly #limits: ResourceLimits;
  readonly #views = new Views();
  #break = { start: 0, current: 0, limit: 0 };
  #mappingsFrom: bigint;
  /** Where to look first, so that mapping does not get slower with every mapping there is. */
  #nextMapping = 0n;
  /** The most that `mmap` and `shmat` may map at once. */
  #mostShared = Infinity;

  constructor(memory: Memory, limits: ResourceLimits) {
    this.#memory = memory;
    this.#limits = limits;
    this.#mappingsFrom = LAYOUT[memory.bits].mappings;
  }

  /** `memory` must be a clone of the parent's. */
  inherit(parent: AddressSpace): void {
    this.#break = { ...parent.#break };
    this.#mappingsFrom = parent.#mappingsFrom;
    this.#nextMapping = parent.#nextMapping;
    this.#mostShared = parent.#mostShared;
    for (const view of parent.#views.all) this.#views.add(view.fork(this.#memory));
  }

  /** Maps zeroed pages wherever there is room in an area. Throws ENOMEM. */
  reserve(length: number, protection: Protection, area: Area = "mappings"): Address {
    const size = this.#allowed(length);
    const preferred = area === "mappings" ? this.#mappingsFrom : LAYOUT[this.#memory.bits][area];
    const lowest = preferred - (preferred % FOLD) + BigInt(MAIN_STACK_GUARD);
    const from = (place: bigint): bigint | undefined => this.#memory.findFree(size, place);
    const resumes = area === "mappings" && this.#nextMapping > preferred;
    const start = (resumes ? from(this.#nextMapping) : undefined) ?? from(preferred) ?? from(lowest);
    if (start === undefined) throw new ErrnoError("ENOMEM");
    if (area === "mappings") this.#nextMapping = start;
    return this.#memory.map(start, size, protection);
  }

  /** Maps zeroed pages at exactly `start`, if that is free. */
  reserveAt(start: bigint, length: number, protection: Protection): Address | undefined {
    const size = this.#allowed(length);
    return this.#memory.isFree(start, size) ? this.#memory.map(start, size, protection) : undefined;
  }

  release(address: Address, length: number): void {
    const size = wholePages(length);
    const start = this.#memory.valueOf(address);
    if (start < this.#nextMapping) this.#nextMapping = start;
    this.#views.unmap(address, size);
    this.#memory.unmap(address, size);
  }

  /** The `mmap` call, once its arguments have been checked. */
  map({ length, protection, at, fixed, source }: MapRequest): Address {
    if (length > this.#mostShared || (source && this.#views.all.size >= MAX_VIEWS)) throw new ErrnoError("ENOMEM");
    if (fixed && at) this.unmap(at, this.#allowed(length));
    const wanted = at ? this.reserveAt(at - (at % BigInt(PAGE_SIZE)), length, protection) : undefined;
    if (fixed && wanted === undefined) throw new ErrnoError("ENOMEM");
    const address = wanted ?? this.reserve(length, protection);
    if (source) this.#views.add(new ObjectView(this.#memory, { address, size: wholePages(length) }, source));
    return address;
  }

  /** Like `release`, for a range that the guest names, of which any part may be unmapped already. */
  unmap(start: bigint, length: number): void {
    const address = this.#memory.addressOf(start);
    if (this.#memory.isAccessible(address, length, false)) {
      this.release(address, length);
      return;
    }
    const end = start + BigInt(wholePages(length));
    for (const mapping of this.#memory.mappings()) {
      const mappingEnd = mapping.start + BigInt(mapping.length);
      const [from, to] = [mapping.start > start ? mapping.start : start, mappingEnd < end ? mappingEnd : end];
      if (from < to) this.release(this.#memory.addressOf(from), Number(to - from));
    }
  }

  protect(address: Address, length: number, protection: Protection): void {
    const size = this.checkMapped(address, length);
    if (protection === "write" && this.#views.within(address, size).some((view) => !view.mayWrite)) {
      throw new ErrnoError("EACCES");
    }
    this.#memory.protect(address, size, protection);
  }

  /** Gives private anonymous pages back to the host. They read as zeroes afterwards. */
  discard(address: Address, length: number): void {
    const size = this.checkMapped(address, length);
    if (this.#views.within(address, size).length === 0) this.#memory.discard(address, size);
  }

  /** Writes changed pages to their files. */
  synchronize(address: Address, length: number, durably: boolean): void {
    for (const view of this.#views.within(address, this.checkMapped(address, length))) view.synchronize(durably);
  }

  /** The shared object that is mapped at an address, and where in it the address lies. */
  sharedObjectAt(address: Address): { object: MappedObject; offset: number } | undefined {
    const view = this.#views.within(address, 1).find(({ shared }) => shared);
    return view && { object: view.object, offset: view.offset + address - view.region.address };
  }

  /** Throws ENOMEM unless every page of the range is mapped. Returns its size in whole pages. */
  checkMapped(address: Address, length: number): number {
    if (address % PAGE_SIZE !== 0) throw new ErrnoError("EINVAL");
    for (let offset = 0; offset < length; offset += PAGE_SIZE) {
      if (this.#memory.protectionAt(address + offset) === undefined) throw new ErrnoError("ENOMEM");
    }
    return wholePages(length);
  }

  /** Maps the main thread's stack, as large as `size` if there is room above `floor`. */
  createMainStack(size: number, floor: bigint): Region {
    const { stackTop } = LAYOUT[this.#memory.bits];
    const room = alignDown(Math.min(size, Number(stackTop - floor) - MAIN_STACK_GUARD), PAGE_SIZE);
    const guard = this.reserveAt(stackTop - BigInt(room + MAIN_STACK_GUARD), room + MAIN_STACK_GUARD, "none");
    if (guard === undefined) throw new ErrnoError("ENOMEM");
    this.#memory.protect(guard + MAIN_STACK_GUARD, room, "write");
    return { address: guard + MAIN_STACK_GUARD, size: room };
  }

  /** The break begins at the end of the program's data. In the large-data model, `reserved` bytes are kept for it. */
  startBreak(data: Region, reserved: number): void {
    const start = data.address + data.size;
    this.#break = { start, current: start, limit: reserved > 0 ? data.address + reserved : Infinity };
    this.#mappingsFrom += BigInt(reserved > 0 ? wholePages(reserved) + 2 * DATA_PADDING : 0);
  }

  limitSegments(data: number, shared: number): void {
    this.#break.limit = Math.min(this.#break.limit, this.#break.start + data);
    this.#mostShared = shared;
  }

  /** Moves the break, and returns where it was. */
  sbrk(increment: number): Address {
    const { start, current, limit } = this.#break;
    const next = current + increment;

    if (next < start || next > limit || next - start > this.#limits.get("DATA").soft) throw new ErrnoError("ENOMEM");
    const [oldEnd, newEnd] = [wholePages(current) + DATA_PADDING, wholePages(next) + DATA_PADDING];
    if (newEnd < oldEnd) this.release(newEnd, oldEnd - newEnd);
    if (newEnd > oldEnd && !this.reserveAt(this.#memory.valueOf(oldEnd - 1) + 1n, newEnd - oldEnd, "write")) {
      throw new ErrnoError("ENOMEM");
    }
    if (next < current) this.#memory.fill(next, 0, Math.min(current, newEnd) - next);
    this.#break.current = next;
    return current;
  }

  /** Writes back and lets go of everything shared. */
  dispose(): void {
    for (const { region } of this.#views.all) this.#views.unmap(region.address, region.size);
  }

  #allowed(length: number): number {
    const size = wholePages(length);
    const { soft } = this.#limits.get("AS");
    const inUse = soft === Infinity ? 0 : this.#memory.mappings().reduce((sum, mapping) => sum + mapping.length, 0);
    if (!(size > 0 && size < Number(FOLD)) || inUse + size > soft) throw new ErrnoError("ENOMEM");
    return size;
  }
}
