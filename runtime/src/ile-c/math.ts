import {
  besselJ,
  besselY,
  copySign,
  erf,
  erfc,
  exponentOf,
  hypotenuse,
  isOrdinary,
  logGamma,
  power,
  precise,
  scale,
} from "@pase/math";
import type { Call } from "../calls/call.ts";
import { procedure } from "../calls/declarations.ts";
import { output, result } from "../calls/parameters.ts";
import { float8, int4 } from "../data/types.ts";
import { failWith } from "./errno.ts";
import { double, int, routine } from "./routine.ts";

/** A NaN from numbers is a domain error, and an infinity from finite ones a range error. */
function checked(call: Call, answer: number, ...operands: number[]): number {
  if (Number.isFinite(answer) || !operands.every(Number.isFinite)) return answer;
  return failWith(call, Number.isNaN(answer) ? "EDOM" : "ERANGE", answer);
}

const UNARY: Record<string, (x: number) => number> = {
  ...{ acos: Math.acos, asin: Math.asin, atan: Math.atan, cos: Math.cos, sin: Math.sin, tan: Math.tan },
  ...{ cosh: precise.cosh, sinh: precise.sinh, tanh: precise.tanh, exp: Math.exp, log: Math.log, log10: precise.log10 },
  ...{ sqrt: Math.sqrt, ceil: Math.ceil, floor: Math.floor, fabs: Math.abs, erf, erfc, gamma: logGamma },
  ...{ j0: (x) => besselJ(0, x), j1: (x) => besselJ(1, x), y0: (x) => besselY(0, x), y1: (x) => besselY(1, x) },
};

const BINARY: Record<string, (x: number, y: number) => number> = {
  atan2: Math.atan2,
  fmod: (x, y) => x % y,
  hypot: hypotenuse,
  pow: power,
};

export const MATH_ROUTINES = {
  ...Object.fromEntries(
    Object.entries(UNARY).map(([name, apply]) => [
      name,
      routine({ x: double }, float8, ({ x }, call) => checked(call, apply(x), x)),
    ]),
  ),
  ...Object.fromEntries(
    Object.entries(BINARY).map(([name, apply]) => [
      name,
      routine({ x: double, y: double }, float8, ({ x, y }, call) => checked(call, apply(x, y), x, y)),
    ]),
  ),
  jn: routine({ order: int, x: double }, float8, ({ order, x }, call) => checked(call, besselJ(order, x), x)),
  yn: routine({ order: int, x: double }, float8, ({ order, x }, call) => checked(call, besselY(order, x), x)),
  ldexp: routine({ x: double, exponent: int }, float8, ({ x, exponent }, call) => checked(call, scale(x, exponent), x)),
  frexp: procedure({ x: double, exponent: output(int4), result: result(float8) }, ({ x }) => {
    const exponent = isOrdinary(x) ? exponentOf(x) + 1 : 0;
    return { exponent, result: scale(x, -exponent) };
  }),
  modf: procedure({ x: double, whole: output(float8), result: result(float8) }, ({ x }) => ({
    whole: Math.trunc(x),
    result: copySign(Math.abs(x) === Infinity ? 0 : x % 1, x),
  })),
};
