/**
 * Correctly rounded arithmetic in every rounding mode. No operand is a NaN (see `nan.ts`), and a NaN result stands for
 * the default one. Ordinary operands use the host's arithmetic and its exact error; the rest go through `unbounded.ts`.
 */
import { isOrdinary, productError, sumError, toOdd } from "./error-free.ts";
import { DOUBLE, type Format, isNegative, neighbour, SINGLE } from "./format.ts";
import { FloatStatus, Rounding, VXIDI, VXIMZ, VXISI, VXSQRT, VXZDZ, XX, ZX } from "./fpscr.ts";
import { product, quotient, root, roundsOutward, roundUnbounded, sum, unbounded } from "./unbounded.ts";

const isInfinite = (value: number): boolean => Math.abs(value) === Number.POSITIVE_INFINITY;

/** Whether a value so close to this one that it rounds to it can neither overflow nor be tiny. */
function isWellInside(value: number, format: Format): boolean {
  const magnitude = Math.abs(value);
  return magnitude > 2 * format.minNormal && magnitude < format.maxFinite / 2;
}

/** Rounds a value given as the double nearest to it and the sign of the difference. */
function roundNearby(nearest: number, error: number, format: Format, status: FloatStatus): number {
  let result = nearest;
  let remainder = error;
  if (format === SINGLE) {
    const odd = toOdd(nearest, error);
    result = Math.fround(odd);
    remainder = odd - result;
  }
  if (remainder === 0) return result;
  const wentOutward = remainder < 0 === result > 0;
  const outward = status.rounding === Rounding.nearestEven ? wentOutward : roundsOutward(status.rounding, result < 0);
  status.inexact(outward);
  return outward === wentOutward ? result : neighbour(result, outward ? 1 : -1, format);
}

/** The sum of two values that cancel exactly, or of two zeros. */
function zeroSum(a: number, b: number, status: FloatStatus): number {
  if (isNegative(a) === isNegative(b)) return a;
  return status.rounding === Rounding.down ? -0 : 0;
}

export function round(a: number, format: Format, status: FloatStatus): number {
  if (a === 0 || isInfinite(a)) return a;
  return isWellInside(a, format) ? roundNearby(a, 0, format, status) : roundUnbounded(unbounded(a), format, status);
}

export function add(a: number, b: number, format: Format, status: FloatStatus): number {
  const nearest = a + b;
  if (isWellInside(nearest, format)) return roundNearby(nearest, sumError(a, b), format, status);
  if (Number.isNaN(nearest)) return status.invalid(VXISI);
  if (isInfinite(a) || isInfinite(b)) return nearest;
  if (nearest === 0) return zeroSum(a, b, status);
  return roundUnbounded(sum(unbounded(a), unbounded(b)), format, status);
}

export function subtract(a: number, b: number, format: Format, status: FloatStatus): number {
  return add(a, -b, format, status);
}

export function multiply(a: number, b: number, format: Format, status: FloatStatus): number {
  const nearest = a * b;
  if (isOrdinary(a) && isOrdinary(b) && isWellInside(nearest, format)) {
    return roundNearby(nearest, productError(a, b), format, status);
  }
  if (Number.isNaN(nearest)) return status.invalid(VXIMZ);
  if (a === 0 || b === 0 || isInfinite(a) || isInfinite(b)) return nearest;
  return roundUnbounded(product(unbounded(a), unbounded(b)), format, status);
}

export function divide(a: number, b: number, format: Format, status: FloatStatus): number {
  const nearest = a / b;
  if (isOrdinary(b) && isOrdinary(nearest) && isWellInside(nearest, format)) {
    const remainder = a - nearest * b - productError(nearest, b);
    return roundNearby(nearest, b < 0 ? -remainder : remainder, format, status);
  }
  if (Number.isNaN(nearest)) return status.invalid(a === 0 ? VXZDZ : VXIDI);
  if (a === 0 || isInfinite(a) || isInfinite(b)) return nearest;
  if (b !== 0) return roundUnbounded(quotient(unbounded(a), unbounded(b)), format, status);
  status.exceptions |= ZX;
  return nearest;
}

export function squareRoot(a: number, format: Format, status: FloatStatus): number {
  const nearest = Math.sqrt(a);
  if (isOrdinary(nearest) && isWellInside(nearest, format)) {
    return roundNearby(nearest, a - nearest * nearest - productError(nearest, nearest), format, status);
  }
  if (a < 0) return status.invalid(VXSQRT);
  if (a === 0 || isInfinite(a)) return a;
  return roundUnbounded(root(unbounded(a)), format, status);
}

export function isInfinityTimesZero(a: number, b: number): boolean {
  return (a === 0 && isInfinite(b)) || (b === 0 && isInfinite(a));
}

/** a × b + addend, rounded once. */
export function multiplyAdd(a: number, b: number, addend: number, format: Format, status: FloatStatus): number {
  if (isOrdinary(a) && isOrdinary(b) && (addend === 0 || isOrdinary(addend))) {
    // Boldo and Melquiond: add the two errors, rounding to odd, and add that to the naive result.
    const naive = a * b + addend;
    const lostInSum = sumError(a * b, addend);
    const lostInProduct = productError(a, b);
    const correction = toOdd(lostInSum + lostInProduct, sumError(lostInSum, lostInProduct));
    const nearest = naive + correction;
    if (isWellInside(nearest, format)) return roundNearby(nearest, sumError(naive, correction), format, status);
  }
  if (isInfinityTimesZero(a, b)) return status.invalid(VXIMZ);
  if (a === 0 || b === 0 || isInfinite(a) || isInfinite(b)) return add(a * b, addend, format, status);
  if (isInfinite(addend)) return addend;
  const exact = sum(product(unbounded(a), unbounded(b)), unbounded(addend));
  return exact.significand === 0n ? zeroSum(-addend, addend, status) : roundUnbounded(exact, format, status);
}

// The architecture bounds the error of an estimate and leaves its value open. These give all the bits that they can,
// as QEMU does, and never report the result as inexact.

export function reciprocalEstimate(a: number, format: Format, status: FloatStatus): number {
  const result = divide(1, a, format, status);
  status.exceptions &= ~XX;
  status.fraction = 0;
  return result;
}

export function reciprocalRootEstimate(a: number, format: Format, status: FloatStatus): number {
  if (a < 0) return status.invalid(VXSQRT);
  const rootFormat = Math.fround(a) === a ? format : DOUBLE;
  return reciprocalEstimate(squareRoot(a, rootFormat, new FloatStatus(status.rounding)), format, status);
}

/** Rounds to an integral value without raising anything. */
export function integral(a: number, rounding: Rounding): number {
  if (rounding === Rounding.up) return Math.ceil(a);
  if (rounding === Rounding.down) return Math.floor(a);
  const inner = Math.trunc(a);
  const fraction = Math.abs(a - inner);
  if (rounding === Rounding.towardZero || !(fraction >= 0.5)) return inner;
  return rounding === Rounding.nearestEven && fraction === 0.5 && inner % 2 === 0 ? inner : inner + Math.sign(a);
}

/** Rounds to an integral value, and reports whether that changed it. */
export function roundToIntegral(a: number, rounding: Rounding, status: FloatStatus): number {
  const result = integral(a, rounding);
  if (result !== a) status.inexact(Math.abs(result) > Math.abs(a));
  return result;
}

export function fromInteger(value: bigint, format: Format, status: FloatStatus): number {
  const nearest = Number(value);
  if (Number.isSafeInteger(nearest) && format === DOUBLE) return nearest;
  return value === 0n ? 0 : roundNearby(nearest, Number(value - BigInt(nearest)), format, status);
}
