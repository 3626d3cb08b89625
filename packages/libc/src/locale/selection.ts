/** `<locale.h>`: choosing a locale, and its conventions for numbers and money. */
import { ErrnoError, type Image } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  char,
  charPointer,
  cStatic,
  cString,
  cStruct,
  cVoid,
  flagsOf,
  int,
  oneOf,
  optionalString,
  pointerTo,
  setsErrno,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { environmentValue } from "../stdlib/environment-list.ts";
import { constantString, locale_t, localeAt, localeOf, localeState, THREAD_LOCALE } from "./current.ts";
import { CATEGORIES, type Category, Locale } from "./locale.ts";

export { locale_t } from "./current.ts";

const LC_ALL = -1;
const GLOBAL_HANDLE = -1;

export const categoryNames = cConstants({
  LC_ALL,
  ...Object.fromEntries(CATEGORIES.map((name, number) => [name, number])),
});

export const maskNames = cConstants({
  LC_ALL_MASK: 63,
  LC_COLLATE_MASK: 1,
  LC_CTYPE_MASK: 2,
  LC_MESSAGES_MASK: 4,
  LC_MONETARY_MASK: 8,
  LC_NUMERIC_MASK: 16,
  LC_TIME_MASK: 32,
});

export const handleNames = cConstants({ LC_GLOBAL_LOCALE: `((locale_t)${GLOBAL_HANDLE})` });

function nameFromEnvironment(image: Image, category: Category): string {
  return (
    environmentValue(image, "LC_ALL") || environmentValue(image, category) || environmentValue(image, "LANG") || "C"
  );
}

/** `name` may be one locale's, empty for the environment's choice, or the list that `setlocale` gives for LC_ALL. */
function changed(image: Image, base: Locale, isChosen: (category: Category) => boolean, name: string): Locale {
  const list = name.split(" ");
  return new Locale((category, number) => {
    if (!isChosen(category)) return base.categories[category];
    const wanted = list.length === CATEGORIES.length ? list[number] : name || nameFromEnvironment(image, category);
    const named = localeState(image).named(wanted);
    if (!named) throw new ErrnoError("ENOENT");
    return named;
  });
}

export const setlocale = cFunction(
  { category: oneOf(int, categoryNames), name: optionalString },
  setsErrno(charPointer),
  ({ image }, { category, name }) => {
    const [state, chosen] = [localeState(image), CATEGORIES[category]];
    if (category !== LC_ALL && chosen === undefined) throw new ErrnoError("EINVAL");
    if (name !== undefined) {
      state.global = changed(image, state.global, (each) => category === LC_ALL || each === chosen, name);
      state.announce();
    }
    return constantString(image, category === LC_ALL ? state.global.name : state.global.categories[chosen].name);
  },
  { note: "Names, formats and sort orders are CLDR's, which may differ from AIX's in detail." },
);

function register(image: Image, locale: Locale, handle = heapOf(image).allocate(1)): number {
  localeState(image).objects.set(handle, locale);
  return handle;
}

export const newlocale = cFunction(
  { mask: flagsOf(int, maskNames), name: cString, base: locale_t },
  setsErrno(locale_t),
  ({ image }, { mask, name, base }) => {
    const state = localeState(image);
    if (mask & ~maskNames.values.LC_ALL_MASK || (base !== 0 && !state.objects.has(base)))
      throw new ErrnoError("EINVAL");
    const isChosen = (category: Category): boolean => (mask & maskNames.values[`${category}_MASK`]) !== 0;
    return register(image, changed(image, state.objects.get(base) ?? state.initial, isChosen, name), base || undefined);
  },
);

export const duplocale = cFunction({ locale: locale_t }, setsErrno(locale_t), ({ image }, { locale }) =>
  register(image, localeAt(image, locale)),
);

export const freelocale = cFunction({ locale: locale_t }, cVoid, ({ image }, { locale }) => {
  if (localeState(image).objects.delete(locale)) heapOf(image).free(locale);
});

export const uselocale = cFunction({ locale: locale_t }, locale_t, (thread, { locale }) => {
  const [state, own] = [localeState(thread.image), thread.local(THREAD_LOCALE)];
  const before = state.objects.has(own.handle) ? own.handle : GLOBAL_HANDLE;
  if (locale !== 0) [own.handle, state.hasThreadLocales] = [locale, true];
  state.announce();
  return before;
});

export const lconv = cStruct("struct lconv", {
  decimal_point: charPointer,
  thousands_sep: charPointer,
  grouping: charPointer,
  int_curr_symbol: charPointer,
  currency_symbol: charPointer,
  mon_decimal_point: charPointer,
  mon_thousands_sep: charPointer,
  mon_grouping: charPointer,
  positive_sign: charPointer,
  negative_sign: charPointer,
  int_frac_digits: char,
  frac_digits: char,
  p_cs_precedes: char,
  p_sep_by_space: char,
  n_cs_precedes: char,
  n_sep_by_space: char,
  p_sign_posn: char,
  n_sign_posn: char,
  left_parenthesis: charPointer,
  right_parenthesis: charPointer,
  int_p_cs_precedes: char,
  int_p_sep_by_space: char,
  int_n_cs_precedes: char,
  int_n_sep_by_space: char,
  int_p_sign_posn: char,
  int_n_sign_posn: char,
});

const conventions = cStatic(lconv);
/** CHAR_MAX, for a number that the locale does not give. */
const UNSPECIFIED = 255;

export const localeconv = cFunction({}, pointerTo(lconv), (thread) => {
  const { image } = thread;
  const { numeric, categories } = localeOf(thread);
  const { monetary, codeset } = categories.LC_MONETARY;
  const text = (value = ""): number => constantString(image, codeset.fromText(value));
  const number = (value?: number | boolean): number => Number(value ?? UNSPECIFIED);
  const { positive, negative } = monetary ?? {};
  conventions.set(image, {
    decimal_point: text(numeric.decimalPoint),
    thousands_sep: text(numeric.thousandsSeparator),
    grouping: text(String.fromCharCode(...numeric.grouping)),
    int_curr_symbol: text(monetary && `${monetary.currency} `),
    currency_symbol: text(monetary?.symbol),
    mon_decimal_point: text(monetary?.decimalPoint),
    mon_thousands_sep: text(monetary?.thousandsSeparator),
    mon_grouping: text(String.fromCharCode(...(monetary?.grouping ?? []))),
    positive_sign: text(),
    negative_sign: text(monetary && "-"),
    int_frac_digits: number(monetary?.fractionDigits),
    frac_digits: number(monetary?.fractionDigits),
    p_cs_precedes: number(positive?.symbolPrecedes),
    p_sep_by_space: number(positive?.symbolIsSpaced),
    n_cs_precedes: number(negative?.symbolPrecedes),
    n_sep_by_space: number(negative?.symbolIsSpaced),
    p_sign_posn: number(negative?.signPosition),
    n_sign_posn: number(negative?.signPosition),
    left_parenthesis: text(),
    right_parenthesis: text(),
    int_p_cs_precedes: number(positive?.symbolPrecedes),
    int_p_sep_by_space: number(monetary && 1),
    int_n_cs_precedes: number(negative?.symbolPrecedes),
    int_n_sep_by_space: number(monetary && 1),
    int_p_sign_posn: number(negative?.signPosition),
    int_n_sign_posn: number(negative?.signPosition),
  });
  return conventions.address(image);
});
