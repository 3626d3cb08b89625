/** Wide strings in guest memory, where a character has 16 bits in a 32-bit program and 32 in a 64-bit one. */
import type { Address, Memory } from "@pase/emulator";
import { type CType, constPointerTo, decoded, pointerTo } from "../declare/index.ts";
import { LAST_CODE_POINT } from "../locale/characters.ts";
import { wchar_t } from "../types/sys-types.ts";

export const WEOF = -1;
const REPLACEMENT_CHARACTER = 0xfffd;

export const wideSize = (memory: Memory): number => memory.bits / 16;
export const wideAt = (memory: Memory, string: Address, index: number): number =>
  memory.bits === 32 ? memory.u16(string + 2 * index) : memory.u32(string + 4 * index);

export function wideLength(memory: Memory, string: Address, limit = Infinity): number {
  let length = 0;
  while (length < limit && wideAt(memory, string, length) !== 0) length++;
  return length;
}

/** The characters before the terminator, or the first `limit` of them. */
export function readWideString(memory: Memory, string: Address, limit?: number): number[] {
  return Array.from({ length: wideLength(memory, string, limit) }, (_, index) => wideAt(memory, string, index));
}

/** Stores `codes` and a terminator after them. */
export function writeWideString(memory: Memory, string: Address, codes: readonly number[]): void {
  for (let index = 0; index <= codes.length; index++)
    wchar_t.store(memory, string + index * wideSize(memory), codes[index] ?? 0);
}

export const textOf = (codes: readonly number[]): string =>
  codes.map((code) => String.fromCodePoint(code > LAST_CODE_POINT ? REPLACEMENT_CHARACTER : code)).join("");

export const widePointer = pointerTo(wchar_t);
export const constWidePointer = constPointerTo(wchar_t);

/** A `const wchar_t *` that is read before the body runs. */
export const wideString: CType<number[], Address> = {
  ...decoded(
    constWidePointer,
    (address, memory) => readWideString(memory, address),
    (codes) => `L${JSON.stringify(textOf(codes))}`,
  ),
  role: "string",
};
