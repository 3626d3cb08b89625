import type { Address, Memory } from "@pase/emulator";
import type { Bits } from "../declare/index.ts";
import { FILE, Flag } from "./file.ts";

// What can be done to a stream within its buffer, with no waiting. Nearly every call of stdio ends here.

const POINTER = FILE.offsetOf("_ptr", 32);
const COUNT_32 = FILE.offsetOf("_cnt", 32);
const COUNT_64 = FILE.offsetOf("_cnt", 64);
const FLAGS_32 = FILE.offsetOf("_flag", 32);
const FLAGS_64 = FILE.offsetOf("_flag", 64);

/** For shortcuts.c. */
export const bufferConstants = (bits: Bits): Record<string, number> => ({
  POINTER_OFFSET: POINTER,
  BASE_OFFSET: FILE.offsetOf("_base", bits),
  COUNT_OFFSET: FILE.offsetOf("_cnt", bits),
  FLAGS_OFFSET: FILE.offsetOf("_flag", bits),
  READING: Flag.reading,
  WRITING: Flag.writing,
  AT_END: Flag.end,
  LOCKED: Flag.locked,
});

const countOf = (memory: Memory, file: Address): Address => file + (memory.bits === 32 ? COUNT_32 : COUNT_64);

export const flagsOf = (memory: Memory, file: Address): number =>
  memory.u16(file + (memory.bits === 32 ? FLAGS_32 : FLAGS_64));

/** How many bytes can be read from or written to the buffer now. */
export function available(memory: Memory, file: Address, direction: number): number {
  return (flagsOf(memory, file) & (direction | Flag.locked)) === direction ? memory.i32(countOf(memory, file)) : 0;
}

export const cursorOf = (memory: Memory, file: Address): Address => memory.pointer(file + POINTER);

/** Moves the cursor on, and gives where it was. */
export function advance(memory: Memory, file: Address, length: number): Address {
  const cursor = cursorOf(memory, file);
  const count = countOf(memory, file);
  // No mapping lets the lower word carry.
  memory.setU32(file + POINTER + memory.pointerSize - 4, cursor + length);
  memory.setU32(count, memory.i32(count) - length);
  return cursor;
}

export function tryWrite(memory: Memory, file: Address, from: Address, length: number): boolean {
  if (available(memory, file, Flag.writing) <= length) return false;
  memory.copy(cursorOf(memory, file), from, length);
  advance(memory, file, length);
  return true;
}
