/** The facilities beyond fixed point: those in the table, and those that are refused by name. */
import { FLOATING_POINT } from "./float/floating-point.ts";
import { FLOAT_LOAD_STORE } from "./float/load-store.ts";
import { FLOAT_STATUS } from "./float/status.ts";
import { VECTOR_SCALAR_FLOAT } from "./float/vector-scalar.ts";
import type { Instruction } from "./instruction.ts";
import { VECTOR_CRYPTO } from "./vector/crypto.ts";
import { VECTOR_DECIMAL } from "./vector/decimal.ts";
import { VECTOR_FLOATING_POINT } from "./vector/floating-point.ts";
import { VECTOR_INTEGER } from "./vector/integer.ts";
import { VECTOR_LOAD_STORE } from "./vector/load-store.ts";
import { VECTOR_LOGICAL } from "./vector/logical.ts";
import { VECTOR_PERMUTE } from "./vector/permute.ts";

export const FLOAT_AND_VECTOR: readonly Instruction[] = [
  ...FLOAT_LOAD_STORE,
  ...FLOATING_POINT,
  ...FLOAT_STATUS,
  ...VECTOR_SCALAR_FLOAT,
  ...VECTOR_LOAD_STORE,
  ...VECTOR_PERMUTE,
  ...VECTOR_INTEGER,
  ...VECTOR_LOGICAL,
  ...VECTOR_FLOATING_POINT,
  ...VECTOR_CRYPTO,
  ...VECTOR_DECIMAL,
];

/** From `tbegin.` to `trechkpt.`, the extended opcodes of primary opcode 31 step by 32. */
const FIRST_TRANSACTIONAL = 654;

/** The facility that a word belongs to, if it is one of POWER8's that this processor leaves out. */
export function missingFacility(word: number): string | undefined {
  const primary = word >>> 26;
  const extended = (word >>> 1) & 0x3ff;
  const column = extended & 31;
  if ((primary === 59 || primary === 63) && (column === 2 || column === 3)) return "decimal floating point";
  if (primary === 31 && column === (FIRST_TRANSACTIONAL & 31) && extended >= FIRST_TRANSACTIONAL) {
    return "transactional memory";
  }
  return undefined;
}
