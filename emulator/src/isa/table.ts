import { ARITHMETIC } from "./arithmetic.ts";
import { BRANCH } from "./branch.ts";
import { EXTENSIONS } from "./extensions.ts";
import type { Instruction } from "./instruction.ts";
import { LOAD_STORE } from "./load-store.ts";
import { LOGICAL } from "./logical.ts";
import { SPECIAL_REGISTERS } from "./special-registers.ts";

/** Every instruction. Where encodings overlap, the earlier entry wins. */
export const INSTRUCTIONS: readonly Instruction[] = [
  ...BRANCH,
  ...ARITHMETIC,
  ...LOGICAL,
  ...LOAD_STORE,
  ...SPECIAL_REGISTERS,
  ...EXTENSIONS,
];
