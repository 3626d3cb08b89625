import type { Address, Memory } from "@pase/emulator";
import { cFunction, constVoidPointer, cVoid, int, size_t, uint, voidPointer } from "../declare/index.ts";

export const memmove = cFunction(
  { to: voidPointer, from: constVoidPointer, length: size_t },
  voidPointer,
  ({ memory }, { to, from, length }) => {
    memory.copy(to, from, length);
    return to;
  },
  { intrinsic: "memmove" },
);

export const memcpy = memmove;

export const mempcpy = cFunction(memmove.parameters, voidPointer, ({ memory }, { to, from, length }) => {
  memory.copy(to, from, length);
  return to + length;
});

export const memset = cFunction(
  { to: voidPointer, byte: int, length: size_t },
  voidPointer,
  ({ memory }, { to, byte, length }) => {
    memory.fill(to, byte & 0xff, length);
    return to;
  },
  { intrinsic: "memset" },
);

export const memcmp = cFunction(
  { a: constVoidPointer, b: constVoidPointer, length: size_t },
  int,
  ({ memory }, { a, b, length }) => memory.compare(a, b, length),
  { intrinsic: "memcmp" },
);

export const memchr = cFunction(
  { start: constVoidPointer, byte: int, length: size_t },
  voidPointer,
  ({ memory }, { start, byte, length }) => {
    const offset = memory.indexOf(start, byte & 0xff, length);
    return offset < 0 ? 0 : start + offset;
  },
  { intrinsic: "memchr" },
);

export function lastIndexOf(memory: Memory, start: Address, byte: number, length: number): number {
  let offset = length - 1;
  if (length > 0) memory.check(start, length, false);
  while (offset >= 0 && memory.u8(start + offset) !== byte) offset--;
  return offset;
}

export const memrchr = cFunction(memchr.parameters, voidPointer, ({ memory }, { start, byte, length }) => {
  const offset = lastIndexOf(memory, start, byte & 0xff, length);
  return offset < 0 ? 0 : start + offset;
});

export const memccpy = cFunction(
  { to: voidPointer, from: constVoidPointer, byte: int, length: size_t },
  voidPointer,
  ({ memory }, { to, from, byte, length }) => {
    const offset = memory.indexOf(from, byte & 0xff, length);
    memory.copy(to, from, offset < 0 ? length : offset + 1);
    return offset < 0 ? 0 : to + offset + 1;
  },
);

export const bcopy = cFunction(
  { from: constVoidPointer, to: voidPointer, length: size_t },
  cVoid,
  ({ memory }, { from, to, length }) => memory.copy(to, from, length),
  { header: "strings.h" },
);

export const bzero = cFunction(
  { to: voidPointer, length: size_t },
  cVoid,
  ({ memory }, { to, length }) => memory.fill(to, 0, length),
  { header: "strings.h", intrinsic: "bzero" },
);

export const explicit_bzero = bzero;

export const bcmp = cFunction(memcmp.parameters, int, memcmp.body, { header: "strings.h", intrinsic: "memcmp" });

export const swab = cFunction(
  { from: constVoidPointer, to: voidPointer, length: int },
  cVoid,
  ({ memory }, { from, to, length }) => {
    for (let offset = 0; offset + 1 < length; offset += 2) {
      const pair = memory.u16(from + offset);
      memory.setU16(to + offset, (pair >> 8) | ((pair & 0xff) << 8));
    }
  },
  { header: "unistd.h" },
);

/** Repeats a four-byte pattern. */
export const ___fill = cFunction(
  { to: voidPointer, length: size_t, pattern: uint },
  cVoid,
  ({ memory }, { to, length, pattern }) => {
    if (length > 0) memory.check(to, length, true);
    for (let offset = 0; offset < Math.min(length, 4); offset++) {
      memory.setU8(to + offset, (pattern >>> (24 - 8 * offset)) & 0xff);
    }
    for (let done = 4; done < length; done *= 2) memory.copy(to + done, to, Math.min(done, length - done));
  },
  { header: null },
);
