/** The proleptic Gregorian calendar, over a wider span of years than `Date` has. Months count from 0, as in C. */

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86_400;

const DAYS_IN_400_YEARS = 146_097;
const MILLISECONDS_IN_DAY = DAY * 1000;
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

export const modulo = (value: number, divisor: number): number => ((value % divisor) + divisor) % divisor;

/** Days since 1970 began. A month or day beyond its range carries. */
export function dayNumber(year: number, month: number, day: number): number {
  const years = year + Math.floor(month / 12);
  // The calendar repeats every 400 years, so `Date` need only see one such cycle.
  const cycles = Math.floor(years / 400) - 5;
  return cycles * DAYS_IN_400_YEARS + Date.UTC(years - 400 * cycles, modulo(month, 12)) / MILLISECONDS_IN_DAY + day - 1;
}

export const weekdayOf = (days: number): number => modulo(days + EPOCH_WEEKDAY, 7);
export const daysInYear = (year: number): number => dayNumber(year + 1, 0, 1) - dayNumber(year, 0, 1);

export function secondsOf({ year, month, day, hour, minute, second }: CivilTime): number {
  return dayNumber(year, month, day) * DAY + hour * HOUR + minute * MINUTE + second;
}

export function breakDown(seconds: number): BrokenDownTime {
  const days = Math.floor(seconds / DAY);
  const cycles = Math.floor(days / DAYS_IN_400_YEARS);
  const date = new Date((days - cycles * DAYS_IN_400_YEARS) * MILLISECONDS_IN_DAY);
  const year = date.getUTCFullYear() + 400 * cycles;
  const rest = modulo(seconds, DAY);
  return {
    year,
    month: date.getUTCMonth(),
    day: date.getUTCDate(),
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
