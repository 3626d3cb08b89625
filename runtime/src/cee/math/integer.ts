import { refuse } from "../failure.ts";
import { define, INTEGER_TYPES, type MathFunction } from "./definition.ts";

const magnitude = (n: bigint) => (n < 0n ? -n : n);
/** No integer type holds the factorial of this, or 2 to this. */
const TOO_MANY = 64n;

function factorial(n: bigint): bigint {
  refuse(n > TOO_MANY, "CEE2023");
  return n > 1n ? n * factorial(n - 1n) : 1n;
}

/** A negative power is truncated toward zero. */
function power(base: bigint, exponent: bigint): bigint {
  refuse(base === 0n && exponent < 0n, "CEE2003");
  if (exponent === 0n) return 1n;
  if (magnitude(base) <= 1n) return exponent % 2n === 0n ? base * base : base;
  refuse(exponent > TOO_MANY, "CEE2023");
  return exponent < 0n ? 0n : base ** exponent;
}

export const integerFunctions = (type: "I" | "J"): MathFunction[] => [
  define("ABS", [type], type, magnitude),
  define("DIM", [type, type], type, (x, y) => (x > y ? x - y : 0n)),
  define("SGN", [type, type], type, (x, y) => (y < 0n ? -magnitude(x) : magnitude(x))),
  define("MOD", [type, type], type, (x, y) => {
    refuse(y === 0n, "CEE2026");
    return x % y;
  }),
  { ...define("FAC", [type], type, factorial), name: `CEE4S${type}FAC` },
  ...INTEGER_TYPES.map((exponent) => define(`XP${exponent}`, [type, exponent], type, power)),
];
