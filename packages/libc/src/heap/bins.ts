import type { Address, Memory } from "@pase/emulator";
import { FatalError, Signal } from "@pase/kernel";
import { showAddress } from "../declare/index.ts";
import { State, setFreeBefore, setHeader, sizeOf, stateOf } from "./chunks.ts";

/** Below this, each size has a bin. From here on, each doubling has eight. */
const EXACT_BELOW = 1024;
const BIN_COUNT = 192;
const MAP_WORDS = BIN_COUNT / 32;
const LINK = 8;

function binOf(size: number): number {
  if (size < EXACT_BELOW) return size >> 4;
  const power = 31 - Math.clz32(size);
  return 64 + (power - 10) * 8 + ((size >> (power - 3)) & 7);
}

export function heapDamaged(memory: Memory, chunk: Address): FatalError {
  const where = showAddress(chunk, memory);
  const message = `has damaged its heap near ${where}, by writing outside a block or to one that it had freed`;
  return new FatalError(message, { signal: Signal.SIGABRT });
}

/** The free chunks, in lists by size, with a bit for each list that is not empty. Every step takes constant time. */
export class Bins {
  static readonly BYTES = BIN_COUNT * LINK + MAP_WORDS * 4 + 8;
  readonly #memory: Memory;
  readonly #heads: Address;
  readonly #map: Address;

  constructor(memory: Memory, storage: Address) {
    this.#memory = memory;
    this.#heads = storage;
    this.#map = storage + BIN_COUNT * LINK;
  }

  /** Makes a free chunk, whose neighbours must both be in use. */
  add(chunk: Address, size: number): void {
    const memory = this.#memory;
    const bin = binOf(size);
    const next = memory.pointer(this.#heads + bin * LINK);
    setHeader(memory, chunk, size, State.free);
    setFreeBefore(memory, chunk + size, size);
    memory.setPointer(chunk, next);
    memory.setPointer(chunk + LINK, 0);
    memory.setPointer(this.#heads + bin * LINK, chunk);
    if (next !== 0) memory.setPointer(next + LINK, chunk);
    else this.#flip(bin);
  }

  remove(chunk: Address, size: number): void {
    const memory = this.#memory;
    const bin = binOf(size);
    const next = memory.pointer(chunk);
    const previous = memory.pointer(chunk + LINK);
    const link = previous === 0 ? this.#heads + bin * LINK : previous;
    const sound =
      stateOf(memory, chunk, size) === State.free &&
      memory.pointer(link) === chunk &&
      (next === 0 || memory.pointer(next + LINK) === chunk);
    if (!sound) throw heapDamaged(memory, chunk);
    memory.setPointer(link, next);
    if (next !== 0) memory.setPointer(next + LINK, previous);
    else if (previous === 0) this.#flip(bin);
  }

  /** A free chunk of at least `size` bytes, or 0. */
  find(size: number): Address {
    const memory = this.#memory;
    const bin = binOf(size);
    const first = memory.pointer(this.#heads + bin * LINK);
    if (first !== 0 && sizeOf(memory, first) >= size) return first;
    let mask = -2 << (bin & 31);
    for (let word = bin >> 5; word < MAP_WORDS; word++, mask = -1) {
      const bits = memory.i32(this.#map + word * 4) & mask;
      if (bits !== 0) return memory.pointer(this.#heads + (word * 32 + 31 - Math.clz32(bits & -bits)) * LINK);
    }
    return 0;
  }

  #flip(bin: number): void {
    const word = this.#map + (bin >> 5) * 4;
    this.#memory.setU32(word, this.#memory.i32(word) ^ (1 << (bin & 31)));
  }
}
