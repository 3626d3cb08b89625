/** The proleptic Gregorian calendar, over a wider span of years than `Date` has. Months count from 0, as in C. */

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86_400;

const MARCH = 2;
const AVERAGE_YEAR = 365.2425;
/** From 1 March of the year 0. */
const DAYS_BEFORE_EPOCH = 719_468;
/** 1 January 1970 was a Thursday. */
const EPOCH_WEEKDAY = 4;

export interface CivilTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
}

export interface BrokenDownTime extends CivilTime {
  /** From 0, Sunday. */
  weekday: number;
  /** From 0. */
  yearDay: number;
}

export const modulo = (value: number, divisor: number): number => value - Math.floor(value / divisor) * divisor;

/** Days before a month, in a year that is counted from March so that the leap day comes last. */
const daysBeforeMonth = (fromMarch: number): number => Math.floor((153 * fromMarch + 2) / 5);
const daysBeforeYear = (year: number): number =>
  365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);

/** Days since 1970 began. A month or day beyond its range carries. */
export function dayNumber(year: number, month: number, day: number): number {
  const carried = Math.floor((month - MARCH) / 12);
  return daysBeforeYear(year + carried) + daysBeforeMonth(month - MARCH - 12 * carried) + day - 1 - DAYS_BEFORE_EPOCH;
}

export const weekdayOf = (days: number): number => modulo(days + EPOCH_WEEKDAY, 7);
export const daysInYear = (year: number): number => dayNumber(year + 1, 0, 1) - dayNumber(year, 0, 1);

export function secondsOf({ year, month, day, hour, minute, second }: CivilTime): number {
  return dayNumber(year, month, day) * DAY + hour * HOUR + minute * MINUTE + second;
}

export function breakDown(seconds: number): BrokenDownTime {
  const days = Math.floor(seconds / DAY);
  const count = days + DAYS_BEFORE_EPOCH;
  const estimate = Math.floor((count + 2) / AVERAGE_YEAR);
  const marchYear = daysBeforeYear(estimate) > count ? estimate - 1 : estimate;
  const sinceMarch = count - daysBeforeYear(marchYear);
  const fromMarch = Math.floor((5 * sinceMarch + 2) / 153);
  const year = fromMarch + MARCH < 12 ? marchYear : marchYear + 1;
  const rest = seconds - days * DAY;
  return {
    year,
    month: (fromMarch + MARCH) % 12,
    day: sinceMarch - daysBeforeMonth(fromMarch) + 1,
    hour: Math.floor(rest / HOUR),
    minute: Math.floor(rest / MINUTE) % 60,
    second: rest % MINUTE,
    weekday: weekdayOf(days),
    yearDay: days - dayNumber(year, 0, 1),
  };
}

/** The ISO 8601 week, which belongs to the year that holds its Thursday. */
export function isoWeek({ year, yearDay, weekday }: BrokenDownTime): { year: number; week: number } {
  const thursday = yearDay - modulo(weekday - 1, 7) + 3;
  if (thursday < 0) return { year: year - 1, week: Math.floor((thursday + daysInYear(year - 1)) / 7) + 1 };
  return thursday >= daysInYear(year) ? { year: year + 1, week: 1 } : { year, week: Math.floor(thursday / 7) + 1 };
}
