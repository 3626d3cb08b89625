/** Vector integer arithmetic and comparison. */
import { i32, i64 } from "../../wasm/operators.ts";
import { i16x8, i32x4, i64x2, v128 } from "../../wasm/simd.ts";
import type { I32, I64, V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import { VC } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import {
  asVsr,
  binary,
  elementsOf,
  family,
  LANES,
  LETTER,
  noteSaturation,
  repeated,
  saturate,
  setComparison,
  signBits,
  ternary,
  times,
  vectorOf,
  type Width,
} from "./elements.ts";

type Narrow = 8 | 16 | 32;
const NARROW = [8, 16, 32] as const;
const ALL = [8, 16, 32, 64] as const;
const DOUBLED = { 8: 16, 16: 32, 32: 64 } as const;

const binaries = <W extends Width>(
  name: string,
  opcode: number,
  widths: readonly W[],
  operation: (width: W, a: V128, b: V128, cpu: Builder) => V128,
): Instruction[] =>
  family(name, opcode, widths, (mnemonic, code, width) =>
    binary(mnemonic, code, (a, b, cpu) => operation(width, a, b, cpu)),
  );

/** The signed family's opcodes are 256 above the unsigned one's. `name` has a `?` for the `u` or `s`. */
const bothSigns = <W extends Width>(
  name: string,
  opcode: number,
  widths: readonly W[],
  operation: (width: W, signed: boolean, a: V128, b: V128, cpu: Builder) => V128,
): Instruction[] =>
  [false, true].flatMap((signed) =>
    binaries(name.replace("?", signed ? "s" : "u"), opcode + 256 * +signed, widths, (width, ...rest) =>
      operation(width, signed, ...rest),
    ),
  );

function isGreater(width: Width, signed: boolean, a: V128, b: V128): V128 {
  if (signed) return LANES[width].gtS(a, b);
  return width === 64 ? i64x2.gtS(v128.xor(a, signBits(64)), v128.xor(b, signBits(64))) : LANES[width].gtU(a, b);
}

function maximum(width: Width, signed: boolean, a: V128, b: V128): V128 {
  return width === 64
    ? v128.bitselect(a, b, isGreater(64, signed, a, b))
    : LANES[width][signed ? "maxS" : "maxU"](a, b);
}

function minimum(width: Width, signed: boolean, a: V128, b: V128): V128 {
  return width === 64
    ? v128.bitselect(b, a, isGreater(64, signed, a, b))
    : LANES[width][signed ? "minS" : "minU"](a, b);
}

/** (a + b + 1) ÷ 2, without the bit that the sum would need. */
function average(width: Narrow, signed: boolean, a: V128, b: V128): V128 {
  const { sub, shrS, shrU } = LANES[width];
  return sub(v128.or(a, b), (signed ? shrS : shrU)(v128.xor(a, b), 1));
}

const saturating = (operator: "add" | "sub") => (width: Narrow, signed: boolean, a: V128, b: V128, cpu: Builder) => {
  const { gtU, shrS, [operator]: operate } = LANES[width];
  const modular = operate(a, b);
  const adds = operator === "add";
  const mayOverflow = adds ? v128.not(v128.xor(a, b)) : v128.xor(a, b);
  const signedOverflow = shrS(v128.and(mayOverflow, v128.xor(a, modular)), width - 1);
  const overflow = signed ? signedOverflow : adds ? gtU(a, modular) : gtU(b, a);
  const limit = signed ? v128.xor(shrS(modular, width - 1), signBits(width)) : repeated(8, adds ? -1 : 0);
  noteSaturation(cpu, v128.anyTrue(overflow));
  return v128.bitselect(limit, modular, overflow);
};

/** The even or the odd elements, each widened into the place of its pair. */
export function widened(width: Narrow, signed: boolean, parity: "even" | "odd", vector: V128): V128 {
  const { shl, shrS, shrU } = LANES[DOUBLED[width]];
  return (signed ? shrS : shrU)(parity === "even" ? vector : shl(vector, width), width);
}

const products = (parity: "even" | "odd") => (width: Narrow, signed: boolean, a: V128, b: V128) =>
  LANES[DOUBLED[width]].mul(widened(width, signed, parity, a), widened(width, signed, parity, b));

/** Adds to each word of `c` the products of the elements of `a` and `b` that lie in that word. */
function multiplySum(width: 8 | 16, aSigned: boolean, bSigned: boolean) {
  return (a: V128, b: V128, c: V128): V128 =>
    (["even", "odd"] as const).reduce((total, parity) => {
      const product = LANES[DOUBLED[width]].mul(widened(width, aSigned, parity, a), widened(width, bSigned, parity, b));
      const words = width === 16 ? product : (aSigned ? i32x4.extaddPairwiseS : i32x4.extaddPairwiseU)(product);
      return i32x4.add(total, words);
    }, c);
}

/** Adds each run of `terms` to the last of the words of `start` that it lies over, and clears the other words. */
function sumAcross(cpu: Builder, terms: I64[], start: V128, runs: number, signed: boolean): V128 {
  const words = elementsOf(32, start, signed);
  const [wordsInRun, termsInRun] = [4 / runs, terms.length / runs];
  const totals = times(runs, (run) =>
    terms
      .slice(run * termsInRun, (run + 1) * termsInRun)
      .reduce((total, term) => i64.add(total, term), words[(run + 1) * wordsInRun - 1]),
  );
  const padding = times(wordsInRun - 1, () => i64.of(0));
  return vectorOf(
    32,
    saturate(cpu, 32, signed, totals).flatMap((total) => [...padding, total]),
  );
}

const sum = (mnemonic: string, opcode: number, width: Narrow, runs: number, signed: boolean): Instruction =>
  binary(mnemonic, opcode, (a, b, cpu) => sumAcross(cpu, elementsOf(width, a, signed), b, runs, signed));

function halfwordProducts(a: V128, b: V128, signed: boolean): I64[] {
  const factors = elementsOf(16, b, signed);
  return elementsOf(16, a, signed).map((element, index) => i64.mul(element, factors[index]));
}

const multiplyHighAndAdd = (rounding: number) => (a: V128, b: V128, c: V128, cpu: Builder) => {
  const addends = elementsOf(16, c, true);
  const highs = halfwordProducts(a, b, true).map((product) => i64.shrS(i64.add(product, rounding), 15));
  return vectorOf(
    16,
    saturate(
      cpu,
      16,
      true,
      highs.map((high, index) => i64.add(high, addends[index])),
    ),
  );
};

function addWithCarry(a: I64, b: I64, carry: I32): [sum: I64, carry: I32] {
  const partial = i64.add(a, b);
  const total = i64.add(partial, i64.extendU(carry));
  return [total, i32.or(i64.ltU(partial, a), i64.ltU(total, partial))];
}

/** Subtraction adds the complement and a carry. The extended forms take that carry from the last bit of a register. */
function quadword(name: "add" | "sub", opcode: number, extendedOpcode: number): Instruction[] {
  const add = (a: V128, b: V128, carryIn: I32): { sum: V128; carry: V128 } => {
    const [aHigh, aLow] = elementsOf(64, a);
    const [bHigh, bLow] = elementsOf(64, name === "add" ? b : v128.not(b));
    const [low, middle] = addWithCarry(aLow, bLow, carryIn);
    const [high, carry] = addWithCarry(aHigh, bHigh, middle);
    return { sum: vectorOf(64, [high, low]), carry: vectorOf(64, [i64.of(0), i64.extendU(carry)]) };
  };
  const lastBit = (c: V128): I32 => i32.and(i32x4.extract(c, 0), 1);
  return [
    binary(`v${name}uqm`, opcode, (a, b) => add(a, b, i32.of(+(name === "sub"))).sum),
    binary(`v${name}cuq`, opcode + 64, (a, b) => add(a, b, i32.of(+(name === "sub"))).carry),
    ternary(`v${name}euqm`, extendedOpcode, (a, b, c) => add(a, b, lastBit(c)).sum),
    ternary(`v${name}ecuq`, extendedOpcode + 1, (a, b, c) => add(a, b, lastBit(c)).carry),
  ];
}

/** The doubleword forms came later, and their opcodes are one further on. */
const comparisons = (stem: string, opcode: number, test: (width: Width, a: V128, b: V128) => V128): Instruction[] =>
  ALL.map((width, index) =>
    instruction(
      stem + LETTER[width],
      VC(opcode + 64 * index + +(width === 64)),
      ["vrt", "vra", "vrb", "vectorRc"],
      (cpu, { vrt, vra, vrb, vectorRc }) =>
        setComparison(cpu, asVsr(vrt), test(width, cpu.vr(vra), cpu.vr(vrb)), vectorRc),
    ),
  );

export const VECTOR_INTEGER: Instruction[] = [
  ...binaries("vaddu*m", 0, ALL, (width, a, b) => LANES[width].add(a, b)),
  ...binaries("vsubu*m", 1024, ALL, (width, a, b) => LANES[width].sub(a, b)),
  ...bothSigns("vadd?*s", 512, NARROW, saturating("add")),
  ...bothSigns("vsub?*s", 1536, NARROW, saturating("sub")),
  binary("vaddcuw", 384, (a, b) => i32x4.shrU(i32x4.gtU(a, v128.not(b)), 31)),
  binary("vsubcuw", 1408, (a, b) => i32x4.shrU(i32x4.geU(a, b), 31)),
  ...quadword("add", 256, 60),
  ...quadword("sub", 1280, 62),

  ...bothSigns("vmulo?*", 8, NARROW, products("odd")),
  ...bothSigns("vmule?*", 520, NARROW, products("even")),
  binary("vmuluwm", 137, i32x4.mul),
  ternary("vmhaddshs", 32, multiplyHighAndAdd(0)),
  ternary("vmhraddshs", 33, multiplyHighAndAdd(0x4000)),
  ternary("vmladduhm", 34, (a, b, c) => i16x8.add(i16x8.mul(a, b), c)),
  ternary("vmsumubm", 36, multiplySum(8, false, false)),
  ternary("vmsummbm", 37, multiplySum(8, true, false)),
  ternary("vmsumuhm", 38, multiplySum(16, false, false)),
  ternary("vmsumshm", 40, multiplySum(16, true, true)),
  ternary("vmsumuhs", 39, (a, b, c, cpu) => sumAcross(cpu, halfwordProducts(a, b, false), c, 4, false)),
  ternary("vmsumshs", 41, (a, b, c, cpu) => sumAcross(cpu, halfwordProducts(a, b, true), c, 4, true)),
  sum("vsumsws", 1928, 32, 1, true),
  sum("vsum2sws", 1672, 32, 2, true),
  sum("vsum4shs", 1608, 16, 4, true),
  sum("vsum4sbs", 1800, 8, 4, true),
  sum("vsum4ubs", 1544, 8, 4, false),

  ...bothSigns("vavg?*", 1026, NARROW, average),
  ...bothSigns("vmax?*", 2, ALL, maximum),
  ...bothSigns("vmin?*", 514, ALL, minimum),
  ...comparisons("vcmpequ", 6, (width, a, b) => LANES[width].eq(a, b)),
  ...comparisons("vcmpgtu", 518, (width, a, b) => isGreater(width, false, a, b)),
  ...comparisons("vcmpgts", 774, (width, a, b) => isGreater(width, true, a, b)),
];
