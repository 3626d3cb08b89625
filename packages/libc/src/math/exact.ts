/** The functions of `<math.h>` whose results are exact or correctly rounded. */
import type { GuestThread } from "@pase/kernel";
import * as math from "@pase/math";
import {
  type CType,
  cFunction,
  constCharPointer,
  double,
  type FunctionOptions,
  float,
  type GuestCode,
  int,
  long,
  longDouble,
  longLong,
  pointerTo,
  uint,
} from "../declare/index.ts";
import { INEXACT, INVALID, OVERFLOW, raiseFlags, roundingOf, UNDERFLOW } from "./float-status.ts";
import { binary, checked, type Family, inEachPrecision, type Range, report, unary } from "./precisions.ts";
import * as shortcuts from "./shortcuts.generated.ts";

const EXACT: Range = {};

const doneBy = (code: GuestCode): FunctionOptions => ({ shortcut: { code } });

export const [fabs, fabsf, fabsl] = unary(Math.abs, EXACT, { intrinsic: "fabs" });
export const [copysign, copysignf, copysignl] = inEachPrecision((real) =>
  cFunction({ x: real, y: real }, real, (_, { x, y }) => math.copySign(x, y), doneBy(shortcuts.copysign)),
);
export const [nan, nanf, nanl] = inEachPrecision((real) => cFunction({ tag: constCharPointer }, real, () => NaN));

const ignoringNan = (choose: (x: number, y: number) => number): Family =>
  binary((x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : choose(x, y)));

export const [fmax, fmaxf, fmaxl] = ignoringNan(Math.max);
export const [fmin, fminf, fminl] = ignoringNan(Math.min);
export const [fdim, fdimf, fdiml] = binary((x, y) => (x <= y ? 0 : x - y));

export const [sqrt, sqrtf, sqrtl] = inEachPrecision((real, format) =>
  cFunction(
    { x: real },
    real,
    (thread, { x }) => {
      const root = math.squareRoot(x, format, roundingOf(thread.cpu));
      if (math.squareRoot(x, format, "upward") > math.squareRoot(x, format, "downward"))
        raiseFlags(thread.cpu, INEXACT);
      return checked(thread, format, EXACT, root, x);
    },
    { intrinsic: real === float ? "sqrtf" : "sqrt" },
  ),
);

export const [fma, fmaf, fmal] = inEachPrecision((real, format) =>
  cFunction(
    { x: real, y: real, z: real },
    real,
    ({ cpu }, { x, y, z }) => math.fusedMultiplyAdd(x, y, z, format, roundingOf(cpu)),
    { ...doneBy(format === math.binary32 ? shortcuts.fmaf : shortcuts.fma), note: "It does not set errno." },
  ),
);

export const [ceil, ceilf, ceill] = unary(Math.ceil, EXACT, { intrinsic: "ceil" });
export const [floor, floorf, floorl] = unary(Math.floor, EXACT, { intrinsic: "floor" });
export const [trunc, truncf, truncl] = unary(Math.trunc, EXACT, { intrinsic: "trunc" });
export const [round, roundf, roundl] = unary(math.roundHalfAway, EXACT, doneBy(shortcuts.round));
export const [nearest] = unary((x) => math.roundToIntegral(x, "nearest"));

export const [nearbyint, nearbyintf, nearbyintl] = inEachPrecision((real) =>
  cFunction({ x: real }, real, ({ cpu }, { x }) => math.roundToIntegral(x, roundingOf(cpu))),
);

function roundInCurrentMode(x: number, { cpu }: GuestThread): number {
  if (Number.isFinite(x) && !Number.isInteger(x)) raiseFlags(cpu, INEXACT);
  return math.roundToIntegral(x, roundingOf(cpu));
}

export const [rint, rintf, rintl] = inEachPrecision((real) =>
  cFunction({ x: real }, real, (thread, { x }) => roundInCurrentMode(x, thread)),
);

