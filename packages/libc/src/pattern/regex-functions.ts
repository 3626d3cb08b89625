/** `<regex.h>`. */
import type { Image, Local } from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  charArray,
  charPointer,
  constCharPointer,
  constPointerTo,
  cString,
  cStruct,
  cTypedef,
  cVoid,
  flagsOf,
  int,
  long,
  oneOf,
  pointerTo,
  size_t,
  ulong,
  voidPointer,
} from "../declare/index.ts";
import type { Codeset } from "../locale/codeset.ts";
import { localeOf } from "../locale/current.ts";
import { wchar_t } from "../types/sys-types.ts";
import { Regex } from "./regex.ts";
import { RegexError } from "./regex-parser.ts";

/** In the order of their numbers, from 1. */
const ERRORS = {
  REG_NOMATCH: "No match",
  REG_BADPAT: "The regular expression is not valid",
  REG_ECOLLATE: "Unknown collating element",
  REG_ECTYPE: "Unknown character class",
  REG_EESCAPE: "The expression ends with a backslash",
  REG_ESUBREG: "A back-reference names no earlier group",
  REG_EBRACK: "Unmatched [",
  REG_EPAREN: "Unmatched parenthesis",
  REG_EBRACE: "Unmatched brace",
  REG_BADBR: "The count in braces is not valid",
  REG_ERANGE: "The end of a range is not valid",
  REG_ESPACE: "The expression is too large or too costly",
  REG_BADRPT: "A repetition has nothing to repeat",
  REG_ECHAR: "A multibyte character is not valid",
  REG_EBOL: "^ is not at the start of the expression",
  REG_EEOL: "$ is not at the end of the expression",
  REG_ENOSYS: "Not supported",
};

export const regexMessage = ({ fault }: RegexError): string => ERRORS[fault];
const errorNumber = (name: keyof typeof ERRORS): number => Object.keys(ERRORS).indexOf(name) + 1;

export const errorNames = cConstants(Object.fromEntries(Object.keys(ERRORS).map((name, index) => [name, index + 1])));
export const compileFlags = cConstants({ REG_EXTENDED: 1, REG_ICASE: 2, REG_NEWLINE: 4, REG_NOSUB: 8 });
export const matchFlags = cConstants({ REG_NOTBOL: 0x100, REG_NOTEOL: 0x200 });

export const regoff_t = cTypedef("regoff_t", long);
export const regmatch_t = cStruct("regmatch_t", { rm_so: regoff_t, rm_eo: regoff_t });

/** Only the first two members are used. The rest make up AIX's size. */
export const regex_t = cStruct("regex_t", {
  re_nsub: size_t,
  __handle: ulong,
  __flags: int,
  __offsets: arrayOf(size_t, 2),
  __range: arrayOf(wchar_t, 2),
  __groups: arrayOf(voidPointer, 49),
  __limit: int,
  __spare: arrayOf(voidPointer, 34),
});
const handle = regex_t.field("__handle");

interface Compiled {
  readonly regex: Regex;
  readonly codeset: Codeset;
  readonly reportsGroups: boolean;
}

const COMPILED: Local<Image, { lastHandle: number; byHandle: Map<number, Compiled> }> = {
  create: () => ({ lastHandle: 0, byHandle: new Map() }),
  fork: ({ lastHandle, byHandle }) => ({ lastHandle, byHandle: new Map(byHandle) }),
};

/** Compiled expressions live outside the guest's memory, so a program that never frees them is stopped by count. */
const MAX_COMPILED = 100_000;

const outcome = oneOf(int, errorNames);

function reportingErrors(work: () => number): number {
  try {
    return work();
  } catch (error) {
    if (error instanceof RegexError) return errorNumber(error.fault);
    throw error;
  }
}

export const regcomp = cFunction(
  { compiled: pointerTo(regex_t), pattern: cString, flags: flagsOf(int, compileFlags) },
  outcome,
  (thread, { compiled, pattern, flags }) =>
    reportingErrors(() => {
      const [{ codeset, rules }, table] = [localeOf(thread), thread.image.local(COMPILED)];
      const has = (name: keyof typeof compileFlags.values): boolean => (flags & compileFlags.values[name]) !== 0;
      handle.set(thread.memory, compiled, 0);
      if (table.byHandle.size >= MAX_COMPILED) throw new RegexError("REG_ESPACE");
      const regex = new Regex(codeset.toText(pattern), {
        extended: has("REG_EXTENDED"),
        ignoreCase: has("REG_ICASE"),
        newline: has("REG_NEWLINE"),
        rules,
      });
      table.byHandle.set(++table.lastHandle, { regex, codeset, reportsGroups: !has("REG_NOSUB") });
      regex_t.update(thread.memory, compiled, { re_nsub: regex.groupCount, __handle: table.lastHandle });
      return 0;
    }),
  { note: "Ranges follow Unicode's order. GNU's additions, such as \\w and \\+, are ordinary characters." },
);

export const regexec = cFunction(
  {
    compiled: constPointerTo(regex_t),
    subject: constCharPointer,
    count: size_t,
    matches: pointerTo(regmatch_t),
    flags: flagsOf(int, matchFlags),
  },
  outcome,
  ({ image, memory, bits }, { compiled, subject, count, matches, flags }) =>
    reportingErrors(() => {
      const found = image.local(COMPILED).byHandle.get(handle.get(memory, compiled));
      if (!found) return errorNumber("REG_BADPAT");
      const wanted = found.reportsGroups ? count : 0;
      const { codes, offsetOf } = found.codeset.split(memory.cString(subject));
      const { REG_NOTBOL, REG_NOTEOL } = matchFlags.values;
      const spans = found.regex.match(codes, {
        notLineStart: (flags & REG_NOTBOL) !== 0,
        notLineEnd: (flags & REG_NOTEOL) !== 0,
        wholeOnly: wanted <= 1,
      });
      if (!spans) return errorNumber("REG_NOMATCH");
      const offset = (index: number): number => (spans[index] >= 0 ? offsetOf(spans[index]) : -1);
      for (let group = 0; group < wanted; group++) {
        regmatch_t.store(memory, matches + group * regmatch_t.size(bits), {
          rm_so: offset(2 * group),
          rm_eo: offset(2 * group + 1),
        });
      }
      return 0;
    }),
);

export const regfree = cFunction({ compiled: pointerTo(regex_t) }, cVoid, ({ image, memory }, { compiled }) => {
  image.local(COMPILED).byHandle.delete(handle.get(memory, compiled));
  handle.set(memory, compiled, 0);
});

export const regerror = cFunction(
  { error: outcome, compiled: constPointerTo(regex_t), to: charPointer, size: size_t },
  size_t,
  ({ memory }, { error, to, size }) => {
    const message = error === 0 ? "Success" : (Object.values(ERRORS)[error - 1] ?? "Unknown error");
    if (size > 0) charArray(size).store(memory, to, message);
    return message.length + 1;
  },
);
