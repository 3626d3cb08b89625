/** The floating-point status and control register, with the bit names of the Power ISA. */

export const FX = 1 << 31; // an exception bit went from 0 to 1
export const FEX = 1 << 30; // an enabled exception bit is set
export const VX = 1 << 29; // an invalid-operation bit is set
export const OX = 1 << 28; // overflow
export const UX = 1 << 27; // underflow
export const ZX = 1 << 26; // division by zero
export const XX = 1 << 25; // inexact
export const VXSNAN = 1 << 24; // signalling NaN
export const VXISI = 1 << 23; // ∞ − ∞
export const VXIDI = 1 << 22; // ∞ ÷ ∞
export const VXZDZ = 1 << 21; // 0 ÷ 0
export const VXIMZ = 1 << 20; // ∞ × 0
export const VXVC = 1 << 19; // ordered comparison with a NaN
export const FR = 1 << 18; // the last rounding increased the magnitude
export const FI = 1 << 17; // the last rounding was inexact
export const FPRF = 0x1f << 12; // class and sign of the last result
export const FPCC = 0xf << 12; // the part of FPRF that comparisons set
export const VXSOFT = 1 << 10; // requested by software
export const VXSQRT = 1 << 9; // square root of a negative number
export const VXCVI = 1 << 8; // conversion to an integer that cannot hold the value
export const VE = 1 << 7; // VE to XE enable VX to XX
export const OE = 1 << 6;
export const UE = 1 << 5;
export const ZE = 1 << 4;
export const XE = 1 << 3;
export const RN = 3; // rounding mode

export const INVALID = VXSNAN | VXISI | VXIDI | VXZDZ | VXIMZ | VXVC | VXSOFT | VXSQRT | VXCVI;
export const EXCEPTIONS = OX | UX | ZX | XX | INVALID;
export const ENABLES = VE | OE | UE | ZE | XE;
const RESERVED = 1 << 11;
const ENABLE_TO_EXCEPTION_SHIFT = 22;

/** The values of RN, and the mode of `frin`, which RN cannot select. */
export const Rounding = { nearestEven: 0, towardZero: 1, up: 2, down: 3, nearestAway: 4 } as const;
export type Rounding = (typeof Rounding)[keyof typeof Rounding];

/** Recomputes VX and FEX, which no instruction sets directly. */
export function summarize(fpscr: number): number {
  let result = fpscr & ~(VX | FEX | RESERVED);
  if (result & INVALID) result |= VX;
  if ((result >>> ENABLE_TO_EXCEPTION_SHIFT) & result & ENABLES) result |= FEX;
  return result;
}

/** Sets exception bits, and FX if one of them is new. */
export function withExceptions(fpscr: number, exceptions: number): number {
  return summarize(fpscr | exceptions | (exceptions & ~fpscr ? FX : 0));
}

/** What one instruction's arithmetic reads from FPSCR, and what it has to report. */
export class FloatStatus {
  readonly rounding: Rounding;
  readonly enables: number;
  /** The exception bits raised so far. */
  exceptions = 0;
  /** FR and FI, for the last rounding. */
  fraction = 0;

  constructor(fpscr: number) {
    this.rounding = (fpscr & RN) as Rounding;
    this.enables = fpscr & ENABLES;
  }

  /** Raises an invalid-operation exception, and gives its default result. */
  invalid(cause: number): number {
    this.exceptions |= cause;
    return Number.NaN;
  }

  inexact(magnitudeIncreased: boolean): void {
    this.exceptions |= XX;
    this.fraction = magnitudeIncreased ? FR | FI : FI;
  }

  /** An enabled invalid operation or division by zero leaves a scalar instruction's target as it was. */
  get suppressesScalar(): boolean {
    return (summarize(this.exceptions | (this.enables & (VE | ZE))) & FEX) !== 0;
  }

  /** Any enabled exception leaves a vector instruction's target as it was. */
  get suppressesVector(): boolean {
    return (summarize(this.exceptions | this.enables) & FEX) !== 0;
  }
}
