/** Makes instruction words from the table. */
import { FIELDS, type FieldName } from "./fields.ts";
import type { Instruction } from "./instruction.ts";
import { INSTRUCTIONS } from "./table.ts";

export type FieldValues = Partial<Record<FieldName, number>>;

/** Fields that are not given are zero. */
export function encode({ encoding, operands }: Instruction, values: FieldValues): number {
  let word = encoding.pattern;
  for (const name of operands) {
    const { pieces, shift = 0 } = FIELDS[name];
    let bits = (values[name] ?? 0) >> shift;
    for (const [first, width] of pieces.toReversed()) {
      word |= (bits & ((1 << width) - 1)) << (32 - first - width);
      bits >>= width;
    }
  }
  return word >>> 0;
}

/** The word for a mnemonic of the table, with its operands in the table's order, flags included. */
export function assemble(mnemonic: string, ...operands: number[]): number {
  const entry = INSTRUCTIONS.find((candidate) => candidate.mnemonic === mnemonic);
  if (!entry) throw new Error(`no instruction is called ${mnemonic}`);
  return encode(entry, Object.fromEntries(operands.map((value, index) => [entry.operands[index], value])));
}
