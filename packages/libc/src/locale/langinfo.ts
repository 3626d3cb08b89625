import { cConstants, cFunction, charPointer, cString, cTypedef, int, oneOf } from "../declare/index.ts";
import { constantString, localeOf, withLocaleForm } from "./current.ts";
import type { Category, NamedLocale } from "./locale.ts";

type Item = readonly [name: string, number: number, category: Category, read: (locale: NamedLocale) => string];

function nameList(
  prefix: string,
  first: number,
  count: number,
  list: "days" | "shortDays" | "months" | "shortMonths",
): Item[] {
  return Array.from({ length: count }, (_, index) => [
    `${prefix}_${index + 1}`,
    first + index,
    "LC_TIME",
    ({ time }) => time[list][index],
  ]);
}

/** The first letter of "yes" in the languages where it is not y. */
const YES_LETTERS: Record<string, string> = {
  ca: "s",
  cs: "a",
  da: "j",
  de: "j",
  es: "s",
  et: "j",
  fi: "k",
  fr: "o",
  hr: "d",
  hu: "i",
  is: "j",
  it: "s",
  lt: "t",
  lv: "j",
  nl: "j",
  no: "j",
  pl: "t",
  pt: "s",
  ro: "d",
  sh: "d",
  sl: "d",
  sq: "p",
  sv: "j",
  tr: "e",
  bg: "д",
  mk: "д",
  ru: "д",
  sr: "д",
};

function yesExpression({ language = "" }: NamedLocale): string {
  const letter = YES_LETTERS[language] ?? "";
  return `^[${letter}${letter.toUpperCase()}yY]`;
}

const NO_EXPRESSION = "^[nN]";

const none = (): string => "";

const ITEMS: readonly Item[] = [
  ["D_T_FMT", 1, "LC_TIME", ({ time }) => time.dateTimeFormat],
  ["D_FMT", 2, "LC_TIME", ({ time }) => time.dateFormat],
  ["T_FMT", 3, "LC_TIME", ({ time }) => time.timeFormat],
  ["AM_STR", 4, "LC_TIME", ({ time }) => time.dayPeriods[0]],
  ["PM_STR", 5, "LC_TIME", ({ time }) => time.dayPeriods[1]],
  ...nameList("ABDAY", 6, 7, "shortDays"),
  ...nameList("DAY", 13, 7, "days"),
  ...nameList("ABMON", 20, 12, "shortMonths"),
  ...nameList("MON", 32, 12, "months"),
  ["RADIXCHAR", 44, "LC_NUMERIC", ({ numeric }) => numeric.decimalPoint],
  ["THOUSEP", 45, "LC_NUMERIC", ({ numeric }) => numeric.thousandsSeparator],
  ["YESSTR", 46, "LC_MESSAGES", () => "yes"],
  ["NOSTR", 47, "LC_MESSAGES", () => "no"],
  [
    "CRNCYSTR",
    48,
    "LC_MONETARY",
    ({ monetary }) => (monetary ? (monetary.positive.symbolPrecedes ? "-" : "+") + monetary.symbol : ""),
  ],
  ["CODESET", 49, "LC_CTYPE", ({ codeset }) => codeset.name],
  ["T_FMT_AMPM", 55, "LC_TIME", ({ time }) => time.twelveHourFormat],
  ["ERA", 56, "LC_TIME", none],
  ["ERA_D_FMT", 57, "LC_TIME", none],
  ["ERA_D_T_FMT", 58, "LC_TIME", none],
  ["ERA_T_FMT", 59, "LC_TIME", none],
  ["ALT_DIGITS", 60, "LC_TIME", none],
  ["YESEXPR", 61, "LC_MESSAGES", yesExpression],
  ["NOEXPR", 62, "LC_MESSAGES", () => NO_EXPRESSION],
];

export const itemNames = cConstants(Object.fromEntries(ITEMS.map(([name, number]) => [name, number])));
export const nl_item = cTypedef("nl_item", oneOf(int, itemNames));

export const [nl_langinfo, nl_langinfo_l] = withLocaleForm(
  { item: nl_item },
  charPointer,
  ({ categories }, { item }, { image }) => {
    const [, , category = "LC_CTYPE", read = none] = ITEMS.find(([, number]) => number === item) ?? [];
    return constantString(image, categories[category].codeset.fromText(read(categories[category])));
  },
  { partial: "No locale has eras or other digits. YESSTR and NOSTR are in English." },
);

export const rpmatch = cFunction(
  { response: cString },
  int,
  (thread, { response }) => {
    const locale = localeOf(thread).categories.LC_MESSAGES;
    const text = locale.codeset.toText(response);
    return new RegExp(yesExpression(locale)).test(text) ? 1 : new RegExp(NO_EXPRESSION).test(text) ? 0 : -1;
  },
  { header: "stdlib.h" },
);
