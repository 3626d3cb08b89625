import type { Rounding } from "@pase/math";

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

/** Those that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
