/** The floating-point facility: moves, arithmetic, rounding, conversion and comparison. */
import { f64, i32 } from "../../wasm/operators.ts";
import { type F64, type I32, type I64, select } from "../../wasm/value.ts";
import type { FieldName } from "../fields.ts";
import { A, type Encoding, X } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import * as compute from "./computations.ts";
import { type Computation, computing, SCALAR_DOUBLE, SCALAR_SINGLE, type Work } from "./computations.ts";
import { highWord, integers, joinWords } from "./layouts.ts";
import { testing } from "./software-division.ts";
import { recording } from "./status.ts";

const SINGLE_OPCODE = 59;
const DOUBLE_OPCODE = 63;

const recorded = (mnemonic: string, encoding: Encoding, sources: FieldName[], work: Work): Instruction =>
  instruction(mnemonic, encoding, ["frt", ...sources, "rc"], (cpu, fields) =>
    recording(cpu, fields.rc, () => work(cpu, fields.frt, ...sources.map((name) => fields[name]))),
  );

const arithmetic = (mnemonic: string, opcode: number, sources: FieldName[], what: Computation): Instruction[] => [
  recorded(mnemonic, A(DOUBLE_OPCODE, opcode), sources, computing(SCALAR_DOUBLE, what)),
  recorded(`${mnemonic}s`, A(SINGLE_OPCODE, opcode), sources, computing(SCALAR_SINGLE, what)),
];

const multiplyAdd = (mnemonic: string, opcode: number, subtract: boolean, negate: boolean): Instruction[] =>
  arithmetic(mnemonic, opcode, ["fra", "frc", "frb"], compute.multiplyAdd({ subtract, negate }));

const unary = (mnemonic: string, opcode: number, work: Work, primary = DOUBLE_OPCODE): Instruction =>
  recorded(mnemonic, X(primary, opcode), ["frb"], work);

/** Moves change no more than a sign, so they treat NaNs like numbers and leave FPSCR alone. */
const moving =
  (operation: (...values: F64[]) => F64): Work =>
  (cpu, target, ...sources) =>
    cpu.setFpr(target, operation(...sources.map((source) => cpu.fpr(source))));

const toInteger = (mnemonic: string, opcode: number, bits: 32 | 64, signed: boolean): Instruction[] => [
  unary(mnemonic, opcode, compute.toInteger(SCALAR_DOUBLE, integers(1, bits, signed), "rounding")),
  unary(`${mnemonic}z`, opcode + 1, compute.toInteger(SCALAR_DOUBLE, integers(1, bits, signed), "truncating")),
];

const fromInteger = (mnemonic: string, opcode: number, signed: boolean): Instruction[] => [
  unary(mnemonic, opcode, compute.toFloat(integers(1, 64, signed), SCALAR_DOUBLE)),
  unary(`${mnemonic}s`, opcode, compute.toFloat(integers(1, 64, signed), SCALAR_SINGLE), SINGLE_OPCODE),
];

const toCondition = (mnemonic: string, opcode: number, sources: FieldName[], work: Work): Instruction =>
  instruction(mnemonic, X(DOUBLE_OPCODE, opcode), ["bf", ...sources], (cpu, fields) =>
    work(cpu, fields.bf, ...sources.map((name) => fields[name])),
  );

const merge = (mnemonic: string, opcode: number, word: (bits: I64) => I32): Instruction =>
  instruction(mnemonic, X(DOUBLE_OPCODE, opcode), ["frt", "fra", "frb"], (cpu, { frt, fra, frb }) =>
    cpu.setFprBits(frt, joinWords(word(cpu.fprBits(fra)), word(cpu.fprBits(frb)))),
  );

export const FLOATING_POINT: Instruction[] = [
  unary(
    "fmr",
    72,
    moving((b) => b),
  ),
  unary("fneg", 40, moving(f64.neg)),
  unary("fabs", 264, moving(f64.abs)),
  unary(
    "fnabs",
    136,
    moving((b) => f64.neg(f64.abs(b))),
  ),
  recorded(
    "fcpsgn",
    X(DOUBLE_OPCODE, 8),
    ["fra", "frb"],
    moving((a, b) => f64.copysign(b, a)),
  ),
  recorded(
    "fsel",
    A(DOUBLE_OPCODE, 23),
    ["fra", "frc", "frb"],
    moving((a, c, b) => select(f64.ge(a, 0), c, b)),
  ),
  merge("fmrgew", 966, highWord),
  merge("fmrgow", 838, i32.wrap),

  ...arithmetic("fadd", 21, ["fra", "frb"], compute.ADD),
  ...arithmetic("fsub", 20, ["fra", "frb"], compute.SUBTRACT),
  ...arithmetic("fmul", 25, ["fra", "frc"], compute.MULTIPLY),
  ...arithmetic("fdiv", 18, ["fra", "frb"], compute.DIVIDE),
  ...arithmetic("fsqrt", 22, ["frb"], compute.SQUARE_ROOT),
  ...arithmetic("fre", 24, ["frb"], compute.RECIPROCAL),
  ...arithmetic("frsqrte", 26, ["frb"], compute.RECIPROCAL_ROOT),
  ...multiplyAdd("fmadd", 29, false, false),
  ...multiplyAdd("fmsub", 28, true, false),
  ...multiplyAdd("fnmadd", 31, false, true),
  ...multiplyAdd("fnmsub", 30, true, true),

  unary("frsp", 12, compute.changingFormat(SCALAR_DOUBLE, SCALAR_SINGLE)),
  unary("frin", 392, computing(SCALAR_DOUBLE, compute.ROUND_HALF_AWAY)),
  unary("friz", 424, computing(SCALAR_DOUBLE, compute.TRUNCATE)),
  unary("frip", 456, computing(SCALAR_DOUBLE, compute.CEILING)),
  unary("frim", 488, computing(SCALAR_DOUBLE, compute.FLOOR)),
  ...toInteger("fctiw", 14, 32, true),
  ...toInteger("fctiwu", 142, 32, false),
  ...toInteger("fctid", 814, 64, true),
  ...toInteger("fctidu", 942, 64, false),
  ...fromInteger("fcfid", 846, true),
  ...fromInteger("fcfidu", 974, false),

  toCondition("fcmpu", 0, ["fra", "frb"], compute.comparing(false)),
  toCondition("fcmpo", 32, ["fra", "frb"], compute.comparing(true)),
  toCondition("ftdiv", 128, ["fra", "frb"], testing(SCALAR_DOUBLE, "divide")),
  toCondition("ftsqrt", 160, ["frb"], testing(SCALAR_DOUBLE, "squareRoot")),
];
