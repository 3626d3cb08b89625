/** The string and array functions of `<wchar.h>`. */
import type { Address, Memory } from "@pase/emulator";
import { cConstants, cFunction, int, pointerTo, setsErrno, size_t } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { withLocaleForm } from "../locale/current.ts";
import { wchar_t } from "../types/sys-types.ts";
import { constWidePointer, WEOF, wideAt, wideLength, widePointer, wideSize, wideString } from "./wide-text.ts";

export const wideLimits = cConstants({
  WEOF: `((wint_t)${WEOF})`,
});

const COPY = { to: widePointer, from: constWidePointer };
const BOUNDED_COPY = { ...COPY, count: size_t };
const PAIR = { a: constWidePointer, b: constWidePointer };
const BOUNDED_PAIR = { ...PAIR, count: size_t };

const after = (memory: Memory, string: Address, count: number): Address => string + count * wideSize(memory);

/** Copies at most `limit` characters and no terminator. Returns where they end. */
function copy(memory: Memory, to: Address, from: Address, limit?: number): Address {
  const length = wideLength(memory, from, limit);
  memory.copy(to, from, length * wideSize(memory));
  return after(memory, to, length);
}

function terminated(memory: Memory, end: Address): Address {
  wchar_t.store(memory, end, 0);
  return end;
}

function copyPadded(memory: Memory, to: Address, from: Address, count: number): Address {
  const end = copy(memory, to, from, count);
  memory.fill(end, 0, after(memory, to, count) - end);
  return end;
}

function append(memory: Memory, to: Address, from: Address, limit?: number): Address {
  terminated(memory, copy(memory, after(memory, to, wideLength(memory, to)), from, limit));
  return to;
}

export const wcslen = cFunction({ string: constWidePointer }, size_t, ({ memory }, { string }) =>
  wideLength(memory, string),
);
export const wcsnlen = cFunction({ string: constWidePointer, limit: size_t }, size_t, ({ memory }, { string, limit }) =>
  wideLength(memory, string, limit),
);
export const wcpcpy = cFunction(COPY, widePointer, ({ memory }, { to, from }) =>
  terminated(memory, copy(memory, to, from)),
);
export const wcpncpy = cFunction(BOUNDED_COPY, widePointer, ({ memory }, { to, from, count }) =>
  copyPadded(memory, to, from, count),
);
export const wcscat = cFunction(COPY, widePointer, ({ memory }, { to, from }) => append(memory, to, from));
export const wcsncat = cFunction(BOUNDED_COPY, widePointer, ({ memory }, { to, from, count }) =>
  append(memory, to, from, count),
);

export const wcscpy = cFunction(COPY, widePointer, ({ memory }, { to, from }) => {
  terminated(memory, copy(memory, to, from));
  return to;
});

export const wcsncpy = cFunction(BOUNDED_COPY, widePointer, ({ memory }, { to, from, count }) => {
  copyPadded(memory, to, from, count);
  return to;
});

export const wcsdup = cFunction({ from: constWidePointer }, setsErrno(widePointer), ({ image, memory }, { from }) => {
  const to = heapOf(image).allocate((wideLength(memory, from) + 1) * wideSize(memory));
  terminated(memory, copy(memory, to, from));
  return to;
});

export const wmemmove = cFunction(BOUNDED_COPY, widePointer, ({ memory }, { to, from, count }) => {
  memory.copy(to, from, count * wideSize(memory));
  return to;
});
export const wmemcpy = wmemmove;

export const wmemset = cFunction(
  { to: widePointer, code: wchar_t, count: size_t },
  widePointer,
  ({ memory }, { to, code, count }) => {
    for (let index = 0; index < count; index++) wchar_t.store(memory, after(memory, to, index), code);
    return to;
  },
);

interface Comparison {
  a: Address;
  b: Address;
  count?: number;
}

