/** The functions of C's libm that JavaScript's Math lacks, or defines otherwise. */
import {
  add,
  divide,
  EULER_GAMMA,
  exactProduct,
  exactSum,
  exponential,
  logarithm,
  multiply,
  negate,
  ONE,
  PI,
  scaled,
  series,
  sinePi,
  squareRoot,
  subtract,
  type Wide,
  wide,
} from "./double-double.ts";
import { copySign, exponentOf, scale, signBit } from "./ieee.ts";

export function power(x: number, y: number): number {
  // JavaScript makes these NaN.
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  return Number.isInteger(y) && y !== 0 && Math.abs(y) <= 1024 ? integerPower(x, y) : x ** y;
}

/** Programs print 10^n and compare x^2 with x*x, so whole powers get the last bit that `**` can miss. */
function integerPower(x: number, n: number): number {
  if (n === 2) return x * x;
  const estimate = x ** n;
  if (!(Math.abs(estimate) > 1e-280 && Math.abs(estimate) < 1e280)) return estimate;
  let product = wide(x);
  for (let bit = 30 - Math.clz32(Math.abs(n)); bit >= 0; bit--) {
    product = multiply(product, product);
    if ((Math.abs(n) >> bit) & 1) product = multiply(product, wide(x));
  }
  return (n < 0 ? divide(ONE, product) : product).high;
}

export function hypotenuse(x: number, y: number): number {
  const larger = Math.max(Math.abs(x), Math.abs(y));
  if (larger === 0 || !Number.isFinite(larger)) return Math.hypot(x, y);
  const shift = exponentOf(larger);
  const [a, b] = [scale(x, -shift), scale(y, -shift)];
  return scale(squareRoot(add(exactProduct(a, a), exactProduct(b, b))).high, shift);
}

const RECIPROCAL_ROOT_PI = wide(0.5641895835477563, 7.66772980658294e-18);
/** Below this, the error function's power series is the quicker; above it, the continued fraction. */
const ERF_SERIES_LIMIT = 3;
/** Scaling by 2 to this keeps the low half of a wide number clear of underflow. */
const HEADROOM = 200;

/** The error function times 2 to the `HEADROOM`. */
function raisedErf(x: number): Wide {
  const first = multiply(RECIPROCAL_ROOT_PI, wide(scale(x, HEADROOM + 1)));
  const square = exactProduct(x, x);
  const { fraction, exponent } = exponential(negate(square));
  return scaled(
    multiply(
      series(first, square, (n) => n + 0.5),
      fraction,
    ),
    exponent,
  );
}

export function erf(x: number): number {
  if (x === 0 || Number.isNaN(x)) return x;
  if (Math.abs(x) >= ERF_SERIES_LIMIT) return copySign(1 - erfc(Math.abs(x)), x);
  return scale(raisedErf(x).high, -HEADROOM);
}

export function erfc(x: number): number {
  if (Number.isNaN(x)) return x;
  if (x > 28) return 0;
  if (x <= -ERF_SERIES_LIMIT) return 2 - erfc(-x);
  if (x < ERF_SERIES_LIMIT) return subtract(ONE, scaled(raisedErf(x), -HEADROOM)).high;
  let tail = wide(x);
  for (let n = 12 + Math.ceil(450 / (x * x)); n > 0; n--) tail = add(wide(x), divide(wide(n / 2), tail));
  const { fraction, exponent } = exponential(negate(exactProduct(x, x)));
  return scale(divide(multiply(fraction, RECIPROCAL_ROOT_PI), tail).high, exponent);
}

/** Stirling's series: Bernoulli number 2n over 2n(2n - 1), as numerator and denominator. */
const STIRLING = [
  [1, 12],
  [-1, 360],
  [1, 1260],
  [-1, 1680],
  [1, 1188],
  [-691, 360360],
  [1, 156],
  [-3617, 122400],
  [43867, 244188],
  [-174611, 125400],
];
const STIRLING_FROM = 20;
const LOG_ROOT_TWO_PI = wide(0.9189385332046728, -3.8782941580672414e-17);
const ZETA_2 = 1.6449340668482264;
const ZETA_3 = 1.2020569031595942;

/** The logarithm of the gamma function's magnitude, for an `x` that is not a pole. */
function wideLogGamma(x: number): Wide {
  if (Math.abs(x) < 2 ** -100) return negate(logarithm(wide(Math.abs(x))));
  if (x < 0) {
    const reflection = divide(PI, multiply(sinePi(x), wide(x)));
    return subtract(logarithm(reflection.high < 0 ? negate(reflection) : reflection), wideLogGamma(-x));
  }
  let z = wide(x);
  let skipped = ONE;
  for (; z.high < STIRLING_FROM; z = add(z, ONE)) skipped = multiply(skipped, z);
  const inverse = divide(ONE, z);
  const inverseSquare = multiply(inverse, inverse);
  const tail = STIRLING.reduceRight(
    (sum, [numerator, denominator]) => add(multiply(sum, inverseSquare), divide(wide(numerator), wide(denominator))),
    wide(0),
  );
  const leading = subtract(multiply(subtract(z, wide(0.5)), logarithm(z)), z);
  return subtract(add(add(leading, LOG_ROOT_TWO_PI), multiply(tail, inverse)), logarithm(skipped));
}

export const isGammaPole = (x: number): boolean => x <= 0 && Number.isInteger(x);

export function gammaSign(x: number): number {
  if (x === 0) return signBit(x) ? -1 : 1;
  return x < 0 && !isGammaPole(x) && Math.abs(Math.floor(x) % 2) === 1 ? -1 : 1;
}

export function logGamma(x: number): number {
  if (!Number.isFinite(x)) return Math.abs(x);
  if (isGammaPole(x)) return Infinity;
  if (x > 1e200) return x * (Math.log(x) - 1);
  const zero = Math.round(x);
  const d = x - zero;
  if ((zero !== 1 && zero !== 2) || Math.abs(d) > 2 ** -20) return wideLogGamma(x).high;
  // Beside the zeros at 1 and 2, Stirling's terms cancel beyond what even wide numbers hold.
  const past = zero - 1;
  const slope = add(negate(EULER_GAMMA), exactSum(past, d * ((ZETA_2 - past) / 2 - (d * (ZETA_3 - past)) / 3)));
  return multiply(slope, wide(d)).high + 0;
}

export function gamma(x: number): number {
  if (x === 0) return 1 / x;
  if (isGammaPole(x) || !(x > -Infinity)) return NaN;
  if (x > 172) return Infinity;
  const { fraction, exponent } = exponential(wideLogGamma(x));
  return gammaSign(x) * scale(fraction.high, exponent);
}
