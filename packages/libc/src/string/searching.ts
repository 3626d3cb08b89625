import type { Address, Memory } from "@pase/emulator";
import {
  cFunction,
  charPointer,
  constCharPointer,
  constVoidPointer,
  cStatic,
  int,
  pointerTo,
  size_t,
  voidPointer,
} from "../declare/index.ts";
import { localeOf } from "../locale/current.ts";
import { withCase } from "./ctype.ts";
import { lastIndexOf } from "./memory.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { stringLength } from "./strings.ts";

const search = { text: constCharPointer, character: int };

function findOrEnd(memory: Memory, text: Address, wanted: number): Address {
  let at = text;
  for (let byte = memory.u8(at); byte !== wanted && byte !== 0; byte = memory.u8(at)) at++;
  return at;
}

export const strchr = cFunction(
  search,
  charPointer,
  ({ memory }, { text, character }) => {
    const found = findOrEnd(memory, text, character & 0xff);
    return memory.u8(found) === (character & 0xff) ? found : 0;
  },
  { intrinsic: "strchr" },
);

export const strchrnul = cFunction(search, charPointer, ({ memory }, { text, character }) =>
  findOrEnd(memory, text, character & 0xff),
);

export const strrchr = cFunction(
  search,
  charPointer,
  ({ memory }, { text, character }) => {
    const offset = lastIndexOf(memory, text, character & 0xff, stringLength(memory, text) + 1);
    return offset < 0 ? 0 : text + offset;
  },
  { intrinsic: "strrchr" },
);

/** The first address from `text` on whose byte is NUL, or whose being in `set` is not as `inside` says. */
function span(memory: Memory, text: Address, set: Address, inside: boolean): Address {
  const members = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let at = set, byte = memory.u8(at); byte !== 0; byte = memory.u8(++at)) members[byte >> 5] |= 1 << byte;
  let at = text;
  for (let byte = memory.u8(at); byte !== 0; byte = memory.u8(++at)) {
    if (((members[byte >> 5] & (1 << byte)) !== 0) !== inside) break;
  }
  return at;
}

const spanning = { text: constCharPointer, set: constCharPointer };

export const strspn = cFunction(spanning, size_t, ({ memory }, { text, set }) => span(memory, text, set, true) - text, {
  shortcut: { code: shortcuts.strspn },
});

export const strcspn = cFunction(
  spanning,
  size_t,
  ({ memory }, { text, set }) => span(memory, text, set, false) - text,
  { shortcut: { code: shortcuts.strcspn } },
);

export const strpbrk = cFunction(
  spanning,
  charPointer,
  ({ memory }, { text, set }) => {
    const found = span(memory, text, set, false);
    return memory.u8(found) === 0 ? 0 : found;
  },
  { shortcut: { code: shortcuts.strpbrk } },
);

/** Knuth, Morris and Pratt's search, which is linear whatever the text. A `length` of -1 means "up to a NUL". */
function findLinearly(
  memory: Memory,
  text: Address,
  length: number,
  needle: Uint8Array,
  fold = (byte: number): number => byte,
): Address {
  const fallback = new Uint32Array(needle.length + 1);
  for (let index = 1, matched = 0; index < needle.length; index++) {
    while (matched > 0 && needle[index] !== needle[matched]) matched = fallback[matched];
    if (needle[index] === needle[matched]) matched++;
    fallback[index + 1] = matched;
  }
  for (let offset = 0, matched = 0; offset !== length; offset++) {
    const byte = fold(memory.u8(text + offset));
    if (byte === 0 && length < 0) break;
    while (matched > 0 && byte !== needle[matched]) matched = fallback[matched];
    if (byte === needle[matched] && ++matched === needle.length) return text + offset + 1 - matched;
  }
  return 0;
}

/** Up to this length, trying a needle at every place costs less than preparing for it. */
const SHORT_NEEDLE = 32;

export const strstr = cFunction(
  { text: constCharPointer, needle: constCharPointer },
  charPointer,
  ({ memory }, { text, needle }) => {
    const length = stringLength(memory, needle);
    if (length === 0) return text;
    if (length > SHORT_NEEDLE) return findLinearly(memory, text, -1, memory.read(needle, length));
    const first = memory.u8(needle);
    for (let at = findOrEnd(memory, text, first); memory.u8(at) !== 0; at = findOrEnd(memory, at + 1, first)) {
      let matched = 1;
      while (matched < length && memory.u8(at + matched) === memory.u8(needle + matched)) matched++;
      if (matched === length) return at;
    }
    return 0;
  },
  { intrinsic: "strstr" },
);

export const memmem = cFunction(
  { text: constVoidPointer, length: size_t, needle: constVoidPointer, needleLength: size_t },
  voidPointer,
  ({ memory }, { text, length, needle, needleLength }) => {
    if (needleLength === 0) return text;
    return needleLength > length ? 0 : findLinearly(memory, text, length, memory.read(needle, needleLength));
  },
);

export const strtok_r = cFunction(
  { text: charPointer, separators: constCharPointer, rest: pointerTo(charPointer) },
  charPointer,
  ({ memory }, { text, separators, rest }) => {
    const start = span(memory, text || memory.pointer(rest), separators, true);
    const end = span(memory, start, separators, false);
    const more = memory.u8(end) !== 0;
    if (more) memory.setU8(end, 0);
    memory.setPointer(rest, more ? end + 1 : end);
    return end === start ? 0 : start;
  },
  { shortcut: { code: shortcuts.strtok_r } },
);

const tokenRest = cStatic(charPointer);

export const strtok = cFunction(
  { text: charPointer, separators: constCharPointer },
  charPointer,
  (thread, { text, separators }) => strtok_r.body(thread, { text, separators, rest: tokenRest.address(thread.image) }),
  { shortcut: { code: shortcuts.strtok, state: tokenRest.address } },
);

export const strsep = cFunction(
  { rest: pointerTo(charPointer), separators: constCharPointer },
  charPointer,
  ({ memory }, { rest, separators }) => {
    const start = memory.pointer(rest);
    if (start === 0) return 0;
    const end = span(memory, start, separators, false);
    const more = memory.u8(end) !== 0;
    if (more) memory.setU8(end, 0);
    memory.setPointer(rest, more ? end + 1 : 0);
    return start;
  },
);

export const strcasestr = cFunction(strstr.parameters, charPointer, (thread, { text, needle }) => {
  const locale = localeOf(thread);
  const fold = (byte: number): number => withCase(locale, byte, "toLower");
  const folded = thread.memory.cString(needle).map(fold);
  return folded.length === 0 ? text : findLinearly(thread.memory, text, -1, folded, fold);
});
