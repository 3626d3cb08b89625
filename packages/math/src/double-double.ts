/**
 * Arithmetic on unevaluated sums of two doubles, good to about 104 bits. With that much to spare, the special
 * functions can follow their textbook series and still round correctly, with no tables of fitted coefficients.
 */
import { exponentOf, scale } from "./ieee.ts";

export interface Wide {
  readonly high: number;
  readonly low: number;
}

export const wide = (high: number, low = 0): Wide => ({ high, low });

export const ONE = wide(1);
export const PI = wide(Math.PI, 1.2246467991473532e-16);
export const LN2 = wide(Math.LN2, 2.3190468138462996e-17);
export const EULER_GAMMA = wide(0.5772156649015329, -4.942915152430645e-18);

/** A series may stop at a term this much smaller than its sum. */
export const NEGLIGIBLE = 2 ** -106;

export function exactSum(a: number, b: number): Wide {
  const high = a + b;
  const bPart = high - a;
  return wide(high, a - (high - bPart) + (b - bPart));
}

function upperHalf(a: number): number {
  const spread = a * (2 ** 27 + 1);
  return spread - (spread - a);
}

/** Dekker's product. The factors must be below 2^996. */
export function exactProduct(a: number, b: number): Wide {
  const high = a * b;
  const a1 = upperHalf(a);
  const b1 = upperHalf(b);
  const a2 = a - a1;
  const b2 = b - b1;
  return wide(high, a1 * b1 - high + a1 * b2 + a2 * b1 + a2 * b2);
}

export const negate = (a: Wide): Wide => wide(-a.high, -a.low);
export const scaled = (a: Wide, n: number): Wide => wide(scale(a.high, n), scale(a.low, n));

export function add(a: Wide, b: Wide): Wide {
  const { high, low } = exactSum(a.high, b.high);
  return exactSum(high, low + a.low + b.low);
}

export const subtract = (a: Wide, b: Wide): Wide => add(a, negate(b));

export function multiply(a: Wide, b: Wide): Wide {
  const { high, low } = exactProduct(a.high, b.high);
  return exactSum(high, low + a.high * b.low + a.low * b.high);
}

export function divide(a: Wide, b: Wide): Wide {
  const quotient = a.high / b.high;
  const { high, low } = exactProduct(quotient, b.high);
  return exactSum(quotient, (a.high - high - low + a.low - quotient * b.low) / b.high);
}

export function squareRoot(a: Wide): Wide {
  const root = Math.sqrt(a.high);
  return exactSum(root, subtract(a, exactProduct(root, root)).high / (2 * root));
}

/** Sums the series whose term `n`, from 1, is the one before it times `factor`, over `divisor(n)`. */
export function series(first: Wide, factor: Wide, divisor: (n: number) => number): Wide {
  let sum = first;
  for (let n = 1, term = first; Math.abs(term.high) > NEGLIGIBLE * Math.abs(sum.high); n++) {
    term = divide(multiply(term, factor), wide(divisor(n)));
    sum = add(sum, term);
  }
  return sum;
}

/** e to the `a`, as `fraction` times 2 to the `exponent`, so that it neither overflows nor underflows. */
export function exponential(a: Wide): { fraction: Wide; exponent: number } {
  const exponent = Math.round(a.high / Math.LN2);
  return { fraction: series(ONE, subtract(a, multiply(LN2, wide(exponent))), (n) => n), exponent };
}

export function logarithm(a: Wide): Wide {
  const shift = exponentOf(a.high);
  const reduced = scaled(a, -shift);
  const guess = Math.log(reduced.high);
  const { fraction, exponent } = exponential(wide(-guess));
  const correction = subtract(scaled(multiply(reduced, fraction), exponent), ONE);
  return add(add(wide(guess), correction), multiply(LN2, wide(shift)));
}

/** The sine of pi times `x`. */
export function sinePi(x: number): Wide {
  const turns = Math.round(x);
  const angle = multiply(PI, wide(x - turns));
  const sine = series(angle, negate(multiply(angle, angle)), (n) => 2 * n * (2 * n + 1));
  return turns % 2 === 0 ? sine : negate(sine);
}
