/** The IEEE 754 operations whose results are exact or correctly rounded, for both binary formats. */

export interface FloatFormat {
  /** Significant bits, with the hidden one. */
  readonly precision: number;
  /** The exponent of the least subnormal number. */
  readonly leastExponent: number;
  readonly leastNormal: number;
  readonly greatest: number;
  narrow(value: number): number;
}

export const binary64: FloatFormat = {
  precision: 53,
  leastExponent: -1074,
  leastNormal: 2.2250738585072014e-308,
  greatest: Number.MAX_VALUE,
  narrow: (value) => value,
};

export const binary32: FloatFormat = {
  precision: 24,
  leastExponent: -149,
  leastNormal: 1.1754943508222875e-38,
  greatest: 3.4028234663852886e38,
  narrow: Math.fround,
};

export type Rounding = "nearest" | "towardZero" | "upward" | "downward";

const EXPONENT_BIAS = 1023;
const scratch = new DataView(new ArrayBuffer(8));

export function signBit(x: number): boolean {
  scratch.setFloat64(0, x);
  return scratch.getInt8(0) < 0;
}

export function copySign(magnitude: number, sign: number): number {
  const negative = signBit(sign);
  scratch.setFloat64(0, magnitude);
  scratch.setUint8(0, (scratch.getUint8(0) & 0x7f) | (negative ? 0x80 : 0));
  return scratch.getFloat64(0);
}

/** 2 to the power `n`, for `n` from -1022 to 1023. */
function powerOfTwo(n: number): number {
  scratch.setUint32(0, (n + EXPONENT_BIAS) << 20);
  scratch.setUint32(4, 0);
  return scratch.getFloat64(0);
}

/** The floor of the base-2 logarithm of a finite, non-zero number's magnitude. */
export function exponentOf(x: number): number {
  scratch.setFloat64(0, x);
  const biased = (scratch.getUint16(0) >> 4) & 0x7ff;
  return biased === 0 ? exponentOf(x * 2 ** 64) - 64 : biased - EXPONENT_BIAS;
}

export const isOrdinary = (x: number): boolean => x !== 0 && Number.isFinite(x);

/** `x` times 2 to the `n`, rounded once. */
export function scale(x: number, n: number): number {
  if (n >= -1022 && n <= 1023) return x * powerOfTwo(n);
  if (!isOrdinary(x)) return x;
  const exponent = exponentOf(x);
  const half = exponent >> 1;
  const significand = x * powerOfTwo(-half) * powerOfTwo(half - exponent);
  const target = exponent + n;
  if (target > 1023) return x * Infinity;
  if (target < -1076) return x * 0;
  return significand * powerOfTwo(target >> 1) * powerOfTwo(target - (target >> 1));
}

export function nextAfter(from: number, toward: number, format: FloatFormat): number {
  if (Number.isNaN(from) || Number.isNaN(toward)) return NaN;
  if (from === toward) return toward;
  if (from === 0) return copySign(scale(1, format.leastExponent), toward);
  const step = from < toward === from > 0 ? 1 : -1;
  if (format === binary32) {
    scratch.setFloat32(0, from);
    scratch.setUint32(0, scratch.getUint32(0) + step);
    return scratch.getFloat32(0);
  }
  scratch.setFloat64(0, from);
  scratch.setBigUint64(0, scratch.getBigUint64(0) + BigInt(step));
  return scratch.getFloat64(0);
}

export function roundHalfAway(x: number): number {
  return x < 0 ? -Math.round(-x) : Math.round(x);
}

export function roundToIntegral(x: number, rounding: Rounding): number {
  if (rounding === "towardZero") return Math.trunc(x);
  if (rounding === "upward") return Math.ceil(x);
  if (rounding === "downward") return Math.floor(x);
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** The IEEE remainder, and the low three bits of its quotient with the quotient's sign. */
export function remainder(x: number, y: number): { remainder: number; quotient: number } {
  if (Number.isNaN(x % y)) return { remainder: NaN, quotient: 0 };
  const divisor = Math.abs(y);
  let rest = Math.abs(x) % (8 * divisor);
  let quotient = 0;
  for (let weight = 4; weight >= 1; weight /= 2) {
    if (rest < weight * divisor) continue;
    rest -= weight * divisor;
    quotient += weight;
  }
  if (rest > divisor - rest || (rest === divisor - rest && quotient % 2 === 1)) {
    rest -= divisor;
    quotient += 1;
  }
  return { remainder: signBit(x) ? -rest : rest, quotient: signBit(x) === signBit(y) ? quotient : -quotient };
}

/** `digits` times 2 to the `exponent`. */
interface Exact {
  readonly digits: bigint;
  readonly exponent: number;
}

function exact(x: number): Exact {
  const exponent = x === 0 ? 0 : exponentOf(x) - 52;
  return { digits: BigInt(scale(x, -exponent)), exponent };
}

function roundExact({ digits, exponent }: Exact, format: FloatFormat, rounding: Rounding): number {
  const negative = digits < 0n;
  const magnitude = negative ? -digits : digits;
  const dropped = Math.max(magnitude.toString(2).length - format.precision, format.leastExponent - exponent, 0);
  const unit = 1n << BigInt(dropped);
  const kept = magnitude / unit;
  const twiceRest = 2n * (magnitude % unit);
  const outward = rounding === (negative ? "downward" : "upward");
  const grows =
    rounding === "nearest" ? twiceRest > unit || (twiceRest === unit && kept % 2n === 1n) : outward && twiceRest > 0n;
  let result = scale(Number(grows ? kept + 1n : kept), exponent + dropped);
  if (result > format.greatest) result = outward || rounding === "nearest" ? Infinity : format.greatest;
  return negative ? -result : result;
}

/** `x * y + z`, rounded once. */
export function fusedMultiplyAdd(x: number, y: number, z: number, format: FloatFormat, rounding: Rounding): number {
  if (!Number.isFinite(x) || !Number.isFinite(y)) return x * y + z;
  if (!Number.isFinite(z)) return z;
  const [a, b, addend] = [exact(x), exact(y), exact(z)];
  const productExponent = a.exponent + b.exponent;
  const exponent = Math.min(productExponent, addend.exponent);
  const digits =
    ((a.digits * b.digits) << BigInt(productExponent - exponent)) +
    (addend.digits << BigInt(addend.exponent - exponent));
  if (digits !== 0n) return roundExact({ digits, exponent }, format, rounding);
  // Opposite terms cancel to -0 only when rounding downward.
  return rounding === "downward" ? -(-x * y - z) : x * y + z;
}

export function squareRoot(x: number, format: FloatFormat, rounding: Rounding): number {
  const root = format.narrow(Math.sqrt(x));
  if (rounding === "nearest" || !isOrdinary(root)) return root;
  const excess = fusedMultiplyAdd(root, root, -x, binary64, "nearest");
  if (rounding === "upward") return excess < 0 ? nextAfter(root, Infinity, format) : root;
  return excess > 0 ? nextAfter(root, 0, format) : root;
}
