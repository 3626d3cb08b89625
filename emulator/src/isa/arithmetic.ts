/** Fixed-point arithmetic, comparisons and traps. */
import { i32, i64 } from "../wasm/operators.ts";
import { type I32, type I64, select } from "../wasm/value.ts";
import type { Builder } from "./builder.ts";
import { A, D, X, XO } from "./forms.ts";
import { type Instruction, instruction, routine } from "./instruction.ts";
import { Halt } from "./statement.ts";

const XER_SO = 1 << 31;
const LOW_WORD = 0xffff_ffff;
const MOST_NEGATIVE = -(2n ** 63n);

/** Writes a result, and for the record forms compares it with zero in the mode's width. */
export function setResult(cpu: Builder, target: I32, value: I64, rc: I32): void {
  cpu.setGpr(target, value);
  cpu.when(rc, () => cpu.compare(0, value, i32.of(0), { unsigned: false, doubleword: +(cpu.bits === 64) }));
}

const raiseSummaryOverflow = routine((registers) => {
  registers.xer |= XER_SO;
});

function setOverflow(cpu: Builder, overflow: I32): void {
  cpu.when(i32.gtU(overflow, cpu.word("summaryOverflow")), () => cpu.call(raiseSummaryOverflow));
  cpu.set("overflow", overflow);
}

const not = (value: I64): I64 => i64.xor(value, -1);
const isNegative = (cpu: Builder, value: I64): I32 =>
  cpu.bits === 64 ? i64.ltS(value, 0) : i32.ltS(i32.wrap(value), 0);
const isBelow = (cpu: Builder, a: I64, b: I64): I32 =>
  cpu.bits === 64 ? i64.ltU(a, b) : i32.ltU(i32.wrap(a), i32.wrap(b));

interface Outcome {
  readonly value: I64;
  readonly overflow: () => I32;
  readonly carry?: I32;
}

const sumOverflows = (cpu: Builder, a: I64, b: I64, sum: I64) => (): I32 =>
  isNegative(cpu, i64.and(i64.xor(a, sum), i64.xor(b, sum)));

function add(cpu: Builder, a: I64, b: I64): Outcome {
  const value = i64.add(a, b);
  return { value, overflow: sumOverflows(cpu, a, b, value) };
}

function subtractFrom(cpu: Builder, a: I64, b: I64): Outcome {
  const value = i64.sub(b, a);
  return { value, overflow: () => sumOverflows(cpu, not(a), b, value)() };
}

function addCarrying(cpu: Builder, a: I64, b: I64): Outcome {
  const sum = add(cpu, a, b);
  return { ...sum, carry: isBelow(cpu, sum.value, a) };
}

const subtractCarrying = (cpu: Builder, a: I64, b: I64): Outcome => ({
  ...subtractFrom(cpu, a, b),
  carry: i32.eqz(isBelow(cpu, b, a)),
});

function addExtended(cpu: Builder, a: I64, b: I64): Outcome {
  const partial = i64.add(a, b);
  const value = i64.add(partial, i64.extendU(cpu.word("carry")));
  const carry = i32.or(isBelow(cpu, partial, a), isBelow(cpu, value, partial));
  return { value, carry, overflow: sumOverflows(cpu, a, b, value) };
}

const signedWord = (value: I64): I64 => i64.extend32S(value);
const unsignedWord = (value: I64): I64 => i64.extendU(i32.wrap(value));
const highWord = (value: I64): I64 => i64.shrU(value, 32);

function multiplyHighUnsigned(a: I64, b: I64): I64 {
  const [aLow, aHigh, bLow, bHigh] = [unsignedWord(a), highWord(a), unsignedWord(b), highWord(b)];
  const middle = i64.add(i64.mul(aHigh, bLow), highWord(i64.mul(aLow, bLow)));
  const other = i64.add(i64.mul(aLow, bHigh), i64.and(middle, LOW_WORD));
  return i64.add(i64.add(i64.mul(aHigh, bHigh), highWord(middle)), highWord(other));
}

function multiplyHigh(a: I64, b: I64): I64 {
  const correction = i64.add(i64.and(i64.shrS(a, 63), b), i64.and(i64.shrS(b, 63), a));
  return i64.sub(multiplyHighUnsigned(a, b), correction);
}

/** The quotient of a division that overflows is undefined. It is the dividend here, as in QEMU. */
function divide(a: I64, b: I64, signed: boolean): Outcome {
  const byZero = i64.eqz(b);
  const overflow = signed ? i32.or(byZero, i32.and(i64.eq(a, MOST_NEGATIVE), i64.eq(b, -1))) : byZero;
  return { value: (signed ? i64.divS : i64.divU)(a, select(overflow, i64.of(1), b)), overflow: () => overflow };
}

