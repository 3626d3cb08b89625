import { CeeFailure, within } from "../failure.ts";
import type { ConditionId } from "../messages.ts";
import {
  type CivilDate,
  dateOf,
  daysInMonth,
  FIRST_YEAR,
  isLilian,
  LAST_YEAR,
  lilianOf,
  secondsOf,
  type TimeOfDay,
} from "./calendar.ts";
import { type Era, eraName } from "./eras.ts";
import {
  hasUnit,
  hasYearOfWidth,
  LONGEST_PICTURE,
  type NameToken,
  type NumberToken,
  type Picture,
  type Unit,
} from "./picture.ts";

export interface Conventions {
  readonly ccsid: number;
  /** The first of the hundred years that a two-digit year can mean. */
  readonly firstYearOfWindow: number;
  /** Whether YYYY takes two-digit years too, as it does in a country's default picture. */
  readonly anyYearWidth?: boolean;
}

/** The Lilian date in a text. Fields of the time only hold their places. */
export function parseDate(text: string, picture: Picture, conventions: Conventions): number {
  if (!holdsWholeDate(picture)) throw new CeeFailure("CEE2507");
  const scanner = new Scanner(text, picture, conventions, "CEE2507");
  scanner.scan(picture.findLastIndex(isOfDate) + 1);
  return lilianOf(checkedDate(scanner));
}

/** The Lilian seconds in a text. Whatever of the time is left off its end is zero. */
export function parseTimestamp(text: string, picture: Picture, conventions: Conventions): number {
  if (!holdsWholeDate(picture)) throw new CeeFailure("CEE2518");
  const scanner = new Scanner(text, picture, conventions, "CEE2525");
  scanner.scan(picture.length);
  const date = checkedDate(scanner);
  const { hours = 0, minutes = 0, seconds = 0, fraction = 0, halfDay } = scanner.values;
  if (Number.isNaN(halfDay)) throw new CeeFailure("CEE2525");
  const isOfHalfDay = halfDay !== undefined && hasUnit(picture, "hours");
  const hourOfDay = isOfHalfDay ? (within(hours, 1, 12, "CEE2510") % 12) + 12 * (halfDay - 1) : hours;
  const time = { hours: hourOfDay, minutes, seconds, milliseconds: fraction };
  checkTime(time);
  return secondsOf({ ...date, ...time });
}

export function checkTime({ hours, minutes, seconds, milliseconds }: TimeOfDay): void {
  within(hours, 0, 23, "CEE2510");
  within(minutes, 0, 59, "CEE2516");
  within(seconds, 0, 59, "CEE2519");
  within(milliseconds, 0, 999, "CEE2515");
}

const isOfDate = ({ unit = "" }: { unit?: string }) => ["era", "year", "month", "day", "dayOfYear"].includes(unit);

function holdsWholeDate(picture: Picture): boolean {
  if (hasYearOfWidth(picture, 1)) throw new CeeFailure("CEE2518");
  const has = (unit: Unit) => hasUnit(picture, unit);
  return has("year") && (has("dayOfYear") || (has("month") && has("day")));
}

function fullYear({ values: { year = NaN }, yearWidth, era, conventions }: Scanner): number {
  if (yearWidth === 4) return within(year, FIRST_YEAR, LAST_YEAR, "CEE2521");
  if (era) return era.start.year - 1 + within(year, 1, era.years, "CEE2521");
  const first = conventions.firstYearOfWindow;
  return first + ((within(year, 0, 99, "CEE2521") - (first % 100) + 100) % 100);
}

function checkedDate(scanner: Scanner): CivilDate {
  const { month = 1, day = 1, dayOfYear } = scanner.values;
  const year = fullYear(scanner);
  within(month, 1, 12, "CEE2517");
  within(day, 1, daysInMonth(year, month), "CEE2508");
  const lilian = lilianOf(dayOfYear === undefined ? { year, month, day } : { year, month: 1, day: dayOfYear });
  const date = dateOf(lilian);
  if (date.year !== year) throw new CeeFailure("CEE2508");
  if (!isLilian(lilian)) throw new CeeFailure("CEE2513");
  return date;
}

const SHORTEST_NAME = 3;
const leadingBlanks = (text: string) => text.search(/[^ ]|$/);

