import type { FloatFormat, Rounding } from "@pase/math";

/** Whether a directed mode makes the magnitude of an inexact value larger. */
export function roundsAway(rounding: Rounding, negative: boolean): boolean {
  return rounding === (negative ? "downward" : "upward");
}

/** The magnitude `numerator / denominator`, rounded to an integer. */
export function divide(numerator: bigint, denominator: bigint, rounding: Rounding, negative: boolean): bigint {
  const quotient = numerator / denominator;
  const twiceRest = (numerator % denominator) * 2n;
  if (twiceRest === 0n) return quotient;
  const up =
    rounding === "nearest"
      ? twiceRest > denominator || (twiceRest === denominator && (quotient & 1n) === 1n)
      : roundsAway(rounding, negative);
  return up ? quotient + 1n : quotient;
}

/**
 * Narrows a magnitude that has been rounded to a double already. Gives NaN where rounding twice may differ from rounding
 * once, which is midway between floats, and for a result that is not a normal number.
 */
export function narrowedOnce(wide: number, format: FloatFormat): number {
  const value = format.narrow(wide);
  const mirrored = 2 * wide - value;
  const midway = value !== wide && Math.fround(mirrored) === mirrored;
  return !midway && value > format.leastNormal && value < format.greatest ? value : Number.NaN;
}

/** Those that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
