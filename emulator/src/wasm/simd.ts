/**
 * WebAssembly's vector operators. A guest vector is held as one little-endian 128-bit number, so the processor
 * manual's element 0 is the last lane.
 */
import { type Binary, binary, type Unary, unary } from "./operators.ts";
import { coerce, type F64, type Input, Kind, type V128, Value, type ValueType } from "./value.ts";

export const SIMD = 0xfd0000;

type Opcodes<Name extends string> = Record<Name, number>;

function each<Name extends string, Operator>(
  codes: Opcodes<Name>,
  make: (code: number) => Operator,
): Record<Name, Operator> {
  const operators = {} as Record<Name, Operator>;
  for (const name in codes) operators[name] = make(SIMD + codes[name]);
  return operators;
}

export const unaries = <Name extends string>(codes: Opcodes<Name>): Record<Name, Unary<"v128", "v128">> =>
  each(codes, (code) => unary("v128", "v128", code));
export const binaries = <Name extends string>(codes: Opcodes<Name>): Record<Name, Binary<"v128", "v128">> =>
  each(codes, (code) => binary("v128", "v128", code));
const ternaries = <Name extends string>(codes: Opcodes<Name>) =>
  each(codes, (code) => (a: V128, b: V128, c: V128) => new Value(Kind.operator, "v128", code, a, b, c));
const tests = <Name extends string>(codes: Opcodes<Name>) => each(codes, (code) => unary("v128", "i32", code));
const shifts = <Name extends string>(codes: Opcodes<Name>) =>
  each(
    codes,
    (code) => (a: V128, count: Input<"i32">) => new Value(Kind.operator, "v128", code, a, coerce("i32", count)),
  );

function inLane<T extends ValueType>(value: Value<T>, lane: number): Value<T> {
  value.low = lane;
  return value;
}

function withBytes(value: V128, bytes: readonly number[]): V128 {
  value.bytes = bytes;
  return value;
}

/** Narrow lanes are extracted unsigned. */
function lanes<T extends ValueType>(type: T, splat: number, extract: number) {
  return {
    splat: unary(type, "v128", SIMD + splat),
    extract: (a: V128, lane: number) => inLane(new Value(Kind.operator, type, SIMD + extract, a), lane),
    replace: (a: V128, lane: number, value: Input<T>) =>
      inLane(new Value(Kind.operator, "v128", SIMD + extract + 1, a, coerce(type, value)), lane),
  };
}

const integerComparisons = (eq: number) =>
  binaries({ eq, ne: eq + 1, ltS: eq + 2, ltU: eq + 3, gtS: eq + 4, gtU: eq + 5, geS: eq + 8, geU: eq + 9 });

/** What every integer shape has, at the same distances from its `abs`. */
const integers = (abs: number) => ({
  ...unaries({ abs, neg: abs + 1 }),
  ...tests({ allTrue: abs + 3, bitmask: abs + 4 }),
  ...shifts({ shl: abs + 11, shrS: abs + 12, shrU: abs + 13 }),
  ...binaries({ add: abs + 14, sub: abs + 17 }),
});

const extremes = (abs: number) => binaries({ minS: abs + 22, minU: abs + 23, maxS: abs + 24, maxU: abs + 25 });

const saturating = (abs: number) => ({
  ...binaries({ narrowS: abs + 5, narrowU: abs + 6, addSatS: abs + 15, addSatU: abs + 16 }),
  ...binaries({ subSatS: abs + 18, subSatU: abs + 19, avgrU: abs + 27 }),
});

const widening = (abs: number) => ({
  ...unaries({ extendLowS: abs + 7, extendHighS: abs + 8, extendLowU: abs + 9, extendHighU: abs + 10 }),
  ...binaries({ mul: abs + 21, extmulLowS: abs + 28, extmulHighS: abs + 29 }),
  ...binaries({ extmulLowU: abs + 30, extmulHighU: abs + 31 }),
});

const floats = (eq: number, abs: number, madd: number) => ({
  ...binaries({ eq, ne: eq + 1, lt: eq + 2, gt: eq + 3, le: eq + 4, ge: eq + 5 }),
  ...unaries({ abs, neg: abs + 1, sqrt: abs + 3 }),
  ...binaries({ add: abs + 4, sub: abs + 5, mul: abs + 6, div: abs + 7, min: abs + 8, max: abs + 9 }),
  /** Relaxed SIMD's a × b + c. Use it only where the builder's `hasFusedMultiplyAdd` is true. */
  ...ternaries({ relaxedMadd: madd }),
});

export const v128 = {
  /** Sixteen bytes, lane 0 first. */
  of: (bytes: readonly number[]) => withBytes(new Value(Kind.operator, "v128", SIMD + 0x0c), bytes),
  ...unaries({ not: 0x4d }),
  ...binaries({ and: 0x4e, andnot: 0x4f, or: 0x50, xor: 0x51 }),
  /** The bits of the first where the third has ones, and of the second elsewhere. */
  ...ternaries({ bitselect: 0x52 }),
  ...tests({ anyTrue: 0x53 }),
};

export const i8x16 = {
  shuffle: (a: V128, b: V128, picks: readonly number[]) =>
    withBytes(new Value(Kind.operator, "v128", SIMD + 0x0d, a, b), picks),
  ...binaries({ swizzle: 0x0e }),
  ...unaries({ popcnt: 0x62 }),
  ...lanes("i32", 0x0f, 0x16),
  ...integerComparisons(0x23),
  ...integers(0x60),
  ...extremes(0x60),
  ...saturating(0x60),
};

export const i16x8 = {
  ...unaries({ extaddPairwiseS: 0x7c, extaddPairwiseU: 0x7d }),
  ...lanes("i32", 0x10, 0x19),
  ...integerComparisons(0x2d),
  ...integers(0x80),
  ...extremes(0x80),
  ...saturating(0x80),
  ...widening(0x80),
};

export const i32x4 = {
  ...unaries({ extaddPairwiseS: 0x7e, extaddPairwiseU: 0x7f, truncSatS: 0xf8, truncSatU: 0xf9 }),
  ...unaries({ truncSatZeroS: 0xfc, truncSatZeroU: 0xfd }),
  ...binaries({ dotS: 0xba }),
  ...lanes("i32", 0x11, 0x1b),
  ...integerComparisons(0x37),
  ...integers(0xa0),
  ...extremes(0xa0),
  ...widening(0xa0),
};

export const i64x2 = {
  ...binaries({ eq: 0xd6, ne: 0xd7, ltS: 0xd8, gtS: 0xd9, leS: 0xda, geS: 0xdb }),
  ...lanes("i64", 0x12, 0x1d),
  ...integers(0xc0),
  ...widening(0xc0),
};

export const f32x4 = {
  ...unaries({ ceil: 0x67, floor: 0x68, trunc: 0x69, nearest: 0x6a }),
  ...unaries({ demoteZero: 0x5e, convertS: 0xfa, convertU: 0xfb }),
  ...lanes("f32", 0x13, 0x1f),
  ...floats(0x41, 0xe0, 0x105),
};

export const f64x2 = {
  ...unaries({ ceil: 0x74, floor: 0x75, trunc: 0x7a, nearest: 0x94 }),
  ...unaries({ promoteLow: 0x5f, convertLowS: 0xfe, convertLowU: 0xff }),
  ...lanes("f64", 0x14, 0x21),
  ...floats(0x47, 0xec, 0x107),
};

export const ofDoubles = (lane0: F64, lane1: F64): V128 =>
  lane0 === lane1 ? f64x2.splat(lane0) : f64x2.replace(f64x2.splat(lane0), 1, lane1);
