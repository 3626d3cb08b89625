import { binary32, binary64, type Complex, type FloatFormat } from "@pase/math";
import { refuse } from "../failure.ts";
import type { ConditionId } from "../messages.ts";

/** The value of each type, by the letter that stands for the type in an API's name. */
export interface MathValues {
  I: bigint;
  J: bigint;
  S: number;
  D: number;
  T: Complex;
  E: Complex;
}

export type MathType = keyof MathValues;
export type MathValue = MathValues[MathType];

export interface MathFunction {
  readonly name: string;
  readonly inputs: readonly MathType[];
  readonly result: MathType;
  /** Throws a CeeFailure for operands out of range, and for a result that its type cannot hold. */
  evaluate(operands: readonly MathValue[]): MathValue;
}

/** The types of one floating-point precision, and the limits that the manual sets for them. */
export interface Precision {
  readonly real: "S" | "D";
  readonly complex: "T" | "E";
  readonly format: FloatFormat;
  readonly leastExp: number;
  readonly greatestExp: number;
  readonly greatestCosh: number;
  readonly greatestTanh: number;
  readonly greatestGamma: number;
  readonly greatestLogGamma: number;
}

export const PRECISIONS: readonly Precision[] = [
  {
    real: "S",
    complex: "T",
    format: binary32,
    leastExp: -87.3365,
    greatestExp: 88.7228,
    greatestCosh: 89.4159,
    greatestTanh: 43.66825,
    greatestGamma: 35.04,
    greatestLogGamma: 4.085e36,
  },
  {
    real: "D",
    complex: "E",
    format: binary64,
    leastExp: -708.3964,
    greatestExp: 709.7827,
    greatestCosh: 709.7827,
    greatestTanh: 354.1982,
    greatestGamma: 171.6243,
    greatestLogGamma: 2 ** 1014,
  },
];

export const INTEGER_TYPES = ["I", "J"] as const;
export const GREATEST_ANGLE = Math.PI * 2 ** 50;

/** A limit counts as its nearest value in the operand's format. NaN is past no limit. */
export function refuseAbove(value: number, limit: number, format: FloatFormat, id: ConditionId): void {
  refuse(value > format.narrow(limit), id, limit);
}

/** For a result that cannot be zero, and so has underflowed if it is less than normal. */
export function refuseUnderflow(result: MathValue, format: FloatFormat): void {
  const isLost = partsOf(result).every((part) => Math.abs(format.narrow(part)) < format.leastNormal);
  refuse(isLost, "CEE2025");
}

export function partsOf(value: MathValue): number[] {
  return typeof value === "object" ? [value.real, value.imaginary] : [Number(value)];
}

function stored(result: MathValue, type: MathType, operands: readonly MathValue[]): MathValue {
  if (typeof result === "bigint") {
    refuse(BigInt.asIntN(type === "I" ? 32 : 64, result) !== result, "CEE2023");
    return result;
  }
  const given = operands.flatMap(partsOf);
  const parts = partsOf(result).map((type === "S" || type === "T" ? binary32 : binary64).narrow);
  refuse(given.every(Number.isFinite) && parts.some((part) => Math.abs(part) === Infinity), "CEE2024");
  refuse(!given.some(Number.isNaN) && parts.some(Number.isNaN), "CEE2103");
  return typeof result === "number" ? parts[0] : { real: parts[0], imaginary: parts[1] };
}

type Operands<Types extends readonly MathType[]> = { [Index in keyof Types]: MathValues[Types[Index]] };

/** Defines CEESx`code`, where x is the type of the first input. */
export function define<const Inputs extends readonly MathType[], Result extends MathType>(
  code: string,
  inputs: Inputs,
  result: Result,
  compute: (...operands: Operands<Inputs>) => MathValues[Result],
): MathFunction {
  return {
    name: `CEES${inputs[0]}${code}`,
    inputs,
    result,
    evaluate: (operands) => stored(compute(...(operands as Operands<Inputs>)), result, operands),
  };
}
