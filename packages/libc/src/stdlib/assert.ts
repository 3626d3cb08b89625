import { callGuest } from "@pase/kernel";
import { cFunction, cSource, cString, int, noReturn, optionalString } from "../declare/index.ts";
import { writeError } from "../stdio/writing.ts";

export const __assert_c99 = cFunction(
  { expression: cString, file: cString, line: int, inFunction: optionalString },
  noReturn,
  function* (thread, { expression, file, line, inFunction }) {
    const where = `file ${file}, line ${line}${inFunction ? `, function ${inFunction}` : ""}`;
    yield* writeError(thread, `Assertion failed: ${expression}, ${where}\n`);
    yield* callGuest(thread, thread.image.symbolAddress("abort"), []);
  },
);

export const __assert = cFunction({ expression: cString, file: cString, line: int }, noReturn, (thread, args) =>
  __assert_c99.body(thread, { ...args, inFunction: undefined }),
);

export const _assert = __assert;

export const assertMacro = cSource(`#undef assert
#ifdef NDEBUG
#define assert(e) ((void)0)
#else
#define assert(e) ((e) ? (void)0 : __assert_c99(#e, __FILE__, __LINE__, __func__))
#endif
#if !defined __cplusplus && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif`);
