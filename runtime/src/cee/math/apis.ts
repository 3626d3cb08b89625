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

/** By the last three letters of a name. */
const SUMMARIES: Record<string, string> = {
  ABS: "Absolute value",
  ACS: "Arccosine",
  ASN: "Arcsine",
  AT2: "Arctangent of x / y, in the right quadrant",
  ATH: "Inverse hyperbolic tangent",
  ATN: "Arctangent",
  CJG: "Complex conjugate",
  COS: "Cosine",
  CSH: "Hyperbolic cosine",
  CTN: "Cotangent",
  DIM: "x - y, or 0 if that is negative",
  DVD: "x / y",
  ERC: "Complementary error function",
  ERF: "Error function",
  EXP: "e to the power x",
  FAC: "Factorial",
  GMA: "Gamma function",
  IMG: "Imaginary part",
  INT: "x without its fraction",
  LG1: "Logarithm to base 10",
  LG2: "Logarithm to base 2",
  LGM: "Logarithm of the gamma function",
  LOG: "Natural logarithm",
  MLT: "x times y",
  MOD: "Remainder of x / y, with the sign of x",
  NIN: "Nearest 32-bit integer",
  NJN: "Nearest 64-bit integer",
  NWN: "Nearest whole number",
  SGN: "x with the sign of y",
  SIN: "Sine",
  SNH: "Hyperbolic sine",
  SQT: "Square root",
  TAN: "Tangent",
  TNH: "Hyperbolic tangent",
};

const summaryOf = (name: string): string => (/XP[IJSDTE]$/.test(name) ? "x to the power y" : SUMMARIES[name.slice(-3)]);

function declare({ name, inputs, result, evaluate }: MathFunction): CeeProcedure {
  const names = inputs.length === 1 ? ["x"] : ["x", "y"];
  const operands = Object.fromEntries(names.map((operand, index) => [operand, input(DATA_TYPES[inputs[index]])]));
  const parameters = { ...operands, result: output(DATA_TYPES[result]) };
  return ceeProcedure({ summary: summaryOf(name), parameters, conditions: [] }, (given: Record<string, unknown>) => {
    const values = names.map((operand, index) =>
      inputs[index] === "I" ? BigInt(given[operand] as number) : given[operand],
    );
    const value = evaluate(values as MathValue[]);
    return { result: result === "I" ? Number(value) : value };
  });
}

export const mathApis = (): Record<string, CeeProcedure> =>
  Object.fromEntries(mathFunctions().map((definition) => [definition.name, declare(definition)]));
