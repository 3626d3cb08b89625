/** Multiply-add with one rounding, as code. Without a fused operator, it follows `float/arithmetic.ts`. */
import { SPLITTER } from "../../float/error-free.ts";
import { f32, f64, i32, i64 } from "../../wasm/operators.ts";
import { f32x4, f64x2, ofDoubles } from "../../wasm/simd.ts";
import { choose, type F32, type F64, select, type V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";

/** Below this, the error of a product may underflow. */
const SMALLEST_PRODUCT = 1e-289;

function sumError(a: F64, b: F64, sum: F64): F64 {
  const fromB = f64.sub(sum, a);
  return f64.add(f64.sub(a, f64.sub(sum, fromB)), f64.sub(b, fromB));
}

function split(value: F64): [high: F64, low: F64] {
  const scaled = f64.mul(value, SPLITTER);
  const high = f64.sub(scaled, f64.sub(scaled, value));
  return [high, f64.sub(value, high)];
}

function productError(a: F64, b: F64, product: F64): F64 {
  const [aHigh, aLow] = split(a);
  const [bHigh, bLow] = split(b);
  const rest = [f64.mul(aHigh, bLow), f64.mul(aLow, bHigh), f64.mul(aLow, bLow)];
  return rest.reduce((total, term) => f64.add(total, term), f64.sub(f64.mul(aHigh, bHigh), product));
}

/** a + b, fit to be rounded again. Only a sum that ends in many zeros can look like a tie, so only that is made odd. */
function sumForSecondRounding(a: F64, b: F64): F64 {
  const sum = f64.add(a, b);
  const bits = i64.reinterpret(sum);
  const error = sumError(a, b, sum);
  const step = i64.or(i64.shrS(i64.xor(bits, i64.reinterpret(error)), 63), 1);
  const odd = select(f64.gt(f64.abs(error), 0), f64.reinterpret(i64.add(bits, step)), sum);
  return choose(i32.shl(i32.wrap(bits), 4), sum, odd);
}

export function fusedDouble(cpu: Builder, a: F64, b: F64, addend: F64): F64 {
  if (cpu.hasFusedMultiplyAdd) {
    return f64x2.extract(f64x2.relaxedMadd(f64x2.splat(a), f64x2.splat(b), f64x2.splat(addend)), 0);
  }
  const product = f64.mul(a, b);
  const naive = f64.add(product, addend);
  const correction = sumForSecondRounding(sumError(product, addend, naive), productError(a, b, product));
  // Subtracting keeps the sign of a zero that needs no correction.
  const result = f64.sub(naive, f64.sub(0, correction));
  const underflows = choose(f64.lt(f64.abs(product), SMALLEST_PRODUCT), i32.and(f64.ne(a, 0), f64.ne(b, 0)), 0);
  cpu.bailIf(underflows);
  cpu.bailIf(f64.gt(f64.abs(correction), Number.MAX_VALUE));
  return result;
}

export function fusedDoubles(cpu: Builder, a: V128, b: V128, addend: V128): V128 {
  if (cpu.hasFusedMultiplyAdd) return f64x2.relaxedMadd(a, b, addend);
  const inLane = (lane: number): F64 =>
    fusedDouble(cpu, f64x2.extract(a, lane), f64x2.extract(b, lane), f64x2.extract(addend, lane));
  return ofDoubles(inLane(0), inLane(1));
}

export function fusedSingle(cpu: Builder, a: F32, b: F32, addend: F32): F32 {
  if (cpu.hasFusedMultiplyAdd) {
    return f32x4.extract(f32x4.relaxedMadd(f32x4.splat(a), f32x4.splat(b), f32x4.splat(addend)), 0);
  }
  // The product of two singles is exact as a double.
  return f32.demote(sumForSecondRounding(f64.mul(f64.promote(a), f64.promote(b)), f64.promote(addend)));
}

export function fusedSingles(cpu: Builder, a: V128, b: V128, addend: V128): V128 {
  if (cpu.hasFusedMultiplyAdd) return f32x4.relaxedMadd(a, b, addend);
  const inLane = (lane: number): F32 =>
    fusedSingle(cpu, f32x4.extract(a, lane), f32x4.extract(b, lane), f32x4.extract(addend, lane));
  return [1, 2, 3].reduce((result, lane) => f32x4.replace(result, lane, inLane(lane)), f32x4.splat(inLane(0)));
}
