/** The floating-point instructions of the vector-scalar facility (VSX). */
import { FloatStatus, withExceptions } from "../../float/fpscr.ts";
import type { Float } from "../../float/nan.ts";
import { compare, Order } from "../../float/operations.ts";
import { f64 } from "../../wasm/operators.ts";
import { f32x4, f64x2, i32x4, v128 } from "../../wasm/simd.ts";
import type { F64, V128 } from "../../wasm/value.ts";
import type { FieldName } from "../fields.ts";
import { type Encoding, XX2, XX3, XX3Compare } from "../forms.ts";
import { type Instruction, instruction, routine } from "../instruction.ts";
import { rearrange, Summary, setComparison, signBits } from "../vector/elements.ts";
import * as compute from "./computations.ts";
import {
  type Computation,
  computing,
  EACH_DOUBLE,
  eachSingle,
  SCALAR_DOUBLE,
  SCALAR_SINGLE,
  type ScalarShape,
  type Shape,
  VECTOR_DOUBLE,
  VECTOR_SINGLE,
  type Work,
} from "./computations.ts";
import { computeElements } from "./exact.ts";
import { halfBits, highWord, integers, joinWords, setHalfBits } from "./layouts.ts";
import { narrowDouble, widenSingle } from "./load-store.ts";
import { testing } from "./software-division.ts";

/** One of the four forms of an operation: `xsaddsp`, `xsadddp`, `xvaddsp` and `xvadddp`, say. */
interface Variant {
  readonly prefix: "xs" | "xv";
  readonly suffix: "sp" | "dp";
  /** What it adds to the opcode of a three-register form, and half of what it adds to that of a two-register form. */
  readonly offset: number;
  readonly shape: Shape<unknown>;
}

const variant = <T>(
  prefix: Variant["prefix"],
  suffix: Variant["suffix"],
  offset: number,
  shape: Shape<T>,
): Variant => ({
  prefix,
  suffix,
  offset,
  shape: shape as Shape<unknown>,
});

const VECTORS = [variant("xv", "sp", 64, VECTOR_SINGLE), variant("xv", "dp", 96, VECTOR_DOUBLE)];
/** What is exact in any precision needs no scalar single form. */
const THREE = [variant("xs", "dp", 32, SCALAR_DOUBLE), ...VECTORS];
const FOUR = [variant("xs", "sp", 0, SCALAR_SINGLE), ...THREE];

const entry = (mnemonic: string, encoding: Encoding, names: FieldName[], work: Work): Instruction =>
  instruction(mnemonic, encoding, names, (cpu, fields) =>
    work(cpu, fields[names[0]], ...names.slice(1).map((name) => fields[name])),
  );

const unary = (mnemonic: string, opcode: number, work: Work): Instruction =>
  entry(mnemonic, XX2(opcode), ["xt", "xb"], work);

/** `name` has a `*` where the precision goes, if that is not at the end. */
function family(
  variants: Variant[],
  name: string,
  opcode: number,
  names: FieldName[],
  work: (shape: Shape<unknown>) => Work,
): Instruction[] {
  return variants.map(({ prefix, suffix, offset, shape }) => {
    const mnemonic = prefix + (name.includes("*") ? name.replace("*", suffix) : name + suffix);
    return entry(mnemonic, names.length === 3 ? XX3(opcode + offset) : XX2(opcode + 2 * offset), names, work(shape));
  });
}

const arithmetic = (variants: Variant[], name: string, opcode: number, what: Computation): Instruction[] =>
  family(variants, name, opcode, what.arity === 1 ? ["xt", "xb"] : ["xt", "xa", "xb"], (shape) =>
    computing(shape, what),
  );

/** The target is also the addend (type A) or a factor (type M). */
function multiplyAdd(name: string, opcode: number, subtract: boolean, negate: boolean): Instruction[] {
  const what = compute.multiplyAdd({ subtract, negate });
  return ["a", "m"].flatMap((type, index) =>
    family(FOUR, name + type, opcode + 8 * index, ["xt", "xa", "xb"], (shape) => {
      const work = computing(shape, what);
      return (cpu, t, a, b) => (type === "a" ? work(cpu, t, a, b, t) : work(cpu, t, a, t, b));
    }),
  );
}

type SignChange = "abs" | "nabs" | "neg" | "cpsgn";

/** `b` is the value, and `a` the source of a copied sign. `signs` has the sign bit of each element set. */
const CHANGE_SIGN: Record<SignChange, { scalar(b: F64, a: F64): F64; vector(b: V128, signs: V128, a: V128): V128 }> = {
  abs: { scalar: f64.abs, vector: v128.andnot },
  nabs: { scalar: (b) => f64.neg(f64.abs(b)), vector: v128.or },
  neg: { scalar: f64.neg, vector: v128.xor },
  cpsgn: { scalar: f64.copysign, vector: (b, signs, a) => v128.bitselect(a, b, signs) },
};

