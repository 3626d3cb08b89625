/** Functions that Math computes to within a few units in the last place, here computed wide and rounded once. */
import { type Complex, complex, pow } from "./complex.ts";
import {
  add,
  divide,
  exactProduct,
  exactSum,
  exponential,
  LN2,
  logarithm,
  multiply,
  negate,
  ONE,
  PI,
  scaled,
  series,
  subtract,
  type Wide,
  wide,
} from "./double-double.ts";
import { copySign, exponentOf, isOrdinary, scale } from "./ieee.ts";

const LN10 = wide(Math.LN10, -2.1707562233822494e-16);
/** What pi has beyond its wide value. */
const PI_TAIL = -2.9947698097183397e-33;
/** Below this, an odd function that starts with x is x to the last bit. */
const TINY = 2 ** -28;

const isPositive = (x: number): boolean => x > 0 && x < Infinity;

export const log2 = (x: number): number => (isPositive(x) ? divide(logarithm(wide(x)), LN2).high : Math.log2(x));
export const log10 = (x: number): number => (isPositive(x) ? divide(logarithm(wide(x)), LN10).high : Math.log10(x));

/** e^x plus and minus e^-x, both over 2 to the `exponent`. */
function hyperbolics(x: number): { even: Wide; odd: Wide; exponent: number } {
  const { fraction, exponent } = exponential(wide(Math.abs(x)));
  const inverse = scaled(divide(ONE, fraction), -2 * exponent);
  return { even: add(fraction, inverse), odd: subtract(fraction, inverse), exponent };
}

const isModerate = (x: number): boolean => Math.abs(x) > TINY && Math.abs(x) < 711;

export function sinh(x: number): number {
  if (!isModerate(x)) return Math.sinh(x);
  const { odd, exponent } = hyperbolics(x);
  return copySign(scale(odd.high, exponent - 1), x);
}

export function cosh(x: number): number {
  if (!isModerate(x)) return Math.cosh(x);
  const { even, exponent } = hyperbolics(x);
  return scale(even.high, exponent - 1);
}

export function tanh(x: number): number {
  if (!isModerate(x)) return Math.abs(x) <= TINY ? x : Math.sign(x);
  const { even, odd } = hyperbolics(x);
  return copySign(divide(odd, even).high, x);
}

export function atanh(x: number): number {
  if (!(Math.abs(x) > TINY && Math.abs(x) < 1)) return Math.atanh(x);
  return logarithm(divide(exactSum(1, x), exactSum(1, -x))).high / 2;
}

/** For angles up to 2^52. */
function sineAndCosine(angle: Wide): [sine: Wide, cosine: Wide] {
  const quarters = Math.round(angle.high / (Math.PI / 2));
  const rest = [PI.high, PI.low, PI_TAIL].reduce((sum, part) => subtract(sum, exactProduct(quarters, part / 2)), angle);
  const factor = negate(multiply(rest, rest));
  const sine = series(rest, factor, (n) => 2 * n * (2 * n + 1));
  const cosine = series(ONE, factor, (n) => 2 * n * (2 * n - 1));
  const cycle = [sine, cosine, negate(sine), negate(cosine)];
  const quadrant = ((quarters % 4) + 4) % 4;
  return [cycle[quadrant], cycle[(quadrant + 1) % 4]];
}

export function cotangent(x: number): number {
  if (!(Math.abs(x) > TINY && Math.abs(x) < 2 ** 52)) return 1 / Math.tan(x);
  const [sine, cosine] = sineAndCosine(wide(x));
  return divide(cosine, sine).high;
}

/** A complex number with wide parts near 1, times 2 to the `exponent`. No product of these overflows. */
interface Scaled {
  readonly real: Wide;
  readonly imaginary: Wide;
  readonly exponent: number;
}

function normalized(real: Wide, imaginary: Wide, exponent: number): Scaled {
  const larger = Math.max(Math.abs(real.high), Math.abs(imaginary.high));
  const shift = isOrdinary(larger) ? exponentOf(larger) : 0;
  return { real: scaled(real, -shift), imaginary: scaled(imaginary, -shift), exponent: exponent + shift };
}

const widened = (z: Complex): Scaled => normalized(wide(z.real), wide(z.imaginary), 0);
const rounded = (z: Scaled): Complex => complex(scale(z.real.high, z.exponent), scale(z.imaginary.high, z.exponent));
const squaredModulus = (z: Scaled): Wide => add(multiply(z.real, z.real), multiply(z.imaginary, z.imaginary));

function times(z: Scaled, w: Scaled): Scaled {
  const real = subtract(multiply(z.real, w.real), multiply(z.imaginary, w.imaginary));
  return normalized(real, add(multiply(z.real, w.imaginary), multiply(z.imaginary, w.real)), z.exponent + w.exponent);
}

function reciprocal(z: Scaled): Scaled {
  const square = squaredModulus(z);
  return normalized(divide(z.real, square), divide(negate(z.imaginary), square), -z.exponent);
}

/** One Newton step from Math's estimate. */
function angleOf({ real, imaginary }: Scaled): Wide {
  const estimate = Math.atan2(imaginary.high, real.high);
  const [sine, cosine] = sineAndCosine(wide(estimate));
  const across = subtract(multiply(imaginary, cosine), multiply(real, sine));
  return exactSum(estimate, across.high / (real.high * cosine.high + imaginary.high * sine.high));
}

export function atan2(y: number, x: number): number {
  const estimate = Math.atan2(y, x);
  return isOrdinary(x) && isOrdinary(y) && Math.abs(estimate) > 1e-200
    ? angleOf(widened(complex(x, y))).high
    : estimate;
}

export const complexProduct = (z: Complex, w: Complex): Complex => rounded(times(widened(z), widened(w)));
export const complexQuotient = (z: Complex, w: Complex): Complex => rounded(times(widened(z), reciprocal(widened(w))));

export function wholePower(z: Complex, n: bigint): Complex {
  const base = n < 0n ? reciprocal(widened(z)) : widened(z);
  let product = widened(complex(1, 0));
  for (const bit of (n < 0n ? -n : n).toString(2)) {
    product = times(product, product);
    if (bit === "1") product = times(product, base);
  }
  return rounded(product);
}

/** The principal value, for a `z` that is not zero. */
export function complexPower(z: Complex, w: Complex): Complex {
  if (!Number.isFinite(z.real) || !Number.isFinite(z.imaginary)) return pow(z, w);
  const base = widened(z);
  const size = add(scaled(logarithm(squaredModulus(base)), -1), multiply(LN2, wide(base.exponent)));
  const angle = angleOf(base);
  const growth = subtract(multiply(size, wide(w.real)), multiply(angle, wide(w.imaginary)));
  const turn = add(multiply(angle, wide(w.real)), multiply(size, wide(w.imaginary)));
  if (!(Math.abs(growth.high) < 1000 && Math.abs(turn.high) < 2 ** 52)) {
    return complex(Math.exp(growth.high) * Math.cos(turn.high), Math.exp(growth.high) * Math.sin(turn.high));
  }
  const { fraction, exponent } = exponential(growth);
  const [sine, cosine] = sineAndCosine(turn);
  return rounded({ real: multiply(fraction, cosine), imaginary: multiply(fraction, sine), exponent });
}

export function power(x: number, y: number): number {
  const estimate = x === 1 ? 1 : x ** y;
  if (!isOrdinary(estimate) || !isOrdinary(x) || Math.abs(x) === 1) return estimate;
  const { fraction, exponent } = exponential(multiply(logarithm(wide(Math.abs(x))), wide(y)));
  return copySign(scale(fraction.high, exponent), estimate);
}
