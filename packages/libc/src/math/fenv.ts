import type { Address } from "@pase/emulator";
import type { GuestThread } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  cSource,
  cStruct,
  cTypedef,
  cVariable,
  flagsOf,
  int,
  oneOf,
  pointerTo,
  uint,
} from "../declare/index.ts";
import {
  ALL_EXCEPTIONS,
  clearFlags,
  DIVIDE_BY_ZERO,
  INEXACT,
  INVALID,
  OVERFLOW,
  raiseFlags,
  roundingNumber,
  setRoundingNumber,
  TRACKED,
  UNDERFLOW,
} from "./float-status.ts";

export const exceptionNames = cConstants({
  FE_ALL_EXCEPT: ALL_EXCEPTIONS,
  FE_INVALID: INVALID,
  FE_OVERFLOW: OVERFLOW,
  FE_UNDERFLOW: UNDERFLOW,
  FE_DIVBYZERO: DIVIDE_BY_ZERO,
  FE_INEXACT: INEXACT,
});
export const roundingNames = cConstants({ FE_TOWARDZERO: 0, FE_TONEAREST: 1, FE_UPWARD: 2, FE_DOWNWARD: 3 });

export const fexcept_t = cTypedef("fexcept_t", uint);
export const fenv_t = cStruct("fenv_t", { __fpscr: uint });

export const __fe_def_env = cVariable("__fe_def_env", fenv_t);
export const defaultEnvironment = cSource("#define FE_DFL_ENV ((const fenv_t *)&__fe_def_env)");

const exceptions = flagsOf(int, exceptionNames);

export const feclearexcept = cFunction(
  { exceptions },
  int,
  ({ cpu }, { exceptions }) => {
    clearFlags(cpu, exceptions & ALL_EXCEPTIONS);
    return 0;
  },
  TRACKED,
);

export const feraiseexcept = cFunction({ exceptions }, int, ({ cpu }, { exceptions }) => {
  raiseFlags(cpu, exceptions & ALL_EXCEPTIONS);
  return 0;
});

export const fetestexcept = cFunction(
  { exceptions },
  exceptions,
  ({ cpu }, { exceptions }) => cpu.fpscr & exceptions & ALL_EXCEPTIONS,
  TRACKED,
);

export const fegetexceptflag = cFunction(
  { saved: pointerTo(fexcept_t), exceptions },
  int,
  ({ cpu, memory }, { saved, exceptions }) => {
    fexcept_t.store(memory, saved, cpu.fpscr & exceptions & ALL_EXCEPTIONS);
    return 0;
  },
  TRACKED,
);

export const fesetexceptflag = cFunction(
  { saved: constPointerTo(fexcept_t), exceptions },
  int,
  ({ cpu, memory }, { saved, exceptions }) => {
    clearFlags(cpu, exceptions & ALL_EXCEPTIONS);
    raiseFlags(cpu, fexcept_t.load(memory, saved) & exceptions & ALL_EXCEPTIONS);
    return 0;
  },
  TRACKED,
);

export const fegetround = cFunction({}, oneOf(int, roundingNames), ({ cpu }) => roundingNumber(cpu));
export const fesetround = cFunction({ mode: oneOf(int, roundingNames) }, int, ({ cpu }, { mode }) =>
  setRoundingNumber(cpu, mode) ? 0 : -1,
);

function save({ cpu, memory }: GuestThread, environment: Address): number {
  fenv_t.store(memory, environment, { __fpscr: cpu.fpscr });
  return 0;
}

function restore({ cpu, memory }: GuestThread, environment: Address, raising: number): number {
  cpu.fpscr = fenv_t.load(memory, environment).__fpscr;
  raiseFlags(cpu, raising);
  return 0;
}

export const fegetenv = cFunction(
  { environment: pointerTo(fenv_t) },
  int,
  (thread, { environment }) => save(thread, environment),
  TRACKED,
);
export const fesetenv = cFunction(
  { environment: constPointerTo(fenv_t) },
  int,
  (thread, { environment }) => restore(thread, environment, 0),
  TRACKED,
);

export const feholdexcept = cFunction(
  { environment: pointerTo(fenv_t) },
  int,
  (thread, { environment }) => {
    const rounding = roundingNumber(thread.cpu);
    save(thread, environment);
    thread.cpu.fpscr = 0;
    setRoundingNumber(thread.cpu, rounding);
    return 0;
  },
  TRACKED,
);

export const feupdateenv = cFunction(
  { environment: constPointerTo(fenv_t) },
  int,
  (thread, { environment }) => restore(thread, environment, thread.cpu.fpscr & ALL_EXCEPTIONS),
  TRACKED,
);
