/**
 * Turns on what V8 keeps behind flags: fused multiply-add and branch hints. They only let WebAssembly say more, so they
 * cannot disturb a program that uses the library. The optimiser's own flags are left alone, since V8 crashes if one
 * changes while it compiles in the background.
 */
import { beforeTranslating } from "@pase/emulator";
import { builtin } from "./builtins.ts";

/** V8 complains of a flag that it does not know, so later versions are left as they are. */
const KNOWN_V8 = { first: 11, last: 13 } as const;
const FEATURES = ["experimental-wasm-relaxed-simd", "experimental-wasm-branch-hinting"];

/** Loading `node:v8` costs milliseconds, so this waits for the first translation. */
export function tuneEngine(): void {
  const version = Number.parseInt(process.versions.v8, 10);
  if (version < KNOWN_V8.first || version > KNOWN_V8.last) return;
  beforeTranslating(() => {
    for (const name of FEATURES) builtin("v8").setFlagsFromString(`--${name}`);
    // The command saves its bytecode at exit, and V8 takes that back only under the flags that it was saved with.
    process.prependOnceListener("exit", () => {
      for (const name of FEATURES) builtin("v8").setFlagsFromString(`--no-${name}`);
    });
  });
}
