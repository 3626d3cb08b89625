/** The functions of `<math.h>` whose results are approximate. They round to nearest, whatever the mode. */
import * as math from "@pase/math";
import { type CFunction, cFunction, cVariable, double, int, pointerTo } from "../declare/index.ts";
import { binary, checked, inEachPrecision, type Range, unary } from "./precisions.ts";

const NEVER_ZERO: Range = { underflows: () => true };
const ZERO_AT_ZERO: Range = { underflows: (x) => x !== 0 };
const LOGARITHMIC: Range = { isPole: () => true };

export const [sin, sinf, sinl] = unary(Math.sin, ZERO_AT_ZERO);
export const [cos, cosf, cosl] = unary(Math.cos);
export const [tan, tanf, tanl] = unary(Math.tan, ZERO_AT_ZERO);
export const [asin, asinf, asinl] = unary(Math.asin, ZERO_AT_ZERO);
export const [acos, acosf, acosl] = unary(Math.acos);
export const [atan, atanf, atanl] = unary(Math.atan, ZERO_AT_ZERO);
export const [atan2, atan2f, atan2l] = binary(Math.atan2, ZERO_AT_ZERO);

export const [sinh, sinhf, sinhl] = unary(Math.sinh, ZERO_AT_ZERO);
export const [cosh, coshf, coshl] = unary(Math.cosh);
export const [tanh, tanhf, tanhl] = unary(Math.tanh, ZERO_AT_ZERO);
export const [asinh, asinhf, asinhl] = unary(Math.asinh, ZERO_AT_ZERO);
export const [acosh, acoshf, acoshl] = unary(Math.acosh);
export const [atanh, atanhf, atanhl] = unary(Math.atanh, { ...ZERO_AT_ZERO, ...LOGARITHMIC });

export const [exp, expf, expl] = unary(Math.exp, NEVER_ZERO);
export const [exp2, exp2f, exp2l] = unary((x) => (Number.isInteger(x) ? math.scale(1, x) : 2 ** x), {
  underflows: (x, _, { leastExponent }) => !Number.isInteger(x) || x < leastExponent,
});
export const [expm1, expm1f, expm1l] = unary(Math.expm1, ZERO_AT_ZERO);
export const [log, logf, logl] = unary(Math.log, LOGARITHMIC);
export const [log10, log10f, log10l] = unary(Math.log10, LOGARITHMIC);
export const [log2, log2f, log2l] = unary(Math.log2, LOGARITHMIC);
export const [log1p, log1pf, log1pl] = unary(Math.log1p, { ...ZERO_AT_ZERO, ...LOGARITHMIC });

export const [pow, powf, powl] = binary(math.power, { ...ZERO_AT_ZERO, isPole: (x) => x === 0 });
export const [cbrt, cbrtf, cbrtl] = unary(Math.cbrt);
export const [hypot, hypotf, hypotl] = binary(math.hypotenuse, { underflows: (x, y) => x !== 0 && y !== 0 });
export const [rsqrt] = unary((x) => 1 / Math.sqrt(x), LOGARITHMIC);

export const [erf, erff, erfl] = unary(math.erf, ZERO_AT_ZERO);
export const [erfc, erfcf, erfcl] = unary(math.erfc, NEVER_ZERO);
export const [tgamma, tgammaf, tgammal] = unary(math.gamma, { ...NEVER_ZERO, isPole: math.isGammaPole });

const GAMMA_POLES: Range = { isPole: math.isGammaPole };

export const signgam = cVariable("signgam", int);

export const [lgamma, lgammaf, lgammal] = inEachPrecision((real, format) =>
  cFunction({ x: real }, real, (thread, { x }) => {
    signgam.set(thread.image, math.gammaSign(x));
    return checked(thread, format, GAMMA_POLES, math.logGamma(x), x);
  }),
);
export const gamma = lgamma;

export const lgamma_r = cFunction({ x: double, sign: pointerTo(int) }, double, (thread, { x, sign }) => {
  int.store(thread.memory, sign, math.gammaSign(x));
  return checked(thread, math.binary64, GAMMA_POLES, math.logGamma(x), x);
});

const SECOND_KIND: Range = { isPole: (x) => x === 0 };

export const [j0] = unary((x) => math.besselJ(0, x));
export const [j1] = unary((x) => math.besselJ(1, x), ZERO_AT_ZERO);
export const [y0] = unary((x) => math.besselY(0, x), SECOND_KIND);
export const [y1] = unary((x) => math.besselY(1, x), SECOND_KIND);

function ofAnyOrder(compute: (order: number, x: number) => number, range: Range): CFunction {
  return cFunction(
    { order: int, x: double },
    double,
    (thread, { order, x }) => checked(thread, math.binary64, range, compute(order, x), x),
    {
      note: "An order above a million gives EDOM.",
    },
  );
}

export const jn = ofAnyOrder(math.besselJ, ZERO_AT_ZERO);
export const yn = ofAnyOrder(math.besselY, SECOND_KIND);
