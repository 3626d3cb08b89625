import { input, output } from "../../calls/parameters.ts";
import { structure } from "../../data/composite.ts";
import { type DataType, float4, float8, int4, int8 } from "../../data/types.ts";
import { type CeeProcedure, ceeProcedure } from "../declaration.ts";
import { refuse } from "../failure.ts";
import type { MathFunction, MathType, MathValue } from "./definition.ts";
import { mathFunctions } from "./functions.ts";

/** JavaScript may quieten a signalling NaN as it loads one, so the test is of the bit in storage. */
const operand = (type: DataType<number>, quietBit: number): DataType<number> => ({
  ...type,
  read(at, encoding) {
    const value = type.read(at, encoding);
    refuse(Number.isNaN(value) && (at.space.readUnsigned(at.offset, 4) & quietBit) === 0, "CEE2101");
    return value;
  },
});

const complex = (part: DataType<number>): DataType => ({
  ...structure({ real: part, imaginary: part }),
  name: `COMPLEX${2 * part.size}`,
});

const [S, D] = [operand(float4, 1 << 22), operand(float8, 1 << 19)];
const DATA_TYPES: Record<MathType, DataType> = { I: int4, J: int8, S, D, T: complex(S), E: complex(D) };

function declare({ inputs, result, evaluate }: MathFunction): CeeProcedure {
  const names = inputs.length === 1 ? ["x"] : ["x", "y"];
  const operands = Object.fromEntries(names.map((name, index) => [name, input(DATA_TYPES[inputs[index]])]));
  const parameters = { ...operands, result: output(DATA_TYPES[result]) };
  return ceeProcedure({ summary: "A math function", parameters, conditions: [] }, (given: Record<string, unknown>) => {
    const values = names.map((name, index) => (inputs[index] === "I" ? BigInt(given[name] as number) : given[name]));
    const value = evaluate(values as MathValue[]);
    return { result: result === "I" ? Number(value) : value };
  });
}

export const mathApis = (): Record<string, CeeProcedure> =>
  Object.fromEntries(mathFunctions().map((definition) => [definition.name, declare(definition)]));
