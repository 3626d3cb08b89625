/** The functions that make and read a `struct tm`. */
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cFunction,
  charArray,
  charPointer,
  constCharPointer,
  constPointerTo,
  cStatic,
  cString,
  double,
  pointerTo,
  readString,
  setsErrno,
  size_t,
  writeString,
} from "../declare/index.ts";
import { codePoints } from "../locale/characters.ts";
import { C_TIME } from "../locale/conventions.ts";
import { localeOf, withLocaleForm } from "../locale/current.ts";
import type { Locale } from "../locale/locale.ts";
import { time_t } from "../types/sys-types.ts";
import { time64_t } from "../types/time.ts";
import { textOf, widePointer, wideString, writeWideString } from "../wchar/wide-text.ts";
import { type BrokenDownTime, secondsOf } from "./calendar.ts";
import { currentZone } from "./current-zone.ts";
import { formatTime } from "./format.ts";
import { parseTime } from "./parse.ts";
import { clockAt, isDaylightAt, load, store, storeClock, tm } from "./tm.ts";
import { type LocalTimeType, nearestType, timeAtWallClock, UTC, type Zone } from "./zone.ts";

export { tm };

const [TM, CONST_TM] = [pointerTo(tm), constPointerTo(tm)];

type ZoneChoice = (thread: GuestThread) => Zone;
const local: ZoneChoice = ({ image }) => currentZone(image);
const universal: ZoneChoice = () => UTC;

const sharedTime = cStatic(tm);

/** The form that returns a static result, and the `_r` form. */
function breakingDown(type: CType<number>, zoneOf: ZoneChoice): [CFunction, CFunction] {
  const body = (
    thread: GuestThread,
    { time, result = sharedTime.address(thread.image) }: { time: Address; result?: Address },
  ): Address => storeClock(thread.memory, result, zoneOf(thread), type.load(thread.memory, time));
  const time = constPointerTo(type);
  return [cFunction({ time }, setsErrno(TM), body), cFunction({ time, result: TM }, setsErrno(TM), body)];
}

export const [gmtime, gmtime_r] = breakingDown(time_t, universal);
export const [localtime, localtime_r] = breakingDown(time_t, local);
export const [gmtime64, gmtime64_r] = breakingDown(time64_t, universal);
export const [localtime64, localtime64_r] = breakingDown(time64_t, local);

function puttingTogether(type: CType<number>, zoneOf: ZoneChoice): CFunction {
  return cFunction({ time: TM }, setsErrno(type), (thread, args) => {
    const { memory } = thread;
    const zone = zoneOf(thread);
    const time = timeAtWallClock(zone, secondsOf(load(memory, args.time)), isDaylightAt(memory, args.time));
    if (type.size(thread.bits) === 4 && time !== (time | 0)) throw new ErrnoError("EOVERFLOW");
    storeClock(memory, args.time, zone, time);
    return time;
  });
}

export const mktime = puttingTogether(time_t, local);
export const mktime64 = puttingTogether(time64_t, local);
export const timegm = puttingTogether(time_t, universal);

export const difftime = cFunction({ end: time_t, start: time_t }, double, (_, { end, start }) => end - start);
export const difftime64 = cFunction({ end: time64_t, start: time64_t }, double, (_, { end, start }) => end - start);

const LINE_SIZE = 26;
const sharedLine = cStatic(charArray(LINE_SIZE));

function describing(
  time: CType<Address>,
  read: (thread: GuestThread, time: Address) => BrokenDownTime,
): [CFunction, CFunction] {
  const body = (
    thread: GuestThread,
    { time, line = sharedLine.address(thread.image) }: { time: Address; line?: Address },
  ): Address => {
    const text = formatTime("%c\n", read(thread, time), { names: C_TIME, zoneType: () => undefined });
    if (text.length >= LINE_SIZE) throw new ErrnoError("EOVERFLOW");
    writeString(thread.memory, line, text);
    return line;
  };
  return [
    cFunction({ time }, setsErrno(charPointer), body),
    cFunction({ time, line: charPointer }, setsErrno(charPointer), body),
  ];
}

const describingLocal = (type: CType<number>): [CFunction, CFunction] =>
  describing(constPointerTo(type), (thread, at) => {
    const time = type.load(thread.memory, at);
    return clockAt(time + local(thread).at(time).offset);
  });

export const [asctime, asctime_r] = describing(CONST_TM, ({ memory }, time) => load(memory, time));
export const [asctime64, asctime64_r] = [asctime, asctime_r];
export const [ctime, ctime_r] = describingLocal(time_t);
export const [ctime64, ctime64_r] = describingLocal(time64_t);

/** No result is longer, whatever room its caller claims to have. */
const MAX_FORMATTED = 1 << 24;

function format(
  thread: GuestThread,
  locale: Locale,
  pattern: string,
  address: Address,
  size: number,
): string | undefined {
  const time = load(thread.memory, address);
  // AIX's struct tm names no zone, so this is the current zone's type at about that time.
  const zoneType = (): LocalTimeType | undefined => {
    const isDaylight = isDaylightAt(thread.memory, address);
    if (isDaylight === undefined) return undefined;
    const zone = local(thread);
    return nearestType(zone, timeAtWallClock(zone, secondsOf(time), isDaylight), isDaylight) ?? zone.standard;
  };
  const limit = Math.min(size, MAX_FORMATTED);
  const text = formatTime(pattern, time, { names: locale.categories.LC_TIME.time, zoneType }, limit);
  return text.length < limit ? text : undefined;
}

export const [strftime, strftime_l] = withLocaleForm(
  { to: charPointer, size: size_t, pattern: cString, time: CONST_TM },
  size_t,
  (locale, { to, size, pattern, time }, thread) => {
    const { codeset } = locale.categories.LC_TIME;
    const text = format(thread, locale, codeset.toText(pattern), time, size);
    const bytes = codeset.fromText(text ?? "");
    if (text === undefined || bytes.length >= size) return 0;
    writeString(thread.memory, to, bytes);
    return bytes.length;
  },
);

export const wcsftime = cFunction(
  { to: widePointer, size: size_t, pattern: wideString, time: CONST_TM },
  size_t,
  (thread, { to, size, pattern, time }) => {
    const text = format(thread, localeOf(thread), textOf(pattern), time, size);
    if (text === undefined) return 0;
    const codes = codePoints(text);
    writeWideString(thread.memory, to, codes);
    return codes.length;
  },
  { header: "wchar.h" },
);

export const strptime = cFunction(
  { source: constCharPointer, pattern: cString, time: TM },
  charPointer,
  (thread, { source, pattern, time }) => {
    const { memory } = thread;
    const { codeset, time: names } = localeOf(thread).categories.LC_TIME;
    const text = codeset.toText(readString(memory, source));
    const parsed = parseTime(text, codeset.toText(pattern), names, load(memory, time));
    if (!parsed) return 0;
    store(memory, time, parsed.time);
    return source + codeset.fromText(text.slice(0, parsed.length)).length;
  },
);
