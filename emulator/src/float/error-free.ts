/** Error-free transformations: what the host's round-to-nearest sum or product left out. */
import { DOUBLE, hasOddSignificand, neighbour } from "./format.ts";

/** 2^27 + 1, which splits a double into two halves whose products are exact (Veltkamp). */
export const SPLITTER = 134217729;

/** Between these, a split cannot overflow and the error of a product of two values cannot underflow. */
const SMALLEST_ORDINARY = 1e-135;
const LARGEST_ORDINARY = 1e135;

export function isOrdinary(value: number): boolean {
  const magnitude = Math.abs(value);
  return magnitude > SMALLEST_ORDINARY && magnitude < LARGEST_ORDINARY;
}

/** (a + b) − fl(a + b), by Knuth's method. */
export function sumError(a: number, b: number): number {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

function upperHalf(value: number): number {
  const scaled = value * SPLITTER;
  return scaled - (scaled - value);
}

/** a × b − fl(a × b), by Dekker's method. */
export function productError(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** Rounds `nearest + error` to odd, so that rounding it again to fewer bits is as good as rounding it once. */
export function toOdd(nearest: number, error: number): number {
  if (error === 0 || hasOddSignificand(nearest)) return nearest;
  return neighbour(nearest, error > 0 === nearest > 0 ? 1 : -1, DOUBLE);
}
