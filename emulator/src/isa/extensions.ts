/** The facilities beyond the common fixed-point instructions. */
import { DECIMAL_ASSIST } from "./decimal-assist.ts";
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

export const EXTENSIONS: readonly Instruction[] = [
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
  ...DECIMAL_ASSIST,
];
