/** Fixed-point logic, bit counts, rotates and shifts. */
import { i32, i64 } from "../wasm/operators.ts";
import { i8x16, i64x2 } from "../wasm/simd.ts";
import { type I32, type I64, isConstant, select } from "../wasm/value.ts";
import { setResult } from "./arithmetic.ts";
import type { Builder } from "./builder.ts";
import { D, MD, MDS, X, XS } from "./forms.ts";
import { type Instruction, instruction } from "./instruction.ts";

type Operation = (a: I64, b: I64) => I64;

const not = (value: I64): I64 => i64.xor(value, -1);

const logical = (mnemonic: string, opcode: number, operation: Operation): Instruction =>
  instruction(mnemonic, X(31, opcode), ["ra", "rs", "rb", "rc"], (cpu, { ra, rs, rb, rc }) =>
    setResult(cpu, ra, operation(cpu.gpr(rs), cpu.gpr(rb)), rc),
  );

const unrecorded = (mnemonic: string, opcode: number, operation: Operation): Instruction =>
  instruction(mnemonic, X(31, opcode), ["ra", "rs", "rb"], (cpu, { ra, rs, rb }) =>
    cpu.setGpr(ra, operation(cpu.gpr(rs), cpu.gpr(rb))),
  );

const withImmediate = (mnemonic: string, primary: number, operation: Operation, shift: number): Instruction =>
  instruction(mnemonic, D(primary), ["ra", "rs", "ui"], (cpu, { ra, rs, ui }) =>
    setResult(cpu, ra, operation(cpu.gpr(rs), i64.extendU(i32.shl(ui, shift))), i32.of(+mnemonic.endsWith("."))),
  );

const single = (mnemonic: string, opcode: number, operation: (a: I64) => I64): Instruction =>
  instruction(mnemonic, X(31, opcode), ["ra", "rs", "rc"], (cpu, { ra, rs, rc }) =>
    setResult(cpu, ra, operation(cpu.gpr(rs)), rc),
  );

const count = (mnemonic: string, opcode: number, operation: (a: I64) => I64): Instruction =>
  instruction(mnemonic, X(31, opcode), ["ra", "rs"], (cpu, { ra, rs }) => cpu.setGpr(ra, operation(cpu.gpr(rs))));

const eachWord = (value: I64, operation: (word: I32) => I32): I64 =>
  i64.or(i64.shl(i64.extendU(operation(i32.wrap(i64.shrU(value, 32)))), 32), i64.extendU(operation(i32.wrap(value))));

const LOW_BIT_OF_EACH_BYTE = 0x0101_0101_0101_0101n;

function permuteBits(indexes: I64, source: I64): I64 {
  let result = i64.of(0);
  for (let i = 0; i < 8; i++) {
    const index = i64.and(i64.shrU(indexes, 8 * i), 0xff);
    const bit = select(i64.ltU(index, 64), i64.shrU(i64.shl(source, index), 63), 0);
    result = i64.or(result, i64.shl(bit, i));
  }
  return result;
}

/** Ones from bit `begin` to bit `end`, going round when `begin` is the later. */
function mask(begin: I32, end: I32): I64 {
  const from = i64.shrU(-1, i64.extendU(begin));
  const upTo = i64.shl(-1, i64.extendU(i32.sub(63, end)));
  return select(i32.leU(begin, end), i64.and(from, upTo), i64.or(from, upTo));
}

/** `possible` are the bits that can be set in the value. */
const maskedWord = (value: I32, possible: number, bits: I64): I32 =>
  bits.low === (possible | 0) ? value : i32.and(value, bits.low);

/** A word rotates with a copy of itself above it, which only a mask that goes round lets through. */
function rotateWord(value: I32, amount: I32, mb: I32, me: I32): [masked: I64, mask: I64] {
  const bits = mask(i32.add(mb, 32), i32.add(me, 32));
  const rotated = i32.rotl(value, amount);
  const isKnown = isConstant(amount) && isConstant(bits) && mb.low <= me.low;
  if (isKnown && me.low <= 31 - amount.low)
    return [i64.extendU(maskedWord(i32.shl(value, amount), -1 << amount.low, bits)), bits];
  if (isKnown && mb.low >= 32 - amount.low)
    return [i64.extendU(maskedWord(i32.shrU(value, 32 - amount.low), -1 >>> (32 - amount.low), bits)), bits];
  const low = i64.extendU(i32.and(rotated, i32.wrap(bits)));
  return [select(i32.leU(mb, me), low, i64.or(i64.shl(i64.extendU(rotated), 32), low)), bits];
}

