/** What the vector chapters share. Elements and bytes are numbered as in the manual, from the most significant. */
import { i32, i64 } from "../../wasm/operators.ts";
import { i8x16, i16x8, i32x4, i64x2, v128 } from "../../wasm/simd.ts";
import { type I32, type I64, isConstant, select, type V128 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import { VA, VX } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";

/** The bits of the vector status and control register. */
export const Vscr = { saturated: 1, nonJava: 0x1_0000 } as const;

/** What the record form of a vector comparison puts in condition field 6. */
export const Summary = { all: 8, none: 2 } as const;

export type Width = 8 | 16 | 32 | 64;
export const LANES = { 8: i8x16, 16: i16x8, 32: i32x4, 64: i64x2 } as const;
export const LETTER = { 8: "b", 16: "h", 32: "w", 64: "d" } as const;

/** In a family of instructions, each wider element adds 64 to the opcode. `name` has a `*` for the width's letter. */
export function family<W extends Width>(
  name: string,
  opcode: number,
  widths: readonly W[],
  declare: (mnemonic: string, opcode: number, width: W) => Instruction,
): Instruction[] {
  return widths.map((width, index) => declare(name.replace("*", LETTER[width]), opcode + 64 * index, width));
}

export const unary = (mnemonic: string, opcode: number, operation: (b: V128) => V128): Instruction =>
  instruction(mnemonic, VX(opcode), ["vrt", "vrb"], (cpu, { vrt, vrb }) => cpu.setVr(vrt, operation(cpu.vr(vrb))));

export type Binary = (a: V128, b: V128, cpu: Builder) => V128;

export const binary = (mnemonic: string, opcode: number, operation: Binary): Instruction =>
  instruction(mnemonic, VX(opcode), ["vrt", "vra", "vrb"], (cpu, { vrt, vra, vrb }) =>
    cpu.setVr(vrt, operation(cpu.vr(vra), cpu.vr(vrb), cpu)),
  );

export const ternary = (
  mnemonic: string,
  opcode: number,
  operation: (a: V128, b: V128, c: V128, cpu: Builder) => V128,
): Instruction =>
  instruction(mnemonic, VA(opcode), ["vrt", "vra", "vrb", "vrc"], (cpu, { vrt, vra, vrb, vrc }) =>
    cpu.setVr(vrt, operation(cpu.vr(vra), cpu.vr(vrb), cpu.vr(vrc), cpu)),
  );

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** A constant, given each of its bytes. */
export const bytes = (byte: (index: number) => number): V128 => v128.of(times(16, (lane) => byte(15 - lane) & 0xff));

/** A constant with one value in every element. */
export const repeated = (width: Width, value: number | bigint): V128 =>
  bytes((index) => Number((BigInt(value) >> BigInt(width - 8 - ((8 * index) % width))) & 0xffn));

export const signBits = (width: Width): V128 => repeated(width, 1n << BigInt(width - 1));

/** Picks bytes from the 32 of `a` and `b` by the low five bits of each byte of `control`. */
export function permute(a: V128, b: V128, control: V128): V128 {
  const lanes = v128.andnot(repeated(8, 31), control);
  return v128.or(i8x16.swizzle(b, lanes), i8x16.swizzle(a, v128.xor(lanes, repeated(8, 16))));
}

/** Element `i` of the result is element `source(i)` of `a` and `b` together. A choice by constants is one shuffle. */
export function rearrange(width: Width, a: V128, b: V128, source: (index: number) => I32 | number): V128 {
  const size = width / 8;
  const picks = times(16, (byte) => i32.add(i32.mul(source(Math.floor(byte / size)), size), byte % size));
  if (picks.every(isConstant)) return i8x16.shuffle(b, a, picks.map((pick) => 31 - pick.low).reverse());
  return permute(a, b, vectorOf(8, picks.map(i64.extendU)));
}

export function elementsOf(width: Width, vector: V128, signed = false): I64[] {
  return times(128 / width, (index) => {
    const lane = 128 / width - 1 - index;
    if (width === 64) return i64x2.extract(vector, lane);
    const element = LANES[width].extract(vector, lane);
    return signed ? i64.extendS(i32.shrS(i32.shl(element, 32 - width), 32 - width)) : i64.extendU(element);
  });
}

/** Takes the low bits of each value. */
export function vectorOf(width: Width, elements: readonly I64[]): V128 {
  const [first, ...rest] = elements.toReversed();
  if (width === 64) return i64x2.replace(i64x2.splat(first), 1, rest[0]);
  const { splat, replace } = LANES[width];
  return rest.reduce((vector, element, index) => replace(vector, index + 1, i32.wrap(element)), splat(i32.wrap(first)));
}

/** Applies an operation to the unsigned elements of two vectors, one pair at a time. */
export function eachElement(width: Width, a: V128, b: V128, operation: (a: I64, b: I64) => I64): V128 {
  const others = elementsOf(width, b);
  return vectorOf(
    width,
    elementsOf(width, a).map((element, index) => operation(element, others[index])),
  );
}

export function noteSaturation(cpu: Builder, happened: I32): void {
  cpu.set("vscr", i32.or(cpu.word("vscr"), happened));
}

/** Clamps signed values to the range of an element, and notes in VSCR whether that changed any. */
export function saturate(cpu: Builder, width: 8 | 16 | 32, signed: boolean, values: readonly I64[]): I64[] {
  const lowest = signed ? -(2 ** (width - 1)) : 0;
  const highest = lowest + 2 ** width - 1;
  const clamped = values.map((value) =>
    select(i64.ltS(value, lowest), i64.of(lowest), select(i64.gtS(value, highest), i64.of(highest), value)),
  );
  noteSaturation(
    cpu,
    values.map((value, index) => i64.ne(value, clamped[index])).reduce((a, b) => i32.or(a, b)),
  );
  return clamped;
}

/** Writes the mask of a comparison to a vector-scalar register, and in a record form sums it up. */
export function setComparison(cpu: Builder, target: I32, mask: V128, record: I32): void {
  cpu.setVsr(target, mask);
  const summary = select(i8x16.allTrue(mask), i32.of(Summary.all), select(v128.anyTrue(mask), i32.of(0), Summary.none));
  cpu.when(record, () => cpu.setCrField(6, summary));
}

/** The vector registers are the last 32 vector-scalar registers. */
export const asVsr = (vr: I32): I32 => i32.add(vr, 32);
