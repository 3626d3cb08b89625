/** AIX's own interface to the rounding mode, which it adds to the compiler's `<float.h>`. */
import { cConstants, cFunction, cTypedef, ushort } from "../declare/index.ts";
import { roundingNumber, setRoundingNumber } from "./float-status.ts";

export const roundingNames = cConstants({ FP_RND_RZ: 0, FP_RND_RN: 1, FP_RND_RP: 2, FP_RND_RM: 3 });
export const fprnd_t = cTypedef("fprnd_t", ushort);

export const fp_read_rnd = cFunction({}, fprnd_t, ({ cpu }) => roundingNumber(cpu));

export const fp_swap_rnd = cFunction({ mode: fprnd_t }, fprnd_t, ({ cpu }, { mode }) => {
  const before = roundingNumber(cpu);
  setRoundingNumber(cpu, mode & 3);
  return before;
});
