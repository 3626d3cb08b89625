/** `<wctype.h>`, and the widths of characters. */
import type { Image, Local } from "@pase/kernel";
import {
  type CFunction,
  cConstants,
  cFunction,
  cString,
  cTypedef,
  int,
  size_t,
  uint,
  ulong,
} from "../declare/index.ts";
import { CLASS_BITS, CLASS_NAMES, type ClassName, columnCounter, isClassName } from "../locale/characters.ts";
import { localeOf, withLocaleForm } from "../locale/current.ts";
import type { Locale } from "../locale/locale.ts";
import { wchar_t, wint_t } from "../types/sys-types.ts";
import { constWidePointer, readWideString, WEOF } from "./wide-text.ts";

export const endOfFile = cConstants({ WEOF: `((wint_t)${WEOF})` });

export const wctype_t = cTypedef("wctype_t", uint);
/** One more than an index in a list of names. */
export const wctrans_t = cTypedef("wctrans_t", ulong);

const classTest = (name: ClassName): [CFunction, CFunction] =>
  withLocaleForm({ code: wint_t }, int, ({ rules }, { code }) => Number(rules.is(name, code)));

export const [iswalnum, iswalnum_l] = classTest("alnum");
export const [iswalpha, iswalpha_l] = classTest("alpha");
export const [iswblank, iswblank_l] = classTest("blank");
export const [iswcntrl, iswcntrl_l] = classTest("cntrl");
export const [iswdigit, iswdigit_l] = classTest("digit");
export const [iswgraph, iswgraph_l] = classTest("graph");
export const [iswlower, iswlower_l] = classTest("lower");
export const [iswprint, iswprint_l] = classTest("print");
export const [iswpunct, iswpunct_l] = classTest("punct");
export const [iswspace, iswspace_l] = classTest("space");
export const [iswupper, iswupper_l] = classTest("upper");
export const [iswxdigit, iswxdigit_l] = classTest("xdigit");

export const [wctype, wctype_l] = withLocaleForm({ name: cString }, wctype_t, (_, { name }) =>
  isClassName(name) ? CLASS_BITS[name] : 0,
);

export const [iswctype, iswctype_l] = withLocaleForm(
  { code: wint_t, type: wctype_t },
  int,
  ({ rules }, { code, type }) => Number(CLASS_NAMES.some((name) => type & CLASS_BITS[name] && rules.is(name, code))),
);

export const [get_wctype, is_wctype] = [wctype, iswctype];

const MAPPINGS = ["toLower", "toUpper"] as const;

export const [towlower, towlower_l] = withLocaleForm({ code: wint_t }, wint_t, ({ rules }, { code }) =>
  rules.toLower(code),
);
export const [towupper, towupper_l] = withLocaleForm({ code: wint_t }, wint_t, ({ rules }, { code }) =>
  rules.toUpper(code),
);

export const [wctrans, wctrans_l] = withLocaleForm(
  { name: cString },
  wctrans_t,
  (_, { name }) => MAPPINGS.findIndex((mapping) => mapping.toLowerCase() === name) + 1,
);

export const [towctrans, towctrans_l] = withLocaleForm(
  { code: wint_t, mapping: wctrans_t },
  wint_t,
  ({ rules }, { code, mapping }) => (mapping - 1 in MAPPINGS ? rules[MAPPINGS[mapping - 1]](code) : code),
);

const COLUMNS: Local<Image, (code: number) => number> = { create: columnCounter };

function columnsOf(image: Image, { rules }: Locale, code: number): number {
  return code === 0 ? 0 : rules.is("print", code) ? image.local(COLUMNS)(code) : -1;
}

const IN_WCHAR = { header: "wchar.h" };

export const wcwidth = cFunction(
  { code: wchar_t },
  int,
  (thread, { code }) => columnsOf(thread.image, localeOf(thread), code),
  IN_WCHAR,
);

export const wcswidth = cFunction(
  { string: constWidePointer, limit: size_t },
  int,
  (thread, { string, limit }) => {
    const widths = readWideString(thread.memory, string, limit).map((code) =>
      columnsOf(thread.image, localeOf(thread), code),
    );
    return widths.includes(-1) ? -1 : widths.reduce((sum, width) => sum + width, 0);
  },
  IN_WCHAR,
);
