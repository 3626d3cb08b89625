/** The conversions of `strftime`. */
import { remembering } from "../format/remembering.ts";
import type { TimeConventions } from "../locale/conventions.ts";
import { type BrokenDownTime, HOUR, isoWeek, MINUTE, modulo, secondsOf } from "./calendar.ts";
import type { LocalTimeType } from "./zone.ts";

export interface FormatContext {
  readonly names: TimeConventions;
  /** Undefined when it is not known whether the time is daylight time. */
  zoneType(): LocalTimeType | undefined;
}

type Padding = "0" | " ";
type Field = string | [value: number, width: number, padding?: Padding];

/** Wider fields are cut to this, which no caller's buffer is likely to reach. */
const MAX_WIDTH = 1 << 20;

/** The conversions that stand for several others. `strptime` reads them too. */
export const compositeFormat = (letter: string, names: TimeConventions): string | undefined =>
  COMPOSITES[letter]?.(names);

const COMPOSITES: Record<string, (names: TimeConventions) => string> = {
  c: (names) => names.dateTimeFormat,
  D: () => "%m/%d/%y",
  F: () => "%Y-%m-%d",
  r: (names) => names.twelveHourFormat,
  R: () => "%H:%M",
  T: () => "%H:%M:%S",
  x: (names) => names.dateFormat,
  X: (names) => names.timeFormat,
};

const weekNumber = ({ yearDay, weekday }: BrokenDownTime, firstDay: number): number =>
  Math.floor((yearDay + 7 - modulo(weekday - firstDay, 7)) / 7);

function numericZone(type: LocalTimeType | undefined): string {
  if (!type) return "";
  const distance = Math.abs(type.offset);
  const digits = Math.floor(distance / HOUR) * 100 + (Math.floor(distance / MINUTE) % 60);
  return (type.offset < 0 ? "-" : "+") + String(digits).padStart(4, "0");
}

const FIELDS: Record<string, (time: BrokenDownTime, context: FormatContext) => Field> = {
  a: ({ weekday }, { names }) => names.shortDays[weekday] ?? "?",
  A: ({ weekday }, { names }) => names.days[weekday] ?? "?",
  b: ({ month }, { names }) => names.shortMonths[month] ?? "?",
  B: ({ month }, { names }) => names.months[month] ?? "?",
  C: ({ year }) => [Math.floor(year / 100), 2],
  d: ({ day }) => [day, 2],
  e: ({ day }) => [day, 2, " "],
  g: (time) => [modulo(isoWeek(time).year, 100), 2],
  G: (time) => [isoWeek(time).year, 1],
  h: (time, context) => FIELDS.b(time, context),
  H: ({ hour }) => [hour, 2],
  I: ({ hour }) => [hour % 12 || 12, 2],
  j: ({ yearDay }) => [yearDay + 1, 3],
  k: ({ hour }) => [hour, 2, " "],
  l: ({ hour }) => [hour % 12 || 12, 2, " "],
  m: ({ month }) => [month + 1, 2],
  M: ({ minute }) => [minute, 2],
  n: () => "\n",
  p: ({ hour }, { names }) => names.dayPeriods[hour < 12 ? 0 : 1],
  s: (time, context) => [secondsOf(time) - (context.zoneType()?.offset ?? 0), 1],
  S: ({ second }) => [second, 2],
  t: () => "\t",
  u: ({ weekday }) => [weekday || 7, 1],
  U: (time) => [weekNumber(time, 0), 2],
  V: (time) => [isoWeek(time).week, 2],
  w: ({ weekday }) => [weekday, 1],
  W: (time) => [weekNumber(time, 1), 2],
  y: ({ year }) => [modulo(year, 100), 2],
  Y: ({ year }) => [year, 1],
  z: (_, context) => numericZone(context.zoneType()),
  Z: (_, context) => context.zoneType()?.abbreviation ?? "",
  "%": () => "%",
};

function pad(field: Field, flag: string, width: number): string {
  if (typeof field === "string") return field.padStart(width, flag === "0" ? "0" : " ");
  const [value, naturalWidth, naturalPadding = "0"] = field;
  const columns = flag === "-" ? width : Math.max(width, naturalWidth);
  if (flag === "_" || flag === "-" || (flag === "" && naturalPadding === " ")) return String(value).padStart(columns);
  return value < 0 ? `-${String(-value).padStart(columns - 1, "0")}` : String(value).padStart(columns, "0");
}

interface Conversion {
  readonly written: string;
  readonly flag: string;
  readonly width: number;
  readonly letter: string;
}

const [MOST_REMEMBERED, LONGEST_REMEMBERED] = [64, 256];

function parse(format: string): (string | Conversion)[] {
  // No locale here has eras or other digits, so the E and O modifiers change nothing.
  return Array.from(format.matchAll(/%([-_0+]?)(\d*)[EO]?(.)|[^%]+|%/gs), ([written, flag, digits, letter]) =>
    letter === undefined ? written : { written, flag, width: Math.min(Number(digits), MAX_WIDTH), letter },
  );
}

const partsOf = remembering(parse, MOST_REMEMBERED, LONGEST_REMEMBERED);

function convert({ written, flag, width, letter }: Conversion, time: BrokenDownTime, context: FormatContext): string {
  const composite = compositeFormat(letter, context.names);
  const field = composite === undefined ? FIELDS[letter]?.(time, context) : formatTime(composite, time, context);
  return field === undefined ? written : pad(field, flag, width);
}

/** Stops early, with a text that is too long, once it has more than `limit` characters. */
export function formatTime(format: string, time: BrokenDownTime, context: FormatContext, limit = Infinity): string {
  let text = "";
  for (const part of partsOf(format)) {
    if (text.length > limit) break;
    text += typeof part === "string" ? part : convert(part, time, context);
  }
  return text;
}
