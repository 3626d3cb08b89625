/** The constants and macros of `<math.h>`, and the functions that stand behind those macros in AIX's own header. */
import type { GuestThread } from "@pase/kernel";
import { binary64, signBit } from "@pase/math";
import {
  type CType,
  type CVariable,
  cConstants,
  cFunction,
  cSource,
  cVariable,
  double,
  float,
  int,
} from "../declare/index.ts";

export const mathematicalConstants = cConstants({
  M_E: String(Math.E),
  M_LOG2E: String(Math.LOG2E),
  M_LOG10E: String(Math.LOG10E),
  M_LN2: String(Math.LN2),
  M_LN10: String(Math.LN10),
  M_PI: String(Math.PI),
  M_PI_2: String(Math.PI / 2),
  M_PI_4: String(Math.PI / 4),
  M_1_PI: String(1 / Math.PI),
  M_2_PI: String(2 / Math.PI),
  M_2_SQRTPI: String(2 / Math.sqrt(Math.PI)),
  M_SQRT2: String(Math.SQRT2),
  M_SQRT1_2: String(Math.SQRT1_2),
  HUGE_VAL: "__builtin_huge_val()",
  HUGE_VALF: "__builtin_huge_valf()",
  HUGE_VALL: "__builtin_huge_vall()",
  INFINITY: "(__builtin_inff())",
  NAN: '(__builtin_nanf(""))',
  MAXFLOAT: "__FLT_MAX__",
  FP_ILOGB0: "(-__INT_MAX__ - 1)",
  FP_ILOGBNAN: "__INT_MAX__",
  FP_FAST_FMA: 1,
  FP_FAST_FMAF: 1,
  FP_FAST_FMAL: 1,
  MATH_ERRNO: 1,
  MATH_ERREXCEPT: 2,
  math_errhandling: "(MATH_ERRNO | MATH_ERREXCEPT)",
});

/** Each negative class is one more than its positive one. */
export const classNames = cConstants({
  FP_PLUS_NORM: 0,
  FP_MINUS_NORM: 1,
  FP_PLUS_ZERO: 2,
  FP_MINUS_ZERO: 3,
  FP_PLUS_INF: 4,
  FP_MINUS_INF: 5,
  FP_PLUS_DENORM: 6,
  FP_MINUS_DENORM: 7,
  FP_SNAN: 8,
  FP_QNAN: 9,
  FP_NORMAL: "FP_PLUS_NORM",
  FP_ZERO: "FP_PLUS_ZERO",
  FP_INFINITE: "FP_PLUS_INF",
  FP_SUBNORMAL: "FP_PLUS_DENORM",
  FP_NAN: "FP_QNAN",
});

const TESTS = ["isfinite", "isinf", "isnan", "isnormal", "signbit"];
const COMPARISONS = ["isgreater", "isgreaterequal", "isless", "islessequal", "islessgreater", "isunordered"];

export const genericMacros = cSource(
  [
    "typedef float float_t;",
    "typedef double double_t;",
    "#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)",
    ...TESTS.map((name) => `#define ${name}(x) __builtin_${name}(x)`),
    ...COMPARISONS.map((name) => `#define ${name}(x, y) __builtin_${name}(x, y)`),
  ].join("\n"),
);

const HIDDEN = { header: null };
const QUIET_BIT = 1n << 51n;

/** A number whose first word is given, and whose other, if it has one, is 0. */
const special = (name: string, type: CType<number>, word: number): CVariable<number> =>
  cVariable(name, type, { ...HIDDEN, initialize: ({ memory }, at) => memory.setU32(at, word) });

/** What HUGE_VAL, INFINITY, NAN and their kin read. */
export const _DBLINF = special("_DBLINF", double, 0x7ff0_0000);
export const _DBLQNAN = special("_DBLQNAN", double, 0x7ff8_0000);
export const _DBLSNAN = special("_DBLSNAN", double, 0x7ff5_5555);
export const _SINFINITY = special("_SINFINITY", float, 0x7f80_0000);
export const _SQNAN = special("_SQNAN", float, 0x7fc0_0000);
export const _SSNAN = special("_SSNAN", float, 0x7f85_5555);

function classOf({ cpu }: GuestThread, { x }: { x: number }): number {
  const { FP_PLUS_NORM, FP_PLUS_ZERO, FP_PLUS_INF, FP_PLUS_DENORM, FP_SNAN, FP_QNAN } = classNames.values;
  // A number need not keep a NaN's bits, so they are read from the argument's register.
  if (Number.isNaN(x)) return cpu.fprBits(1) & QUIET_BIT ? FP_QNAN : FP_SNAN;
  const size = Math.abs(x);
  const positive =
    size === 0
      ? FP_PLUS_ZERO
      : size === Infinity
        ? FP_PLUS_INF
        : size < binary64.leastNormal
          ? FP_PLUS_DENORM
          : FP_PLUS_NORM;
  return positive + Number(signBit(x));
}

export const _class = cFunction({ x: double }, int, classOf);
/** Its prototype would take a word that C++ needs. */
const hiddenClass = cFunction({ x: double }, int, classOf, HIDDEN);

export { hiddenClass as class };

export const finite = cFunction({ x: double }, int, (_, { x }) => Number(Number.isFinite(x)));
export const unordered = cFunction({ x: double, y: double }, int, (_, { x, y }) =>
  Number(Number.isNaN(x) || Number.isNaN(y)),
);
export const isnan = cFunction({ x: double }, int, (_, { x }) => Number(Number.isNaN(x)), HIDDEN);
export const _isinf = cFunction({ x: double }, int, (_, { x }) => Number(Math.abs(x) === Infinity), HIDDEN);
export const [isinf, _isinff, _isnanf] = [_isinf, _isinf, isnan];
