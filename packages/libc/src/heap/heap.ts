import { type Address, type Memory, MemoryFault } from "@pase/emulator";
import { alignUp, type ByteString, ErrnoError, FatalError, type Image, type Local, Signal } from "@pase/kernel";
import { showAddress, writeString } from "../declare/index.ts";
import { Bins, heapDamaged } from "./bins.ts";
import {
  ALIGNMENT,
  freeBefore,
  HEADER,
  MIXER,
  SMALLEST,
  State,
  setFreeBefore,
  setHeader,
  setState,
  sizeOf,
  stateOf,
} from "./chunks.ts";

/** Where the heap gets whole pages. `reserve` throws ENOMEM when there are none. */
export interface PageSource {
  reserve(length: number, protection: "write"): Address;
  release(address: Address, length: number): void;
}

export interface HeapUsage {
  /** All that the heap has taken from the system. */
  total: number;
  usedBytes: number;
  usedBlocks: number;
  freeBytes: number;
  freeBlocks: number;
}

const PAGE = 4096;
const MIB = 1 << 20;
const SMALLEST_ARENA = MIB / 4;
const LARGEST_ARENA = 32 * MIB;
/** A chunk larger than this gets a mapping of its own. */
const LARGEST_IN_ARENA = 8 * MIB;
const LARGEST_REQUEST = 2 ** 32 - 256 * MIB;
const LARGEST_CACHED = 1024;
/** An empty cache is refilled with this many bytes of chunks at once. */
const REFILL = 4096;
/** An arena starts with a link to the one before. A mapped chunk keeps its mapping's start in the same place. */
const PREFIX = 16;

/** The heap's own variables. The list of cached chunks of each size starts at `CACHES + size / 2`. */
const NEWEST_ARENA = 0;
const ARENA_BYTES = 8;
const MAPPED_BYTES = 16;
const MAPPED_BLOCKS = 24;
const LOWEST_ARENA = 32;
const END_OF_ARENAS = 40;
const CACHES = 48;
const BINS = CACHES + LARGEST_CACHED / 2 + 8;

/** For shortcuts.c. */
export const HEAP_CONSTANTS = {
  ALIGNMENT,
  HEADER,
  SMALLEST,
  LARGEST_CACHED,
  CACHES,
  LOWEST_ARENA,
  END_OF_ARENAS,
  MIXER,
  USED: State.used,
  CACHED: State.cached,
};

/** `malloc`: boundary tags with joining of neighbours, and caches of small chunks in front. All is in guest memory. */
export class Heap {
  static readonly BYTES = BINS + Bins.BYTES;
  readonly storage: Address;
  readonly #memory: Memory;
  readonly #pages: PageSource;
  readonly #bins: Bins;

  constructor(memory: Memory, pages: PageSource, storage: Address) {
    this.storage = storage;
    this.#memory = memory;
    this.#pages = pages;
    this.#bins = new Bins(memory, storage + BINS);
  }

