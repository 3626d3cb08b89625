/**
 * Moves to and from FPSCR. Fast forms do not keep its status bits, so these start the keeping, with one exception: code
 * that only saves the register and puts it back, as Go's scheduler does at every preemption.
 */
import { ENABLES, EXCEPTIONS, FEX, FX, RN, summarize, VX, withExceptions } from "../../float/fpscr.ts";
import type { Registers } from "../../registers.ts";
import type { I32 } from "../../wasm/value.ts";
import type { Builder } from "../builder.ts";
import type { FieldName } from "../fields.ts";
import { X } from "../forms.ts";
import { type Instruction, instruction, type Routine, type RoutineBody, routine } from "../instruction.ts";

const ALL_FIELDS = 0xff;
/** A program that has read FPSCR this often without writing it back is looking at it. */
const MOST_SAVED = 256;

const fieldShift = (field: number): number => 28 - 4 * field;

/** Whatever may start the keeping runs outside translated code that assumes there is none. */
function callExactly(cpu: Builder, body: Routine, ...values: I32[]): void {
  cpu.speculate(
    () => cpu.bailIf(1),
    () => cpu.call(body, ...values),
  );
}

const copySummary = routine((registers) => {
  registers.trackFloatStatus();
  registers.setCrField(1, registers.fpscr >>> fieldShift(0));
});

/** Does the work, and in a record form then copies FX, FEX, VX and OX to condition field 1. */
export function recording(cpu: Builder, rc: I32, work: () => void): void {
  cpu.speculate(
    () => cpu.bailIf(rc),
    () => {},
  );
  work();
  cpu.speculate(
    () => {},
    () => cpu.when(rc, () => cpu.call(copySummary)),
  );
}

function move(mnemonic: string, opcode: number, names: FieldName[], body: RoutineBody): Instruction {
  const work = routine(body);
  return instruction(mnemonic, X(63, opcode), [...names, "rc"], (cpu, fields) =>
    recording(cpu, fields.rc, () => callExactly(cpu, work, ...names.map((name) => fields[name]))),
  );
}

function replaceBits(registers: Registers, mask: number, bits: number): void {
  registers.fpscr = summarize((registers.fpscr & ~mask) | (bits & mask));
}

/** Whether this value came from an `mffs` and is one that fast forms can run under. */
function takeSaved({ savedStatuses }: Registers, value: number): boolean {
  const index = value & (ENABLES | RN) ? -1 : savedStatuses.lastIndexOf(value);
  if (index >= 0) savedStatuses.splice(index, 1);
  return index >= 0;
}

const moveToCondition = routine((registers, target, source) => {
  registers.trackFloatStatus();
  registers.setCrField(target, registers.fpscr >>> fieldShift(source));
  replaceBits(registers, (15 << fieldShift(source)) & (FX | EXCEPTIONS), 0);
});

// The W bit selects FPSCR's upper word. That holds only the decimal rounding mode, which reads as zero here.
export const FLOAT_STATUS: Instruction[] = [
  move("mffs", 583, ["frt"], (registers, frt) => {
    if (!registers.keepsFloatStatus && registers.savedStatuses.push(registers.fpscr) > MOST_SAVED) {
      registers.trackFloatStatus();
    }
    registers.setFprBits(frt, BigInt(registers.fpscr));
  }),
  move("mtfsf", 711, ["flm", "frb", "wholeFpscr", "w"], (registers, flm, frb, whole, upper) => {
    const fields = whole ? ALL_FIELDS : upper ? 0 : flm;
    const value = registers.vsrWord(frb, 1) >>> 0;
    if (fields !== ALL_FIELDS || !takeSaved(registers, value)) registers.trackFloatStatus();
    let mask = 0;
    for (let field = 0; field < 8; field++) if (fields & (0x80 >> field)) mask |= 15 << fieldShift(field);
    replaceBits(registers, mask, value);
  }),
  move("mtfsfi", 134, ["fpscrField", "u", "w"], (registers, field, bits, upper) => {
    registers.trackFloatStatus();
    if (!upper) replaceBits(registers, 15 << fieldShift(field), bits << fieldShift(field));
  }),
  move("mtfsb0", 70, ["fpscrBit"], (registers, bit) => {
    registers.trackFloatStatus();
    replaceBits(registers, FX >>> bit, 0);
  }),
  move("mtfsb1", 38, ["fpscrBit"], (registers, bit) => {
    registers.trackFloatStatus();
    const mask = (FX >>> bit) & ~(FEX | VX);
    registers.fpscr = withExceptions(registers.fpscr | (mask & ~EXCEPTIONS), mask & EXCEPTIONS);
  }),
  instruction("mcrfs", X(63, 64), ["bf", "bfa"], (cpu, { bf, bfa }) => callExactly(cpu, moveToCondition, bf, bfa)),
];
