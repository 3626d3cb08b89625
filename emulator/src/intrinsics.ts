/** The primary opcode of the host call, which is unused through POWER8. */
export const HOST_CALL = 1;

/** C functions that the core can do inside WebAssembly, taking and giving registers as C does. */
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
  "stpcpy",
  "strncpy",
  "strcat",
  "strnlen",
  "strrchr",
  "strstr",
  "sqrt",
  "sqrtf",
  "fabs",
  "floor",
  "ceil",
  "trunc",
] as const;

export type Intrinsic = (typeof INTRINSICS)[number];

/**
 * The instruction word that calls `CpuHooks.call(index)`, then returns to the link register. With an intrinsic, the hook
 * is called only when that meets a page which is not open for direct use, or a result that is not a finite number.
 */
export function hostCallInstruction(index: number, intrinsic?: Intrinsic): number {
  return (HOST_CALL << 26) | ((intrinsic ? INTRINSICS.indexOf(intrinsic) + 1 : 0) << 20) | index;
}
