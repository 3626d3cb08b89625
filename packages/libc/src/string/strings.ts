import type { Address, Memory } from "@pase/emulator";
import { cFunction, charPointer, constCharPointer, int, setsErrno, size_t } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";

/** Further than any mapping reaches, so a string with no end faults first. */
export const NO_LIMIT = 2 ** 32;

export function stringLength(memory: Memory, text: Address, limit = NO_LIMIT): number {
  const length = memory.indexOf(text, 0, limit);
  return length < 0 ? limit : length;
}

/** Copies at most `limit` characters and then a NUL, and gives the address of that NUL. */
function copyString(memory: Memory, to: Address, from: Address, limit = NO_LIMIT): Address {
  const length = stringLength(memory, from, limit);
  memory.copy(to, from, length);
  memory.setU8(to + length, 0);
  return to + length;
}

function copyPadded(memory: Memory, to: Address, from: Address, size: number): Address {
  const length = stringLength(memory, from, size);
  memory.copy(to, from, length);
  memory.fill(to + length, 0, size - length);
  return to + length;
}

function compareStrings(memory: Memory, a: Address, b: Address, limit: number): number {
  for (let offset = 0; offset < limit; offset++) {
    const byte = memory.u8(a + offset);
    const difference = byte - memory.u8(b + offset);
    if (difference !== 0 || byte === 0) return difference;
  }
  return 0;
}

export const strlen = cFunction(
  { text: constCharPointer },
  size_t,
  ({ memory }, { text }) => stringLength(memory, text),
  {
    intrinsic: "strlen",
  },
);

export const strnlen = cFunction(
  { text: constCharPointer, limit: size_t },
  size_t,
  ({ memory }, { text, limit }) => stringLength(memory, text, limit),
  { intrinsic: "strnlen" },
);

const copy = { to: charPointer, from: constCharPointer };
const boundedCopy = { ...copy, size: size_t };

export const strcpy = cFunction(
  copy,
  charPointer,
  ({ memory }, { to, from }) => {
    copyString(memory, to, from);
    return to;
  },
  { intrinsic: "strcpy" },
);

export const stpcpy = cFunction(copy, charPointer, ({ memory }, { to, from }) => copyString(memory, to, from), {
  intrinsic: "stpcpy",
});

export const strncpy = cFunction(
  boundedCopy,
  charPointer,
  ({ memory }, { to, from, size }) => {
    copyPadded(memory, to, from, size);
    return to;
  },
  { intrinsic: "strncpy" },
);

export const stpncpy = cFunction(boundedCopy, charPointer, ({ memory }, { to, from, size }) =>
  copyPadded(memory, to, from, size),
);

export const strcat = cFunction(
  copy,
  charPointer,
  ({ memory }, { to, from }) => {
    copyString(memory, to + stringLength(memory, to), from);
    return to;
  },
  { intrinsic: "strcat" },
);

export const strncat = cFunction(boundedCopy, charPointer, ({ memory }, { to, from, size }) => {
  copyString(memory, to + stringLength(memory, to), from, size);
  return to;
});

export const strcmp = cFunction(
  { a: constCharPointer, b: constCharPointer },
  int,
  ({ memory }, { a, b }) => compareStrings(memory, a, b, NO_LIMIT),
  { intrinsic: "strcmp" },
);

export const strncmp = cFunction(
  { ...strcmp.parameters, limit: size_t },
  int,
  ({ memory }, { a, b, limit }) => compareStrings(memory, a, b, limit),
  { intrinsic: "strncmp" },
);

export const strndup = cFunction(strnlen.parameters, setsErrno(charPointer), ({ image, memory }, { text, limit }) => {
  const length = stringLength(memory, text, limit);
  const block = heapOf(image).allocate(length + 1);
  memory.copy(block, text, length);
  memory.setU8(block + length, 0);
  return block;
});

export const strdup = cFunction(strlen.parameters, setsErrno(charPointer), (thread, { text }) =>
  strndup.body(thread, { text, limit: NO_LIMIT }),
);
