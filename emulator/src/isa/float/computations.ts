/**
 * What the floating-point, vector and vector-scalar facilities compute, each in a fast and an exact form. A fast form
 * gives up on a NaN, since WebAssembly does not say which NaN an operator yields.
 */
import { fromInteger } from "../../float/arithmetic.ts";
import { Rounding } from "../../float/fpscr.ts";
import * as exact from "../../float/operations.ts";
import { f32, f64, i32, i64 } from "../../wasm/operators.ts";
import { f32x4, f64x2, v128 } from "../../wasm/simd.ts";
import type { F32, F64, I32, I64, V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import type { Routine } from "../instruction.ts";
import { compareScalars, exactly } from "./exact.ts";
import { fusedDouble, fusedDoubles, fusedSingle, fusedSingles } from "./fused.ts";
import { doubles, type FloatLayout, type IntegerLayout, singles, WIDENED_SINGLE } from "./layouts.ts";

type Unary = "neg" | "abs" | "sqrt" | "ceil" | "floor" | "trunc" | "nearest";
type Binary = "add" | "sub" | "mul" | "div" | "min" | "max";

/** WebAssembly's operators on one type of value. */
export interface Operators<T> extends Record<Unary, (a: T) => T>, Record<Binary, (a: T, b: T) => T> {
  of(literal: number): T;
  fused(cpu: Builder, a: T, b: T, addend: T): T;
  hasNan(value: T): I32;
}

interface ScalarOperators<T> extends Operators<T> {
  toDouble(value: T): F64;
  fromDouble(value: F64): T;
  convertI64S(value: I64): T;
  convertI64U(value: I64): T;
}

const same = (value: F64): F64 => value;

// Here and below, an ordering is one branch on the host, where an inequality is two.
const F64_OPERATORS: ScalarOperators<F64> = {
  ...f64,
  fused: fusedDouble,
  hasNan: (value) => i32.eqz(f64.ge(value, value)),
  toDouble: same,
  fromDouble: same,
};

const F32_OPERATORS: ScalarOperators<F32> = {
  ...f32,
  fused: fusedSingle,
  hasNan: (value) => i32.eqz(f32.ge(value, value)),
  toDouble: f64.promote,
  fromDouble: f32.demote,
};

/** A layout, with the operators for its fast form. */
export type Shape<T> = FloatLayout<T> & { readonly operators: Operators<T> };
export type ScalarShape<T> = FloatLayout<T> & { readonly operators: ScalarOperators<T> };

export const SCALAR_DOUBLE: ScalarShape<F64> = { ...doubles(1), operators: F64_OPERATORS };
export const SCALAR_SINGLE: ScalarShape<F32> = { ...WIDENED_SINGLE, operators: F32_OPERATORS };
export const EACH_DOUBLE: ScalarShape<F64> = { ...doubles(2), operators: F64_OPERATORS };
export const eachSingle = (count: 1 | 2 | 4): ScalarShape<F32> => ({ ...singles(count), operators: F32_OPERATORS });

function whole(
  layout: FloatLayout<unknown>,
  lanes: typeof f32x4 | typeof f64x2,
  fused: Operators<V128>["fused"],
): Shape<V128> {
  return {
    ...layout,
    get: (cpu, n) => [cpu.vsr(n)],
    set: (cpu, n, [value]) => cpu.setVsr(n, value),
    operators: {
      ...lanes,
      of: (literal) => lanes.splat(literal),
      fused,
      hasNan: (value) => v128.anyTrue(lanes.ne(value, value)),
    },
  };
}

export const VECTOR_SINGLE = whole(singles(4), f32x4, fusedSingles);
export const VECTOR_DOUBLE = whole(doubles(2), f64x2, fusedDoubles);

export interface Computation {
  readonly arity: 1 | 2 | 3;
  readonly exact: exact.Operation;
  readonly fast: <T>(on: Operators<T>, operands: T[], cpu: Builder) => T;
  readonly unclassified?: boolean;
}

const unary = (operation: exact.Operation, name: Unary): Computation => ({
  arity: 1,
  exact: operation,
  fast: (on, [a]) => on[name](a),
});

const binary = (operation: exact.Operation, name: Binary): Computation => ({
  arity: 2,
  exact: operation,
  fast: (on, [a, b]) => on[name](a, b),
});

export const ADD = binary(exact.add, "add");
export const SUBTRACT = binary(exact.subtract, "sub");
export const MULTIPLY = binary(exact.multiply, "mul");
export const DIVIDE = binary(exact.divide, "div");
export const MAXIMUM = binary(exact.maximum, "max");
export const MINIMUM = binary(exact.minimum, "min");
export const MAXIMUM_NUMBER = { ...binary(exact.maximumNumber, "max"), unclassified: true };
export const MINIMUM_NUMBER = { ...binary(exact.minimumNumber, "min"), unclassified: true };
export const SQUARE_ROOT = unary(exact.squareRoot, "sqrt");
export const TRUNCATE = unary(exact.roundToIntegral(Rounding.towardZero), "trunc");
export const CEILING = unary(exact.roundToIntegral(Rounding.up), "ceil");
export const FLOOR = unary(exact.roundToIntegral(Rounding.down), "floor");
export const ROUND_IN_CURRENT_MODE = unary(exact.roundToIntegralInCurrentMode, "nearest");

export const ROUND_HALF_AWAY: Computation = {
  arity: 1,
  exact: exact.roundToIntegral(Rounding.nearestAway),
  fast(on, [a]) {
    // Twice the fraction truncates to ±1 from a half up. Working on the negation keeps the sign of a zero.
    const whole = on.trunc(a);
    const lack = on.sub(whole, a);
    return on.sub(whole, on.add(on.trunc(on.add(lack, lack)), on.of(0)));
  },
};

export const RECIPROCAL: Computation = {
  arity: 1,
  exact: exact.reciprocalEstimate,
  fast: (on, [a]) => on.div(on.of(1), a),
};

export const RECIPROCAL_ROOT: Computation = {
  arity: 1,
  exact: exact.reciprocalRootEstimate,
  fast: (on, [a]) => on.div(on.of(1), on.sqrt(a)),
};

/** Its operands are the two factors, then the addend. */
export const multiplyAdd = (signs: exact.Signs): Computation => ({
  arity: 3,
  exact: exact.multiplyAdd(signs),
  fast(on, [a, b, addend], cpu) {
    const result = on.fused(cpu, a, b, signs.subtract ? on.neg(addend) : addend);
    return signs.negate ? on.neg(result) : result;
  },
});

/** The meaning of an instruction, given the numbers of its vector-scalar registers. */
export type Work = (cpu: Builder, target: I32, ...sources: I32[]) => void;

export function either(fast: Work, exactForm: Routine): Work {
  return (cpu, target, ...sources) =>
    cpu.speculate(
      () => fast(cpu, target, ...sources),
      () => cpu.call(exactForm, target, ...sources),
    );
}

export function fastForm<T>(shape: Shape<T>, { fast }: Pick<Computation, "fast">): Work {
  return (cpu, target, ...sources) => {
    const operands = sources.map((source) => shape.get(cpu, source));
    const results = operands[0].map((_, i) =>
      fast(
        shape.operators,
        operands.map((elements) => elements[i]),
        cpu,
      ),
    );
    for (const result of results) cpu.bailIf(shape.operators.hasNan(result));
    shape.set(cpu, target, results);
  };
}

export function computing<T>(shape: Shape<T>, computation: Computation): Work {
  const { arity, unclassified, exact: operation } = computation;
  return either(
    fastForm(shape, computation),
    exactly({
      from: shape,
      to: shape,
      arity,
      unclassified,
      compute: (status, a, b, c) => operation(shape.format, status, a, b, c),
    }),
  );
}

function numbersIn<T>(cpu: Builder, shape: ScalarShape<T>, source: I32): F64[] {
  return shape.get(cpu, source).map((value) => {
    cpu.bailIf(shape.operators.hasNan(value));
    return shape.operators.toDouble(value);
  });
}

/** Each conversion takes a fast form of its own, where there is a better one than an element at a time. */
export function changingFormat<From, To>(from: ScalarShape<From>, to: ScalarShape<To>, fast?: Work): Work {
  return either(
    fast ?? ((cpu, target, source) => to.set(cpu, target, numbersIn(cpu, from, source).map(to.operators.fromDouble))),
    exactly({ from, to, arity: 1, compute: (status, a) => exact.round(to.format, status, a, a, a) }),
  );
}

export function truncateSaturating(value: F64, { bits, signed }: exact.IntegerType): I64 {
  if (bits === 64) return (signed ? i64.truncSatS : i64.truncSatU)(value);
  return i64.extendU((signed ? i32.truncSatS : i32.truncSatU)(value));
}

export function toInteger<T>(
  from: ScalarShape<T>,
  to: IntegerLayout,
  how: "truncating" | "rounding",
  fast?: Work,
): Work {
  const convert = (value: F64): I64 => truncateSaturating(how === "truncating" ? value : f64.nearest(value), to);
  return either(
    fast ?? ((cpu, target, source) => to.set(cpu, target, numbersIn(cpu, from, source).map(convert))),
    exactly({
      from,
      to,
      arity: 1,
      compute: (status, a) =>
        exact.toInteger(a, to, how === "truncating" ? Rounding.towardZero : status.rounding, status),
    }),
  );
}

export function toFloat<T>(from: IntegerLayout, to: ScalarShape<T>, fast?: Work): Work {
  // An unsigned word has been widened, and the signed conversion is the cheaper.
  const convert = from.signed || from.bits === 32 ? to.operators.convertI64S : to.operators.convertI64U;
  return either(
    fast ?? ((cpu, target, source) => to.set(cpu, target, from.get(cpu, source).map(convert))),
    exactly({ from, to, arity: 1, compute: (status, a) => fromInteger(a, to.format, status) }),
  );
}

/** Its target is a condition field. */
export function comparing(ordered: boolean): Work {
  const { less, greater, equal, unordered } = exact.Order;
  // The two tests pick one of four digits, with no branch for the host to mispredict.
  const orders = (equal << 12) | (less << 8) | (greater << 4) | unordered;
  return (cpu, field, left, right) =>
    cpu.speculate(
      () => {
        const [a, b] = [cpu.fpr(left), cpu.fpr(right)];
        const place = i32.or(i32.shl(f64.le(a, b), 3), i32.shl(f64.ge(a, b), 2));
        cpu.setCrField(field, i32.and(i32.shrU(orders, place), 15));
      },
      () => cpu.call(compareScalars, field, left, right, +ordered),
    );
}