function compare(
  memory: Memory,
  { a, b, count = Infinity }: Comparison,
  kind: "strings" | "arrays",
  fold?: (code: number) => number,
): number {
  for (let index = 0; index < count; index++) {
    const [left, right] = [wideAt(memory, a, index), wideAt(memory, b, index)];
    const difference = fold ? fold(left) - fold(right) : left - right;
    if (difference !== 0 || (left === 0 && kind === "strings")) return Math.sign(difference);
  }
  return 0;
}

export const wcscmp = cFunction(PAIR, int, ({ memory }, args) => compare(memory, args, "strings"));
export const wcsncmp = cFunction(BOUNDED_PAIR, int, ({ memory }, args) => compare(memory, args, "strings"));
export const wmemcmp = cFunction(BOUNDED_PAIR, int, ({ memory }, args) => compare(memory, args, "arrays"));
export const [wcscasecmp, wcscasecmp_l] = withLocaleForm(PAIR, int, ({ rules }, args, { memory }) =>
  compare(memory, args, "strings", rules.toLower),
);
export const [wcsncasecmp, wcsncasecmp_l] = withLocaleForm(BOUNDED_PAIR, int, ({ rules }, args, { memory }) =>
  compare(memory, args, "strings", rules.toLower),
);

/** How many characters at the start of `string` are in `set`, or are not. */
function span(memory: Memory, string: Address, set: readonly number[], inSet: boolean): number {
  for (let length = 0; ; length++) {
    const code = wideAt(memory, string, length);
    if (code === 0 || set.includes(code) !== inSet) return length;
  }
}

const SEARCH = { string: constWidePointer, code: wchar_t };
const SET_SEARCH = { string: constWidePointer, set: wideString };

export const wcsspn = cFunction(SET_SEARCH, size_t, ({ memory }, { string, set }) => span(memory, string, set, true));
export const wcscspn = cFunction(SET_SEARCH, size_t, ({ memory }, { string, set }) => span(memory, string, set, false));

function findAny(memory: Memory, string: Address, set: readonly number[]): Address {
  const length = span(memory, string, set, false);
  return set.includes(wideAt(memory, string, length)) ? after(memory, string, length) : 0;
}

export const wcspbrk = cFunction(SET_SEARCH, widePointer, ({ memory }, { string, set }) =>
  findAny(memory, string, set),
);
export const wcschr = cFunction(SEARCH, widePointer, ({ memory }, { string, code }) => findAny(memory, string, [code]));

export const wcsrchr = cFunction(SEARCH, widePointer, ({ memory }, { string, code }) => {
  for (let index = wideLength(memory, string); index >= 0; index--)
    if (wideAt(memory, string, index) === code) return after(memory, string, index);
  return 0;
});

export const wmemchr = cFunction({ ...SEARCH, count: size_t }, widePointer, ({ memory }, { string, code, count }) => {
  for (let index = 0; index < count; index++)
    if (wideAt(memory, string, index) === code) return after(memory, string, index);
  return 0;
});

export const wcsstr = cFunction(
  { string: constWidePointer, wanted: wideString },
  widePointer,
  ({ memory }, { string, wanted }) => {
    for (let start = 0; ; start++) {
      if (wanted.every((code, offset) => wideAt(memory, string, start + offset) === code))
        return after(memory, string, start);
      if (wideAt(memory, string, start) === 0) return 0;
    }
  },
);
export const wcswcs = wcsstr;

export const wcstok = cFunction(
  { string: widePointer, separators: wideString, rest: pointerTo(widePointer) },
  widePointer,
  ({ memory }, { string, separators, rest }) => {
    const from = string || memory.pointer(rest);
    if (from === 0) return 0;
    const token = after(memory, from, span(memory, from, separators, true));
    const end = findAny(memory, token, separators);
    memory.setPointer(rest, end && after(memory, terminated(memory, end), 1));
    return wideAt(memory, token, 0) === 0 ? 0 : token;
  },
);
