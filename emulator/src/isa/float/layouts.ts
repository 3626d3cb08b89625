/** The ways in which a floating-point instruction sees a register: how many elements, of what type, and where. */
import { DOUBLE, type Format, SINGLE } from "../../float/format.ts";
import { DEFAULT_NAN, type Float, narrowNan, widenNan } from "../../float/nan.ts";
import type { IntegerType } from "../../float/operations.ts";
import type { Registers } from "../../registers.ts";
import { f32, f64, i32, i64 } from "../../wasm/operators.ts";
import type { F32, F64, I32, I64 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";

/** `read` and `write` serve the exact form of an instruction, and `get` and `set` the fast one. */
export interface Layout<Exact, Fast> {
  readonly count: number;
  read(registers: Registers, n: number, element: number): Exact;
  write(registers: Registers, n: number, element: number, value: Exact): void;
  get(cpu: Builder, n: I32): Fast[];
  set(cpu: Builder, n: I32, values: Fast[]): void;
}

export type FloatLayout<Fast> = Layout<Float, Fast> & { readonly format: Format };
export type IntegerLayout = Layout<bigint, I64> & IntegerType;

const halfOf = (index: number): 0 | 1 => (index === 0 ? 0 : 1);

export const halfBits = (cpu: Builder, n: I32, half: number): I64 => i64.reinterpret(cpu.vsrHalf(n, halfOf(half)));

export function setHalfBits(cpu: Builder, n: I32, half: number, bits: I64): void {
  cpu.setVsrHalf(n, halfOf(half), f64.reinterpret(bits));
}

export const highWord = (bits: I64): I32 => i32.wrap(i64.shrU(bits, 32));
export const joinWords = (high: I32, low: I32): I64 => i64.or(i64.shl(i64.extendU(high), 32), i64.extendU(low));

const indexes = (count: number): number[] => [0, 1, 2, 3].slice(0, count);

function doublewords(count: number): Layout<bigint, I64> {
  return {
    count,
    read: (registers, n, i) =>
      (BigInt(registers.vsrWord(n, 2 * i) >>> 0) << 32n) | BigInt(registers.vsrWord(n, 2 * i + 1) >>> 0),
    write(registers, n, i, value) {
      registers.setVsrWord(n, 2 * i, Number(BigInt.asIntN(32, value >> 32n)));
      registers.setVsrWord(n, 2 * i + 1, Number(BigInt.asIntN(32, value)));
    },
    get: (cpu, n) => indexes(count).map((i) => halfBits(cpu, n, i)),
    set(cpu, n, values) {
      for (const [i, value] of values.entries()) setHalfBits(cpu, n, i, value);
    },
  };
}

/**
 * Four words, or the first word of each of `count` doublewords. A result of that kind goes to both words of its
 * doubleword: POWER8 leaves one of them undefined, and its successors define this.
 */
function words(count: number): Layout<number, I32> {
  const stride = count === 4 ? 1 : 2;
  return {
    count,
    read: (registers, n, i) => registers.vsrWord(n, stride * i),
    write(registers, n, i, value) {
      registers.setVsrWord(n, stride * i, value);
      registers.setVsrWord(n, stride * (i + 1) - 1, value);
    },
    get: (cpu, n) =>
      indexes(count).map((i) => ((stride * i) & 1 ? i32.wrap : highWord)(halfBits(cpu, n, (stride * i) >> 1))),
    set(cpu, n, values) {
      const all = stride === 1 ? values : values.flatMap((value) => [value, value]);
      for (let i = 0; i < all.length; i += 2) setHalfBits(cpu, n, i / 2, joinWords(all[i], all[i + 1]));
    },
  };
}

export function doubles(count: 1 | 2): FloatLayout<F64> {
  const bits = doublewords(count);
  return {
    count,
    format: DOUBLE,
    read(registers, n, i) {
      const value = registers.vsrDouble(n, i);
      return Number.isNaN(value) ? bits.read(registers, n, i) : value;
    },
    write(registers, n, i, value) {
      if (typeof value === "number" && !Number.isNaN(value)) registers.setVsrDouble(n, i, value);
      else bits.write(registers, n, i, typeof value === "bigint" ? value : DEFAULT_NAN);
    },
    get: (cpu, n) => indexes(count).map((i) => cpu.vsrHalf(n, halfOf(i))),
    set(cpu, n, values) {
      for (const [i, value] of values.entries()) cpu.setVsrHalf(n, halfOf(i), value);
    },
  };
}

/** A scalar single is held in double format. The fast form gives up on an operand that is not a single. */
export const WIDENED_SINGLE: FloatLayout<F32> = {
  ...doubles(1),
  format: SINGLE,
  get: (cpu, n) => [cpu.single(n)],
  set: (cpu, n, [value]) => cpu.setSingle(n, value),
};

const singleValue = new Float32Array(1);
const singleBits = new Int32Array(singleValue.buffer);

export function singles(count: 1 | 2 | 4): FloatLayout<F32> {
  const bits = words(count);
  return {
    count,
    format: SINGLE,
    read(registers, n, i) {
      singleBits[0] = bits.read(registers, n, i);
      return Number.isNaN(singleValue[0]) ? widenNan(singleBits[0]) : singleValue[0];
    },
    write(registers, n, i, value) {
      if (typeof value === "number" && !Number.isNaN(value)) singleValue[0] = value;
      else singleBits[0] = narrowNan(typeof value === "bigint" ? value : DEFAULT_NAN);
      bits.write(registers, n, i, singleBits[0]);
    },
    get: (cpu, n) => bits.get(cpu, n).map(f32.reinterpret),
    set: (cpu, n, values) => bits.set(cpu, n, values.map(i32.reinterpret)),
  };
}

export function integers(count: 1 | 2 | 4, bits: 32 | 64, signed: boolean): IntegerLayout {
  const view = signed ? BigInt.asIntN : BigInt.asUintN;
  if (bits === 64) {
    const raw = doublewords(count);
    return { ...raw, bits, signed, read: (registers, n, i) => view(64, raw.read(registers, n, i)) };
  }
  const raw = words(count);
  return {
    count,
    bits,
    signed,
    read: (registers, n, i) => view(32, BigInt(raw.read(registers, n, i))),
    write: (registers, n, i, value) => raw.write(registers, n, i, Number(value)),
    get: (cpu, n) => raw.get(cpu, n).map(signed ? i64.extendS : i64.extendU),
    set: (cpu, n, values) => raw.set(cpu, n, values.map(i32.wrap)),
  };
}
