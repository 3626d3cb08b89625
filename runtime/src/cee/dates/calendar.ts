/** Lilian dates: days of the Gregorian calendar, counted from 15 October 1582 as day 1. */

export const FIRST_YEAR = 1582;
export const LAST_YEAR = 9999;
export const LAST_LILIAN = 3_074_324;
/** The Lilian date of 1 January 1970. */
const UNIX_EPOCH = 141_428;
const MILLISECONDS_A_DAY = 86_400_000;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface TimeOfDay {
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
  readonly milliseconds: number;
}

export interface Moment extends CivilDate, TimeOfDay {}

export const isLilian = (lilian: number): boolean => lilian >= 1 && lilian <= LAST_LILIAN;

/** Days past the end of the month run on into the next, so day 60 of January is a day of the year. */
export function lilianOf({ year, month, day }: CivilDate): number {
  return Date.UTC(year, month - 1, day) / MILLISECONDS_A_DAY + UNIX_EPOCH;
}

export function daysInMonth(year: number, month: number): number {
  return lilianOf({ year, month: month + 1, day: 1 }) - lilianOf({ year, month, day: 1 });
}

export const dayOfYear = (date: CivilDate): number => lilianOf(date) - lilianOf({ year: date.year, month: 1, day: 0 });

/** 1 for Sunday to 7 for Saturday. Day 1 was a Friday. */
export const weekdayOf = (lilian: number): number => ((lilian + 4) % 7) + 1;

/** Lilian seconds count from the start of day 0. */
export const secondsOfUnixTime = (milliseconds: number): number =>
  (milliseconds + UNIX_EPOCH * MILLISECONDS_A_DAY) / 1000;

export function secondsOf({ year, month, day, hours, minutes, seconds, milliseconds }: Moment): number {
  return secondsOfUnixTime(Date.UTC(year, month - 1, day, hours, minutes, seconds, milliseconds));
}

/** Truncates, but not a value that is short of a whole millisecond only because a double cannot hold it. */
const wholeMilliseconds = (seconds: number) => Math.floor(seconds * 1000 + 0.05);

export const lilianOfSeconds = (seconds: number): number => Math.floor(wholeMilliseconds(seconds) / MILLISECONDS_A_DAY);

export function momentOfSeconds(seconds: number): Moment {
  const date = new Date(wholeMilliseconds(seconds) - UNIX_EPOCH * MILLISECONDS_A_DAY);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hours: date.getUTCHours(),
    minutes: date.getUTCMinutes(),
    seconds: date.getUTCSeconds(),
    milliseconds: date.getUTCMilliseconds(),
  };
}

export function dateOf(lilian: number): CivilDate {
  const { year, month, day } = momentOfSeconds((lilian * MILLISECONDS_A_DAY) / 1000);
  return { year, month, day };
}
