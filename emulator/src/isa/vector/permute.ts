/** Vector pack, unpack, merge, splat, permute, select and whole-register shift, with their VSX counterparts. */
import { i32, i64 } from "../../wasm/operators.ts";
import { i8x16, i16x8, i32x4, i64x2, ofDoubles, v128 } from "../../wasm/simd.ts";
import { type F64, type I32, select, type V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import { VA, VX, XX2, XX3, XX3Selecting, XX4 } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import {
  binary,
  bytes,
  family,
  LANES,
  noteSaturation,
  permute,
  rearrange,
  repeated,
  ternary,
  times,
  unary,
  vectorOf,
} from "./elements.ts";

type Narrow = 8 | 16 | 32;
type Wide = 16 | 32 | 64;
const HALVED = { 16: 8, 32: 16, 64: 32 } as const;
const DOUBLED = { 8: 16, 16: 32, 32: 64 } as const;

const packModulo = (width: Wide, a: V128, b: V128): V128 => rearrange(HALVED[width], a, b, (index) => 2 * index + 1);

function clamp(width: Wide, value: V128, fromSigned: boolean, toSigned: boolean): V128 {
  const limit = 1n << BigInt(HALVED[width] - +toSigned);
  const highest = repeated(width, limit - 1n);
  const { gtS, eq, shrU } = LANES[width];
  if (!fromSigned) return v128.bitselect(value, highest, eq(shrU(value, HALVED[width]), repeated(8, 0)));
  const lowest = repeated(width, toSigned ? -limit : 0);
  return v128.bitselect(highest, v128.bitselect(lowest, value, gtS(lowest, value)), gtS(value, highest));
}

const packSaturating = (fromSigned: boolean, toSigned: boolean) => (width: Wide, a: V128, b: V128, cpu: Builder) => {
  const [x, y] = [a, b].map((value) => clamp(width, value, fromSigned, toSigned));
  noteSaturation(cpu, v128.anyTrue(v128.or(v128.xor(a, x), v128.xor(b, y))));
  return packModulo(width, x, y);
};

/** The doubleword forms came later, and their opcodes are 1024 above those for words. */
function packs(
  name: string,
  opcode: number,
  pack: (width: Wide, a: V128, b: V128, cpu: Builder) => V128,
): Instruction[] {
  const declare = (mnemonic: string, code: number, width: Wide): Instruction =>
    binary(mnemonic, code, (a, b, cpu) => pack(width, a, b, cpu));
  return [...family(name, opcode, [16, 32], declare), ...family(name, opcode + 64 + 1024, [64], declare)];
}

function unpacks(name: string, opcode: number, half: "extendHighS" | "extendLowS"): Instruction[] {
  const declare = (mnemonic: string, code: number, width: Narrow): Instruction =>
    unary(mnemonic, code, LANES[DOUBLED[width]][half]);
  return [...family(name, opcode, [8, 16], declare), ...family(name, opcode + 64 + 1024, [32], declare)];
}

/** Gathers fields of each word, each given as a mask and how far left it moves. */
const moveFields = (words: V128, ...fields: [mask: number, shift: number][]): V128 =>
  fields
    .map(([mask, shift]) => (shift < 0 ? i32x4.shrU : i32x4.shl)(v128.and(words, repeated(32, mask)), Math.abs(shift)))
    .reduce((a, b) => v128.or(a, b));

/** A pixel is 1/5/5/5 bits in a halfword, and 8/8/8/8 in a word. */
const packPixels = (words: V128): V128 => moveFields(words, [0x1f8_0000, -9], [0xf800, -6], [0xf8, -3]);
const unpackPixels = (words: V128): V128 => moveFields(words, [0xff00_0000, 0], [0x7c00, 6], [0x3e0, 3], [0x1f, 0]);

function merge(width: Narrow, half: 0 | 1, a: V128, b: V128): V128 {
  const count = 128 / width;
  return rearrange(width, a, b, (index) => (index & 1) * count + (half * count) / 2 + (index >> 1));
}

const merges = (name: string, opcode: number, half: 0 | 1): Instruction[] =>
  family(name, opcode, [8, 16, 32], (mnemonic, code, width) =>
    binary(mnemonic, code, (a, b) => merge(width, half, a, b)),
  );

const ELEMENT_NUMBER = { 8: "uim4", 16: "uim3", 32: "uim2" } as const;

function splat(mnemonic: string, opcode: number, width: Narrow): Instruction {
  const element = ELEMENT_NUMBER[width];
  return instruction(mnemonic, VX(opcode), ["vrt", "vrb", element], (cpu, fields) => {
    const source = cpu.vr(fields.vrb);
    cpu.setVr(
      fields.vrt,
      rearrange(width, source, source, () => fields[element]),
    );
  });
}

const splatImmediate = (mnemonic: string, opcode: number, width: Narrow): Instruction =>
  instruction(mnemonic, VX(opcode), ["vrt", "sim"], (cpu, { vrt, sim }) => cpu.setVr(vrt, LANES[width].splat(sim)));

const lastByte = (vector: V128): I32 => i8x16.extract(vector, 0);

/** A swizzle gives zero for a lane that is out of range. */
const shiftOctets = (a: V128, b: V128, move: typeof i8x16.add): V128 =>
  i8x16.swizzle(
    a,
    move(
      bytes((index) => 15 - index),
      i8x16.splat(i32.and(i32.shrU(lastByte(b), 3), 15)),
    ),
  );

function shiftBits(a: V128, b: V128, direction: "left" | "right"): V128 {
  const count = i32.and(lastByte(b), 7);
  const [along, across] = direction === "left" ? [i64x2.shl, i64x2.shrU] : [i64x2.shrU, i64x2.shl];
  const neighbours = rearrange(64, a, repeated(8, 0), (index) => (direction === "left" ? [1, 2] : [2, 0])[index]);
  return v128.or(along(a, count), across(across(neighbours, 1), i32.sub(63, count)));
}

function permuteBits(source: V128, indexes: V128): V128 {
  const holders = i8x16.swizzle(source, i8x16.sub(repeated(8, 15), i8x16.shrU(indexes, 3)));
  const masks = i8x16.swizzle(
    bytes((index) => 1 << (index & 7)),
    v128.and(indexes, repeated(8, 7)),
  );
  const bits = i8x16.bitmask(i8x16.eq(v128.and(holders, masks), masks));
  return i16x8.replace(repeated(8, 0), 4, bits);
}

/** Transposes the 8 × 8 bits of each doubleword: byte j gathers bit j of every byte. */
function gatherBits(source: V128): V128 {
  const columns = times(8, (bit) => i64.extendU(i8x16.bitmask(i8x16.shl(source, bit))));
  return vectorOf(8, [...columns.map((column) => i64.shrU(column, 8)), ...columns]);
}

function permuteAndXor(a: V128, b: V128, control: V128): V128 {
  const lanes = v128.not(control);
  return v128.xor(i8x16.swizzle(a, i8x16.shrU(lanes, 4)), i8x16.swizzle(b, v128.and(lanes, repeated(8, 15))));
}

const wide = (mnemonic: string, opcode: number, operation: (a: V128, b: V128) => V128): Instruction =>
  instruction(mnemonic, XX3(opcode), ["xt", "xa", "xb"], (cpu, { xt, xa, xb }) =>
    cpu.setVsr(xt, operation(cpu.vsr(xa), cpu.vsr(xb))),
  );

export const VECTOR_PERMUTE: Instruction[] = [
  ...packs("vpku*um", 14, packModulo),
  ...packs("vpku*us", 142, packSaturating(false, false)),
  ...packs("vpks*us", 270, packSaturating(true, false)),
  ...packs("vpks*ss", 398, packSaturating(true, true)),
  binary("vpkpx", 782, (a, b) => packModulo(32, packPixels(a), packPixels(b))),
  ...unpacks("vupkhs*", 526, "extendHighS"),
  ...unpacks("vupkls*", 654, "extendLowS"),
  unary("vupkhpx", 846, (b) => unpackPixels(i32x4.extendHighS(b))),
  unary("vupklpx", 974, (b) => unpackPixels(i32x4.extendLowS(b))),

  ...merges("vmrgh*", 12, 0),
  ...merges("vmrgl*", 268, 1),
  binary("vmrgew", 1932, (a, b) => rearrange(32, a, b, (index) => [0, 4, 2, 6][index])),
  binary("vmrgow", 1676, (a, b) => rearrange(32, a, b, (index) => [1, 5, 3, 7][index])),
  ...family("vsplt*", 524, [8, 16, 32], splat),
  ...family("vspltis*", 780, [8, 16, 32], splatImmediate),

  ternary("vperm", 43, permute),
  ternary("vpermxor", 45, permuteAndXor),
  ternary("vsel", 42, (a, b, mask) => v128.bitselect(b, a, mask)),
  binary("vbpermq", 1356, permuteBits),
  unary("vgbbd", 1292, gatherBits),
  binary("vsl", 452, (a, b) => shiftBits(a, b, "left")),
  binary("vsr", 708, (a, b) => shiftBits(a, b, "right")),
  binary("vslo", 1036, (a, b) => shiftOctets(a, b, i8x16.sub)),
  binary("vsro", 1100, (a, b) => shiftOctets(a, b, i8x16.add)),
  instruction("vsldoi", VA(44), ["vrt", "vra", "vrb", "shb"], (cpu, { vrt, vra, vrb, shb }) =>
    cpu.setVr(
      vrt,
      rearrange(8, cpu.vr(vra), cpu.vr(vrb), (index) => i32.add(shb, index)),
    ),
  ),

  wide("xxmrghw", 18, (a, b) => merge(32, 0, a, b)),
  wide("xxmrglw", 50, (a, b) => merge(32, 1, a, b)),
  instruction("xxsel", XX4(3), ["xt", "xa", "xb", "xc"], (cpu, { xt, xa, xb, xc }) =>
    cpu.setVsr(xt, v128.bitselect(cpu.vsr(xb), cpu.vsr(xa), cpu.vsr(xc))),
  ),
  instruction("xxspltw", XX2(164), ["xt", "xb", "uim2"], (cpu, { xt, xb, uim2 }) =>
    cpu.setVsr(
      xt,
      rearrange(32, cpu.vsr(xb), cpu.vsr(xb), () => uim2),
    ),
  ),
  instruction("xxsldwi", XX3Selecting(2), ["xt", "xa", "xb", "selector"], (cpu, { xt, xa, xb, selector }) =>
    cpu.setVsr(
      xt,
      rearrange(32, cpu.vsr(xa), cpu.vsr(xb), (index) => i32.add(selector, index)),
    ),
  ),
  instruction("xxpermdi", XX3Selecting(10), ["xt", "xa", "xb", "selector"], (cpu, { xt, xa, xb, selector }) => {
    const half = (n: I32, bit: number): F64 => select(i32.and(selector, bit), cpu.vsrHalf(n, 1), cpu.vsrHalf(n, 0));
    cpu.setVsr(xt, ofDoubles(half(xb, 1), half(xa, 2)));
  }),
];
