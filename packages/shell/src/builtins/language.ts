/** The table of built-ins. */
import { execute } from "../execution/execute.ts";
import type { Builtin, Language } from "../execution/shell.ts";
import { test } from "../utilities/conditions.ts";
import { pwd } from "../utilities/paths.ts";
import { echo, printf } from "../utilities/printing.ts";
import { breakLoop, continueLoop, dot, evaluate, exec, exit, returnFrom } from "./control.ts";
import { cd } from "./directory.ts";
import { alias, command, hash, type, unalias } from "./names.ts";
import { kill, listJobs, needsJobControl, times, trap, ulimit, umask, wait } from "./processes.ts";
import { exportNames, getopts, local, read, readonly, set, shift, unset } from "./variables.ts";

const table = (builtins: Record<string, Builtin>): Map<string, Builtin> => new Map(Object.entries(builtins));

export const LANGUAGE: Language = {
  execute,
  specialBuiltins: table({
    ":": () => 0,
    ".": dot,
    break: breakLoop,
    continue: continueLoop,
    eval: evaluate,
    exec,
    exit,
    export: exportNames,
    local,
    readonly,
    return: returnFrom,
    set,
    shift,
    times,
    trap,
    unset,
  }),
  builtins: table({
    "[": test,
    alias,
    bg: needsJobControl,
    cd,
    command,
    echo,
    false: () => 1,
    fg: needsJobControl,
    getopts,
    hash,
    jobs: listJobs,
    kill,
    printf,
    pwd,
    read,
    test,
    true: () => 0,
    type,
    ulimit,
    umask,
    unalias,
    wait,
  }),
};
