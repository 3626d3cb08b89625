/** AIX's own interface to the exception flags, which is older than `<fenv.h>`. */
import { fpscr } from "@pase/emulator";
import { type CFunction, cConstants, cFunction, cTypedef, cVoid, flagsOf, int, uint } from "../declare/index.ts";
import {
  ALL_EXCEPTIONS,
  ANY_EXCEPTION,
  clearFlags,
  DIVIDE_BY_ZERO,
  INEXACT,
  INVALID,
  INVALID_CAUSES,
  OVERFLOW,
  raiseFlags,
  TRACKED,
  UNDERFLOW,
} from "./float-status.ts";

export const flagNames = cConstants({
  FP_ALL_XCP: ALL_EXCEPTIONS,
  FP_ANY_XCP: ANY_EXCEPTION,
  FP_INVALID: INVALID,
  FP_OVERFLOW: OVERFLOW,
  FP_UNDERFLOW: UNDERFLOW,
  FP_DIV_BY_ZERO: DIVIDE_BY_ZERO,
  FP_INEXACT: INEXACT,
  FP_INV_SNAN: fpscr.VXSNAN,
  FP_INV_ISI: fpscr.VXISI,
  FP_INV_IDI: fpscr.VXIDI,
  FP_INV_ZDZ: fpscr.VXZDZ,
  FP_INV_IMZ: fpscr.VXIMZ,
  FP_INV_CMP: fpscr.VXVC,
  FP_INV_VXSOFT: fpscr.VXSOFT,
  FP_INV_SQRT: fpscr.VXSQRT,
  FP_INV_CVI: fpscr.VXCVI,
});

export const fpflag_t = cTypedef("fpflag_t", flagsOf(uint, flagNames));

const ALL_FLAGS = ALL_EXCEPTIONS | ANY_EXCEPTION | INVALID_CAUSES;

export const fp_read_flag = cFunction({}, fpflag_t, ({ cpu }) => cpu.fpscr & ALL_FLAGS, TRACKED);
export const fp_clr_flag = cFunction(
  { flags: fpflag_t },
  cVoid,
  ({ cpu }, { flags }) => clearFlags(cpu, flags),
  TRACKED,
);
export const fp_set_flag = cFunction({ flags: fpflag_t }, cVoid, ({ cpu }, { flags }) => raiseFlags(cpu, flags));

export const fp_swap_flag = cFunction(
  { flags: fpflag_t },
  fpflag_t,
  ({ cpu }, { flags }) => {
    const before = cpu.fpscr & ALL_FLAGS;
    clearFlags(cpu, ALL_FLAGS);
    raiseFlags(cpu, flags);
    return before;
  },
  TRACKED,
);

export const fp_raise_xcp = cFunction({ flags: fpflag_t }, int, ({ cpu }, { flags }) => {
  raiseFlags(cpu, flags);
  return 0;
});

const flagTest = (flags: number): CFunction =>
  cFunction({}, int, ({ cpu }) => Number((cpu.fpscr & flags) !== 0), TRACKED);
const { values } = flagNames;

export const fp_any_xcp = flagTest(ALL_EXCEPTIONS);
export const fp_invalid_op = flagTest(INVALID);
export const fp_overflow = flagTest(OVERFLOW);
export const fp_underflow = flagTest(UNDERFLOW);
export const fp_divbyzero = flagTest(DIVIDE_BY_ZERO);
export const fp_inexact = flagTest(INEXACT);
export const fp_iop_snan = flagTest(values.FP_INV_SNAN);
export const fp_iop_infsinf = flagTest(values.FP_INV_ISI);
export const fp_iop_infdinf = flagTest(values.FP_INV_IDI);
export const fp_iop_zrdzr = flagTest(values.FP_INV_ZDZ);
export const fp_iop_infmzr = flagTest(values.FP_INV_IMZ);
export const fp_iop_invcmp = flagTest(values.FP_INV_CMP);
export const fp_iop_vxsoft = flagTest(values.FP_INV_VXSOFT);
export const fp_iop_sqrt = flagTest(values.FP_INV_SQRT);
export const fp_iop_convert = flagTest(values.FP_INV_CVI);
