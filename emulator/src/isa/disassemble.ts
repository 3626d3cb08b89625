/** Writes instruction words as assembly language, from the table. */
import { decode } from "./decode.ts";
import { FIELDS, type FieldName, fieldOf } from "./fields.ts";
import { type Spelling, simplified } from "./simplified-mnemonics.ts";

export interface DisassemblyOptions {
  /** Names the target of a branch. The default is its address in hexadecimal. */
  readonly label?: (target: bigint) => string;
  /** The width at which addresses wrap. The default is 64. */
  readonly bits?: 32 | 64;
  /** False spells every instruction in its general form: `addi r3, 0, 1` and not `li r3, 1`. */
  readonly simplify?: boolean;
}

export interface Disassembly {
  /** `.long` for a word that is no instruction. */
  readonly mnemonic: string;
  readonly operands: readonly string[];
  /** Where a branch goes, if the word itself says. */
  readonly target?: bigint;
  /** The mnemonic and the operands as one line. */
  readonly text: string;
}

const REGISTER_PREFIX = { gpr: "r", base: "r", fpr: "f", vr: "v", vsr: "vs", crField: "cr" } as const;
const CONDITION_BITS = ["lt", "gt", "eq", "so"];

function operandText(name: FieldName, value: number): string {
  const { role } = FIELDS[name];
  if (role === "crBit") return (value < 4 ? "" : `4*cr${value >> 2}+`) + CONDITION_BITS[value & 3];
  if (role === "base" && value === 0) return "0";
  return role in REGISTER_PREFIX ? REGISTER_PREFIX[role as keyof typeof REGISTER_PREFIX] + value : String(value);
}

const line = (mnemonic: string, operands: string[], target?: bigint): Disassembly => ({
  mnemonic,
  operands,
  target,
  text: operands.length > 0 ? `${mnemonic} ${operands.join(", ")}` : mnemonic,
});

export function disassemble(word: number, address = 0n, options: DisassemblyOptions = {}): Disassembly {
  const { label = (target) => `0x${target.toString(16)}`, bits = 64, simplify = true } = options;
  const entry = decode(word);
  if (!entry) return line(".long", [`0x${(word >>> 0).toString(16).padStart(8, "0")}`]);

  const fields = Object.fromEntries(entry.operands.map((name) => [name, fieldOf(FIELDS[name], word)]));
  const flags = entry.operands.filter((name) => FIELDS[name].role === "flag");
  const general: Spelling = { stem: entry.mnemonic, operands: entry.operands.filter((name) => !flags.includes(name)) };
  const { stem, operands, hint = "" } = (simplify && simplified(entry.mnemonic, fields)) || general;

  const texts: string[] = [];
  let target: bigint | undefined;
  for (const [index, operand] of operands.entries()) {
    const previous = operands[index - 1];
    if (typeof operand === "object") texts.push(operandText(operand.as, operand.value));
    else if (FIELDS[operand].role === "target") {
      target = BigInt.asUintN(bits, (fields.aa ? 0n : address) + BigInt(fields[operand]));
      texts.push(label(target));
    } else if (typeof previous === "string" && FIELDS[previous].role === "displacement") {
      texts.push(`${texts.pop()}(${operandText(operand, fields[operand])})`);
    } else texts.push(operandText(operand, fields[operand]));
  }
  const suffixes = flags.map((name) => (fields[name] ? FIELDS[name].suffix : ""));
  return line(stem + suffixes.join("") + hint, texts, target);
}
