/**
 * Sets V8 up for translated code. No flag here can disturb a program that uses the library. The optimiser's own flags
 * are left alone, since V8 crashes if one changes while it compiles in the background.
 */
import { useEngineTuning } from "@pase/emulator";
import { builtin } from "./builtins.ts";

/** Fused multiply-add and branch hints, and the last V8 known to have a flag for each: it complains of unknown ones. */
const FEATURES = { "experimental-wasm-relaxed-simd": 11, "experimental-wasm-branch-hinting": 13 } as const;

/**
 * How much bytecode a function runs between the optimiser's looks at it, in Node 20. At the usual budget, optimising
 * the translator costs more than it saves, and holds up the optimising of what it has translated.
 */
const BUDGET = { version: "11.3.", usual: 67_584, translating: 1_000_000 } as const;

/** Loading `node:v8` costs milliseconds, so this waits for the first translation. */
const setFlag = (flag: string): void => builtin("v8").setFlagsFromString(`--${flag}`);

function prepare(): void {
  for (const [name, last] of Object.entries(FEATURES)) {
    if (Number.parseInt(process.versions.v8, 10) > last) continue;
    setFlag(name);
    // The command saves its bytecode at exit, and V8 takes that back only under the flags that it was saved with.
    process.prependOnceListener("exit", () => setFlag(`no-${name}`));
  }
}

function setTranslating(isTranslating: boolean): void {
  if (process.versions.v8.startsWith(BUDGET.version))
    setFlag(`interrupt-budget=${isTranslating ? BUDGET.translating : BUDGET.usual}`);
}

export function tuneEngine(): void {
  useEngineTuning({ prepare, setTranslating });
}
