/** The conversions of `strptime`. */
import type { TimeConventions } from "../locale/conventions.ts";
import { type BrokenDownTime, breakDown, DAY, dayNumber, modulo, weekdayOf } from "./calendar.ts";
import { compositeFormat } from "./format.ts";

/** What the text said, before the fields that depend on one another are put together. */
interface Readings extends Partial<BrokenDownTime> {
  century?: number;
  yearOfCentury?: number;
  twelveHour?: number;
  dayPeriod?: number;
  sundayWeek?: number;
  mondayWeek?: number;
  /** Read and checked, but with no field of `struct tm` to go in. */
  ignored?: number;
}

const NUMBERS: Record<string, [field: keyof Readings, least: number, most: number, origin?: number]> = {
  C: ["century", 0, 99],
  d: ["day", 1, 31],
  e: ["day", 1, 31],
  g: ["ignored", 0, 99],
  G: ["ignored", 0, 9999],
  H: ["hour", 0, 23],
  I: ["twelveHour", 1, 12],
  j: ["yearDay", 1, 366, 1],
  k: ["hour", 0, 23],
  l: ["twelveHour", 1, 12],
  m: ["month", 1, 12, 1],
  M: ["minute", 0, 59],
  S: ["second", 0, 61],
  u: ["weekday", 1, 7],
  U: ["sundayWeek", 0, 53],
  V: ["ignored", 0, 53],
  w: ["weekday", 0, 6],
  W: ["mondayWeek", 0, 53],
  y: ["yearOfCentury", 0, 99],
  Y: ["year", 0, 9999],
};

const SPACE = /[ \t-\r]*/y;
/** Two-digit years from this one are in the 1900s, and earlier ones in the 2000s. */
const PIVOT_YEAR = 69;

class TimeScanner {
  at = 0;
  readonly readings: Readings = {};
  readonly #text: string;
  readonly #names: TimeConventions;

  constructor(text: string, names: TimeConventions) {
    this.#text = text;
    this.#names = names;
  }

  scan(format: string): boolean {
    for (const [piece, width, letter] of format.matchAll(/%[-_0+]?(\d*)[EO]?(.)|./gs)) {
      const matched = letter === undefined ? this.#literal(piece) : this.#conversion(letter, Number(width));
      if (!matched) return false;
    }
    return true;
  }

  #take(expression: RegExp): boolean {
    expression.lastIndex = this.at;
    if (!expression.test(this.#text)) return false;
    this.at = expression.lastIndex;
    return true;
  }

  #literal(character: string): boolean {
    return /[ \t-\r]/.test(character) ? this.#take(SPACE) : this.#text[this.at++] === character;
  }

  #conversion(letter: string, width: number): boolean {
    const names = this.#names;
    const composite = compositeFormat(letter, names);
    if (composite !== undefined) return this.scan(composite);
    if (letter in NUMBERS) return this.#number(letter, width);
    if (letter === "%") return this.#literal(letter);
    if ("aA".includes(letter)) return this.#name("weekday", names.days, names.shortDays);
    if ("bBh".includes(letter)) return this.#name("month", names.months, names.shortMonths);
    if (letter === "p") return this.#name("dayPeriod", names.dayPeriods);
    if (letter === "z") return this.#take(/\s*(Z|[-+]\d\d(:?[0-5]\d)?)/y);
    if (letter === "Z") return this.#take(/\s*\S*/y);
    return "nt".includes(letter) && this.#take(SPACE);
  }

  #number(letter: string, width: number): boolean {
    const [field, least, most, origin = 0] = NUMBERS[letter];
    this.#take(SPACE);
    const start = this.at;
    const end = start + (width || String(most).length);
    let value = 0;
    // A digit that could only overflow the field is left for the next one, so "%m%d" reads "25" as 5 February.
    while (this.at < end && value * 10 <= most && /\d/.test(this.#text[this.at] ?? "")) {
      value = value * 10 + Number(this.#text[this.at++]);
    }
    this.readings[field] = field === "weekday" ? value % 7 : value - origin;
    return this.at > start && value >= least && value <= most;
  }

  #name(field: keyof Readings, ...lists: (readonly string[])[]): boolean {
    let longest = 0;
    for (const [index, name] of lists.flatMap((list) => [...list.entries()])) {
      if (
        name.length <= longest ||
        this.#text.slice(this.at, this.at + name.length).toLowerCase() !== name.toLowerCase()
      )
        continue;
      longest = name.length;
      this.readings[field] = index;
    }
    this.at += longest;
    return longest > 0;
  }
}

function fieldsOf(readings: Readings, given: BrokenDownTime): Partial<BrokenDownTime> {
  const { century, yearOfCentury, twelveHour, dayPeriod = 0, sundayWeek, mondayWeek, ignored: _, ...fields } = readings;
  if (twelveHour !== undefined) fields.hour = (twelveHour % 12) + 12 * dayPeriod;
  if (century !== undefined) fields.year = century * 100 + (yearOfCentury ?? 0);
  else if (yearOfCentury !== undefined) fields.year = yearOfCentury + (yearOfCentury < PIVOT_YEAR ? 2000 : 1900);

  const newYear = dayNumber(fields.year ?? given.year, 0, 1);
  const week = sundayWeek ?? mondayWeek;
  if (week !== undefined && fields.weekday !== undefined) {
    const firstDay = sundayWeek === undefined ? 1 : 0;
    fields.yearDay ??= modulo(firstDay - weekdayOf(newYear), 7) + 7 * (week - 1) + modulo(fields.weekday - firstDay, 7);
  }
  if (fields.yearDay !== undefined && fields.year !== undefined) {
    const { month, day } = breakDown((newYear + fields.yearDay) * DAY);
    fields.month ??= month;
    fields.day ??= day;
  }
  return fields;
}

function combine(fields: Partial<BrokenDownTime>, given: BrokenDownTime): BrokenDownTime {
  const time = { ...given, ...fields };
  if ((fields.year ?? fields.month ?? fields.day) === undefined || time.month < 0 || time.month > 11) return time;
  const days = dayNumber(time.year, time.month, time.day);
  return {
    ...time,
    weekday: fields.weekday ?? weekdayOf(days),
    yearDay: fields.yearDay ?? days - dayNumber(time.year, 0, 1),
  };
}

/** Fields that the text does not give keep their values from `given`. `length` is how much of the text was read. */
export function parseTime(
  text: string,
  format: string,
  names: TimeConventions,
  given: BrokenDownTime,
): { time: BrokenDownTime; fields: Partial<BrokenDownTime>; length: number } | undefined {
  const scanner = new TimeScanner(text, names);
  if (!scanner.scan(format)) return undefined;
  const fields = fieldsOf(scanner.readings, given);
  return { time: combine(fields, given), fields, length: scanner.at };
}
