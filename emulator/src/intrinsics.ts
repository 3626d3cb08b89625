import { hostCallWord } from "./isa/branch.ts";

/** C functions that the core can do inside WebAssembly, taking r3 to r5 and giving r3 as C does. */
export const INTRINSICS = [
  "memmove",
  "memset",
  "bzero",
  "memcmp",
  "memchr",
  "strlen",
  "strcmp",
  "strncmp",
  "strchr",
  "strcpy",
] as const;

export type Intrinsic = (typeof INTRINSICS)[number];

/**
 * The instruction word that calls `CpuHooks.call(index)`, then returns to the link register. With an intrinsic, the hook
 * is called only when that meets a page which is not open for direct use.
 */
export function hostCallInstruction(index: number, intrinsic?: Intrinsic): number {
  return hostCallWord(index, intrinsic ? INTRINSICS.indexOf(intrinsic) + 1 : 0);
}
