/** WebAssembly's scalar operators. Those on integers fold constants, which is what specialises a meaning. */
import { bigintOf, coerce, constant, constantOfBits, type Input, Kind, Value, type ValueType } from "./value.ts";

export type Unary<A extends ValueType, R extends ValueType> = (a: Input<A>) => Value<R>;
export type Binary<A extends ValueType, R extends ValueType> = (a: Input<A>, b: Input<A>) => Value<R>;

/** Opcodes above one byte are the prefix times 0x10000, plus the number that follows it. */
const SATURATING = 0xfc0000;
const WRAP = 0xa7;
const EXTEND_SIGNED = 0xac;
const EXTEND_UNSIGNED = 0xad;

type Simplify = (a: Value, b: Value) => Value | undefined;

export function unary<A extends ValueType, R extends ValueType>(
  from: A,
  to: R,
  code: number,
  simplify?: (a: Value) => Value | undefined,
): Unary<A, R> {
  return (input) => {
    const a = coerce(from, input);
    return (simplify?.(a) as Value<R> | undefined) ?? new Value(Kind.operator, to, code, a);
  };
}

export function binary<A extends ValueType, R extends ValueType>(
  from: A,
  to: R,
  code: number,
  fold?: Simplify,
  simplify?: Simplify,
): Binary<A, R> {
  return (left, right) => {
    const a = coerce(from, left);
    const b = coerce(from, right);
    const simpler = a.kind === Kind.constant && b.kind === Kind.constant ? fold?.(a, b) : simplify?.(a, b);
    return (simpler as Value<R> | undefined) ?? new Value(Kind.operator, to, code, a, b);
  };
}

const is = (value: Value, bits: 0 | -1): boolean =>
  value.kind === Kind.constant && value.low === bits && value.high === bits;
const zeroOnRight: Simplify = (a, b) => (is(b, 0) ? a : undefined);
const zeroOnEither: Simplify = (a, b) => (is(b, 0) ? a : is(a, 0) ? b : undefined);
const simplifyAnd: Simplify = (a, b) => (a === b || is(b, -1) || is(a, 0) ? a : is(a, -1) || is(b, 0) ? b : undefined);
const simplifyOr: Simplify = (a, b) => (a === b || is(b, 0) || is(a, -1) ? a : is(a, 0) || is(b, -1) ? b : undefined);

const ifConstant =
  (fold: (a: Value) => Value) =>
  (a: Value): Value | undefined =>
    a.kind === Kind.constant ? fold(a) : undefined;

function word(
  code: number,
  fold: (a: number, b: number) => number | boolean,
  simplify?: Simplify,
): Binary<"i32", "i32"> {
  return binary("i32", "i32", code, (a, b) => constant("i32", +fold(a.low, b.low) | 0), simplify);
}

function doubleword(code: number, fold: (a: bigint, b: bigint) => bigint, simplify?: Simplify): Binary<"i64", "i64"> {
  return binary("i64", "i64", code, (a, b) => constant("i64", fold(bigintOf(a), bigintOf(b))), simplify);
}

function comparison(code: number, fold: (a: bigint, b: bigint) => boolean): Binary<"i64", "i32"> {
  return binary("i64", "i32", code, (a, b) => constant("i32", +fold(bigintOf(a), bigintOf(b))));
}

const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
const sameBits = (type: ValueType, inverse: number) => (a: Value) => {
  if (a.kind === Kind.constant) return constantOfBits(type, a.low, type === "i32" ? a.low >> 31 : a.high);
  return a.kind === Kind.operator && a.code === inverse ? a.a : undefined;
};

export const i32 = {
  of: (literal: number) => constant("i32", literal | 0),
  eqz: unary(
    "i32",
    "i32",
    0x45,
    ifConstant((a) => constant("i32", +(a.low === 0))),
  ),
  eq: word(0x46, (a, b) => a === b),
  ne: word(0x47, (a, b) => a !== b),
  ltS: word(0x48, (a, b) => a < b),
  ltU: word(0x49, (a, b) => a >>> 0 < b >>> 0),
  gtS: word(0x4a, (a, b) => a > b),
  gtU: word(0x4b, (a, b) => a >>> 0 > b >>> 0),
  leS: word(0x4c, (a, b) => a <= b),
  leU: word(0x4d, (a, b) => a >>> 0 <= b >>> 0),
  geS: word(0x4e, (a, b) => a >= b),
  geU: word(0x4f, (a, b) => a >>> 0 >= b >>> 0),
  clz: unary("i32", "i32", 0x67),
  ctz: unary("i32", "i32", 0x68),
  popcnt: unary("i32", "i32", 0x69),
  add: word(0x6a, (a, b) => a + b, zeroOnEither),
  sub: word(0x6b, (a, b) => a - b, zeroOnRight),
  mul: word(0x6c, Math.imul),
  divS: binary("i32", "i32", 0x6d),
  divU: binary("i32", "i32", 0x6e),
  and: word(0x71, (a, b) => a & b, simplifyAnd),
  or: word(0x72, (a, b) => a | b, simplifyOr),
  xor: word(0x73, (a, b) => a ^ b, zeroOnEither),
  shl: word(0x74, (a, b) => a << b, zeroOnRight),
  shrS: word(0x75, (a, b) => a >> b, zeroOnRight),
  shrU: word(0x76, (a, b) => a >>> b, zeroOnRight),
  rotl: word(0x77, (a, b) => (a << b) | (a >>> -b), zeroOnRight),
  wrap: unary("i64", "i32", WRAP, (a) => {
    if (a.kind === Kind.constant) return constant("i32", a.low);
    return a.kind === Kind.operator && (a.code === EXTEND_SIGNED || a.code === EXTEND_UNSIGNED) ? a.a : undefined;
  }),
  reinterpret: unary("f32", "i32", 0xbc, sameBits("i32", 0xbe)),
  truncSatS: unary("f64", "i32", SATURATING + 2),
  truncSatU: unary("f64", "i32", SATURATING + 3),
};

