/** Between multibyte and wide characters, in `<wchar.h>` and `<stdlib.h>`. */
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  constCharPointer,
  constPointerTo,
  int,
  pointerTo,
  setsErrno,
  size_t,
} from "../declare/index.ts";
import { localeOf } from "../locale/current.ts";
import { wchar_t, wint_t } from "../types/sys-types.ts";
import {
  encoded,
  INCOMPLETE,
  mbstate_t,
  readCharacter,
  resultOf,
  stateOrHidden,
  writeCharacter,
} from "./conversion-state.ts";
import { constWidePointer, WEOF, wideAt, widePointer, wideSize } from "./wide-text.ts";

export { mbstate_t } from "./conversion-state.ts";

const EOF = -1;
const state = pointerTo(mbstate_t);
const count = setsErrno(size_t);

export const btowc = cFunction(
  { byte: int },
  wint_t,
  (thread, { byte }) => localeOf(thread).codeset.widen(byte) ?? WEOF,
);
export const wctob = cFunction(
  { code: wint_t },
  int,
  (thread, { code }) => localeOf(thread).codeset.narrow(code) ?? EOF,
);
export const mbsinit = cFunction({ state: constPointerTo(mbstate_t) }, int, ({ memory }, { state }) =>
  Number(state === 0 || memory.u8(state) === 0),
);

function toWide(thread: GuestThread, to: Address, source: Address, limit: number, state: Address): number {
  if (source === 0) {
    const wasUnfinished = state !== 0 && thread.memory.u8(state) !== 0;
    if (!wasUnfinished) return 0;
    thread.memory.setU32(state, 0);
    throw new ErrnoError("EILSEQ");
  }
  const reading = readCharacter(thread, source, limit, state);
  if (to !== 0 && reading.code !== undefined) wchar_t.store(thread.memory, to, reading.code);
  return resultOf(reading);
}

const [wideState, lengthState, stringState] = [stateOrHidden(), stateOrHidden(), stateOrHidden()];

export const mbrtowc = cFunction(
  { to: widePointer, source: constCharPointer, limit: size_t, state },
  count,
  (thread, { to, source, limit, state }) => toWide(thread, to, source, limit, wideState(thread, state)),
);

export const mbrlen = cFunction(
  { source: constCharPointer, limit: size_t, state },
  count,
  (thread, { source, limit, state }) => toWide(thread, 0, source, limit, lengthState(thread, state)),
);

export const wcrtomb = cFunction({ to: charPointer, code: wchar_t, state }, count, (thread, { to, code }) =>
  writeCharacter(thread, to, code),
);

/** A string's conversion. With no `to` it only counts, and leaves the source and state alone. */
interface Run {
  readonly to: Address;
  readonly source: Address;
  readonly sourceLimit?: number;
  readonly room: number;
  readonly state?: Address;
}

/** Told where the next character is, or 0 after the terminator. */
type Progress = (next: Address) => void;

function widen(
  thread: GuestThread,
  { to, source, sourceLimit = Infinity, room, state = 0 }: Run,
  progress?: Progress,
): number {
  const { memory } = thread;
  const stateBefore = state && memory.u32(state);
  let [written, read] = [0, 0];
  for (; read < sourceLimit && (to === 0 || written < room); written++) {
    const { code, length } = readCharacter(thread, source + read, sourceLimit - read, state);
    read += length;
    if (to !== 0) progress?.(code === 0 ? 0 : source + read);
    if (to !== 0 && code !== undefined) wchar_t.store(memory, to + written * wideSize(memory), code);
    if (!code) break;
  }
  if (to === 0 && state !== 0) memory.setU32(state, stateBefore);
  return written;
}

function narrow(thread: GuestThread, { to, source, sourceLimit = Infinity, room }: Run, progress?: Progress): number {
  const { memory } = thread;
  let written = 0;
  for (let read = 0; read < sourceLimit && (to === 0 || written < room); read++) {
    const code = wideAt(memory, source, read);
    const bytes = encoded(thread, code);
    if (to !== 0) {
      if (written + bytes.length > room) break;
      memory.write(to + written, bytes);
      progress?.(code === 0 ? 0 : source + (read + 1) * wideSize(memory));
    }
    if (code === 0) break;
    written += bytes.length;
  }
  return written;
}

/** For the functions whose `source` is the address of a pointer, which they advance. */
function advancing(convert: typeof widen): (thread: GuestThread, run: Run) => number {
  return (thread, run) => {
    const { memory } = thread;
    const resolved = { ...run, source: memory.pointer(run.source), state: stringState(thread, run.state ?? 0) };
    return convert(thread, resolved, (next) => memory.setPointer(run.source, next));
  };
}

const WIDENING = { to: widePointer, source: pointerTo(constCharPointer) };
const NARROWING = { to: charPointer, source: pointerTo(constWidePointer) };

export const mbsrtowcs = cFunction({ ...WIDENING, room: size_t, state }, count, advancing(widen));
export const mbsnrtowcs = cFunction({ ...WIDENING, sourceLimit: size_t, room: size_t, state }, count, advancing(widen));
export const wcsrtombs = cFunction({ ...NARROWING, room: size_t, state }, count, advancing(narrow));
export const wcsnrtombs = cFunction(
  { ...NARROWING, sourceLimit: size_t, room: size_t, state },
  count,
  advancing(narrow),
);

const IN_STDLIB = { header: "stdlib.h" };

function toWideAtOnce(
  thread: GuestThread,
  { to = 0, source, limit }: { to?: Address; source: Address; limit: number },
): number {
  const result = toWide(thread, to, source, limit, 0);
  if (result === INCOMPLETE) throw new ErrnoError("EILSEQ");
  return result;
}

export const mbtowc = cFunction(
  { to: widePointer, source: constCharPointer, limit: size_t },
  setsErrno(int),
  toWideAtOnce,
  IN_STDLIB,
);
export const mblen = cFunction({ source: constCharPointer, limit: size_t }, setsErrno(int), toWideAtOnce, IN_STDLIB);
export const wctomb = cFunction(
  { to: charPointer, code: wchar_t },
  setsErrno(int),
  (thread, { to, code }) => (to === 0 ? 0 : writeCharacter(thread, to, code)),
  IN_STDLIB,
);
export const mbstowcs = cFunction(
  { to: widePointer, source: constCharPointer, room: size_t },
  count,
  (thread, run) => widen(thread, run),
  IN_STDLIB,
);
export const wcstombs = cFunction(
  { to: charPointer, source: constWidePointer, room: size_t },
  count,
  (thread, run) => narrow(thread, run),
  IN_STDLIB,
);
