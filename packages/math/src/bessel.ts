/** Bessel functions of integer order. */
import {
  add,
  divide,
  EULER_GAMMA,
  exactProduct,
  LN2,
  logarithm,
  multiply,
  NEGLIGIBLE,
  negate,
  ONE,
  PI,
  scaled,
  subtract,
  type Wide,
  wide,
} from "./double-double.ts";
import { scale } from "./ieee.ts";

/** Up to here the power series keeps enough bits; from here Hankel's expansion converges far enough. */
const SERIES_LIMIT = 25;
/** The recurrences take a step for each order. Higher orders are refused. */
const MAX_ORDER = 1_000_000;

interface Kinds {
  readonly first: number;
  readonly second: number;
}

function bySeries(order: 0 | 1, x: number): Kinds {
  const factor = negate(exactProduct(x / 2, x / 2));
  let [term, plain, harmonic, weighted]: Wide[] = [ONE, ONE, wide(order), wide(order)];
  for (let k = 1; Math.abs(term.high) > NEGLIGIBLE; k++) {
    term = divide(multiply(term, factor), wide(k * (k + order)));
    harmonic = add(harmonic, divide(wide(2 * k + order), wide(k * (k + order))));
    plain = add(plain, term);
    weighted = add(weighted, multiply(term, harmonic));
  }
  const leading = wide(order === 0 ? 1 : x / 2);
  const logarithmic = multiply(scaled(add(subtract(logarithm(wide(x)), LN2), EULER_GAMMA), 1), plain);
  const regular = multiply(leading, subtract(logarithmic, weighted));
  const first = multiply(leading, plain).high;
  if (order === 0) return { first, second: divide(regular, PI).high };
  return {
    first,
    second: x < 1e-100 ? -2 / Math.PI / x : divide(subtract(regular, divide(wide(2), wide(x))), PI).high,
  };
}

function byHankel(order: 0 | 1, x: number): Kinds {
  let [p, q] = [0, 0];
  for (let k = 1, term = 1; Math.abs(term) > 2 ** -64; k++) {
    term *= (4 * order - (2 * k - 1) ** 2) / (8 * k * x);
    if (k % 2 === 0) p += k % 4 === 0 ? term : -term;
    else q += k % 4 === 1 ? term : -term;
  }
  p += 1;
  let sum = Math.sin(x) + Math.cos(x);
  let difference = Math.sin(x) - Math.cos(x);
  // One of the two cancels near a zero, and their product is -cos 2x, which gives it back.
  if (Number.isFinite(2 * x)) {
    if (Math.abs(sum) < Math.abs(difference)) sum = -Math.cos(2 * x) / difference;
    else difference = -Math.cos(2 * x) / sum;
  }
  const [cosine, sine] = order === 0 ? [sum, difference] : [difference, -sum];
  const amplitude = 1 / Math.sqrt(Math.PI) / Math.sqrt(x);
  return { first: amplitude * (p * cosine - q * sine), second: amplitude * (p * sine + q * cosine) };
}

const lowOrder = (order: 0 | 1, x: number): Kinds => (x <= SERIES_LIMIT ? bySeries : byHankel)(order, x);

function upward(order: number, x: number, kind: keyof Kinds): number {
  if (order <= 1) return lowOrder(order === 0 ? 0 : 1, x)[kind];
  let [previous, current] = [lowOrder(0, x)[kind], lowOrder(1, x)[kind]];
  for (let n = 1; n < order && Number.isFinite(current); n++) {
    [previous, current] = [current, ((2 * n) / x) * current - previous];
  }
  return current;
}

/** Past the turning point the first kind is stable only downward (Miller's method, on ratios of neighbours). */
function downward(order: number, x: number): number {
  let [ratio, product, shift] = [0, 1, 0];
  const turn = Math.floor(x);
  for (let n = order + 30 + Math.ceil(10 * Math.cbrt(order)); n > turn; n--) {
    ratio = x / (2 * n - x * ratio);
    if (n <= order) product *= ratio;
    if (product < 2 ** -400) [product, shift] = [product * 2 ** 400, shift - 400];
  }
  return scale(product * upward(turn, x, "first"), shift);
}

export function besselJ(order: number, x: number): number {
  const [n, distance] = [Math.abs(order), Math.abs(x)];
  if (Number.isNaN(x) || n > MAX_ORDER) return NaN;
  const sign = n % 2 === 1 && order < 0 !== (x < 0 || Object.is(x, -0)) ? -1 : 1;
  if (distance === 0 && n === 0) return 1;
  if (distance === 0 || distance === Infinity) return sign * 0;
  return sign * (n <= 1 || n <= distance ? upward(n, distance, "first") : downward(n, distance));
}

export function besselY(order: number, x: number): number {
  if (!(x >= 0) || Math.abs(order) > MAX_ORDER) return NaN;
  if (x === Infinity) return 0;
  const sign = order % 2 === -1 ? -1 : 1;
  return sign * (x === 0 ? -Infinity : upward(Math.abs(order), x, "second"));
}
