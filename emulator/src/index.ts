export { Cpu, type CpuHooks, type CpuOptions, type CpuStatistics, type Stop } from "./cpu.ts";
export { hostCallInstruction, type Intrinsic } from "./intrinsics.ts";
export { decode } from "./isa/decode.ts";
export type { Address, Mapping, Watcher } from "./memory/address-space.ts";
export { MemoryFault, MemoryLimitError } from "./memory/faults.ts";
export { PAGE_SIZE } from "./memory/layout.ts";
export { Memory } from "./memory/memory.ts";
export type { Protection } from "./memory/regions.ts";
export type { SavedRegisters } from "./registers.ts";