function divideWords(a: I32, b: I32, signed: boolean): Outcome {
  const byZero = i32.eqz(b);
  const overflow = signed ? i32.or(byZero, i32.and(i32.eq(a, 1 << 31), i32.eq(b, -1))) : byZero;
  const quotient = (signed ? i32.divS : i32.divU)(a, select(overflow, i32.of(1), b));
  return { value: i64.extendU(quotient), overflow: () => overflow };
}

/** The dividend is a register followed by as many zeros, which is wider than WebAssembly divides. */
const divideExtended = routine((registers, rt, ra, rb, bits, signed, oe) => {
  const view = signed ? BigInt.asIntN : BigInt.asUintN;
  const divisor = view(bits, registers.gpr(rb));
  const quotient = divisor === 0n ? undefined : (view(bits, registers.gpr(ra)) << BigInt(bits)) / divisor;
  const fits = quotient !== undefined && view(bits, quotient) === quotient;
  registers.setGpr(rt, fits ? quotient : 0n);
  if (oe) registers.xer = fits ? registers.xer & ~(1 << 30) : registers.xer | (3 << 30);
});

const recordResult = routine((registers, rt, bits) => {
  const value = BigInt.asIntN(bits, registers.gpr(rt));
  registers.setCrField(0, (value < 0n ? 8 : value > 0n ? 4 : 2) | (registers.xer >>> 31));
});

const extendedDivision = (mnemonic: string, opcode: number, bits: number, signed: boolean): Instruction =>
  instruction(mnemonic, XO(31, opcode), ["rt", "ra", "rb", "oe", "rc"], (cpu, { rt, ra, rb, oe, rc }) => {
    cpu.call(divideExtended, rt, ra, rb, bits, +signed, oe);
    cpu.when(rc, () => cpu.call(recordResult, rt, cpu.bits));
  });

function finish(cpu: Builder, { value, overflow, carry }: Outcome, rt: I32, oe: I32, rc: I32): void {
  cpu.when(oe, () => setOverflow(cpu, overflow()));
  if (carry) cpu.set("carry", carry);
  setResult(cpu, rt, value, rc);
}

type Operation = (cpu: Builder, a: I64, b: I64) => Outcome;

const arithmetic = (mnemonic: string, opcode: number, operation: Operation): Instruction =>
  instruction(mnemonic, XO(31, opcode), ["rt", "ra", "rb", "oe", "rc"], (cpu, { rt, ra, rb, oe, rc }) =>
    finish(cpu, operation(cpu, cpu.gpr(ra), cpu.gpr(rb)), rt, oe, rc),
  );

const withConstant = (mnemonic: string, opcode: number, operation: Operation, b: number): Instruction =>
  instruction(mnemonic, XO(31, opcode), ["rt", "ra", "oe", "rc"], (cpu, { rt, ra, oe, rc }) =>
    finish(cpu, operation(cpu, cpu.gpr(ra), i64.of(b)), rt, oe, rc),
  );

const withImmediate = (mnemonic: string, primary: number, operation: Operation, rc = 0): Instruction =>
  instruction(mnemonic, D(primary), ["rt", "ra", "si"], (cpu, { rt, ra, si }) =>
    finish(cpu, operation(cpu, cpu.gpr(ra), i64.extendS(si)), rt, i32.of(0), i32.of(rc)),
  );

const highProduct = (mnemonic: string, opcode: number, product: (a: I64, b: I64) => I64): Instruction =>
  instruction(mnemonic, X(31, opcode), ["rt", "ra", "rb", "rc"], (cpu, { rt, ra, rb, rc }) =>
    setResult(cpu, rt, product(cpu.gpr(ra), cpu.gpr(rb)), rc),
  );

const subtractExtended: Operation = (cpu, a, b) => addExtended(cpu, not(a), b);

const multiplyWords: Operation = (_, a, b) => {
  const value = i64.mul(signedWord(a), signedWord(b));
  return { value, overflow: () => i64.ne(value, signedWord(value)) };
};

const multiply: Operation = (_, a, b) => {
  const value = i64.mul(a, b);
  return { value, overflow: () => i64.ne(multiplyHigh(a, b), i64.shrS(value, 63)) };
};