  allocate(bytes: number): Address {
    const memory = this.#memory;
    const size = this.#chunkSize(bytes);
    if (size > LARGEST_CACHED) return size > LARGEST_IN_ARENA ? this.#map(size, ALIGNMENT) : this.#carve(size);
    const cache = this.storage + CACHES + (size >> 1);
    const chunk = memory.pointer(cache);
    if (chunk === 0) return this.#refill(cache, size);
    if (this.#stateOrNone(chunk, size) !== State.cached) throw heapDamaged(memory, chunk);
    memory.setPointer(cache, memory.pointer(chunk));
    setState(memory, chunk, size, State.used);
    return chunk;
  }

  allocateZeroed(bytes: number): Address {
    const block = this.allocate(bytes);
    if (bytes <= LARGEST_IN_ARENA) this.#memory.fill(block, 0, bytes);
    return block;
  }

  allocateString(text: ByteString): Address {
    const block = this.allocate(text.length + 1);
    writeString(this.#memory, block, text);
    return block;
  }

  /** `alignment` is a power of two. */
  allocateAligned(bytes: number, alignment: number): Address {
    if (alignment <= ALIGNMENT) return this.allocate(bytes);
    const size = this.#chunkSize(bytes);
    const padded = this.#chunkSize(size + alignment + SMALLEST);
    if (padded > LARGEST_IN_ARENA) return this.#map(size, alignment);
    const outer = this.#carve(padded);
    const chunk = this.#alignUp(outer + SMALLEST, alignment);
    const length = sizeOf(this.#memory, outer) - (chunk - outer);
    setHeader(this.#memory, chunk, length, State.used);
    this.#bins.add(outer, chunk - outer);
    this.#trim(chunk, length, size);
    return chunk;
  }

  free(block: Address): void {
    if (block === 0) return;
    const memory = this.#memory;
    const size = this.#liveSize(block, "freed");
    if (size <= LARGEST_CACHED) {
      const cache = this.storage + CACHES + (size >> 1);
      setState(memory, block, size, State.cached);
      memory.setPointer(block, memory.pointer(cache));
      memory.setPointer(cache, block);
    } else if (stateOf(memory, block, size) === State.mapped) this.#unmap(block, size);
    else this.#join(block, size);
  }

  resize(block: Address, bytes: number): Address {
    if (block === 0) return this.allocate(bytes);
    const size = this.#liveSize(block, "resized");
    const wanted = this.#chunkSize(bytes);
    if (wanted <= size && wanted > size / 2) return block;
    const inArena = stateOf(this.#memory, block, size) === State.used && wanted <= LARGEST_IN_ARENA;
    if (inArena && this.#resizeInPlace(block, size, wanted)) return block;
    const moved = wanted > size && wanted < size * 1.25 ? this.#allocateWithRoom(bytes) : this.allocate(bytes);
    this.#memory.copy(moved, block, Math.min(bytes, size - HEADER));
    this.free(block);
    return moved;
  }

  usableSize(block: Address): number {
    return this.#liveSize(block, "measured") - HEADER;
  }

  usage(): HeapUsage {
    const memory = this.#memory;
    const mapped = this.#count(MAPPED_BYTES, 0);
    const total = mapped + this.#count(ARENA_BYTES, 0);
    const usage = { total, usedBytes: mapped, usedBlocks: this.#count(MAPPED_BLOCKS, 0), freeBytes: 0, freeBlocks: 0 };
    for (let arena = memory.pointer(this.storage + NEWEST_ARENA); arena !== 0; arena = memory.pointer(arena)) {
      for (let chunk = arena + PREFIX, size = sizeOf(memory, chunk); size > 0; size = sizeOf(memory, chunk)) {
        const used = stateOf(memory, chunk, size) === State.used;
        usage[used ? "usedBytes" : "freeBytes"] += size;
        usage[used ? "usedBlocks" : "freeBlocks"]++;
        if (usage.usedBytes + usage.freeBytes > total) throw heapDamaged(memory, chunk);
        chunk += size;
      }
    }
    return usage;
  }

  /** A 64-bit block gets eight bytes to spare, because AIX rounds it up to 16 and some programs lean on that. */
  #chunkSize(bytes: number): number {
    if (bytes > LARGEST_REQUEST) throw new ErrnoError("ENOMEM");
    return Math.max(SMALLEST, ((bytes + 2 * this.#memory.pointerSize + ALIGNMENT - 1) & -ALIGNMENT) >>> 0);
  }

  #alignUp(address: Address, alignment: number): Address {
    return address + Number(-this.#memory.valueOf(address) & BigInt(alignment - 1));
  }

  #stateOrNone(chunk: Address, size: number): number {
    try {
      return stateOf(this.#memory, chunk, size);
    } catch (error) {
      if (error instanceof MemoryFault) return 0;
      throw error;
    }
  }

  #liveSize(block: Address, verb: string): number {
    let state = 0;
    try {
      const size = sizeOf(this.#memory, block);
      state = stateOf(this.#memory, block, size);
      if (size > 0 && (state === State.used || state === State.mapped)) return size;
    } catch (error) {
      if (!(error instanceof MemoryFault)) throw error;
    }
    const fault =
      state === State.cached || state === State.free
        ? `which it had freed already${verb === "freed" ? " (a double free)" : ""}`
        : "which is not a block from malloc, or is one whose header it has overwritten";
    throw new FatalError(`${verb} ${showAddress(block, this.#memory)}, ${fault}`, { signal: Signal.SIGABRT });
  }

  /** A block that grows a little at a time gets room ahead, or copying it would take quadratic time. */
  #allocateWithRoom(bytes: number): Address {
    try {
      return this.allocate(Math.floor(bytes * 1.25));
    } catch (error) {
      if (error instanceof ErrnoError) return this.allocate(bytes);
      throw error;
    }
  }

  #find(size: number): Address {
    return this.#bins.find(size) || this.#findAfterEmptyingCaches(size) || this.#grow(size);
  }

  /** Cuts up the start of a free chunk. The first piece is for the caller, and the others go in the cache. */
  #refill(cache: Address, size: number): Address {
    const memory = this.#memory;
    const first = this.#find(size);
    const length = sizeOf(memory, first);
    const count = Math.floor(Math.min(length - SMALLEST, REFILL) / size);
    this.#bins.remove(first, length);
    this.#claim(first, length, Math.max(count, 1) * size, false);
    if (count <= 1) return first;
    for (let chunk = first + (count - 1) * size; chunk > first; chunk -= size) {
      setHeader(memory, chunk, size, State.cached);
      memory.setPointer(chunk, memory.pointer(cache));
      memory.setPointer(cache, chunk);
    }
    setHeader(memory, first, size, State.used);
    return first;
  }

  #carve(size: number): Address {
    const chunk = this.#find(size);
    const length = sizeOf(this.#memory, chunk);
    this.#bins.remove(chunk, length);
    this.#claim(chunk, length, size, false);
    return chunk;
  }

  /** Puts `size` bytes of a run that is in no bin to use, and frees the rest. The chunk after the run is in use. */
  #claim(chunk: Address, length: number, size: number, previousIsFree: boolean): void {
    const split = length - size >= SMALLEST;
    setHeader(this.#memory, chunk, split ? size : length, State.used, previousIsFree);
    if (split) this.#bins.add(chunk + size, length - size);
    else setFreeBefore(this.#memory, chunk + length, 0);
  }

  #trim(chunk: Address, length: number, size: number): void {
    this.#claim(chunk, length + this.#absorb(chunk + length), size, freeBefore(this.#memory, chunk) > 0);
  }

  #resizeInPlace(chunk: Address, size: number, wanted: number): boolean {
    const next = sizeOf(this.#memory, chunk + size);
    if (wanted > size + (stateOf(this.#memory, chunk + size, next) === State.free ? next : 0)) return false;
    this.#trim(chunk, size, wanted);
    return true;
  }

  /** Takes a chunk out of its bin if it is free, and gives the bytes that were gained. */
  #absorb(chunk: Address): number {
    const size = sizeOf(this.#memory, chunk);
    const state = stateOf(this.#memory, chunk, size);
    if (state === State.used || state === State.cached) return 0;
    if (state !== State.free) throw heapDamaged(this.#memory, chunk);
    this.#bins.remove(chunk, size);
    return size;
  }

  #join(chunk: Address, size: number): void {
    const before = freeBefore(this.#memory, chunk);
    // If this header ends up inside a larger chunk, it still shows up a second free.
    setState(this.#memory, chunk, size, State.free);
    if (before > 0) this.#bins.remove(chunk - before, before);
    this.#bins.add(chunk - before, before + size + this.#absorb(chunk + size));
  }

  #findAfterEmptyingCaches(wanted: number): Address {
    const memory = this.#memory;
    for (let size = SMALLEST; size <= LARGEST_CACHED; size += ALIGNMENT) {
      const cache = this.storage + CACHES + (size >> 1);
      for (let chunk = memory.pointer(cache); chunk !== 0; chunk = memory.pointer(cache)) {
        if (this.#stateOrNone(chunk, size) !== State.cached) throw heapDamaged(memory, chunk);
        memory.setPointer(cache, memory.pointer(chunk));
        this.#join(chunk, size);
      }
    }
    return this.#bins.find(wanted);
  }

  /** Each arena is as large as all before it, up to a limit, and ends in an empty chunk that is always in use. */
  #grow(size: number): Address {
    const memory = this.#memory;
    const usual = Math.min(Math.max(this.#count(ARENA_BYTES, 0), SMALLEST_ARENA), LARGEST_ARENA);
    const length = Math.max(usual, alignUp(size + PREFIX, SMALLEST_ARENA));
    const arena = this.#pages.reserve(length, "write");
    memory.setPointer(arena, memory.pointer(this.storage + NEWEST_ARENA));
    memory.setPointer(this.storage + NEWEST_ARENA, arena);
    this.#count(ARENA_BYTES, length);
    const [lowest, end] = [this.storage + LOWEST_ARENA, this.storage + END_OF_ARENAS];
    memory.setPointer(lowest, Math.min(memory.pointer(lowest) || arena, arena));
    memory.setPointer(end, Math.max(memory.pointer(end), arena + length));
    setHeader(memory, arena + length, 0, State.used);
    this.#bins.add(arena + PREFIX, length - PREFIX);
    return arena + PREFIX;
  }

  #map(size: number, alignment: number): Address {
    const length = alignUp(Math.max(size, PAGE) + alignment, PAGE);
    const start = this.#pages.reserve(length, "write");
    const chunk = this.#alignUp(start + PREFIX, alignment);
    this.#memory.setPointer(chunk - PREFIX, start);
    setHeader(this.#memory, chunk, start + length - chunk, State.mapped);
    this.#count(MAPPED_BYTES, length);
    this.#count(MAPPED_BLOCKS, 1);
    return chunk;
  }

  #unmap(chunk: Address, size: number): void {
    const start = this.#memory.pointer(chunk - PREFIX);
    const length = chunk + size - start;
    if (length <= size || length % PAGE !== 0 || length > this.#count(MAPPED_BYTES, 0)) {
      throw heapDamaged(this.#memory, chunk);
    }
    this.#pages.release(start, length);
    this.#count(MAPPED_BYTES, -length);
    this.#count(MAPPED_BLOCKS, -1);
  }

  #count(variable: number, change: number): number {
    const value = this.#memory.u32(this.storage + variable) + change;
    this.#memory.setU32(this.storage + variable, value);
    return value;
  }
}

const HEAP: Local<Image, Heap> = {
  create: (image) => new Heap(image.memory, image.space, image.allocate(Heap.BYTES)),
  fork: (heap, child) => new Heap(child.memory, child.space, heap.storage),
};

export function heapOf(image: Image): Heap {
  return image.local(HEAP);
}
