/** `<uchar.h>`: UTF-16 and UTF-32, which reach all of Unicode even where `wchar_t` does not. */
import { ErrnoError } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  constCharPointer,
  cTypedef,
  pointerTo,
  setsErrno,
  size_t,
  uint,
  ushort,
} from "../declare/index.ts";
import { LAST_CODE_POINT } from "../locale/characters.ts";
import { HALF_PAIR, mbstate_t, readCharacter, resultOf, stateOrHidden, writeCharacter } from "./conversion-state.ts";

export const char16_t = cTypedef("char16_t", ushort);
export const char32_t = cTypedef("char32_t", uint);

const state = pointerTo(mbstate_t);
const count = setsErrno(size_t);
const SOURCE = { source: constCharPointer, limit: size_t, state };
/** The result when the second half of a pair is stored, and no byte is read. */
const SECOND_HALF = -3;

const isFirstHalf = (unit: number): boolean => unit >> 10 === 0xd800 >> 10;
const holding = (unit: number): number => ((HALF_PAIR << 24) | unit) >>> 0;
const heldIn = (word: number): number | undefined => (word >>> 24 === HALF_PAIR ? word & 0xffff : undefined);

const [reading16, reading32, writing16] = [stateOrHidden(), stateOrHidden(), stateOrHidden()];

export const mbrtoc32 = cFunction(
  { to: pointerTo(char32_t), ...SOURCE },
  count,
  (thread, { to, source, limit, state }) => {
    const reading = readCharacter(thread, source, source === 0 ? 1 : limit, reading32(thread, state), LAST_CODE_POINT);
    if (to !== 0 && source !== 0 && reading.code !== undefined) char32_t.store(thread.memory, to, reading.code);
    return resultOf(reading);
  },
);

export const mbrtoc16 = cFunction(
  { to: pointerTo(char16_t), ...SOURCE },
  count,
  (thread, { to, source, limit, ...args }) => {
    const [{ memory }, state] = [thread, reading16(thread, args.state)];
    const deliver = (unit: number, next: number): void => {
      if (to !== 0 && source !== 0) char16_t.store(memory, to, unit);
      memory.setU32(state, next ? holding(next) : 0);
    };
    const held = heldIn(memory.u32(state));
    if (held !== undefined) {
      deliver(held, 0);
      return SECOND_HALF;
    }
    const reading = readCharacter(thread, source, source === 0 ? 1 : limit, state, LAST_CODE_POINT);
    const units = reading.code === undefined ? "" : String.fromCodePoint(reading.code);
    if (units !== "") deliver(units.charCodeAt(0), units.charCodeAt(1));
    return resultOf(reading);
  },
);

export const c32rtomb = cFunction({ to: charPointer, code: char32_t, state }, count, (thread, { to, code }) =>
  writeCharacter(thread, to, code),
);

export const c16rtomb = cFunction(
  { to: charPointer, unit: char16_t, state },
  count,
  (thread, { to, unit, ...args }) => {
    const [{ memory }, state] = [thread, writing16(thread, args.state)];
    const held = heldIn(memory.u32(state));
    const waits = to !== 0 && held === undefined && isFirstHalf(unit);
    memory.setU32(state, waits ? holding(unit) : 0);
    if (waits) return 0;
    const code = held === undefined ? unit : (String.fromCharCode(held, unit).codePointAt(0) ?? 0);
    if (to !== 0 && code === held) throw new ErrnoError("EILSEQ");
    return writeCharacter(thread, to, code);
  },
);
