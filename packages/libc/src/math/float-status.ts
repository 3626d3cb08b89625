/** The floating-point environment, which is the FPSCR. AIX numbers its exceptions by their bits there. */
import { type Cpu, fpscr } from "@pase/emulator";
import type { Rounding } from "@pase/math";

export const { VX: INVALID, OX: OVERFLOW, UX: UNDERFLOW, ZX: DIVIDE_BY_ZERO, XX: INEXACT } = fpscr;
export const ALL_EXCEPTIONS = INVALID | OVERFLOW | UNDERFLOW | DIVIDE_BY_ZERO | INEXACT;
export const ANY_EXCEPTION = fpscr.FX >>> 0;
/** The invalid flag only sums up these, one for each cause. */
export const INVALID_CAUSES = fpscr.INVALID;

/** In the order of the FPSCR's field. */
const ROUNDINGS: readonly Rounding[] = ["nearest", "towardZero", "upward", "downward"];
/** In the order of C's FLT_ROUNDS, which AIX's constants follow. */
const C_ROUNDINGS: readonly Rounding[] = ["towardZero", "nearest", "upward", "downward"];

export const roundingOf = (cpu: Cpu): Rounding => ROUNDINGS[cpu.fpscr & fpscr.RN];
export const roundingNumber = (cpu: Cpu): number => C_ROUNDINGS.indexOf(roundingOf(cpu));

/** Returns false, and changes nothing, if `number` is no rounding mode. */
export function setRoundingNumber(cpu: Cpu, number: number): boolean {
  const field = ROUNDINGS.indexOf(C_ROUNDINGS[number]);
  if (field >= 0) cpu.fpscr = ((cpu.fpscr & ~fpscr.RN) | field) >>> 0;
  return field >= 0;
}

export function raiseFlags(cpu: Cpu, flags: number): void {
  const cause = flags & INVALID && !(flags & INVALID_CAUSES) ? fpscr.VXSOFT : 0;
  cpu.fpscr = fpscr.withExceptions(cpu.fpscr, (flags & fpscr.EXCEPTIONS) | cause) >>> 0;
}

export function clearFlags(cpu: Cpu, flags: number): void {
  const cleared = (flags & (fpscr.EXCEPTIONS | ANY_EXCEPTION)) | (flags & INVALID ? INVALID_CAUSES : 0);
  const status = fpscr.summarize(cpu.fpscr & ~cleared);
  cpu.fpscr = (status & ALL_EXCEPTIONS ? status : status & ~ANY_EXCEPTION) >>> 0;
}

/** The options of a function that reads the flags, which are kept from when a program imports one. */
export const TRACKED = { readsFloatStatus: true };
