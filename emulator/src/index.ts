// Routines are numbered as they load, and the interpreter is built ahead of time, so every way in loads the table first.
import "./isa/table.ts";

export { Cpu, type CpuHooks, type CpuOptions, type CpuStatistics, type Stop } from "./cpu.ts";
export * as fpscr from "./float/fpscr.ts";
export { hostCallInstruction, type Intrinsic } from "./intrinsics.ts";
export * from "./isa/index.ts";
export type { Address, Mapping, Watcher } from "./memory/address-space.ts";
export { MemoryFault, MemoryLimitError } from "./memory/faults.ts";
export { PAGE_SIZE } from "./memory/layout.ts";
export { Memory } from "./memory/memory.ts";
export type { Protection } from "./memory/regions.ts";
export type { SavedRegisters } from "./registers.ts";
export { beforeTranslating } from "./translator/engine.ts";