/** Reads a text field by field. A field that holds nothing valid is NaN, and is judged once all are read. */
class Scanner {
  readonly values: Partial<Record<Unit | NameToken["unit"], number>> = {};
  readonly conventions: Conventions;
  yearWidth = 0;
  era?: Era;
  readonly #picture: Picture;
  readonly #mismatch: ConditionId;
  #rest: string;

  constructor(text: string, picture: Picture, conventions: Conventions, mismatch: ConditionId) {
    this.#rest = text.slice(0, LONGEST_PICTURE);
    this.#picture = picture;
    this.conventions = conventions;
    this.#mismatch = mismatch;
  }

  scan(tokens: number): void {
    const lastOfDate = this.#picture.findLastIndex(isOfDate);
    const indent = this.#blanksOfToken(0);
    this.#take(indent || leadingBlanks(this.#rest));
    for (const [index, token] of this.#picture.slice(0, tokens).entries()) {
      if (leadingBlanks(this.#rest) === this.#rest.length) {
        if (index > lastOfDate) return;
        this.#fail();
      }
      if (token.kind === "delimiters") this.#skipDelimiters(token.text.slice(index === 0 ? indent : 0));
      else if (token.kind === "number") this.#readNumber(token);
      else if (token.kind === "name") this.#readName(token, this.#blanksOfToken(index + 1));
      else this.#readEra(token.eras);
    }
  }

  #blanksOfToken(index: number): number {
    const token = this.#picture.at(index);
    return token?.kind === "delimiters" ? leadingBlanks(token.text) : 0;
  }

  /** A bad field explains a text that lost step with its picture better than the mismatch does. */
  #fail(): never {
    const { year, month, day, dayOfYear } = this.values;
    if (Number.isNaN(year)) throw new CeeFailure("CEE2521");
    if (Number.isNaN(month)) throw new CeeFailure("CEE2517");
    throw new CeeFailure(Number.isNaN(day) || Number.isNaN(dayOfYear) ? "CEE2508" : this.#mismatch);
  }

  #take(length: number): string {
    const taken = this.#rest.slice(0, length);
    this.#rest = this.#rest.slice(length);
    return taken;
  }

  /** Any character but a digit can stand for a delimiter. */
  #skipDelimiters(delimiters: string): void {
    if (/\d/.test(this.#take(delimiters.length))) this.#fail();
  }

  #readNumber({ unit, width, padded }: NumberToken): void {
    const field = /^ *\d+/.exec(this.#rest.slice(0, width))?.[0];
    const digits = this.#take(field?.length ?? width).trimStart();
    const isShort = field !== undefined && field.length < width && padded && unit !== "fraction";
    if (isShort && this.#picture.every(({ unit }) => unit)) this.#fail();
    this.values[unit] = field === undefined ? NaN : Number(unit === "fraction" ? digits.padEnd(3, "0") : digits);
    if (unit === "year") this.yearWidth = this.conventions.anyYearWidth && digits.length <= 2 ? 2 : width;
  }

  /** Takes the longest name, in full or cut to three letters. Its padding may be left out, or stand before it. */
  #readName({ unit, names, places, padded }: NameToken, blanksAfter: number): void {
    const indent = this.#take(Math.min(leadingBlanks(this.#rest), places.length - 1)).length;
    const field = this.#rest.slice(0, places.length).toUpperCase();
    const lengths = names.map((name) => {
      const spellings = [name.slice(0, places.length), name.slice(0, SHORTEST_NAME)];
      return spellings.find((spelling) => field.startsWith(spelling))?.length ?? 0;
    });
    const longest = Math.max(...lengths);
    this.values[unit] = longest === 0 ? NaN : lengths.indexOf(longest) + 1;
    const length = indent + this.#take(longest || field.search(/[^\p{L}]|$/u)).length;
    if (padded) this.#take(Math.max(0, Math.min(places.length - length, leadingBlanks(this.#rest) - blanksAfter)));
  }

  #readEra(eras: readonly Era[]): void {
    this.era = eras.find((era) => this.#rest.startsWith(eraName(era, this.conventions.ccsid)));
    if (!this.era) throw new CeeFailure("CEE2509");
    this.#take(eraName(this.era, this.conventions.ccsid).length);
  }
}
