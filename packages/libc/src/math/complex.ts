import { type Complex, complex, hypotenuse } from "@pase/math";
import { cFunction, complexOf, cSource, type Complex as Pair } from "../declare/index.ts";
import { type Family, inEachPrecision } from "./precisions.ts";

export const macros = cSource(`#define complex _Complex
#define _Complex_I (__extension__ 1.0iF)
#define I _Complex_I
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))`);

const fromPair = ({ re, im }: Pair): Complex => complex.complex(re, im);
const toPair = ({ real, imaginary }: Complex): Pair => ({ re: real, im: imaginary });

const toReal = (compute: (z: Pair) => number): Family =>
  inEachPrecision((real) => cFunction({ z: complexOf(real) }, real, (_, { z }) => compute(z)));

const toComplex = (compute: (z: Complex) => Complex): Family =>
  inEachPrecision((real) => {
    const type = complexOf(real);
    return cFunction({ z: type }, type, (_, { z }) => toPair(compute(fromPair(z))));
  });

export const [creal, crealf, creall] = toReal(({ re }) => re);
export const [cimag, cimagf, cimagl] = toReal(({ im }) => im);
export const [cabs, cabsf, cabsl] = toReal(({ re, im }) => hypotenuse(re, im));
export const [carg, cargf, cargl] = toReal(({ re, im }) => Math.atan2(im, re));

export const [conj, conjf, conjl] = toComplex(({ real, imaginary }) => complex.complex(real, -imaginary));
export const [cproj, cprojf, cprojl] = toComplex(complex.project);
export const [csqrt, csqrtf, csqrtl] = toComplex(complex.sqrt);
export const [cexp, cexpf, cexpl] = toComplex(complex.exp);
export const [clog, clogf, clogl] = toComplex(complex.log);
export const [csin, csinf, csinl] = toComplex(complex.sine);
export const [ccos, ccosf, ccosl] = toComplex(complex.cosine);
export const [ctan, ctanf, ctanl] = toComplex(complex.tangent);
export const [csinh, csinhf, csinhl] = toComplex(complex.sinh);
export const [ccosh, ccoshf, ccoshl] = toComplex(complex.cosh);
export const [ctanh, ctanhf, ctanhl] = toComplex(complex.tanh);
export const [casin, casinf, casinl] = toComplex(complex.asin);
export const [cacos, cacosf, cacosl] = toComplex(complex.acos);
export const [catan, catanf, catanl] = toComplex(complex.atan);
export const [casinh, casinhf, casinhl] = toComplex(complex.asinh);
export const [cacosh, cacoshf, cacoshl] = toComplex(complex.acosh);
export const [catanh, catanhf, catanhl] = toComplex(complex.atanh);

export const [cpow, cpowf, cpowl] = inEachPrecision((real) => {
  const type = complexOf(real);
  return cFunction({ z: type, w: type }, type, (_, { z, w }) => toPair(complex.pow(fromPair(z), fromPair(w))));
});
