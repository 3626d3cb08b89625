import type { Registers } from "../registers.ts";
import type { I32 } from "../wasm/value.ts";
import type { Builder } from "./builder.ts";
import type { FieldName } from "./fields.ts";
import type { Encoding } from "./forms.ts";

/** Operand fields are constants to the translator, and are read from the word at run time by the interpreter. */
export type Operands<Name extends FieldName> = Readonly<Record<Name, I32>>;
export type Meaning<Name extends FieldName> = (cpu: Builder, operands: Operands<Name>) => void;

/** One row of the table that the decoder, disassembler, interpreter, translator and random tests all come from. */
export interface Instruction {
  readonly mnemonic: string;
  readonly encoding: Encoding;
  /** In the order that an assembler takes them; flags in the order of their suffixes. */
  readonly operands: readonly FieldName[];
  readonly meaning: Meaning<FieldName>;
}

export function instruction<const Name extends FieldName>(
  mnemonic: string,
  encoding: Encoding,
  operands: readonly Name[],
  meaning: Meaning<Name>,
): Instruction {
  return { mnemonic, encoding, operands, meaning };
}

/** Plain TypeScript that a meaning calls for rare or intricate work. It may read and write any register. */
export type RoutineBody = (
  registers: Registers,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  f: number,
) => void;
export const ROUTINE_ARGUMENTS = 6;

export interface Routine {
  readonly index: number;
}

/** Generated code names a routine by its place here. */
export const ROUTINES: RoutineBody[] = [];

/** Declares a routine. Call this while the module loads, never from inside a meaning. */
export function routine(body: RoutineBody): Routine {
  return { index: ROUTINES.push(body) - 1 };
}
