import { cFunction, cSource, int } from "../declare/index.ts";
import { asciiRules, type ClassName } from "../locale/characters.ts";
import { withLocaleForm } from "../locale/current.ts";
import type { Locale } from "../locale/locale.ts";

const LAST_ASCII = 0x7f;

function classifier(name: ClassName) {
  let ascii: boolean[] | undefined;
  return withLocaleForm({ byte: int }, int, ({ codeset, rules }, { byte }) => {
    ascii ??= Array.from({ length: LAST_ASCII + 1 }, (_, code) => asciiRules.is(name, code));
    const code = byte > LAST_ASCII ? codeset.widen(byte) : undefined;
    return (byte >>> 0 <= LAST_ASCII ? ascii[byte] : code !== undefined && rules.is(name, code)) ? 1 : 0;
  });
}

export const [isalnum, isalnum_l] = classifier("alnum");
export const [isalpha, isalpha_l] = classifier("alpha");
export const [isblank, isblank_l] = classifier("blank");
export const [iscntrl, iscntrl_l] = classifier("cntrl");
export const [isdigit, isdigit_l] = classifier("digit");
export const [isgraph, isgraph_l] = classifier("graph");
export const [islower, islower_l] = classifier("lower");
export const [isprint, isprint_l] = classifier("print");
export const [ispunct, ispunct_l] = classifier("punct");
export const [isspace, isspace_l] = classifier("space");
export const [isupper, isupper_l] = classifier("upper");
export const [isxdigit, isxdigit_l] = classifier("xdigit");

/** A byte keeps its case when the other case is not one byte in the locale's code set. */
export function withCase({ codeset, rules }: Locale, byte: number, mapping: "toLower" | "toUpper"): number {
  if (rules === asciiRules) return mapping === "toLower" ? rules.toLower(byte) : rules.toUpper(byte);
  const code = codeset.widen(byte);
  return code === undefined ? byte : (codeset.narrow(rules[mapping](code)) ?? byte);
}

export const [tolower, tolower_l] = withLocaleForm({ byte: int }, int, (locale, { byte }) =>
  withCase(locale, byte, "toLower"),
);
export const [toupper, toupper_l] = withLocaleForm({ byte: int }, int, (locale, { byte }) =>
  withCase(locale, byte, "toUpper"),
);
export const _tolower = tolower;
export const _toupper = toupper;

export const isascii = cFunction({ byte: int }, int, (_, { byte }) => (byte >>> 0 <= LAST_ASCII ? 1 : 0));
export const toascii = cFunction({ byte: int }, int, (_, { byte }) => byte & LAST_ASCII);

export const sameInEveryLocale = cSource(`#define isdigit(c) ((unsigned)(c) - '0' < 10)
#define isascii(c) ((unsigned)(c) < 128)`);