/** TO has a bit for each relation that traps. Sign extension keeps both orders of words. */
function trap(cpu: Builder, to: I32, a: I64, b: I64): void {
  const relations = [i64.gtU, i64.ltU, i64.eq, i64.gtS, i64.ltS];
  const holds = relations.map((relation, bit) => select(i32.and(to, 1 << bit), relation(a, b), 0));
  cpu.haltIf(
    holds.reduce((either, next) => i32.or(either, next)),
    Halt.trap,
  );
}

export const ARITHMETIC: Instruction[] = [
  instruction("addi", D(14), ["rt", "ra0", "si"], (cpu, { rt, ra0, si }) => cpu.setGpr(rt, cpu.displaced(ra0, si))),
  instruction("addis", D(15), ["rt", "ra0", "si"], (cpu, { rt, ra0, si }) =>
    cpu.setGpr(rt, cpu.displaced(ra0, i32.shl(si, 16))),
  ),
  withImmediate("addic", 12, addCarrying),
  withImmediate("addic.", 13, addCarrying, 1),
  withImmediate("subfic", 8, subtractCarrying),
  withImmediate("mulli", 7, multiply),
  arithmetic("add", 266, add),
  arithmetic("addc", 10, addCarrying),
  arithmetic("adde", 138, addExtended),
  arithmetic("subf", 40, subtractFrom),
  arithmetic("subfc", 8, subtractCarrying),
  arithmetic("subfe", 136, subtractExtended),
  withConstant("addme", 234, addExtended, -1),
  withConstant("addze", 202, addExtended, 0),
  withConstant("subfme", 232, subtractExtended, -1),
  withConstant("subfze", 200, subtractExtended, 0),
  withConstant("neg", 104, subtractFrom, 0),
  arithmetic("mullw", 235, multiplyWords),
  arithmetic("mulld", 233, multiply),
  highProduct("mulhw", 75, (a, b) => highWord(i64.mul(signedWord(a), signedWord(b)))),
  highProduct("mulhwu", 11, (a, b) => highWord(i64.mul(unsignedWord(a), unsignedWord(b)))),
  highProduct("mulhd", 73, multiplyHigh),
  highProduct("mulhdu", 9, multiplyHighUnsigned),
  arithmetic("divw", 491, (_, a, b) => divideWords(i32.wrap(a), i32.wrap(b), true)),
  arithmetic("divwu", 459, (_, a, b) => divideWords(i32.wrap(a), i32.wrap(b), false)),
  arithmetic("divd", 489, (_, a, b) => divide(a, b, true)),
  arithmetic("divdu", 457, (_, a, b) => divide(a, b, false)),
  extendedDivision("divwe", 427, 32, true),
  extendedDivision("divweu", 395, 32, false),
  extendedDivision("divde", 425, 64, true),
  extendedDivision("divdeu", 393, 64, false),

  instruction("cmpi", D(11), ["bf", "l", "ra", "si"], (cpu, { bf, l, ra, si }) =>
    cpu.compare(bf, cpu.gpr(ra), si, { unsigned: false, doubleword: l }),
  ),
  instruction("cmpli", D(10), ["bf", "l", "ra", "ui"], (cpu, { bf, l, ra, ui }) =>
    cpu.compare(bf, cpu.gpr(ra), ui, { unsigned: true, doubleword: l }),
  ),
  ...[false, true].map((unsigned) =>
    instruction(
      unsigned ? "cmpl" : "cmp",
      X(31, unsigned ? 32 : 0),
      ["bf", "l", "ra", "rb"],
      (cpu, { bf, l, ra, rb }) => cpu.compare(bf, cpu.gpr(ra), cpu.gpr(rb), { unsigned, doubleword: l }),
    ),
  ),
  instruction("isel", A(31, 15), ["rt", "ra0", "rb", "bc"], (cpu, { rt, ra0, rb, bc }) =>
    cpu.setGpr(rt, select(cpu.crBit(bc), cpu.base(ra0), cpu.gpr(rb))),
  ),

  instruction("twi", D(3), ["to", "ra", "si"], (cpu, { to, ra, si }) =>
    trap(cpu, to, signedWord(cpu.gpr(ra)), i64.extendS(si)),
  ),
  instruction("tdi", D(2), ["to", "ra", "si"], (cpu, { to, ra, si }) => trap(cpu, to, cpu.gpr(ra), i64.extendS(si))),
  instruction("tw", X(31, 4), ["to", "ra", "rb"], (cpu, { to, ra, rb }) =>
    trap(cpu, to, signedWord(cpu.gpr(ra)), signedWord(cpu.gpr(rb))),
  ),
  instruction("td", X(31, 68), ["to", "ra", "rb"], (cpu, { to, ra, rb }) => trap(cpu, to, cpu.gpr(ra), cpu.gpr(rb))),
];
