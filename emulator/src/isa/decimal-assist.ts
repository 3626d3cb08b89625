/** Help for decimal arithmetic in the general registers: four bits to a digit, or three digits to a ten-bit declet. */
import { i64 } from "../wasm/operators.ts";
import { X, XO } from "./forms.ts";
import { type Instruction, instruction, routine } from "./instruction.ts";

/** IEEE 754's densely packed decimal. An 8 or a 9 needs only its last bit, and lends the other two to the rest. */
function declet(digits: number): number {
  const [first, second, third] = [8, 4, 0].map((shift) => (digits >> (shift + 1)) & 3);
  const large = ((digits >> 9) & 4) | ((digits >> 6) & 2) | ((digits >> 3) & 1);
  const [left, middle, marker] = [
    [first, second, third],
    [first, second, 4],
    [first, third, 5],
    [first, 2, 7],
    [third, second, 6],
    [second, 1, 7],
    [third, 0, 7],
    [0, 3, 7],
  ][large];
  return (left << 8) | (middle << 5) | (marker << 1) | ((digits >> 1) & 0x80) | (digits & 0x11);
}

/** When all three digits are large, a declet has these bits set, and its first two mean nothing. */
const ALL_LARGE = 0x6e;
let digitsByDeclet: number[] | undefined;

function digitsOf(bits: number): number {
  if (!digitsByDeclet) {
    digitsByDeclet = [];
    for (let number = 0; number < 1000; number++) {
      const digits = Number.parseInt(String(number), 16);
      digitsByDeclet[declet(digits)] = digits;
    }
  }
  return digitsByDeclet[(bits & ALL_LARGE) === ALL_LARGE ? bits & 0xff : bits];
}

/** Each word holds two groups of three digits at its low end. */
function conversion(mnemonic: string, opcode: number, from: number, to: number, convert: typeof declet): Instruction {
  const mask = (1 << from) - 1;
  const inWord = (word: number): number => (convert((word >>> from) & mask) << to) | convert(word & mask);
  const work = routine((registers, ra, rs) =>
    registers.setGprWords(ra, inWord(registers.gprHigh(rs)), inWord(registers.gprInt(rs))),
  );
  return instruction(mnemonic, X(31, opcode), ["ra", "rs"], (cpu, { ra, rs }) => cpu.call(work, ra, rs));
}

export const DECIMAL_ASSIST: Instruction[] = [
  conversion("cbcdtd", 314, 12, 10, declet),
  conversion("cdtbcd", 282, 10, 12, digitsOf),
  instruction("addg6s", XO(31, 74), ["rt", "ra", "rb"], (cpu, { rt, ra, rb }) => {
    const [a, b] = [cpu.gpr(ra), cpu.gpr(rb)];
    const carries = i64.or(i64.and(a, b), i64.and(i64.or(a, b), i64.xor(i64.add(a, b), -1)));
    cpu.setGpr(rt, i64.mul(i64.and(i64.shrU(i64.xor(carries, -1), 3), 0x1111_1111_1111_1111n), 6));
  }),
];
