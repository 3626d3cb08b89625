/** This file is loaded with every machine, so it holds only the names. The code comes when one of them is run. */
import type { BuiltinProgram } from "@pase/kernel";
import { SHELL_NAMES, UTILITY_NAMES } from "./names.ts";

export const shellPrograms = {
  names: [...SHELL_NAMES, ...UTILITY_NAMES],
  load: async (): Promise<Record<string, BuiltinProgram>> => (await import("./programs.ts")).PROGRAMS,
};
