import { erf, erfc, gamma, isOrdinary, logGamma, precise, roundHalfAway } from "@pase/math";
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

type Check = (x: number) => void;

function nearestInteger(x: number): bigint {
  refuse(Number.isNaN(x), "CEE2103");
  refuse(!Number.isFinite(x), "CEE2023");
  return BigInt(roundHalfAway(x));
}

function wholePower(x: number, n: bigint): number {
  if (isOrdinary(x)) return precise.wholePower({ real: x, imaginary: 0 }, n).real;
  return n === 0n ? 1 : x ** (Math.sign(Number(n)) * (n % 2n === 0n ? 2 : 1));
}

export function realFunctions(precision: Precision): MathFunction[] {
  const { real: type, format } = precision;
  const unary = (code: string, compute: (x: number) => number, ...checks: Check[]) =>
    define(code, [type], type, (x) => {
      for (const check of checks) check(x);
      return compute(x);
    });
  const binary = (code: string, compute: (x: number, y: number) => number) => define(code, [type, type], type, compute);

  const unit: Check = (x) => refuseAbove(Math.abs(x), 1, format, "CEE2016");
  const angle: Check = (x) => refuseAbove(Math.abs(x), GREATEST_ANGLE, format, "CEE2017");
  const hyperbolic: Check = (x) => refuseAbove(Math.abs(x), precision.greatestCosh, format, "CEE2016");
  const positive: Check = (x) => refuse(x <= 0, "CEE2012");
  const upTo = (limit: number) => (x: number) =>
    refuse(x <= 0 || x > format.narrow(limit), "CEE2005", `above 0, up to ${limit}`);
  /** Too near is within the type's epsilon of a pole. The pole at zero is exact, so only overflow counts there. */
  const offPole = (compute: (x: number) => number) => (x: number) => {
    const result = compute(x);
    refuse(Math.abs(result) > (Math.abs(x) < 1 ? format.greatest : 2 ** (format.precision - 1)), "CEE2002");
    return result;
  };
  const keptNormal = (result: number, x: number, y: number) => {
    if (isOrdinary(x) && Number.isFinite(y)) refuseUnderflow(result, format);
    return result;
  };

  return [
    unary("ABS", Math.abs),
    unary("ACS", Math.acos, unit),
    unary("ASN", Math.asin, unit),
    unary("ATH", precise.atanh, unit, (x) => refuse(Math.abs(x) === 1, "CEE2017", 1)),
    unary("ATN", Math.atan),
    unary("COS", Math.cos, angle),
    unary("CSH", precise.cosh, hyperbolic),
    unary("CTN", offPole(precise.cotangent), angle),
    unary("ERC", erfc),
    unary("ERF", erf),
    unary(
      "EXP",
      Math.exp,
      (x) => refuseAbove(x, precision.greatestExp, format, "CEE2011"),
      (x) => refuse(x < format.narrow(precision.leastExp), "CEE2102", precision.leastExp),
    ),
    unary("GMA", gamma, upTo(precision.greatestGamma)),
    unary("INT", Math.trunc),
    unary("LG1", precise.log10, positive),
    unary("LG2", precise.log2, positive),
    unary("LGM", logGamma, upTo(precision.greatestLogGamma)),
    unary("LOG", Math.log, positive),
    unary("NWN", roundHalfAway),
    unary("SIN", Math.sin, angle),
    unary("SNH", precise.sinh, hyperbolic),
    unary("SQT", Math.sqrt, (x) => refuse(x < 0, "CEE2010")),
    unary("TAN", offPole(Math.tan), angle),
    unary("TNH", precise.tanh),
    define("NIN", [type], "I", nearestInteger),
    define("NJN", [type], "J", nearestInteger),
    binary("AT2", (y, x) => {
      refuse(Math.abs(x) === Math.abs(y) && !isOrdinary(x), "CEE2014");
      return precise.atan2(y, x);
    }),
    binary("DIM", (x, y) => (x <= y ? 0 : x - y)),
    binary("MOD", (x, y) => {
      refuse(y === 0, "CEE2026");
      return x % y;
    }),
    binary("SGN", (x, y) => (y < 0 ? -Math.abs(x) : Math.abs(x))),
    binary(`XP${type}`, (x, y) => {
      refuse(x === 0 && y < 0, "CEE2006");
      refuse(x < 0 && y > Math.floor(y), "CEE2020");
      return keptNormal(precise.power(x, y), x, y);
    }),
    ...INTEGER_TYPES.map((exponent) =>
      define(`XP${exponent}`, [type, exponent], type, (x, n) => {
        refuse(x === 0 && n < 0n, "CEE2004");
        return keptNormal(wholePower(x, n), x, Number(n));
      }),
    ),
  ];
}
