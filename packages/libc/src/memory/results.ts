import { orErrno, type Result, showAddress, voidPointer } from "../declare/index.ts";

const FAILED = -1;

/** A pointer that is `(void *)-1` on failure. */
export const pointerOrMinusOne: Result<typeof voidPointer> = orErrno(
  {
    ...voidPointer,
    toRegister: (cpu, n, value) => (value === FAILED ? cpu.setGprNumber(n, FAILED) : cpu.setGprAddress(n, value)),
    show: (value, memory) => (value === FAILED ? "-1" : showAddress(value, memory)),
  },
  FAILED,
);
