/** How a locale writes numbers, money and times. Beyond the C locale, they are the JavaScript engine's CLDR data. */

export interface NumericConventions {
  readonly decimalPoint: string;
  readonly thousandsSeparator: string;
  /** The sizes of the groups of digits, from the right. The last repeats. */
  readonly grouping: readonly number[];
}

export interface MoneyLayout {
  readonly symbolPrecedes: boolean;
  readonly symbolIsSpaced: boolean;
  /** As `n_sign_posn`: 1 before all, 2 after all, 3 just before the symbol, 4 just after it. */
  readonly signPosition: number;
}

export interface MonetaryConventions extends NumericConventions {
  /** ISO 4217. */
  readonly currency: string;
  readonly symbol: string;
  readonly fractionDigits: number;
  readonly positive: MoneyLayout;
  readonly negative: MoneyLayout;
}

export interface TimeConventions {
  readonly days: readonly string[];
  readonly shortDays: readonly string[];
  readonly months: readonly string[];
  readonly shortMonths: readonly string[];
  readonly dayPeriods: readonly string[];
  readonly dateTimeFormat: string;
  readonly dateFormat: string;
  readonly timeFormat: string;
  readonly twelveHourFormat: string;
}

export const C_NUMERIC: NumericConventions = { decimalPoint: ".", thousandsSeparator: "", grouping: [] };

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

export const C_TIME: TimeConventions = {
  days: DAYS,
  shortDays: DAYS.map((name) => name.slice(0, 3)),
  months: MONTHS,
  shortMonths: MONTHS.map((name) => name.slice(0, 3)),
  dayPeriods: ["AM", "PM"],
  dateTimeFormat: "%a %b %e %H:%M:%S %Y",
  dateFormat: "%m/%d/%y",
  timeFormat: "%H:%M:%S",
  twelveHourFormat: "%I:%M:%S %p",
};

/** Typographic spaces, apostrophes and direction marks become what every code set has. */
const plain = (text: string): string =>
  text
    .replace(/[\xa0\u202f]/g, " ")
    .replace(/’/g, "'")
    .replace(/\p{Cf}/gu, "");

const WESTERN = "-u-ca-gregory-nu-latn";
const SAMPLE_NUMBER = 1_234_567_890.5;

function separatorsOf(tag: string, options: Intl.NumberFormatOptions): NumericConventions {
  const parts = new Intl.NumberFormat(tag + WESTERN, { ...options, minimumFractionDigits: 2 }).formatToParts(
    SAMPLE_NUMBER,
  );
  const valuesOf = (type: string): string[] =>
    parts.filter((part) => part.type === type).map((part) => plain(part.value));
  const sizes = valuesOf("integer")
    .slice(1)
    .map((digits) => digits.length);
  return {
    decimalPoint: valuesOf("decimal")[0],
    thousandsSeparator: valuesOf("group")[0] ?? "",
    grouping: [...new Set(sizes.reverse())],
  };
}

export const numericConventions = (tag: string): NumericConventions => separatorsOf(tag, {});

function layoutOf(parts: Intl.NumberFormatPart[]): MoneyLayout {
  const [symbol, digits, sign] = ["currency", "integer", "minusSign"].map((type) =>
    parts.findIndex((part) => part.type === type),
  );
  return {
    symbolPrecedes: symbol < digits,
    symbolIsSpaced: parts.some((part) => part.type === "literal" && plain(part.value) === " "),
    signPosition: sign < Math.min(symbol, digits) ? 1 : sign > digits ? 2 : 4,
  };
}

export function monetaryConventions(tag: string, currency: string): MonetaryConventions {
  const options = { style: "currency", currency } as const;
  const format = new Intl.NumberFormat(tag + WESTERN, options);
  return {
    ...separatorsOf(tag, options),
    currency,
    symbol: plain(format.formatToParts(1).find((part) => part.type === "currency")?.value ?? currency),
    fractionDigits: format.resolvedOptions().maximumFractionDigits ?? 2,
    positive: layoutOf(format.formatToParts(1)),
    negative: layoutOf(format.formatToParts(-1)),
  };
}

export function timeConventions(tag: string): TimeConventions {
  const formatter = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(tag + WESTERN, { ...options, timeZone: "UTC" });
  const namesOf = (options: Intl.DateTimeFormatOptions, count: number, dateOf: (index: number) => number): string[] => {
    const format = formatter(options);
    return Array.from({ length: count }, (_, index) => plain(format.format(dateOf(index))));
  };
  // 2006 began on a Sunday.
  const days = (weekday: "long" | "short"): string[] =>
    namesOf({ weekday }, 7, (index) => Date.UTC(2006, 0, 1 + index));
  const months = (month: "long" | "short"): string[] => namesOf({ month }, 12, (index) => Date.UTC(2006, index, 1));
  const patternOf = (options: Intl.DateTimeFormatOptions): string => {
    const parts = formatter(options).formatToParts(0);
    const hour = parts.some((part) => part.type === "dayPeriod") ? "%I" : "%H";
    const conversions: Record<string, string> = {
      year: "%Y",
      day: "%d",
      weekday: "%a",
      hour,
      minute: "%M",
      second: "%S",
      dayPeriod: "%p",
    };
    const convert = ({ type, value }: Intl.DateTimeFormatPart): string =>
      type === "month" ? (/^\d+$/.test(value) ? "%m" : "%b") : (conversions[type] ?? plain(value));
    return parts.map(convert).join("");
  };
  const clock = { hour: "2-digit", minute: "2-digit", second: "2-digit" } as const;
  const twelveHour = formatter({ ...clock, hour12: true });
  const periodAt = (hour: number): string =>
    plain(twelveHour.formatToParts(Date.UTC(2006, 0, 1, hour)).find((part) => part.type === "dayPeriod")?.value ?? "");
  return {
    days: days("long"),
    shortDays: days("short"),
    months: months("long"),
    shortMonths: months("short"),
    dayPeriods: [periodAt(9), periodAt(15)],
    dateTimeFormat: patternOf({ weekday: "short", year: "numeric", month: "short", day: "numeric", ...clock }),
    dateFormat: patternOf({ year: "numeric", month: "2-digit", day: "2-digit" }),
    timeFormat: patternOf(clock),
    twelveHourFormat: patternOf({ ...clock, hour12: true }),
  };
}