/** What does not fit saturates, and a NaN gives the least integer, as the processor's conversions do. */
function toInteger(type: CType<number>, round: (x: number, thread: GuestThread) => number): Family {
  return inEachPrecision((real) =>
    cFunction({ x: real }, type, (thread, { x }) => {
      const [rounded, limit] = [round(x, thread), 2 ** (8 * type.size(thread.bits) - 1)];
      if (rounded >= -limit && rounded < limit) return rounded + 0;
      report(thread, INVALID);
      return x > 0 ? limit - 1 : -limit;
    }),
  );
}

export const [lrint, lrintf, lrintl] = toInteger(long, roundInCurrentMode);
export const [llrint, llrintf, llrintl] = toInteger(longLong, roundInCurrentMode);
export const [lround, lroundf, lroundl] = toInteger(long, math.roundHalfAway);
export const [llround, llroundf, llroundl] = toInteger(longLong, math.roundHalfAway);
export const [itrunc] = toInteger(int, Math.trunc);
export const uitrunc = cFunction({ x: double }, uint, (_, { x }) => Math.min(Math.max(Math.trunc(x), 0), 0xffff_ffff));

export const [fmod, fmodf, fmodl] = binary((x, y) => x % y);
export const [remainder, remainderf, remainderl] = binary((x, y) => math.remainder(x, y).remainder);
export const drem = remainder;

export const [remquo, remquof, remquol] = inEachPrecision((real, format) =>
  cFunction({ x: real, y: real, quotient: pointerTo(int) }, real, (thread, { x, y, quotient }) => {
    const division = math.remainder(x, y);
    int.store(thread.memory, quotient, division.quotient);
    return checked(thread, format, EXACT, division.remainder, x, y);
  }),
);

export const [modf, modff, modfl] = inEachPrecision((real) =>
  cFunction({ x: real, whole: pointerTo(real) }, real, ({ memory }, { x, whole }) => {
    real.store(memory, whole, Math.trunc(x));
    return math.copySign(Math.abs(x) === Infinity ? 0 : x - Math.trunc(x), x);
  }),
);

export const [frexp, frexpf, frexpl] = inEachPrecision((real) =>
  cFunction({ x: real, exponent: pointerTo(int) }, real, ({ memory }, { x, exponent }) => {
    const power = math.isOrdinary(x) ? math.exponentOf(x) + 1 : 0;
    int.store(memory, exponent, power);
    return math.scale(x, -power);
  }),
);

function scaledBy(exponent: CType<number>): Family {
  return inEachPrecision((real, format) => {
    const range: Range = { underflows: (x, n) => math.scale(format.narrow(math.scale(x, n)), -n) !== x };
    return cFunction({ x: real, n: exponent }, real, (thread, { x, n }) =>
      checked(thread, format, range, math.scale(x, n), x, n),
    );
  });
}

export const [ldexp, ldexpf, ldexpl] = scaledBy(int);
export const [scalbn, scalbnf, scalbnl] = [ldexp, ldexpf, ldexpl];
export const [scalbln, scalblnf, scalblnl] = scaledBy(long);
export const [scalb] = binary((x, n) => (Number.isFinite(n) ? math.scale(x, Math.trunc(n)) : x * 2 ** n), {
  underflows: (x) => x !== 0,
});

export const [logb, logbf, logbl] = unary((x) => (math.isOrdinary(x) ? math.exponentOf(x) : Math.log(Math.abs(x))), {
  isPole: () => true,
});

export const [ilogb, ilogbf, ilogbl] = inEachPrecision((real) =>
  cFunction({ x: real }, int, (thread, { x }) => {
    if (math.isOrdinary(x)) return math.exponentOf(x);
    report(thread, INVALID);
    return x === 0 ? -(2 ** 31) : 2 ** 31 - 1;
  }),
);

function stepping(direction?: CType<number>): Family {
  return inEachPrecision((real, format) =>
    cFunction({ x: real, toward: direction ?? real }, real, (thread, { x, toward }) => {
      const next = math.nextAfter(x, toward, format);
      if (x !== toward && Math.abs(next) === Infinity) report(thread, OVERFLOW | INEXACT);
      if (x !== toward && Math.abs(next) < format.leastNormal) report(thread, UNDERFLOW | INEXACT);
      return next;
    }),
  );
}

export const [nextafter, nextafterf, nextafterl] = stepping();
export const [nexttoward, nexttowardf, nexttowardl] = stepping(longDouble);