function insert(cpu: Builder, ra: I32, [masked, bits]: [I64, I64], rc: I32): void {
  setResult(cpu, ra, i64.or(masked, i64.and(cpu.gpr(ra), not(bits))), rc);
}

function rotate(value: I64, amount: I32, begin: I32, end: I32): [masked: I64, mask: I64] {
  const bits = mask(begin, end);
  // Compilers spell their shifts this way, and V8 does not see through it.
  if (isConstant(amount) && isConstant(bits) && amount.low > 0) {
    if (begin.low === 0 && end.low === 63 - amount.low) return [i64.shl(value, amount.low), bits];
    if (begin.low === 64 - amount.low && end.low === 63) return [i64.shrU(value, begin.low), bits];
  }
  return [i64.and(i64.rotl(value, i64.extendU(amount)), bits), bits];
}

type Bounds = (bit: I32, sh: I32) => [begin: I32, end: I32];
const clearingLeft: Bounds = (mb) => [mb, i32.of(63)];
const clearingRight: Bounds = (me) => [i32.of(0), me];
const clearingBoth: Bounds = (mb, sh) => [mb, i32.sub(63, sh)];

const rotateByImmediate = (mnemonic: string, opcode: number, bounds: Bounds): Instruction =>
  instruction(mnemonic, MD(30, opcode), ["ra", "rs", "sh6", "mb6", "rc"], (cpu, { ra, rs, sh6, mb6, rc }) =>
    setResult(cpu, ra, rotate(cpu.gpr(rs), sh6, ...bounds(mb6, sh6))[0], rc),
  );

const rotateByRegister = (mnemonic: string, opcode: number, bounds: Bounds): Instruction =>
  instruction(mnemonic, MDS(30, opcode), ["ra", "rs", "rb", "mb6", "rc"], (cpu, { ra, rs, rb, mb6, rc }) =>
    setResult(cpu, ra, rotate(cpu.gpr(rs), cpu.gprWord(rb), ...bounds(mb6, mb6))[0], rc),
  );

/** CA says that a negative number lost ones. `beyond` is a shift by 64 or more, which loses everything. */
function shiftRightAlgebraic(cpu: Builder, ra: I32, value: I64, amount: I64, beyond: I32, rc: I32): void {
  const lost = select(beyond, value, i64.and(value, not(i64.shl(-1, amount))));
  cpu.set("carry", i64.ne(i64.and(lost, i64.shrS(value, 63)), 0));
  setResult(cpu, ra, i64.shrS(value, select(beyond, i64.of(63), amount)), rc);
}

const beyondDoubleword = (amount: I64): I32 => i32.and(i32.wrap(amount), 64);
const unsignedWord = (value: I64): I64 => i64.extendU(i32.wrap(value));

