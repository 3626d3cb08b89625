/** The FPSCR's enable bits. They cause a signal only in a trapping mode, which no process here can enter. */
import { type Cpu, fpscr } from "@pase/emulator";
import { cConstants, cFunction, cTypedef, cVoid, flagsOf, int, oneOf, uint } from "../declare/index.ts";

export const trapNames = cConstants({
  TRP_INVALID: fpscr.VE,
  TRP_OVERFLOW: fpscr.OE,
  TRP_UNDERFLOW: fpscr.UE,
  TRP_DIV_BY_ZERO: fpscr.ZE,
  TRP_INEXACT: fpscr.XE,
});
export const modeNames = cConstants({
  FP_TRAP_OFF: 0,
  FP_TRAP_SYNC: 1,
  FP_TRAP_QUERY: 2,
  FP_TRAP_IMP: 3,
  FP_TRAP_IMP_REC: 4,
  FP_TRAP_FASTMODE: 128,
  FP_TRAP_ERROR: -1,
  FP_TRAP_UNIMPL: -2,
});

export const fptrap_t = cTypedef("fptrap_t", flagsOf(uint, trapNames));

function enable(cpu: Cpu, traps: number): void {
  cpu.fpscr = (cpu.fpscr | (traps & fpscr.ENABLES)) >>> 0;
}

function disable(cpu: Cpu, traps: number): void {
  cpu.fpscr = (cpu.fpscr & ~(traps & fpscr.ENABLES)) >>> 0;
}

export const fp_enable = cFunction({ traps: fptrap_t }, cVoid, ({ cpu }, { traps }) => enable(cpu, traps));
export const fp_disable = cFunction({ traps: fptrap_t }, cVoid, ({ cpu }, { traps }) => disable(cpu, traps));
export const fp_enable_all = cFunction({}, cVoid, ({ cpu }) => enable(cpu, fpscr.ENABLES));
export const fp_disable_all = cFunction({}, cVoid, ({ cpu }) => disable(cpu, fpscr.ENABLES));
export const fp_is_enabled = cFunction({ traps: fptrap_t }, int, ({ cpu }, { traps }) =>
  Number((cpu.fpscr & fpscr.ENABLES & traps) === traps),
);
export const fp_any_enable = cFunction({}, int, ({ cpu }) => Number((cpu.fpscr & fpscr.ENABLES) !== 0));

export const fp_trap = cFunction(
  { mode: oneOf(int, modeNames) },
  oneOf(int, modeNames),
  (_, { mode }) => {
    const { FP_TRAP_OFF, FP_TRAP_QUERY, FP_TRAP_ERROR, FP_TRAP_UNIMPL } = modeNames.values;
    if (mode === FP_TRAP_OFF || mode === FP_TRAP_QUERY) return FP_TRAP_OFF;
    return mode > 0 && Object.values<number>(modeNames.values).includes(mode) ? FP_TRAP_UNIMPL : FP_TRAP_ERROR;
  },
  { partial: "Every trapping mode gives FP_TRAP_UNIMPL." },
);
