/**
 * Vector floating point (VMX). It rounds to nearest and ignores FPSCR. In VSCR's non-Java mode it takes denormal
 * operands and results for zeros.
 */
import { SINGLE } from "../../float/format.ts";
import { FloatStatus, Rounding, UX } from "../../float/fpscr.ts";
import { type Float, propagate } from "../../float/nan.ts";
import type { Operation } from "../../float/operations.ts";
import { f32, i32 } from "../../wasm/operators.ts";
import { f32x4, i32x4, v128 } from "../../wasm/simd.ts";
import { choose, type F32, type I32, type V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import type { FieldName } from "../fields.ts";
import * as compute from "../float/computations.ts";
import { type Computation, either, fastForm, VECTOR_SINGLE, type Work } from "../float/computations.ts";
import { computeElements } from "../float/exact.ts";
import { type Encoding, VA, VC, VX } from "../forms.ts";
import { type Instruction, instruction, type Routine, routine } from "../instruction.ts";
import { asVsr, noteSaturation, repeated, Summary, setComparison, Vscr } from "./elements.ts";

const isNonJava = (cpu: Builder): I32 => i32.and(cpu.word("vscr"), Vscr.nonJava);

const flushed = (value: Float): Float =>
  typeof value === "number" && Math.abs(value) < SINGLE.minNormal ? value * 0 : value;

function exactly(operation: Operation): Routine {
  const inJavaMode = (status: FloatStatus, a: Float, b: Float, c: Float): Float => operation(SINGLE, status, a, b, c);
  const inNonJavaMode = (status: FloatStatus, a: Float, b: Float, c: Float): Float => {
    status.exceptions = 0;
    const result = operation(SINGLE, status, flushed(a), flushed(b), flushed(c));
    // A result that was tiny before it was rounded counts as a denormal.
    return status.exceptions & UX ? Number(result) * 0 : flushed(result);
  };
  return routine((registers, target, ...sources) => {
    const work = { from: VECTOR_SINGLE, compute: registers.vscr & Vscr.nonJava ? inNonJavaMode : inJavaMode };
    const results = computeElements(work, registers, new FloatStatus(Rounding.nearestEven), sources);
    for (const [i, result] of results.entries()) VECTOR_SINGLE.write(registers, target, i, result);
  });
}

const entry = (mnemonic: string, encoding: Encoding, sources: FieldName[], work: Work): Instruction =>
  instruction(mnemonic, encoding, ["vrt", ...sources], (cpu, fields) =>
    work(cpu, asVsr(fields.vrt), ...sources.map((name) => asVsr(fields[name]))),
  );

const SOURCES: Record<Computation["arity"], FieldName[]> = { 1: ["vrb"], 2: ["vra", "vrb"], 3: ["vra", "vrc", "vrb"] };

function arithmetic(mnemonic: string, encoding: Encoding, what: Computation): Instruction {
  const fast = fastForm(VECTOR_SINGLE, what);
  const inJavaMode: Work = (cpu, ...registers) => {
    cpu.bailIf(isNonJava(cpu));
    fast(cpu, ...registers);
  };
  return entry(mnemonic, encoding, SOURCES[what.arity], either(inJavaMode, exactly(what.exact)));
}

function estimate(mnemonic: string, opcode: number, estimated: (value: number) => number): Instruction {
  const work = exactly((format, status, b) =>
    typeof b === "number" ? Math.fround(estimated(b)) : propagate(format, status, b),
  );
  return entry(mnemonic, VX(opcode), ["vrb"], (cpu, ...registers) => cpu.call(work, ...registers));
}

/** A register as an operand of an instruction that has no exact form. */
function operand(cpu: Builder, n: I32): V128 {
  const value = cpu.vr(n);
  const isDenormal = f32x4.lt(f32x4.abs(value), f32x4.splat(SINGLE.minNormal));
  return choose(isNonJava(cpu), v128.andnot(value, i32x4.shrU(isDenormal, 1)), value);
}

const comparison = (name: "eq" | "gt" | "ge", opcode: number): Instruction =>
  instruction(`vcmp${name}fp`, VC(opcode), ["vrt", "vra", "vrb", "vectorRc"], (cpu, { vrt, vra, vrb, vectorRc }) =>
    setComparison(cpu, asVsr(vrt), f32x4[name](operand(cpu, vra), operand(cpu, vrb)), vectorRc),
  );

const powerOfTwo = (exponent: I32): F32 => f32.reinterpret(i32.shl(i32.add(exponent, SINGLE.maxExponent), 23));

const fromFixedPoint = (mnemonic: string, opcode: number, convert: (words: V128) => V128): Instruction =>
  instruction(mnemonic, VX(opcode), ["vrt", "vrb", "uim"], (cpu, { vrt, vrb, uim }) =>
    cpu.setVr(vrt, f32x4.mul(convert(cpu.vr(vrb)), f32x4.splat(powerOfTwo(i32.sub(0, uim))))),
  );

/** A NaN gives zero, and does not count as saturation. */
const toFixedPoint = (mnemonic: string, opcode: number, signed: boolean): Instruction =>
  instruction(mnemonic, VX(opcode), ["vrt", "vrb", "uim"], (cpu, { vrt, vrb, uim }) => {
    const whole = f32x4.trunc(f32x4.mul(cpu.vr(vrb), f32x4.splat(powerOfTwo(uim))));
    const lowest = signed ? -(2 ** 31) : 0;
    const outside = v128.or(f32x4.lt(whole, f32x4.splat(lowest)), f32x4.ge(whole, f32x4.splat(lowest + 2 ** 32)));
    noteSaturation(cpu, v128.anyTrue(outside));
    cpu.setVr(vrt, (signed ? i32x4.truncSatS : i32x4.truncSatU)(whole));
  });

export const VECTOR_FLOATING_POINT: Instruction[] = [
  arithmetic("vaddfp", VX(10), compute.ADD),
  arithmetic("vsubfp", VX(74), compute.SUBTRACT),
  arithmetic("vmaxfp", VX(1034), compute.MAXIMUM),
  arithmetic("vminfp", VX(1098), compute.MINIMUM),
  arithmetic("vmaddfp", VA(46), compute.multiplyAdd({ subtract: false, negate: false })),
  arithmetic("vnmsubfp", VA(47), compute.multiplyAdd({ subtract: true, negate: true })),
  arithmetic("vrfin", VX(522), compute.ROUND_IN_CURRENT_MODE),
  arithmetic("vrfiz", VX(586), compute.TRUNCATE),
  arithmetic("vrfip", VX(650), compute.CEILING),
  arithmetic("vrfim", VX(714), compute.FLOOR),
  arithmetic("vrefp", VX(266), compute.RECIPROCAL),
  arithmetic("vrsqrtefp", VX(330), compute.RECIPROCAL_ROOT),
  estimate("vexptefp", 394, (value) => 2 ** value),
  estimate("vlogefp", 458, Math.log2),

  fromFixedPoint("vcfux", 778, f32x4.convertU),
  fromFixedPoint("vcfsx", 842, f32x4.convertS),
  toFixedPoint("vctuxs", 906, false),
  toFixedPoint("vctsxs", 970, true),

  comparison("eq", 198),
  comparison("ge", 454),
  comparison("gt", 710),
  instruction("vcmpbfp", VC(966), ["vrt", "vra", "vrb", "vectorRc"], (cpu, { vrt, vra, vrb, vectorRc }) => {
    const [value, bound] = [operand(cpu, vra), operand(cpu, vrb)];
    const above = v128.andnot(repeated(32, 1 << 31), f32x4.le(value, bound));
    const outside = v128.or(above, v128.andnot(repeated(32, 1 << 30), f32x4.ge(value, f32x4.neg(bound))));
    cpu.setVr(vrt, outside);
    cpu.when(vectorRc, () => cpu.setCrField(6, i32.mul(i32.eqz(v128.anyTrue(outside)), Summary.none)));
  }),
];
