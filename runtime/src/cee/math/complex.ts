import { type Complex, complex, hypotenuse, isOrdinary, precise } from "@pase/math";
import { refuse } from "../failure.ts";
import {
  define,
  GREATEST_ANGLE,
  INTEGER_TYPES,
  type MathFunction,
  type Precision,
  refuseAbove,
  refuseUnderflow,
} from "./definition.ts";

/** Takes the real and imaginary parts. */
type Check = (x: number, y: number) => void;

const { abs } = Math;
const isZero = (z: Complex) => z.real === 0 && z.imaginary === 0;
const isFiniteNumber = (z: Complex) => Number.isFinite(z.real) && Number.isFinite(z.imaginary);
const modulus = (z: Complex) => hypotenuse(z.real, z.imaginary);

export function complexFunctions(precision: Precision): MathFunction[] {
  const { complex: type, real, format, leastExp, greatestExp, greatestCosh, greatestTanh } = precision;
  const unary = (code: string, compute: (z: Complex) => Complex, ...checks: Check[]) =>
    define(code, [type], type, (z) => {
      for (const check of checks) check(z.real, z.imaginary);
      return compute(z);
    });
  const binary = (code: string, compute: (z: Complex, w: Complex) => Complex) =>
    define(code, [type, type], type, compute);

  const circular: Check = (_, y) => refuseAbove(abs(y), greatestExp, format, "CEE2013");
  const hyperbolic: Check = (x) => refuseAbove(abs(x), greatestCosh, format, "CEE2019");
  // The manual limits the angle of only these two, and only in double precision.
  const greatestAngle = type === "E" ? GREATEST_ANGLE : Infinity;
  const sineAngle: Check = (x) => refuseAbove(abs(x), greatestAngle, format, "CEE2019");
  const expAngle: Check = (_, y) => refuseAbove(abs(y), greatestAngle, format, "CEE2013");
  const keptNormal = (result: Complex, ...factors: Complex[]) => {
    if (factors.every((z) => isFiniteNumber(z) && !isZero(z))) refuseUnderflow(result, format);
    return result;
  };

  return [
    define("ABS", [type], real, modulus),
    define("IMG", [type], real, (z) => z.imaginary),
    unary("ATH", complex.atanh, (x, y) => refuse(abs(x) === 1 && y === 0, "CEE2117")),
    unary("ATN", complex.atan, (x, y) => refuse(x === 0 && abs(y) === 1, "CEE2022")),
    unary("CJG", (z) => ({ real: z.real, imaginary: -z.imaginary })),
    unary("COS", complex.cosine, circular),
    unary("CSH", complex.cosh, hyperbolic),
    unary("EXP", complex.exp, expAngle, (x) => {
      refuseAbove(x, greatestExp, format, "CEE2009");
      refuse(x < format.narrow(leastExp), "CEE2015", leastExp);
    }),
    unary("LOG", complex.log, (x, y) => refuse(abs(x) === abs(y) && !isOrdinary(x), "CEE2018")),
    unary("SIN", complex.sine, circular, sineAngle),
    unary("SNH", complex.sinh, hyperbolic),
    unary("SQT", complex.sqrt, (x, y) => refuse(hypotenuse(x, y) + abs(x) === Infinity, "CEE2118")),
    unary("TAN", complex.tangent, (_, y) => refuse(abs(y) >= format.narrow(greatestTanh), "CEE2013", greatestTanh)),
    unary("TNH", complex.tanh, (x) => refuse(abs(x) >= format.narrow(greatestTanh), "CEE2019", greatestTanh)),
    binary("MLT", (z, w) => {
      const multiply = isFiniteNumber(z) && isFiniteNumber(w) ? precise.complexProduct : complex.multiply;
      return keptNormal(multiply(z, w), z, w);
    }),
    binary("DVD", (z, w) => {
      refuse(isZero(w), "CEE2027");
      return keptNormal(precise.complexQuotient(z, w), z, w);
    }),
    binary(`XP${type}`, (z, w) => {
      refuse(isZero(z) && w.real <= 0, "CEE2008");
      return isZero(z) ? { real: 0, imaginary: 0 } : keptNormal(precise.complexPower(z, w), z);
    }),
    ...INTEGER_TYPES.map((exponent) =>
      define(`XP${exponent}`, [type, exponent], type, (z, n) => {
        refuse(isZero(z) && n <= 0n, "CEE2008");
        return keptNormal(precise.wholePower(z, n), z);
      }),
    ),
  ];
}
