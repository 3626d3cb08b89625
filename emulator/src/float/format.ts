/** The two binary formats. Values of both are held in JavaScript numbers. */
export interface Format {
  /** Bits in the significand, the implicit one included. */
  readonly precision: number;
  readonly minExponent: number;
  readonly maxExponent: number;
  readonly minNormal: number;
  readonly maxFinite: number;
  /** What an enabled overflow takes from the exponent, and an enabled underflow adds to it. */
  readonly exponentWrap: number;
}

export const DOUBLE: Format = {
  precision: 53,
  minExponent: -1022,
  maxExponent: 1023,
  minNormal: 2.2250738585072014e-308,
  maxFinite: Number.MAX_VALUE,
  exponentWrap: 1536,
};

export const SINGLE: Format = {
  precision: 24,
  minExponent: -126,
  maxExponent: 127,
  minNormal: 1.1754943508222875e-38,
  maxFinite: 3.4028234663852886e38,
  exponentWrap: 192,
};

const scratch = new DataView(new ArrayBuffer(8));

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** The unbiased exponent field of a double: −1023 for zero and denormals, 1024 for infinities and NaNs. */
export function exponentOf(value: number): number {
  scratch.setFloat64(0, value);
  return ((scratch.getUint16(0) >>> 4) & 0x7ff) - 1023;
}

/** 2 to a power in the normal range. `2 ** n` is not required to be exact. */
export function powerOfTwo(exponent: number): number {
  scratch.setUint32(0, (exponent + 1023) << 20);
  scratch.setUint32(4, 0);
  return scratch.getFloat64(0);
}

export function hasOddSignificand(value: number): boolean {
  scratch.setFloat64(0, value);
  return (scratch.getUint8(7) & 1) === 1;
}

/** The value of the format next to a normal one, further from zero (`step` 1) or nearer to it (−1). */
export function neighbour(value: number, step: number, format: Format): number {
  if (format === SINGLE) {
    scratch.setFloat32(0, value);
    scratch.setUint32(0, scratch.getUint32(0) + step);
    return scratch.getFloat32(0);
  }
  scratch.setFloat64(0, value);
  const low = scratch.getUint32(4) + step;
  scratch.setUint32(4, low);
  scratch.setUint32(0, scratch.getUint32(0) + Math.floor(low / 0x1_0000_0000));
  return scratch.getFloat64(0);
}

/** The five bits of FPRF, unshifted, that describe a result. */
export function resultClass(value: number, format: Format): number {
  if (Number.isNaN(value)) return 0b10001;
  if (value === 0) return isNegative(value) ? 0b10010 : 0b00010;
  const sign = value < 0 ? 0b01000 : 0b00100;
  if (!Number.isFinite(value)) return sign | 0b00001;
  return Math.abs(value) < format.minNormal ? sign | 0b10000 : sign;
}