export const i64 = {
  of: (literal: number | bigint) => constant("i64", literal),
  eqz: unary(
    "i64",
    "i32",
    0x50,
    ifConstant((a) => constant("i32", +is(a, 0))),
  ),
  eq: comparison(0x51, (a, b) => a === b),
  ne: comparison(0x52, (a, b) => a !== b),
  ltS: comparison(0x53, (a, b) => a < b),
  ltU: comparison(0x54, (a, b) => unsigned(a) < unsigned(b)),
  gtS: comparison(0x55, (a, b) => a > b),
  gtU: comparison(0x56, (a, b) => unsigned(a) > unsigned(b)),
  leS: comparison(0x57, (a, b) => a <= b),
  leU: comparison(0x58, (a, b) => unsigned(a) <= unsigned(b)),
  geS: comparison(0x59, (a, b) => a >= b),
  geU: comparison(0x5a, (a, b) => unsigned(a) >= unsigned(b)),
  clz: unary("i64", "i64", 0x79),
  ctz: unary("i64", "i64", 0x7a),
  popcnt: unary("i64", "i64", 0x7b),
  add: doubleword(0x7c, (a, b) => a + b, zeroOnEither),
  sub: doubleword(0x7d, (a, b) => a - b, zeroOnRight),
  mul: doubleword(0x7e, (a, b) => a * b),
  divS: binary("i64", "i64", 0x7f),
  divU: binary("i64", "i64", 0x80),
  and: doubleword(0x83, (a, b) => a & b, simplifyAnd),
  or: doubleword(0x84, (a, b) => a | b, simplifyOr),
  xor: doubleword(0x85, (a, b) => a ^ b, zeroOnEither),
  shl: doubleword(0x86, (a, b) => a << (b & 63n), zeroOnRight),
  shrS: doubleword(0x87, (a, b) => a >> (b & 63n), zeroOnRight),
  shrU: doubleword(0x88, (a, b) => unsigned(a) >> (b & 63n), zeroOnRight),
  rotl: binary("i64", "i64", 0x89, undefined, zeroOnRight),
  extendS: unary(
    "i32",
    "i64",
    EXTEND_SIGNED,
    ifConstant((a) => constantOfBits("i64", a.low, a.low >> 31)),
  ),
  extendU: unary(
    "i32",
    "i64",
    EXTEND_UNSIGNED,
    ifConstant((a) => constantOfBits("i64", a.low, 0)),
  ),
  extend8S: unary("i64", "i64", 0xc2),
  extend16S: unary("i64", "i64", 0xc3),
  extend32S: unary("i64", "i64", 0xc4),
  reinterpret: unary("f64", "i64", 0xbd, sameBits("i64", 0xbf)),
  truncSatS: unary("f64", "i64", SATURATING + 6),
  truncSatU: unary("f64", "i64", SATURATING + 7),
};

/** The operators that both floating types have, in the same order from the given opcodes. */
function floating<T extends "f32" | "f64">(type: T, compare: number, arithmetic: number, convert: number) {
  return {
    of: (literal: number) => constant(type, literal),
    eq: binary(type, "i32", compare),
    ne: binary(type, "i32", compare + 1),
    lt: binary(type, "i32", compare + 2),
    gt: binary(type, "i32", compare + 3),
    le: binary(type, "i32", compare + 4),
    ge: binary(type, "i32", compare + 5),
    abs: unary(type, type, arithmetic),
    neg: unary(type, type, arithmetic + 1),
    ceil: unary(type, type, arithmetic + 2),
    floor: unary(type, type, arithmetic + 3),
    trunc: unary(type, type, arithmetic + 4),
    nearest: unary(type, type, arithmetic + 5),
    sqrt: unary(type, type, arithmetic + 6),
    add: binary(type, type, arithmetic + 7),
    sub: binary(type, type, arithmetic + 8),
    mul: binary(type, type, arithmetic + 9),
    div: binary(type, type, arithmetic + 10),
    min: binary(type, type, arithmetic + 11),
    max: binary(type, type, arithmetic + 12),
    copysign: binary(type, type, arithmetic + 13),
    convertI32S: unary("i32", type, convert),
    convertI32U: unary("i32", type, convert + 1),
    convertI64S: unary("i64", type, convert + 2),
    convertI64U: unary("i64", type, convert + 3),
  };
}

export const f32 = {
  ...floating("f32", 0x5b, 0x8b, 0xb2),
  demote: unary("f64", "f32", 0xb6),
  reinterpret: unary("i32", "f32", 0xbe, sameBits("f32", 0xbc)),
};

export const f64 = {
  ...floating("f64", 0x61, 0x99, 0xb7),
  promote: unary("f32", "f64", 0xbb),
  reinterpret: unary("i64", "f64", 0xbf, sameBits("f64", 0xbd)),
};
