/** What the functions of libm share: three precisions each, and one way of reporting errors. */
import { Errno, type GuestThread } from "@pase/kernel";
import { binary32, binary64, type FloatFormat } from "@pase/math";
import {
  type CFunction,
  type CType,
  cFunction,
  double,
  type FunctionOptions,
  float,
  longDouble,
} from "../declare/index.ts";
import { DIVIDE_BY_ZERO, INEXACT, INVALID, OVERFLOW, raiseFlags, UNDERFLOW } from "./float-status.ts";

/** `name`, `namef` and `namel`. */
export type Family = readonly [double: CFunction, float: CFunction, longDouble: CFunction];

export function inEachPrecision(declare: (real: CType<number>, format: FloatFormat) => CFunction): Family {
  return [declare(double, binary64), declare(float, binary32), declare(longDouble, binary64)];
}

/** What an infinite or tiny result means. By default the first has overflowed, and the second is exact. */
export interface Range {
  /** The exact result is infinite. */
  isPole?(x: number, y: number): boolean;
  /** The exact result is not zero, and has more digits than a tiny number holds. */
  underflows?(x: number, y: number, format: FloatFormat): boolean;
}

export function report(thread: GuestThread, flags: number): void {
  raiseFlags(thread.cpu, flags);
  thread.errno = flags & INVALID ? Errno.EDOM : Errno.ERANGE;
}

/** Rounds a result to its format, and sets errno and the flags if the arguments did not already account for it. */
export function checked(
  thread: GuestThread,
  format: FloatFormat,
  range: Range,
  exact: number,
  x: number,
  y = 1,
): number {
  const result = format.narrow(exact);
  const size = Math.abs(result);
  if (size >= format.leastNormal && size < Infinity) return result;
  if (Number.isNaN(result)) {
    if (!Number.isNaN(x) && !Number.isNaN(y)) report(thread, INVALID);
    // The host's own NaN may be negative.
    return NaN;
  }
  if (!Number.isFinite(x) || !Number.isFinite(y)) return result;
  if (size === Infinity) report(thread, range.isPole?.(x, y) ? DIVIDE_BY_ZERO : OVERFLOW | INEXACT);
  else if (range.underflows?.(x, y, format)) {
    if (result === 0) report(thread, UNDERFLOW | INEXACT);
    else raiseFlags(thread.cpu, UNDERFLOW | INEXACT);
  }
  return result;
}

export function unary(compute: (x: number) => number, range: Range = {}, options?: FunctionOptions): Family {
  return inEachPrecision((real, format) =>
    cFunction({ x: real }, real, (thread, { x }) => checked(thread, format, range, compute(x), x), options),
  );
}

export function binary(compute: (x: number, y: number) => number, range: Range = {}): Family {
  return inEachPrecision((real, format) =>
    cFunction({ x: real, y: real }, real, (thread, { x, y }) => checked(thread, format, range, compute(x, y), x, y)),
  );
}