export const LOGICAL: Instruction[] = [
  withImmediate("ori", 24, i64.or, 0),
  withImmediate("oris", 25, i64.or, 16),
  withImmediate("xori", 26, i64.xor, 0),
  withImmediate("xoris", 27, i64.xor, 16),
  withImmediate("andi.", 28, i64.and, 0),
  withImmediate("andis.", 29, i64.and, 16),
  logical("and", 28, i64.and),
  logical("or", 444, i64.or),
  logical("xor", 316, i64.xor),
  logical("nand", 476, (a, b) => not(i64.and(a, b))),
  logical("nor", 124, (a, b) => not(i64.or(a, b))),
  logical("eqv", 284, (a, b) => not(i64.xor(a, b))),
  logical("andc", 60, (a, b) => i64.and(a, not(b))),
  logical("orc", 412, (a, b) => i64.or(a, not(b))),
  single("extsb", 954, i64.extend8S),
  single("extsh", 922, i64.extend16S),
  single("extsw", 986, i64.extend32S),
  single("cntlzw", 26, (a) => i64.extendU(i32.clz(i32.wrap(a)))),
  single("cntlzd", 58, i64.clz),
  count("popcntb", 122, (a) => i64x2.extract(i8x16.popcnt(i64x2.splat(a)), 0)),
  count("popcntw", 378, (a) => eachWord(a, i32.popcnt)),
  count("popcntd", 506, i64.popcnt),
  count("prtyw", 154, (a) => eachWord(i64.and(a, LOW_BIT_OF_EACH_BYTE), (word) => i32.and(i32.popcnt(word), 1))),
  count("prtyd", 186, (a) => i64.and(i64.popcnt(i64.and(a, LOW_BIT_OF_EACH_BYTE)), 1)),
  unrecorded("cmpb", 508, (a, b) => i64x2.extract(i8x16.eq(i64x2.splat(a), i64x2.splat(b)), 0)),
  unrecorded("bpermd", 252, permuteBits),

  instruction("rlwinm", D(21), ["ra", "rs", "sh", "mb", "me", "rc"], (cpu, { ra, rs, sh, mb, me, rc }) =>
    setResult(cpu, ra, rotateWord(cpu.gprWord(rs), sh, mb, me)[0], rc),
  ),
  instruction("rlwnm", D(23), ["ra", "rs", "rb", "mb", "me", "rc"], (cpu, { ra, rs, rb, mb, me, rc }) =>
    setResult(cpu, ra, rotateWord(cpu.gprWord(rs), cpu.gprWord(rb), mb, me)[0], rc),
  ),
  instruction("rlwimi", D(20), ["ra", "rs", "sh", "mb", "me", "rc"], (cpu, { ra, rs, sh, mb, me, rc }) =>
    insert(cpu, ra, rotateWord(cpu.gprWord(rs), sh, mb, me), rc),
  ),
  rotateByImmediate("rldicl", 0, clearingLeft),
  rotateByImmediate("rldicr", 1, clearingRight),
  rotateByImmediate("rldic", 2, clearingBoth),
  instruction("rldimi", MD(30, 3), ["ra", "rs", "sh6", "mb6", "rc"], (cpu, { ra, rs, sh6, mb6, rc }) =>
    insert(cpu, ra, rotate(cpu.gpr(rs), sh6, ...clearingBoth(mb6, sh6)), rc),
  ),
  rotateByRegister("rldcl", 8, clearingLeft),
  rotateByRegister("rldcr", 9, clearingRight),

  // WebAssembly takes a 64-bit shift's amount modulo 64, which is what PowerPC does for a word.
  logical("slw", 24, (a, b) => unsignedWord(i64.shl(a, b))),
  logical("srw", 536, (a, b) => i64.shrU(unsignedWord(a), b)),
  logical("sld", 27, (a, b) => select(beyondDoubleword(b), i64.of(0), i64.shl(a, b))),
  logical("srd", 539, (a, b) => select(beyondDoubleword(b), i64.of(0), i64.shrU(a, b))),
  instruction("srawi", X(31, 824), ["ra", "rs", "sh", "rc"], (cpu, { ra, rs, sh, rc }) =>
    shiftRightAlgebraic(cpu, ra, i64.extend32S(cpu.gpr(rs)), i64.extendU(sh), i32.of(0), rc),
  ),
  instruction("sraw", X(31, 792), ["ra", "rs", "rb", "rc"], (cpu, { ra, rs, rb, rc }) =>
    shiftRightAlgebraic(cpu, ra, i64.extend32S(cpu.gpr(rs)), cpu.gpr(rb), i32.of(0), rc),
  ),
  instruction("sradi", XS(31, 413), ["ra", "rs", "sh6", "rc"], (cpu, { ra, rs, sh6, rc }) =>
    shiftRightAlgebraic(cpu, ra, cpu.gpr(rs), i64.extendU(sh6), i32.of(0), rc),
  ),
  instruction("srad", X(31, 794), ["ra", "rs", "rb", "rc"], (cpu, { ra, rs, rb, rc }) =>
    shiftRightAlgebraic(cpu, ra, cpu.gpr(rs), cpu.gpr(rb), beyondDoubleword(cpu.gpr(rb)), rc),
  ),
];
