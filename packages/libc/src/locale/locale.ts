import { asciiRules, type CharacterRules, LAST_CODE_POINT, unicodeRules } from "./characters.ts";
import { Codeset } from "./codeset.ts";
import { Collation } from "./collation.ts";
import {
  C_NUMERIC,
  C_TIME,
  type MonetaryConventions,
  monetaryConventions,
  type NumericConventions,
  numericConventions,
  type TimeConventions,
  timeConventions,
} from "./conventions.ts";
import { LATIN_1, type LocaleName } from "./names.ts";

/** In the order of their numbers. */
export const CATEGORIES = ["LC_COLLATE", "LC_CTYPE", "LC_MONETARY", "LC_NUMERIC", "LC_TIME", "LC_MESSAGES"] as const;
export type Category = (typeof CATEGORIES)[number];

/** All that one name, such as `de_DE`, stands for. Each part is worked out when it is first used. */
export class NamedLocale {
  readonly name: string;
  readonly codeset: Codeset;
  readonly rules: CharacterRules;
  readonly language: string | undefined;
  readonly #culture: LocaleName["culture"];
  #numeric: NumericConventions | undefined;
  #monetary: MonetaryConventions | undefined;
  #time: TimeConventions | undefined;
  #collation: Collation | undefined;

  constructor(name: string, { ccsid, culture }: LocaleName, bits: 32 | 64) {
    this.name = name;
    this.codeset = new Codeset(ccsid, bits === 32 ? 0xffff : LAST_CODE_POINT);
    this.language = culture?.tag.slice(0, 2);
    this.rules = culture || ccsid !== LATIN_1 ? unicodeRules(this.language ?? "") : asciiRules;
    this.#culture = culture;
  }

  get numeric(): NumericConventions {
    this.#numeric ??= this.#culture ? numericConventions(this.#culture.tag) : C_NUMERIC;
    return this.#numeric;
  }

  /** Undefined in the C locale, which says nothing of money. */
  get monetary(): MonetaryConventions | undefined {
    if (this.#culture && !this.#monetary) {
      const conventions = monetaryConventions(this.#culture.tag, this.#culture.currency);
      this.#monetary = this.codeset.canWrite(conventions.symbol)
        ? conventions
        : { ...conventions, symbol: conventions.currency };
    }
    return this.#monetary;
  }

  get time(): TimeConventions {
    this.#time ??= this.#culture ? timeConventions(this.#culture.tag) : C_TIME;
    return this.#time;
  }

  /** Undefined where text sorts by its bytes. */
  get collation(): Collation | undefined {
    this.#collation ??= this.#culture && new Collation(this.#culture.tag);
    return this.#collation;
  }
}

/** A named locale for each category. It never changes. */
export class Locale {
  readonly categories: Readonly<Record<Category, NamedLocale>>;
  readonly codeset: Codeset;
  readonly rules: CharacterRules;

  constructor(choose: (category: Category, number: number) => NamedLocale) {
    const entries = CATEGORIES.map((category, number) => [category, choose(category, number)]);
    this.categories = Object.fromEntries(entries);
    this.codeset = this.categories.LC_CTYPE.codeset;
    this.rules = this.categories.LC_CTYPE.rules;
  }

  get numeric(): NumericConventions {
    return this.categories.LC_NUMERIC.numeric;
  }

  /** As on AIX, the names of all six categories, with spaces between. */
  get name(): string {
    return CATEGORIES.map((category) => this.categories[category].name).join(" ");
  }
}
