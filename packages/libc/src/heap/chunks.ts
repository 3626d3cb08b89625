import type { Address, Memory } from "@pase/emulator";

/**
 * A chunk is known by the address that `malloc` gives for it, and runs from its header to the next chunk's:
 *
 *     -8 seal | -4 size and flags | 0 next | P previous | ... | size - 12: size again
 *
 * The links and the second size exist only while it is free. The seal mixes the address, the size and the state, so
 * it tells a live chunk from a freed one, and both from a wild pointer or a header that a program has overwritten.
 */
export const HEADER = 8;
export const ALIGNMENT = 16;
export const SMALLEST = 32;

const SEAL = -8;
const SIZE = -4;
const PREVIOUS_SIZE = -12;
const PREVIOUS_IS_FREE = 1;

export const State = {
  used: 0x1b5e_77c1,
  /** In use, and alone in a mapping that `free` gives back. */
  mapped: 0x2d93_a4e2,
  /** Freed, but kept whole for the next request of its size. */
  cached: 0x37c8_1f53,
  free: 0x0e61_d2b4,
} as const;

export const MIXER = 0x9e37_79b1;

const mix = (chunk: Address, size: number): number => Math.imul(chunk, MIXER) ^ size;

export const sizeOf = (memory: Memory, chunk: Address): number => (memory.i32(chunk + SIZE) & -ALIGNMENT) >>> 0;

export function stateOf(memory: Memory, chunk: Address, size: number): number {
  return memory.i32(chunk + SEAL) ^ mix(chunk, size);
}

export function setState(memory: Memory, chunk: Address, size: number, state: number): void {
  memory.setU32(chunk + SEAL, mix(chunk, size) ^ state);
}

/** Writes a whole header. `previousIsFree` must be that of any header that it replaces. */
export function setHeader(memory: Memory, chunk: Address, size: number, state: number, previousIsFree = false): void {
  memory.setU32(chunk + SIZE, size + (previousIsFree ? PREVIOUS_IS_FREE : 0));
  setState(memory, chunk, size, state);
}

/** The size of the chunk before this one if that is free, or else 0. */
export function freeBefore(memory: Memory, chunk: Address): number {
  return memory.i32(chunk + SIZE) & PREVIOUS_IS_FREE ? memory.u32(chunk + PREVIOUS_SIZE) : 0;
}

export function setFreeBefore(memory: Memory, chunk: Address, size: number): void {
  const word = memory.i32(chunk + SIZE);
  memory.setU32(chunk + SIZE, size === 0 ? word & ~PREVIOUS_IS_FREE : word | PREVIOUS_IS_FREE);
  if (size !== 0) memory.setU32(chunk + PREVIOUS_SIZE, size);
}
