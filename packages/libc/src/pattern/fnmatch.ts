import { cConstants, cFunction, cString, flagsOf, int } from "../declare/index.ts";
import { localeOf } from "../locale/current.ts";
import { Wildcard } from "./wildcard.ts";

export const flagNames = cConstants({ FNM_PATHNAME: 1, FNM_PERIOD: 2, FNM_NOESCAPE: 8 });
export const resultNames = cConstants({ FNM_NOMATCH: 1 });

export const fnmatch = cFunction(
  { pattern: cString, name: cString, flags: flagsOf(int, flagNames) },
  int,
  (thread, { pattern, name, flags }) => {
    const { codeset, rules } = localeOf(thread);
    const has = (flag: keyof typeof flagNames.values): boolean => (flags & flagNames.values[flag]) !== 0;
    const wildcard = new Wildcard(codeset.toText(pattern), {
      rules,
      pathname: has("FNM_PATHNAME"),
      period: has("FNM_PERIOD"),
      noEscape: has("FNM_NOESCAPE"),
    });
    return wildcard.matches(codeset.toText(name)) ? 0 : resultNames.values.FNM_NOMATCH;
  },
);
