/** Complex functions, with the special values of C11's Annex G and the branch cuts of Kahan's formulas. */
import { add, exactProduct, ONE, subtract } from "./double-double.ts";
import { copySign } from "./ieee.ts";
import { hypotenuse } from "./special.ts";

export interface Complex {
  readonly real: number;
  readonly imaginary: number;
}

export const complex = (real: number, imaginary: number): Complex => ({ real, imaginary });

const { abs, atan2, cos, sin, PI, LN2 } = Math;
const isInfinite = (x: number): boolean => abs(x) === Infinity;
const timesI = (z: Complex): Complex => complex(-z.imaginary, z.real);
const overI = (z: Complex): Complex => complex(z.imaginary, -z.real);

/** Past this magnitude, 1 is lost beside z, and squares may overflow. */
const HUGE = 1e150;
/** Past this, exp overflows although its product with a sine may not. */
const EXP_LIMIT = 700;

export function multiply(z: Complex, w: Complex): Complex {
  return complex(z.real * w.real - z.imaginary * w.imaginary, z.real * w.imaginary + z.imaginary * w.real);
}

export function project(z: Complex): Complex {
  return isInfinite(z.real) || isInfinite(z.imaginary) ? complex(Infinity, copySign(0, z.imaginary)) : z;
}

function timesExp(factor: number, x: number): number {
  return x < EXP_LIMIT ? factor * Math.exp(x) : factor * Math.exp(x / 2) * Math.exp(x / 2);
}

export function exp({ real: x, imaginary: y }: Complex): Complex {
  if (y === 0) return complex(Math.exp(x), y);
  if (isInfinite(x) && !Number.isFinite(y)) return x < 0 ? complex(0, 0) : complex(x, NaN);
  return complex(timesExp(cos(y), x), timesExp(sin(y), x));
}

function logModulus(x: number, y: number): number {
  const modulus = hypotenuse(x, y);
  if (modulus > HUGE) return Math.log(hypotenuse(x / 2, y / 2)) + LN2;
  if (modulus < 1 / HUGE) return Math.log(hypotenuse(x * 2 ** 60, y * 2 ** 60)) - 60 * LN2;
  if (!(modulus > 0.7 && modulus < 1.5)) return Math.log(modulus);
  const [larger, smaller] = abs(x) > abs(y) ? [x, y] : [y, x];
  return Math.log1p(add(subtract(exactProduct(larger, larger), ONE), exactProduct(smaller, smaller)).high) / 2;
}

export const log = ({ real: x, imaginary: y }: Complex): Complex => complex(logModulus(x, y), atan2(y, x));

export function pow(z: Complex, w: Complex): Complex {
  return w.real === 0 && w.imaginary === 0 ? complex(1, 0) : exp(multiply(w, log(z)));
}

export function sqrt({ real: x, imaginary: y }: Complex): Complex {
  if (isInfinite(y)) return complex(Infinity, y);
  if (x === 0 && y === 0) return complex(0, y);
  const size = Math.max(abs(x), abs(y));
  const rootScale = size > HUGE ? 0.5 : size < 1 / HUGE ? 2 ** 60 : 1;
  const [a, b] = [x * rootScale * rootScale, y * rootScale * rootScale];
  const larger = Math.sqrt((abs(a) + hypotenuse(a, b)) / 2) / rootScale;
  const smaller = abs(y) / (2 * larger);
  return x < 0 ? complex(smaller, copySign(larger, y)) : complex(larger, copySign(smaller, y));
}

function timesCosh(factor: number, x: number): number {
  return abs(x) < EXP_LIMIT ? factor * Math.cosh(x) : timesExp(factor / 2, abs(x));
}

function timesSinh(factor: number, x: number): number {
  return abs(x) < EXP_LIMIT ? factor * Math.sinh(x) : timesExp((factor * Math.sign(x)) / 2, abs(x));
}