const changeSign = (name: SignChange, opcode: number): Instruction[] =>
  family(
    THREE,
    name,
    opcode,
    name === "cpsgn" ? ["xt", "xa", "xb"] : ["xt", "xb"],
    ({ count }) =>
      (cpu, t, a, b = a) => {
        const { scalar, vector } = CHANGE_SIGN[name];
        if (count === 1) cpu.setFpr(t, scalar(cpu.fpr(b), cpu.fpr(a)));
        else cpu.setVsr(t, vector(cpu.vsr(b), signBits(count === 2 ? 64 : 32), cpu.vsr(a)));
      },
  );

function compareVectors(name: "eq" | "gt" | "ge", opcode: number, accepted: number): Instruction[] {
  return VECTORS.map(({ suffix, offset, shape }) => {
    const holds = (status: FloatStatus, a: Float, b: Float): boolean =>
      (compare(a, b, name !== "eq", status) & accepted) !== 0;
    const exactForm = routine((registers, t, a, b, record) => {
      const status = new FloatStatus(registers.fpscr);
      const results = computeElements({ from: shape, compute: holds }, registers, status, [a, b, b]);
      if (!status.suppressesVector) {
        for (let word = 0; word < 4; word++) registers.setVsrWord(t, word, -results[(word * shape.count) >> 2]);
      }
      if (record)
        registers.setCrField(6, results.includes(true) ? (results.includes(false) ? 0 : Summary.all) : Summary.none);
      registers.fpscr = withExceptions(registers.fpscr, status.exceptions);
    });
    const operator = (suffix === "sp" ? f32x4 : f64x2)[name];
    const operands = ["xt", "xa", "xb", "vectorRc"] as const;
    return instruction(
      `xvcmp${name}${suffix}`,
      XX3Compare(opcode + offset),
      operands,
      (cpu, { xt, xa, xb, vectorRc }) =>
        cpu.speculate(
          () => setComparison(cpu, xt, operator(cpu.vsr(xa), cpu.vsr(xb)), vectorRc),
          () => cpu.call(exactForm, xt, xa, xb, vectorRc),
        ),
    );
  });
}

type Count = 1 | 2 | 4;

/** The unsigned form's opcode is 16 below the signed one's. `name` has a `*` for the `s` or `u`. */
const bothSigns = (name: string, opcode: number, work: (signed: boolean) => Work): Instruction[] => [
  unary(name.replace("*", "s"), opcode, work(true)),
  unary(name.replace("*", "u"), opcode - 16, work(false)),
];

type Conversion = (source: V128, signed: boolean) => V128;

/** A fast form that converts a whole register at once. It gives up if a source of that shape holds a NaN. */
const atOnce =
  (convert: (source: V128) => V128, from?: Shape<V128>): Work =>
  (cpu, t, b) => {
    if (from) cpu.bailIf(from.operators.hasNan(cpu.vsr(b)));
    cpu.setVsr(t, convert(cpu.vsr(b)));
  };

/** WebAssembly converts two words in its low lanes, where PowerPC has one in each doubleword. */
const gathered = (words: V128): V128 => rearrange(32, words, words, (index) => 2 * (index & 1));
const spread = (words: V128): V128 => rearrange(32, words, words, (index) => 2 + (index >> 1));

const singlesToWords: Conversion = (b, signed) => (signed ? i32x4.truncSatS : i32x4.truncSatU)(b);
const doublesToWords: Conversion = (b, signed) => spread((signed ? i32x4.truncSatZeroS : i32x4.truncSatZeroU)(b));
const wordsToSingles: Conversion = (b, signed) => (signed ? f32x4.convertS : f32x4.convertU)(b);
const wordsToDoubles: Conversion = (b, signed) => (signed ? f64x2.convertLowS : f64x2.convertLowU)(gathered(b));
const doublesToSingles = atOnce((b) => spread(f32x4.demoteZero(b)), VECTOR_DOUBLE);

const singlesToDoubles: Work = (cpu, t, b) => {
  const result = f64x2.promoteLow(gathered(cpu.vsr(b)));
  cpu.bailIf(VECTOR_DOUBLE.operators.hasNan(result));
  cpu.setVsr(t, result);
};

const toInteger = <T>(
  name: string,
  opcode: number,
  from: ScalarShape<T>,
  bits: 32 | 64,
  convert?: Conversion,
): Instruction[] =>
  bothSigns(name, opcode, (signed) => {
    const fast = convert && atOnce((b) => convert(b, signed), from.count === 4 ? VECTOR_SINGLE : VECTOR_DOUBLE);
    return compute.toInteger(from, integers(from.count as Count, bits, signed), "truncating", fast);
  });

