import { isValidName, type QualifiedName } from "../objects/objects.ts";
import { Diagnostic, type Item } from "./syntax.ts";

/** A parameter of a command: what it accepts, and what it is when it is left out. */
export class Keyword<Value> {
  /** For the reference page and for messages: "a name or *ALL". */
  readonly accepts: string;
  readonly fallback: { readonly value: Value } | undefined;
  readonly #convert: (items: readonly Item[], keyword: string) => Value;

  constructor(
    accepts: string,
    convert: (items: readonly Item[], keyword: string) => Value,
    fallback?: { value: Value },
  ) {
    this.accepts = accepts;
    this.#convert = convert;
    this.fallback = fallback;
  }

  /** `*N` stands for a value that is left out. Throws a `Diagnostic`. */
  read(items: readonly Item[] | undefined, keyword: string): Value {
    if (items?.length && specialValue(items) !== "*N") return this.#convert(items, keyword);
    if (!this.fallback) throw new Diagnostic("CPD0071", keyword);
    return this.fallback.value;
  }

  /** Accepts special values too. */
  or<const Special extends string>(...specials: Special[]): Keyword<Value | Special> {
    const convert = (items: readonly Item[], keyword: string): Value | Special =>
      specials.find((special) => special === specialValue(items)) ?? this.#convert(items, keyword);
    return new Keyword([this.accepts, ...specials].join(", "), convert, this.fallback);
  }

  /** Makes the parameter optional. A default that is a special value may be given explicitly as well. */
  default<const Default>(value: Default): Keyword<Value | Default> {
    const isNew = typeof value === "string" && value.startsWith("*") && !this.accepts.split(", ").includes(value);
    const widened = (isNew ? this.or(value) : this) as Keyword<Value | Default>;
    return new Keyword(widened.accepts, widened.#convert, { value });
  }
}

const specialValue = (items: readonly Item[]): string | undefined =>
  items.length === 1 && items[0].kind === "word" ? items[0].text : undefined;

function single<Value>(accepts: string, convert: (item: Item, keyword: string) => Value): Keyword<Value> {
  return new Keyword(accepts, (items, keyword) => {
    if (items.length > 1) throw new Diagnostic("CPD0047", keyword, 1);
    if (items[0].kind === "list") throw new Diagnostic("CPD0084", items[0].text, keyword, "one value");
    return convert(items[0], keyword);
  });
}

/** A constant, for the command itself to make sense of. */
export const constant = single("a constant", (item) => item);

/** Anything at all, lists included. */
export const anything = new Keyword("constants", (items) => items);

export const text = (longest: number): Keyword<string> =>
  single("text", (item, keyword) => {
    if (item.kind === "hex") throw new Diagnostic("CPD0084", item.text, keyword, "text");
    if (item.text.length > longest) throw new Diagnostic("CPD0074", keyword, longest);
    return item.text;
  });

export const matching = (pattern: RegExp, accepts: string): Keyword<string> =>
  single(accepts, (item, keyword) => {
    if (!pattern.test(item.text)) throw new Diagnostic("CPD0084", item.text, keyword, accepts);
    return item.text;
  });

export const choice = <const Choice extends string>(...choices: Choice[]): Keyword<Choice> =>
  single(choices.join(", "), (item, keyword) => {
    const chosen = choices.find((candidate) => candidate === item.text);
    if (chosen === undefined) throw new Diagnostic("CPD0084", item.text, keyword, choices.join(", "));
    return chosen;
  });

export const integer = (least: number, most: number): Keyword<number> =>
  single(`${least} to ${most}`, (item, keyword) => {
    if (!/^[+-]?\d+$/.test(item.text)) throw new Diagnostic("CPD0076", item.text, keyword);
    if (Number(item.text) < least || Number(item.text) > most) throw new Diagnostic("CPD0085", keyword, least, most);
    return Number(item.text);
  });

const LONGEST_NAME = 10;

function checkName(given: string, keyword: string): string {
  if (given.length > LONGEST_NAME) throw new Diagnostic("CPD0074", keyword, LONGEST_NAME);
  if (!isValidName(given)) throw new Diagnostic("CPD0078", given, keyword);
  return given;
}

export const name = single("a name", (item, keyword) => checkName(item.text, keyword));

/** LIBRARY/NAME. An object that is being made goes by default to the current library, and cannot go to `*LIBL`. */
export const qualified = (fallback: "*LIBL" | "*CURLIB" = "*LIBL"): Keyword<QualifiedName> =>
  single("library/name", (item, keyword) => {
    const parts = item.text.split("/");
    if (parts.length > 2) throw new Diagnostic("CPD0049", item.text, keyword);
    const [library, object] = parts.length === 2 ? parts : [fallback, parts[0]];
    const isSpecial = library === fallback || library === "*CURLIB";
    return { library: isSpecial ? library : checkName(library, keyword), name: checkName(object, keyword) };
  });

const contents = (item: Item): readonly Item[] => (item.kind === "list" ? item.items : [item]);

export const listOf = <Value>(element: Keyword<Value>, most: number): Keyword<Value[]> =>
  new Keyword(`a list of (${element.accepts})`, (items, keyword) => {
    if (items.length > most) throw new Diagnostic("CPD0047", keyword, most);
    return items.map((item) => element.read(contents(item), keyword));
  });

/** A list whose places each have their own meaning. */
export const elements = <Values extends unknown[]>(
  ...parts: { [Index in keyof Values]: Keyword<Values[Index]> }
): Keyword<Values> =>
  new Keyword(parts.map((part) => `(${part.accepts})`).join(" "), (items, keyword) => {
    if (items.length > parts.length) throw new Diagnostic("CPD0047", keyword, parts.length);
    return parts.map((part, index) => part.read(items[index] && contents(items[index]), keyword)) as Values;
  });
