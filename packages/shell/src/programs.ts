/** The programs in /QOpenSys/usr/bin. The compiler holds this table to the list of names. */
import type { BuiltinProgram } from "@pase/kernel";
import { Failure } from "./failure.ts";
import { Invocation, type Utility } from "./invocation.ts";
import { SHELL_NAMES, type UTILITY_NAMES } from "./names.ts";
import { sh } from "./sh.ts";
import { test } from "./utilities/conditions.ts";
import { cp, mv } from "./utilities/copying.ts";
import { expr } from "./utilities/expr.ts";
import * as files from "./utilities/files.ts";
import * as filters from "./utilities/filters.ts";
import { find } from "./utilities/find.ts";
import { gencat } from "./utilities/gencat.ts";
import { egrep, fgrep, grep } from "./utilities/grep.ts";
import { ls } from "./utilities/listing.ts";
import { basename, dirname, pwd, readlink } from "./utilities/paths.ts";
import { echo, printf, seq, yes } from "./utilities/printing.ts";
import { env, nohup, printenv, which, xargs } from "./utilities/running.ts";
import { sed } from "./utilities/sed.ts";
import { sendSignals } from "./utilities/signals.ts";
import { sort, uniq } from "./utilities/sorting.ts";
import * as system from "./utilities/system.ts";
import { iconv, tr } from "./utilities/translating.ts";

// biome-ignore format: a list of short words
const UTILITIES: Record<(typeof UTILITY_NAMES)[number], Utility> = {
  ...files, ...filters, ...system,
  "[": test, basename, cp, dirname, echo, egrep, env, expr, false: () => 1, fgrep, find, gencat, grep, iconv,
  kill: (call) => sendSignals(call), ls, mv, nohup, printenv, printf, pwd, readlink, sed, seq, sort, test, tr, true: () => 0,
  uniq, which, xargs, yes,
};

function asProgram(name: string, utility: Utility): BuiltinProgram {
  return function* (thread, argv, environment) {
    const call = new Invocation({ thread, messagePrefix: "", environment: () => environment }, [
      name,
      ...argv.slice(1),
    ]);
    try {
      return yield* call.statusOf(() => utility(call));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      yield* call.complain(error.message);
      return error.status;
    }
  };
}

export const PROGRAMS: Record<string, BuiltinProgram> = Object.fromEntries([
  ...SHELL_NAMES.map((name) => [name, sh]),
  ...Object.entries(UTILITIES).map(([name, utility]) => [name, asProgram(name, utility)]),
]);
