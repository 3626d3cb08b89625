/** The torture tests that compile for AIX and pass on the host, but not here. A case is named `FILE -mWIDTH -OLEVEL`. */
export const EXCEPTIONS: readonly { cases: RegExp; cause: string }[] = [
  {
    cases: /^builtins\/pr93262-chk\.c -m32 -O2$/,
    cause:
      "clang 19 keeps __builtin_setjmp's second result in a stack slot that the first overwrites, so it loops for ever",
  },
];