export function sinh({ real: x, imaginary: y }: Complex): Complex {
  if (y === 0) return complex(Math.sinh(x), y);
  if (!Number.isFinite(y) && (x === 0 || isInfinite(x))) return complex(x, NaN);
  return complex(timesSinh(cos(y), x), timesCosh(sin(y), x));
}

export function cosh({ real: x, imaginary: y }: Complex): Complex {
  if (y === 0) return complex(Math.cosh(x), y * copySign(1, x));
  if (!Number.isFinite(y) && x === 0) return complex(NaN, 0);
  if (!Number.isFinite(y) && isInfinite(x)) return complex(Infinity, NaN);
  return complex(timesCosh(cos(y), x), timesSinh(sin(y), x));
}

export function tanh({ real: x, imaginary: y }: Complex): Complex {
  if (y === 0) return complex(Math.tanh(x), y);
  if (!Number.isFinite(y)) return isInfinite(x) ? complex(Math.sign(x), 0) : complex(x === 0 ? x : NaN, NaN);
  if (abs(x) > 22) return complex(Math.sign(x), 4 * sin(y) * cos(y) * Math.exp(-2 * abs(x)));
  const denominator = Math.sinh(x) ** 2 + cos(y) ** 2;
  return complex((Math.sinh(x) * Math.cosh(x)) / denominator, (sin(y) * cos(y)) / denominator);
}

export const sine = (z: Complex): Complex => overI(sinh(timesI(z)));
export const cosine = (z: Complex): Complex => cosh(timesI(z));
export const tangent = (z: Complex): Complex => overI(tanh(timesI(z)));

const isHuge = (x: number, y: number): boolean => abs(x) > HUGE || abs(y) > HUGE;

/** The imaginary part of the arcsine, and the roots of 1 - z and 1 + z from which the real parts follow. */
function arcTerms(x: number, y: number): { height: number; below: Complex; above: Complex } {
  const [below, above] = [sqrt(complex(1 - x, -y)), sqrt(complex(1 + x, y))];
  const height = isHuge(x, y)
    ? copySign(logModulus(x, y) + LN2, y)
    : Math.asinh(below.real * above.imaginary - below.imaginary * above.real);
  return { height, below, above };
}

export function asin({ real: x, imaginary: y }: Complex): Complex {
  const { height, below, above } = arcTerms(x, y);
  if (x === 0) return complex(x, height);
  return complex(atan2(x, isHuge(x, y) ? abs(y) : multiply(below, above).real), height);
}

export function acos({ real: x, imaginary: y }: Complex): Complex {
  const { height, below, above } = arcTerms(x, y);
  if (x === 0) return complex(PI / 2, -height);
  return complex(isHuge(x, y) ? atan2(abs(y), x) : 2 * atan2(below.real, above.real), -height);
}

export const asinh = (z: Complex): Complex => overI(asin(timesI(z)));

export function acosh(z: Complex): Complex {
  const { real, imaginary } = acos(z);
  return complex(abs(imaginary), copySign(real, z.imaginary));
}

export function atanh({ real: x, imaginary: y }: Complex): Complex {
  if (isHuge(x, y)) {
    const half = hypotenuse(x / 2, y / 2);
    const real = isInfinite(half) ? copySign(0, x) : x / 4 / half / half;
    return complex(real, Number.isNaN(y) || Number.isNaN(real) ? NaN : copySign(PI / 2, y));
  }
  if (x === 0) return complex(x, Math.atan(y));
  const a = abs(x);
  const real =
    a === 1 && abs(y) < 1e-10 ? (LN2 - Math.log(abs(y))) / 2 : Math.log1p((4 * a) / ((1 - a) ** 2 + y * y)) / 4;
  const inside = subtract(subtract(ONE, exactProduct(a, a)), exactProduct(y, y)).high;
  return complex(copySign(real, x), atan2(2 * y, inside) / 2);
}

export const atan = (z: Complex): Complex => overI(atanh(timesI(z)));
