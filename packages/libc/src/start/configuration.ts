/** The machine that programs are told they run on: one POWER8 processor, since all threads share one of the host's. */
import { arrayOf, cConstants, cFunction, cSource, cStruct, cVariable, int, longLong } from "../declare/index.ts";

export const processors = cConstants({
  POWER_RS: 1,
  POWER_PC: 2,
  POWER_4: 0x800,
  POWER_5: 0x2000,
  POWER_6: 0x4000,
  POWER_7: 0x8000,
  POWER_8: 0x1_0000,
  POWER_9: 0x2_0000,
  POWER_10: 0x4_0000,
});

const KIB = 1024;
const CACHE_LINE = 128;

/** No process can use more. */
export const PHYSICAL_MEMORY = 2 ** 32;
export const PROCESSOR_COUNT = 1;

/** In the order of the structure's members, and of `getsystemcfg`'s labels, which count from 1. */
const CONFIGURATION = {
  architecture: processors.values.POWER_PC,
  implementation: processors.values.POWER_8,
  version: 0x30_0000,
  width: 64,
  ncpus: PROCESSOR_COUNT,
  cache_attrib: 1,
  icache_size: 32 * KIB,
  dcache_size: 64 * KIB,
  icache_asc: 8,
  dcache_asc: 8,
  icache_block: CACHE_LINE,
  dcache_block: CACHE_LINE,
  icache_line: CACHE_LINE,
  dcache_line: CACHE_LINE,
  L2_cache_size: 512 * KIB,
  L2_cache_asc: 8,
  tlb_attrib: 3,
  itlb_size: 2048,
  dtlb_size: 2048,
  itlb_asc: 4,
  dtlb_asc: 4,
  resv_size: CACHE_LINE,
  priv_lck_cnt: 0,
  prob_lck_cnt: 0,
  rtc_type: 2,
  virt_alias: 0,
  cach_cong: 0,
  model_arch: 3,
  model_impl: 4,
  // A tick of the 512 MHz time base lasts Xint / Xfrac nanoseconds.
  Xint: 125,
  Xfrac: 64,
  kernel: 1,
  physmem: PHYSICAL_MEMORY,
  slb_attr: 0,
  slb_size: 32,
  original_ncpus: PROCESSOR_COUNT,
  max_ncpus: PROCESSOR_COUNT,
  maxrealaddr: PHYSICAL_MEMORY - 1,
  original_entitled_capacity: 100,
  entitled_capacity: 100,
  dispatch_wheel: 0,
  capacity_increment: 100,
  variable_capacity_weight: 0,
  splpar_status: 0,
  smt_status: 0,
  smt_threads: 1,
  vmx_version: 2,
};

const members = Object.entries(CONFIGURATION).map(([name, value]) => [name, value < 2 ** 31 ? int : longLong] as const);
const configuration = cStruct("struct system_configuration", {
  ...Object.fromEntries(members),
  __reserved: arrayOf(int, 64),
});

export const _system_configuration = cVariable("_system_configuration", configuration, {
  initialize: ({ memory }, address) => configuration.update(memory, address, CONFIGURATION as object),
  note: "It describes one POWER8 processor.",
});

export const labels = cConstants({
  SC_ARCH: 1,
  SC_IMPL: 2,
  SC_VERS: 3,
  SC_WIDTH: 4,
  SC_NCPUS: 5,
  SC_L1C_ISZ: 7,
  SC_L1C_DSZ: 8,
  SC_L1C_ILS: 13,
  SC_L1C_DLS: 14,
  SC_L2C_SZ: 15,
  SC_XINT: 30,
  SC_XFRAC: 31,
  SC_PHYSMEM: 33,
  SC_SMT_TC: 46,
  SC_VMX_VER: 47,
  SC_DFP_VER: 53,
  SC_TM_VER: 59,
  SC_MMA_VER: 62,
});

/** The labels after the structure's, up to the last, are all of features that this machine lacks. */
export const getsystemcfg = cFunction(
  { label: int },
  longLong,
  (_, { label }) =>
    Object.values(CONFIGURATION)[label - 1] ?? (label > 0 && label <= labels.values.SC_MMA_VER ? 0 : -1),
);

export const processorTests = cSource(
  [4, 5, 6, 7, 8, 9, 10]
    .map((n) => `#define __power_${n}_andup() (_system_configuration.implementation >= POWER_${n})`)
    .join("\n"),
);
