import { cFunction, cSource, type GuestCode, int } from "../declare/index.ts";
import { asciiRules, type ClassName } from "../locale/characters.ts";
import { withLocaleForm } from "../locale/current.ts";
import type { Locale } from "../locale/locale.ts";
import * as shortcuts from "./shortcuts.generated.ts";

const LAST_ASCII = 0x7f;

function classifier(name: ClassName, code: GuestCode) {
  let ascii: boolean[] | undefined;
  return withLocaleForm(
    { byte: int },
    int,
    ({ codeset, rules }, { byte }) => {
      ascii ??= Array.from({ length: LAST_ASCII + 1 }, (_, code) => asciiRules.is(name, code));
      const code = byte > LAST_ASCII ? codeset.widen(byte) : undefined;
      return (byte >>> 0 <= LAST_ASCII ? ascii[byte] : code !== undefined && rules.is(name, code)) ? 1 : 0;
    },
    { shortcut: { code } },
  );
}

export const [isalnum, isalnum_l] = classifier("alnum", shortcuts.isalnum);
export const [isalpha, isalpha_l] = classifier("alpha", shortcuts.isalpha);
export const [isblank, isblank_l] = classifier("blank", shortcuts.isblank);
export const [iscntrl, iscntrl_l] = classifier("cntrl", shortcuts.iscntrl);
export const [isdigit, isdigit_l] = classifier("digit", shortcuts.isdigit);
export const [isgraph, isgraph_l] = classifier("graph", shortcuts.isgraph);
export const [islower, islower_l] = classifier("lower", shortcuts.islower);
export const [isprint, isprint_l] = classifier("print", shortcuts.isprint);
export const [ispunct, ispunct_l] = classifier("punct", shortcuts.ispunct);
export const [isspace, isspace_l] = classifier("space", shortcuts.isspace);
export const [isupper, isupper_l] = classifier("upper", shortcuts.isupper);
export const [isxdigit, isxdigit_l] = classifier("xdigit", shortcuts.isxdigit);

/** A byte keeps its case when the other case is not one byte in the locale's code set. */
export function withCase({ codeset, rules }: Locale, byte: number, mapping: "toLower" | "toUpper"): number {
  if (rules === asciiRules) return mapping === "toLower" ? rules.toLower(byte) : rules.toUpper(byte);
  const code = codeset.widen(byte);
  return code === undefined ? byte : (codeset.narrow(rules[mapping](code)) ?? byte);
}

export const [tolower, tolower_l] = withLocaleForm(
  { byte: int },
  int,
  (locale, { byte }) => withCase(locale, byte, "toLower"),
  { shortcut: { code: shortcuts.tolower } },
);
export const [toupper, toupper_l] = withLocaleForm(
  { byte: int },
  int,
  (locale, { byte }) => withCase(locale, byte, "toUpper"),
  { shortcut: { code: shortcuts.toupper } },
);
export const _tolower = tolower;
export const _toupper = toupper;

export const isascii = cFunction({ byte: int }, int, (_, { byte }) => (byte >>> 0 <= LAST_ASCII ? 1 : 0));
export const toascii = cFunction({ byte: int }, int, (_, { byte }) => byte & LAST_ASCII);

export const sameInEveryLocale = cSource(`#define isdigit(c) ((unsigned)(c) - '0' < 10)
#define isascii(c) ((unsigned)(c) < 128)`);
