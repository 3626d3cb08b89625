/** What code built with -fstack-protector imports. */
import { FatalError, Signal } from "@pase/kernel";
import { cFunction, cVariable, noReturn, ulong } from "../declare/index.ts";

/** A NUL, a line feed and an end of file, at which string functions stop. */
const CANARY = 0x000a_ff0d;

export const __ssp_canary_word = cVariable("__ssp_canary_word", ulong, {
  initialize: ({ memory }, address) => ulong.store(memory, address, CANARY),
});

export const __stack_chk_fail = cFunction({}, noReturn, () => {
  throw new FatalError("overran a buffer on its stack", { signal: Signal.SIGABRT });
});
