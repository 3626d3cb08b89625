/** The POSIX form of TZ: `std offset [dst [offset] [,start[/time],end[/time]]]`. */
import { breakDown, DAY, dayNumber, HOUR, MINUTE, modulo, weekdayOf } from "./calendar.ts";
import { fixedZone, type LocalTimeType, type Zone } from "./zone.ts";

const NAME = "([A-Za-z]{3,}|<[-+A-Za-z0-9]{3,}>)";
const CLOCK = String.raw`([-+]?\d{1,3}(?::\d\d?){0,2})`;
const RULE = String.raw`(J?\d{1,3}|M(?:1[0-2]|0?[1-9])\.[1-5]\.[0-6])(?:/${CLOCK})?`;
const SYNTAX = `^${NAME}${CLOCK}(?:${NAME}${CLOCK}?(?:,${RULE},${RULE})?)?$`;

/** Without rules, AIX follows those of the United States. */
const [DEFAULT_START, DEFAULT_END, DEFAULT_CLOCK] = ["M3.2.0", "M11.1.0", "2"];

function parseClock(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text.split(":").map(Number);
  return (text.startsWith("-") ? -1 : 1) * (Math.abs(hours) * HOUR + minutes * MINUTE + seconds);
}

/** Gives the day on which a rule falls in each year. */
function parseDate(text: string): (year: number) => number {
  if (text.startsWith("J")) {
    // These days never count 29 February, so from day 60 they are counted from March.
    const day = Number(text.slice(1));
    return (year) => (day < 60 ? dayNumber(year, 0, day) : dayNumber(year, 2, day - 59));
  }
  if (!text.startsWith("M")) return (year) => dayNumber(year, 0, Number(text) + 1);
  const [month, week, weekday] = text.slice(1).split(".").map(Number);
  return (year) => {
    const earliest = week === 5 ? dayNumber(year, month, -6) : dayNumber(year, month - 1, 7 * week - 6);
    return earliest + modulo(weekday - weekdayOf(earliest), 7);
  };
}

function parseChange(date: string, clock: string, before: LocalTimeType): (year: number) => number {
  const [dayIn, seconds] = [parseDate(date), parseClock(clock) - before.offset];
  return (year) => dayIn(year) * DAY + seconds;
}

const unquoted = (name: string): string => name.replace(/[<>]/g, "");

export function posixZone(text: string): Zone | undefined {
  const parts = new RegExp(SYNTAX).exec(text);
  if (!parts) return undefined;
  const [, name, west, daylightName, daylightWest, startDate, startClock, endDate, endClock] = parts;
  const standard = { offset: 0 - parseClock(west), isDaylight: false, abbreviation: unquoted(name) };
  if (daylightName === undefined) return fixedZone(standard);
  const offset = daylightWest === undefined ? standard.offset + HOUR : 0 - parseClock(daylightWest);
  const daylight = { offset, isDaylight: true, abbreviation: unquoted(daylightName) };
  const startIn = parseChange(startDate ?? DEFAULT_START, startClock ?? DEFAULT_CLOCK, standard);
  const endIn = parseChange(endDate ?? DEFAULT_END, endClock ?? DEFAULT_CLOCK, daylight);
  return {
    standard,
    daylight,
    at(time) {
      const { year } = breakDown(time + standard.offset);
      const [start, end] = [startIn(year), endIn(year)];
      // South of the equator, daylight time spans the new year.
      return (start < end ? time >= start && time < end : time >= start || time < end) ? daylight : standard;
    },
  };
}
