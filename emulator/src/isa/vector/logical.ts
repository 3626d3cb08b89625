/** Vector logic, with its VSX counterpart, and the rotates, shifts and bit counts of elements. */
import { i32, i64 } from "../../wasm/operators.ts";
import { i8x16, i16x8, i32x4, v128 } from "../../wasm/simd.ts";
import { choose, type I32, type I64, type V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import { VX, XX3 } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import {
  asVsr,
  binary,
  eachElement,
  elementsOf,
  family,
  LANES,
  rearrange,
  repeated,
  unary,
  vectorOf,
  type Width,
} from "./elements.ts";

const ALL = [8, 16, 32, 64] as const;

/** `ofOneRegister` is what the operation comes to when both operands are the same, which is how moves and clears are spelt. */
function logical(
  name: string,
  vectorOpcode: number,
  vectorScalarOpcode: number,
  operation: (a: V128, b: V128) => V128,
  ofOneRegister?: (a: V128) => V128,
): Instruction[] {
  const meaning = (cpu: Builder, t: I32, a: I32, b: I32): void => {
    const [first, second] = [cpu.vsr(a), cpu.vsr(b)];
    cpu.setVsr(t, ofOneRegister && first === second ? ofOneRegister(first) : operation(first, second));
  };
  return [
    instruction(`v${name}`, VX(vectorOpcode), ["vrt", "vra", "vrb"], (cpu, { vrt, vra, vrb }) =>
      meaning(cpu, asVsr(vrt), asVsr(vra), asVsr(vrb)),
    ),
    instruction(`xxl${name}`, XX3(vectorScalarOpcode), ["xt", "xa", "xb"], (cpu, { xt, xa, xb }) =>
      meaning(cpu, xt, xa, xb),
    ),
  ];
}

type Shift = "rotl" | "shl" | "shrU" | "shrS";

function shiftAll(width: Width, how: Shift, values: V128, by: I32 | number): V128 {
  const lanes = LANES[width];
  return how === "rotl"
    ? v128.or(lanes.shl(values, by), lanes.shrU(values, i32.sub(width, by)))
    : lanes[how](values, by);
}

/** Wide elements go one at a time, and narrow ones through a barrel shifter. */
function shiftEach(width: Width, how: Shift, values: V128, counts: V128): V128 {
  if (width === 64) return eachElement(64, values, counts, i64[how]);
  if (width === 32) return eachElement(32, values, counts, (a, b) => i64.extendU(i32[how](i32.wrap(a), i32.wrap(b))));
  const lanes = LANES[width];
  let result = values;
  for (let bit = 0; 1 << bit < width; bit++) {
    const moved = shiftAll(width, how, result, 1 << bit);
    result = v128.bitselect(moved, result, lanes.ltS(lanes.shl(counts, width - 1 - bit), repeated(8, 0)));
  }
  return result;
}

/** WebAssembly shifts all lanes alike, and that is nearly always what a program asks for. */
const shift = (how: Shift) => (mnemonic: string, opcode: number, width: Width) =>
  binary(mnemonic, opcode, (values, counts) => {
    const last = rearrange(width, counts, counts, () => 128 / width - 1);
    const areAlike = i32.eqz(v128.anyTrue(v128.xor(counts, last)));
    return choose(
      areAlike,
      shiftAll(width, how, values, i32x4.extract(counts, 0)),
      shiftEach(width, how, values, counts),
    );
  });

const mapDoublewords = (vector: V128, operation: (value: I64) => I64): V128 =>
  vectorOf(64, elementsOf(64, vector).map(operation));

function countOnes(width: Width, vector: V128): V128 {
  if (width === 8) return i8x16.popcnt(vector);
  if (width === 16) return i16x8.extaddPairwiseU(countOnes(8, vector));
  return width === 32 ? i32x4.extaddPairwiseU(countOnes(16, vector)) : mapDoublewords(vector, i64.popcnt);
}

function countLeadingZeros(width: Width, vector: V128): V128 {
  if (width === 64) return mapDoublewords(vector, i64.clz);
  let smeared = vector;
  for (let by = 1; by < width; by *= 2) smeared = v128.or(smeared, LANES[width].shrU(smeared, by));
  return countOnes(width, v128.not(smeared));
}

export const VECTOR_LOGICAL: Instruction[] = [
  ...logical("and", 1028, 130, v128.and),
  ...logical("andc", 1092, 138, v128.andnot),
  ...logical("or", 1156, 146, v128.or, (a) => a),
  ...logical("xor", 1220, 154, v128.xor, () => repeated(8, 0)),
  ...logical("nor", 1284, 162, (a, b) => v128.not(v128.or(a, b))),
  ...logical("orc", 1348, 170, (a, b) => v128.or(a, v128.not(b))),
  ...logical("nand", 1412, 178, (a, b) => v128.not(v128.and(a, b))),
  ...logical("eqv", 1668, 186, (a, b) => v128.not(v128.xor(a, b))),

  ...family("vrl*", 4, ALL, shift("rotl")),
  ...family("vsl*", 260, [8, 16, 32], shift("shl")),
  shift("shl")("vsld", 1476, 64),
  ...family("vsr*", 516, [8, 16, 32], shift("shrU")),
  shift("shrU")("vsrd", 1732, 64),
  ...family("vsra*", 772, ALL, shift("shrS")),
  ...family("vclz*", 1794, ALL, (mnemonic, opcode, width) =>
    unary(mnemonic, opcode, (b) => countLeadingZeros(width, b)),
  ),
  ...family("vpopcnt*", 1795, ALL, (mnemonic, opcode, width) => unary(mnemonic, opcode, (b) => countOnes(width, b))),
];
