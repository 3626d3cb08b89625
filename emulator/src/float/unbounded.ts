/** Arithmetic with unbounded range and precision: slow, and right for every finite operand. */
import { exponentOf, type Format, powerOfTwo } from "./format.ts";
import { type FloatStatus, OE, OX, Rounding, UE, UX } from "./fpscr.ts";

/** significand × 2^exponent */
export interface Unbounded {
  readonly significand: bigint;
  readonly exponent: number;
}

/** Enough that an inexact quotient or root has its lowest bit far below the place where it is rounded. */
const GUARD_BITS = 128;

const magnitudeOf = (value: bigint): bigint => (value < 0n ? -value : value);
const bitLength = (value: bigint): number => value.toString(2).length;

/** value × 2^exponent, in two steps because the power itself may be out of range. */
function scale(value: number, exponent: number): number {
  const bounded = Math.max(-2044, Math.min(2046, exponent));
  return value * powerOfTwo(bounded >> 1) * powerOfTwo(bounded - (bounded >> 1));
}

export function unbounded(value: number): Unbounded {
  const exponent = exponentOf(value) - 52;
  return { significand: BigInt(scale(value, -exponent)), exponent };
}

export function sum(a: Unbounded, b: Unbounded): Unbounded {
  const exponent = Math.min(a.exponent, b.exponent);
  const aligned = (term: Unbounded): bigint => term.significand << BigInt(term.exponent - exponent);
  return { significand: aligned(a) + aligned(b), exponent };
}

export function product(a: Unbounded, b: Unbounded): Unbounded {
  return { significand: a.significand * b.significand, exponent: a.exponent + b.exponent };
}

/** The lowest bit stands for any remainder, so the result rounds as the true quotient does. */
export function quotient(a: Unbounded, b: Unbounded): Unbounded {
  const dividend = magnitudeOf(a.significand) << BigInt(GUARD_BITS);
  const divisor = magnitudeOf(b.significand);
  const magnitude = (dividend / divisor) | (dividend % divisor === 0n ? 0n : 1n);
  const negative = a.significand < 0n !== b.significand < 0n;
  return { significand: negative ? -magnitude : magnitude, exponent: a.exponent - b.exponent - GUARD_BITS };
}

/** The lowest bit stands for any remainder, as in `quotient`. */
export function root(a: Unbounded): Unbounded {
  const shift = 2 * GUARD_BITS + (a.exponent & 1);
  const square = a.significand << BigInt(shift);
  let floor = 1n << BigInt((bitLength(square) + 1) >> 1);
  for (let next = (floor + square / floor) >> 1n; next < floor; next = (floor + square / floor) >> 1n) floor = next;
  return { significand: floor | (floor * floor === square ? 0n : 1n), exponent: (a.exponent - shift) / 2 };
}

/** Whether a directed rounding mode takes an inexact value of this sign away from zero. */
export function roundsOutward(rounding: Rounding, negative: boolean): boolean {
  return rounding === (negative ? Rounding.down : Rounding.up);
}

/** Rounds a value that is not zero, and raises what that calls for. */
export function roundUnbounded(value: Unbounded, format: Format, status: FloatStatus): number {
  const negative = value.significand < 0n;
  const magnitude = magnitudeOf(value.significand);
  const leading = value.exponent + bitLength(magnitude) - 1;
  // PowerPC judges tininess before rounding.
  const tiny = leading < format.minExponent;
  const wrapsUp = tiny && (status.enables & UE) !== 0;
  let unit = (tiny && !wrapsUp ? format.minExponent : leading) - format.precision + 1;

  const dropped = BigInt(unit - value.exponent);
  let kept = magnitude >> dropped;
  const rest = dropped > 0n ? magnitude - (kept << dropped) : 0n;
  if (rest !== 0n) {
    const half = 1n << (dropped - 1n);
    const outward =
      status.rounding === Rounding.nearestEven
        ? rest > half || (rest === half && (kept & 1n) === 1n)
        : roundsOutward(status.rounding, negative);
    if (outward) kept++;
    status.inexact(outward);
  }

  if (wrapsUp || (tiny && rest !== 0n)) status.exceptions |= UX;
  if (wrapsUp) unit += format.exponentWrap;
  else if (unit + bitLength(kept) - 1 > format.maxExponent) {
    status.exceptions |= OX;
    if (!(status.enables & OE)) return overflowed(negative, format, status);
    unit -= format.exponentWrap;
  }
  return scale(negative ? -Number(kept) : Number(kept), unit);
}

function overflowed(negative: boolean, format: Format, status: FloatStatus): number {
  const infinite = status.rounding === Rounding.nearestEven || roundsOutward(status.rounding, negative);
  status.inexact(infinite);
  return (negative ? -1 : 1) * (infinite ? Number.POSITIVE_INFINITY : format.maxFinite);
}
