/** Moves to and from the condition register and the special-purpose registers that a program may use. */
import { i32, i64 } from "../wasm/operators.ts";
import { choose, type I32 } from "../wasm/value.ts";
import type { Builder } from "./builder.ts";
import { type Encoding, withBits, X } from "./forms.ts";
import { type Instruction, instruction, routine } from "./instruction.ts";

const FIELD_NUMBERS = [0, 1, 2, 3, 4, 5, 6, 7];
export const [MFSPR, MFTB, MTSPR] = [339, 371, 467];

/** The two halves of a register's number are swapped in the word. */
const swapHalves = (number: number): number => ((number & 31) << 5) | ((number >> 5) & 31);
export const specialRegisterOf = (word: number): number => swapHalves(word >>> 11);
const special = (opcode: number, number: number): Encoding => withBits(X(31, opcode), 11, 10, swapHalves(number));

function readFields(cpu: Builder, rt: I32, fxm: I32): void {
  const fields = FIELD_NUMBERS.map((n) => choose(i32.and(fxm, 0x80 >> n), i32.shl(cpu.crField(n), 28 - 4 * n), 0));
  cpu.setGpr(rt, i64.extendU(fields.reduce((all, field) => i32.or(all, field))));
}

const writeFields = (mnemonic: string, one: number): Instruction =>
  instruction(mnemonic, withBits(X(31, 144), 11, 1, one), ["fxm", "rs"], (cpu, { fxm, rs }) => {
    for (const n of FIELD_NUMBERS) {
      cpu.when(i32.and(fxm, 0x80 >> n), () => cpu.setCrField(n, i32.and(i32.shrU(cpu.gprWord(rs), 28 - 4 * n), 15)));
    }
  });

const plain = (name: "lr" | "ctr" | "tar", number: number): Instruction[] => [
  instruction(`mf${name}`, special(MFSPR, number), ["rt"], (cpu, { rt }) => cpu.setGpr(rt, cpu.doubleword(name))),
  instruction(`mt${name}`, special(MTSPR, number), ["rs"], (cpu, { rs }) => cpu.set(name, cpu.gpr(rs))),
];

const setXer = routine((registers, value) => {
  registers.xer = value;
});

const takeXerFlags = routine((registers, field) => {
  registers.setCrField(field, registers.xer >>> 28);
  registers.xer &= 0x0fff_ffff;
});

/** A thread's priority and its depth of prefetching are hints, which the system may put back at any time. */
const hint = (name: string, number: number, value: bigint): Instruction[] => [
  instruction(`mf${name}`, special(MFSPR, number), ["rt"], (cpu, { rt }) => cpu.setGpr(rt, value)),
  instruction(`mt${name}`, special(MTSPR, number), ["rs"], () => {}),
];
const NORMAL_PRIORITY = 4n << 18n;

const readTimeBase = routine((registers, rt, shift) => registers.setGpr(rt, registers.timeBase() >> BigInt(shift)));

const timeBase = (mnemonic: string, number: number, shift: number): Instruction[] =>
  [MFSPR, MFTB].map((opcode) =>
    instruction(mnemonic, special(opcode, number), ["rt"], (cpu, { rt }) => cpu.call(readTimeBase, rt, shift)),
  );

export const SPECIAL_REGISTERS: Instruction[] = [
  instruction("mfcr", withBits(X(31, 19), 11, 1, 0), ["rt"], (cpu, { rt }) => readFields(cpu, rt, i32.of(0xff))),
  instruction("mfocrf", withBits(X(31, 19), 11, 1, 1), ["rt", "fxm"], (cpu, { rt, fxm }) => readFields(cpu, rt, fxm)),
  writeFields("mtcrf", 0),
  writeFields("mtocrf", 1),
  ...plain("lr", 8),
  ...plain("ctr", 9),
  ...plain("tar", 815),
  instruction("mfxer", special(MFSPR, 1), ["rt"], (cpu, { rt }) => {
    const overflows = i32.or(i32.shl(cpu.word("summaryOverflow"), 31), i32.shl(cpu.word("overflow"), 30));
    cpu.setGpr(rt, i64.extendU(i32.or(overflows, i32.or(i32.shl(cpu.word("carry"), 29), cpu.word("xerRest")))));
  }),
  instruction("mtxer", special(MTSPR, 1), ["rs"], (cpu, { rs }) => cpu.call(setXer, cpu.gprWord(rs))),
  instruction("mcrxr", X(31, 512), ["bf"], (cpu, { bf }) => cpu.call(takeXerFlags, bf)),
  ...hint("ppr", 896, NORMAL_PRIORITY << 32n),
  ...hint("ppr32", 898, NORMAL_PRIORITY),
  ...hint("udscr", 3, 0n),
  instruction("mfvrsave", special(MFSPR, 256), ["rt"], (cpu, { rt }) =>
    cpu.setGpr(rt, i64.extendU(cpu.word("vrsave"))),
  ),
  instruction("mtvrsave", special(MTSPR, 256), ["rs"], (cpu, { rs }) => cpu.set("vrsave", cpu.gprWord(rs))),
  ...timeBase("mftb", 268, 0),
  ...timeBase("mftbu", 269, 32),
];
