/** The floating-point operations of the instruction set, on any operands, NaNs included. */
import * as arithmetic from "./arithmetic.ts";
import { exponentOf, type Format } from "./format.ts";
import { type FloatStatus, type Rounding, VE, VXCVI, VXIMZ, VXVC } from "./fpscr.ts";
import { type Float, isSignalling, propagate, reportSignalling } from "./nan.ts";

/** An operation takes as many of the three operands as it needs. */
export type Operation = (format: Format, status: FloatStatus, a: Float, b: Float, c: Float) => Float;

function unary(compute: (a: number, format: Format, status: FloatStatus) => number): Operation {
  return (format, status, a) => (typeof a === "number" ? compute(a, format, status) : propagate(format, status, a));
}

function binary(compute: (a: number, b: number, format: Format, status: FloatStatus) => number): Operation {
  return (format, status, a, b) =>
    typeof a === "number" && typeof b === "number" ? compute(a, b, format, status) : propagate(format, status, a, b);
}

export const add = binary(arithmetic.add);
export const subtract = binary(arithmetic.subtract);
export const multiply = binary(arithmetic.multiply);
export const divide = binary(arithmetic.divide);
export const squareRoot = unary(arithmetic.squareRoot);
export const reciprocalEstimate = unary(arithmetic.reciprocalEstimate);
export const reciprocalRootEstimate = unary(arithmetic.reciprocalRootEstimate);
export const round = unary(arithmetic.round);

/** The signs that tell the four multiply-add operations apart. */
export interface Signs {
  readonly subtract: boolean;
  readonly negate: boolean;
}

/** ±(a × b ± addend). The negation follows the rounding, and does not touch a NaN. */
export function multiplyAdd({ subtract, negate }: Signs): Operation {
  return (format, status, a, b, addend) => {
    if (typeof a === "number" && typeof b === "number") {
      if (typeof addend === "number") {
        const result = arithmetic.multiplyAdd(a, b, subtract ? -addend : addend, format, status);
        return negate ? -result : result;
      }
      if (arithmetic.isInfinityTimesZero(a, b)) status.exceptions |= VXIMZ;
    }
    return propagate(format, status, a, addend, b);
  };
}

/** Rounds to an integral value in a fixed mode, which never counts as inexact. */
export function roundToIntegral(rounding: Rounding): Operation {
  return unary((a) => arithmetic.integral(a, rounding));
}

export const roundToIntegralInCurrentMode = unary((a, _, status) =>
  arithmetic.roundToIntegral(a, status.rounding, status),
);

/** A quiet NaN loses to a number, as in IEEE 754-2008's maxNum. */
function preferringNumbers(choose: (a: number, b: number) => number): Operation {
  return (format, status, a, b) => {
    if (typeof a === "number" && typeof b === "number") return choose(a, b);
    if (isSignalling(a) || isSignalling(b)) return propagate(format, status, a, b);
    return typeof b === "number" ? b : a;
  };
}

export const maximumNumber = preferringNumbers(Math.max);
export const minimumNumber = preferringNumbers(Math.min);
export const maximum = binary((a, b) => Math.max(a, b));
export const minimum = binary((a, b) => Math.min(a, b));

/** The four bits of a condition field. */
export const Order = { less: 8, greater: 4, equal: 2, unordered: 1 } as const;

/** An ordered comparison objects to any NaN, an unordered one only to a signalling NaN. */
export function compare(a: Float, b: Float, ordered: boolean, status: FloatStatus): number {
  if (typeof a === "number" && typeof b === "number") return a < b ? Order.less : a > b ? Order.greater : Order.equal;
  reportSignalling(status, a, b);
  const trapsAsSignalling = (isSignalling(a) || isSignalling(b)) && status.enables & VE;
  if (ordered && !trapsAsSignalling) status.exceptions |= VXVC;
  return Order.unordered;
}

export interface IntegerType {
  readonly bits: 32 | 64;
  readonly signed: boolean;
}

/** Saturates. A NaN gives the most negative value. */
export function toInteger(a: Float, { bits, signed }: IntegerType, rounding: Rounding, status: FloatStatus): bigint {
  const limit = signed ? 1n << BigInt(bits - 1) : 1n << BigInt(bits);
  const lowest = signed ? -limit : 0n;
  const rounded = typeof a === "number" ? arithmetic.integral(a, rounding) : Number.NaN;
  if (typeof a === "number" && rounded >= lowest && rounded < limit) {
    return BigInt(arithmetic.roundToIntegral(a, rounding, status));
  }
  reportSignalling(status, a);
  status.exceptions |= VXCVI;
  return rounded > 0 ? limit - 1n : lowest;
}

// The tests that precede a software divide or square root give a condition field with these bits.
const TEST_DONE = 0b1000;
const ZERO_INFINITE_OR_DENORMAL = 0b0100;
const NEEDS_CARE = 0b0010;

const isUnusable = (value: Float): boolean => typeof value === "bigint" || !Number.isFinite(value);

const isInfinite = (value: Float): boolean => typeof value === "number" && !Number.isFinite(value);

function classifyDivisor(b: Float, format: Format): number {
  const special = isInfinite(b) || (typeof b === "number" && Math.abs(b) < format.minNormal);
  return special ? TEST_DONE | ZERO_INFINITE_OR_DENORMAL : TEST_DONE;
}

export function testForDivide(a: Float, b: Float, format: Format): number {
  const { minExponent, maxExponent, precision } = format;
  const field = classifyDivisor(b, format) | (isInfinite(a) ? ZERO_INFINITE_OR_DENORMAL : 0);
  if (isUnusable(a) || isUnusable(b)) return field | NEEDS_CARE;
  const [top, bottom] = [a, b].map((value) => Math.max(exponentOf(Number(value)), minExponent - 1));
  const hardDivisor = bottom <= minExponent || bottom >= maxExponent - 2;
  const hardQuotient = top - bottom >= maxExponent || top - bottom <= minExponent + 1 || top < minExponent + precision;
  return hardDivisor || (a !== 0 && hardQuotient) ? field | NEEDS_CARE : field;
}

export function testForSquareRoot(b: Float, format: Format): number {
  const hard = isUnusable(b) || b <= 0 || exponentOf(Number(b)) < format.minExponent + format.precision;
  return classifyDivisor(b, format) | (hard ? NEEDS_CARE : 0);
}
