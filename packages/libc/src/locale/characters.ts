/** Character classes and case, on Unicode code points. */

export type CharacterTest = (code: number) => boolean;

export interface CharacterRules {
  is(name: ClassName, code: number): boolean;
  toLower(code: number): number;
  toUpper(code: number): number;
  /** The letter without its accents. Letters that share one are an equivalence class. */
  baseOf(code: number): number;
}

export const LAST_CODE_POINT = 0x10ffff;
const LAST_ASCII = 0x7f;

/** No-break spaces are left out of `space` and `blank`, and other scripts' digits out of `digit`, as POSIX asks. */
const CLASSES = {
  alnum: String.raw`[\p{Alphabetic}\p{Nd}]`,
  alpha: String.raw`(?![0-9])[\p{Alphabetic}\p{Nd}]`,
  blank: String.raw`(?![\xa0\u2007\u202f])[\t\p{Zs}]`,
  cntrl: String.raw`[\p{Cc}\p{Zl}\p{Zp}]`,
  digit: "[0-9]",
  graph: String.raw`[^\p{Cc}\p{Cs}\p{Cn}\p{Z}]|[\xa0\u2007\u202f]`,
  lower: String.raw`\p{Lowercase}`,
  print: String.raw`[^\p{Cc}\p{Cs}\p{Cn}\p{Zl}\p{Zp}]`,
  punct: String.raw`[^\p{Cc}\p{Cs}\p{Cn}\p{Z}\p{Alphabetic}\p{Nd}]|[\xa0\u2007\u202f]`,
  space: String.raw`(?![\xa0\u2007\u202f])[\t-\r\p{Z}]`,
  upper: String.raw`[\p{Uppercase}\p{Lt}]`,
  xdigit: "[0-9A-Fa-f]",
};

export type ClassName = keyof typeof CLASSES;

/** AIX's headers compile these into programs, which test them in tables or give them to `iswctype`. */
export const CLASS_BITS: Readonly<Record<ClassName, number>> = {
  alpha: 0x1,
  alnum: 0x2,
  blank: 0x4,
  cntrl: 0x8,
  digit: 0x10,
  graph: 0x20,
  lower: 0x40,
  print: 0x80,
  punct: 0x100,
  space: 0x200,
  upper: 0x400,
  xdigit: 0x800,
};
export const CLASS_NAMES = Object.keys(CLASSES) as ClassName[];

export const isClassName = (name: string): name is ClassName => Object.hasOwn(CLASSES, name);
const isCodePoint = (code: number): boolean => code >= 0 && code <= LAST_CODE_POINT;

/** A mapping to several characters, such as that of sharp s, is no mapping to C. */
function mapCase(code: number, map: (text: string) => string): number {
  if (!isCodePoint(code)) return code;
  const [only, second] = map(String.fromCodePoint(code));
  return second === undefined ? (only.codePointAt(0) ?? code) : code;
}

export function unicodeRules(language: string): CharacterRules {
  const expressions: Partial<Record<ClassName, RegExp>> = {};
  // Only Turkish has single characters whose case differs from Unicode's default.
  const isTurkish = language === "tr";
  return {
    is(name, code) {
      if (code <= LAST_ASCII) return asciiRules.is(name, code);
      expressions[name] ??= new RegExp(CLASSES[name], "u");
      return isCodePoint(code) && expressions[name].test(String.fromCodePoint(code));
    },
    toLower: (code) =>
      code <= LAST_ASCII && !isTurkish
        ? asciiRules.toLower(code)
        : mapCase(code, (text) => (isTurkish || text === "İ" ? text.toLocaleLowerCase("tr") : text.toLowerCase())),
    toUpper: (code) =>
      code <= LAST_ASCII && !isTurkish
        ? asciiRules.toUpper(code)
        : mapCase(code, (text) => (isTurkish ? text.toLocaleUpperCase("tr") : text.toUpperCase())),
    baseOf: (code) => (isCodePoint(code) ? (String.fromCodePoint(code).normalize("NFD").codePointAt(0) ?? code) : code),
  };
}

const between = (code: number, first: string, last: string): boolean =>
  code >= first.charCodeAt(0) && code <= last.charCodeAt(0);

const ASCII_CLASSES: Record<ClassName, CharacterTest> = {
  alnum: (code) => ASCII_CLASSES.alpha(code) || ASCII_CLASSES.digit(code),
  alpha: (code) => ASCII_CLASSES.lower(code) || ASCII_CLASSES.upper(code),
  blank: (code) => code === 0x20 || code === 0x09,
  cntrl: (code) => between(code, "\0", "\x1f") || code === LAST_ASCII,
  digit: (code) => between(code, "0", "9"),
  graph: (code) => between(code, "!", "~"),
  lower: (code) => between(code, "a", "z"),
  print: (code) => between(code, " ", "~"),
  punct: (code) => ASCII_CLASSES.graph(code) && !ASCII_CLASSES.alnum(code),
  space: (code) => code === 0x20 || between(code, "\t", "\r"),
  upper: (code) => between(code, "A", "Z"),
  xdigit: (code) => ASCII_CLASSES.digit(code) || between(code, "a", "f") || between(code, "A", "F"),
};

const CASE_BIT = 0x20;

/** The C locale's: nothing beyond ASCII has a class or a case. */
export const asciiRules: CharacterRules = {
  is: (name, code) => ASCII_CLASSES[name](code),
  toLower: (code) => (ASCII_CLASSES.upper(code) ? code | CASE_BIT : code),
  toUpper: (code) => (ASCII_CLASSES.lower(code) ? code & ~CASE_BIT : code),
  baseOf: (code) => code,
};

const ZERO_WIDTH = String.raw`(?!\xad)[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]`;

/** Unicode's wide and full-width blocks (East_Asian_Width W and F), for which JavaScript has no property. */
const DOUBLE_WIDTH =
  String.raw`(?![\u{1f1e6}-\u{1f1ff}])[\p{Emoji_Presentation}\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\ua4cf` +
  String.raw`\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6` +
  String.raw`\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f265}\u{20000}-\u{3ffff}]`;

/** Makes a function that gives the columns that a printable character takes on a terminal. */
export function columnCounter(): (code: number) => number {
  const [zero, double] = [new RegExp(ZERO_WIDTH, "u"), new RegExp(DOUBLE_WIDTH, "u")];
  return (code) => {
    if (code <= LAST_ASCII) return 1;
    const character = String.fromCodePoint(code);
    return zero.test(character) ? 0 : double.test(character) ? 2 : 1;
  };
}

export function codePoints(text: string): number[] {
  const codes: number[] = [];
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) ?? 0;
    codes.push(code);
    if (code > 0xffff) at++;
  }
  return codes;
}