const toFloat = <T>(
  name: string,
  opcode: number,
  bits: 32 | 64,
  to: ScalarShape<T>,
  convert?: Conversion,
): Instruction[] =>
  bothSigns(name, opcode, (signed) =>
    compute.toFloat(integers(to.count as Count, bits, signed), to, convert && atOnce((b) => convert(b, signed))),
  );

export const VECTOR_SCALAR_FLOAT: Instruction[] = [
  ...changeSign("abs", 281),
  ...changeSign("nabs", 297),
  ...changeSign("neg", 313),
  ...changeSign("cpsgn", 144),

  ...arithmetic(FOUR, "add", 0, compute.ADD),
  ...arithmetic(FOUR, "sub", 8, compute.SUBTRACT),
  ...arithmetic(FOUR, "mul", 16, compute.MULTIPLY),
  ...arithmetic(FOUR, "div", 24, compute.DIVIDE),
  ...arithmetic(FOUR, "sqrt", 11, compute.SQUARE_ROOT),
  ...arithmetic(FOUR, "re", 26, compute.RECIPROCAL),
  ...arithmetic(FOUR, "rsqrte", 10, compute.RECIPROCAL_ROOT),
  ...arithmetic(THREE, "max", 128, compute.MAXIMUM_NUMBER),
  ...arithmetic(THREE, "min", 136, compute.MINIMUM_NUMBER),
  ...multiplyAdd("madd", 1, false, false),
  ...multiplyAdd("msub", 17, true, false),
  ...multiplyAdd("nmadd", 129, false, true),
  ...multiplyAdd("nmsub", 145, true, true),

  ...arithmetic(THREE, "r*i", 9, compute.ROUND_HALF_AWAY),
  ...arithmetic(THREE, "r*iz", 25, compute.TRUNCATE),
  ...arithmetic(THREE, "r*ip", 41, compute.CEILING),
  ...arithmetic(THREE, "r*im", 57, compute.FLOOR),
  ...arithmetic(THREE, "r*ic", 43, compute.ROUND_IN_CURRENT_MODE),
  unary("xsrsp", 281, compute.changingFormat(SCALAR_DOUBLE, SCALAR_SINGLE)),
  unary("xscvdpsp", 265, compute.changingFormat(SCALAR_DOUBLE, eachSingle(1))),
  unary("xscvspdp", 329, compute.changingFormat(eachSingle(1), SCALAR_DOUBLE)),
  unary("xvcvdpsp", 393, compute.changingFormat(EACH_DOUBLE, eachSingle(2), doublesToSingles)),
  unary("xvcvspdp", 457, compute.changingFormat(eachSingle(2), EACH_DOUBLE, singlesToDoubles)),
  unary("xscvdpspn", 267, (cpu, t, b) => {
    const single = narrowDouble(cpu.fprBits(b));
    setHalfBits(cpu, t, 0, joinWords(single, single));
  }),
  unary("xscvspdpn", 331, (cpu, t, b) => cpu.setFpr(t, widenSingle(highWord(halfBits(cpu, b, 0))))),
  ...toInteger("xscvdp*xds", 344, SCALAR_DOUBLE, 64),
  ...toInteger("xscvdp*xws", 88, SCALAR_DOUBLE, 32),
  ...toInteger("xvcvdp*xds", 472, EACH_DOUBLE, 64),
  ...toInteger("xvcvdp*xws", 216, EACH_DOUBLE, 32, doublesToWords),
  ...toInteger("xvcvsp*xds", 408, eachSingle(2), 64),
  ...toInteger("xvcvsp*xws", 152, eachSingle(4), 32, singlesToWords),
  ...toFloat("xscv*xddp", 376, 64, SCALAR_DOUBLE),
  ...toFloat("xscv*xdsp", 312, 64, SCALAR_SINGLE),
  ...toFloat("xvcv*xddp", 504, 64, EACH_DOUBLE),
  ...toFloat("xvcv*xdsp", 440, 64, eachSingle(2)),
  ...toFloat("xvcv*xwdp", 248, 32, EACH_DOUBLE, wordsToDoubles),
  ...toFloat("xvcv*xwsp", 184, 32, eachSingle(4), wordsToSingles),

  entry("xscmpudp", XX3(35), ["bf", "xa", "xb"], compute.comparing(false)),
  entry("xscmpodp", XX3(43), ["bf", "xa", "xb"], compute.comparing(true)),
  ...compareVectors("eq", 3, Order.equal),
  ...compareVectors("gt", 11, Order.greater),
  ...compareVectors("ge", 19, Order.greater | Order.equal),
  ...family(THREE, "tdiv", 29, ["bf", "xa", "xb"], (shape) => testing(shape, "divide")),
  ...family(THREE, "tsqrt", 42, ["bf", "xb"], (shape) => testing(shape, "squareRoot")),
];
