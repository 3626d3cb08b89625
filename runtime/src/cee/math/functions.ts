import { complexFunctions } from "./complex.ts";
import { INTEGER_TYPES, type MathFunction, PRECISIONS } from "./definition.ts";
import { integerFunctions } from "./integer.ts";
import { realFunctions } from "./real.ts";

/** Every CEESx function, in every type that it has. */
export const mathFunctions = (): MathFunction[] => [
  ...INTEGER_TYPES.flatMap(integerFunctions),
  ...PRECISIONS.flatMap(realFunctions),
  ...PRECISIONS.flatMap(complexFunctions),
];
