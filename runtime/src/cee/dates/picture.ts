/** The picture language of the date and time APIs: one tokenizer, for both formatting and parsing. */
import { CeeFailure } from "../failure.ts";
import { ERAS, type Era } from "./eras.ts";

export type Unit = "year" | "month" | "day" | "dayOfYear" | "hours" | "minutes" | "seconds" | "fraction";

export interface NumberToken {
  readonly kind: "number";
  readonly unit: Unit;
  readonly width: number;
  readonly padded: boolean;
}

export interface NameToken {
  readonly kind: "name";
  readonly unit: "month" | "weekday" | "halfDay";
  /** In upper case. */
  readonly names: readonly string[];
  /** One character for each place that the name may fill, in the case that the place takes. */
  readonly places: string;
  readonly padded: boolean;
}

export type Token =
  | NumberToken
  | NameToken
  | { readonly kind: "era"; readonly unit: "era"; readonly eras: readonly Era[] }
  | { readonly kind: "delimiters"; readonly unit?: undefined; readonly text: string };

export type Picture = readonly Token[];

export const LONGEST_PICTURE = 255;

const MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split(" ");
const ROMAN_MONTHS = "I II III IV V VI VII VIII IX X XI XII".split(" ");
const WEEKDAYS = "SUNDAY MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY".split(" ");

const number =
  (unit: Unit) =>
  (text: string): Token => ({ kind: "number", unit, width: text.length, padded: !text.startsWith("Z") });

const name =
  (unit: NameToken["unit"], names: readonly string[], places?: string) =>
  (text: string): Token => {
    const letters = text.replace(/z$/i, "");
    return { kind: "name", unit, names, places: places ?? letters, padded: letters === text };
  };

/** A Z after a name drops its padding, unless it begins ZD, ZH or ZM. */
const UNPADDED = "(?:z|Z(?!D(?!D)|H(?!H)|M(?![MmI])))?";

/** The first that matches is taken. */
const RULES: readonly (readonly [pattern: string, token: (text: string) => Token])[] = [
  [Object.keys(ERAS).join("|"), (text) => ({ kind: "era", unit: "era", eras: ERAS[text] })],
  ["ZYY|Y{1,4}", number("year")],
  [`M[Mm]{2,19}(?!I)${UNPADDED}`, name("month", MONTHS)],
  ["RRR[RZ]", name("month", ROMAN_MONTHS, "RRRR")],
  ["MI", number("minutes")],
  ["[MZ]M", number("month")],
  ["DDD", number("dayOfYear")],
  ["[DZ]D", number("day")],
  ["[HZ]H", number("hours")],
  ["SS", number("seconds")],
  ["9{1,3}", number("fraction")],
  ["AP|ap", name("halfDay", ["AM", "PM"])],
  ["A\\.P\\.|a\\.p\\.", name("halfDay", ["A.M.", "P.M."])],
  [`W[Ww]{0,9}${UNPADDED}`, name("weekday", WEEKDAYS)],
];

const PIECE = new RegExp(`${RULES.map(([pattern]) => `(${pattern})`).join("|")}|.`, "gsu");

/** Digits, and the letters that the names of months and days use, are not delimiters. */
const isReserved = (character: string) => /\d/.test(character) || [...MONTHS, ...WEEKDAYS].join("").includes(character);

export const hasUnit = (picture: Picture, unit: Token["unit"]): boolean => picture.some((token) => token.unit === unit);

/** The manual writes HH:MM as well as HH:MI, so an MM after the hour is the minute if the month stands elsewhere. */
function withMinutes(picture: Picture): Picture {
  const fields = picture.filter(({ unit }) => unit);
  if (hasUnit(fields, "minutes") || fields.filter(({ unit }) => unit === "month").length < 2) return picture;
  return picture.map((token) => {
    const followsHours = fields[fields.indexOf(token) - 1]?.unit === "hours";
    return token.kind === "number" && token.unit === "month" && followsHours ? { ...token, unit: "minutes" } : token;
  });
}

/** Trailing blanks are no part of a picture, which is often held in a longer field. */
export function tokenize(source: string): Picture {
  const text = source.replace(/(?<! ) +$/, "");
  if (text.length > LONGEST_PICTURE) throw new CeeFailure("CEE2518");
  const tokens: Token[] = [];
  for (const match of text.matchAll(PIECE)) {
    const rule = RULES.find((_, index) => match[index + 1] !== undefined);
    const last = tokens.at(-1);
    if (rule) tokens.push(rule[1](match[0]));
    else if (match[0] === "\0" || isReserved(match[0].toUpperCase())) throw new CeeFailure("CEE2518");
    else if (last?.kind === "delimiters") tokens[tokens.length - 1] = { ...last, text: last.text + match[0] };
    else tokens.push({ kind: "delimiters", text: match[0] });
  }
  const needsEra = hasYearOfWidth(tokens, 3) && !hasUnit(tokens, "era");
  if (needsEra || tokens.every(({ unit }) => !unit)) throw new CeeFailure("CEE2518");
  return withMinutes(tokens);
}

export function hasYearOfWidth(picture: Picture, width: number): boolean {
  return picture.some((token) => token.kind === "number" && token.unit === "year" && token.width === width);
}
