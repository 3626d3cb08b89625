/**
 * How a guest's address space lies in one 4 GiB WebAssembly memory.
 *
 * An address folds to its low 32 bits, and memory is stored mirrored, so that a little-endian load gives the big-endian
 * value. The low bits that would land on the first 32 MiB are never given to a guest: the emulator's tables are there.
 */
export const PAGE_BITS = 12;
export const PAGE_SIZE = 1 << PAGE_BITS;
export const PAGE_COUNT = 2 ** (32 - PAGE_BITS);
export const MIRROR = 0x1000_0000;

const MIB = 1 << 20;

/** Where things lie in the emulator's own part of the memory. The register slots are at zero. */
export const Area = {
  status: 0x700,
  decodeTable: 0x1000,
  heat: MIB / 2,
  jumpsSeen: (3 * MIB) / 4,
  entries: 1 * MIB,
  marks: 2 * MIB,
  marksEnd: 6 * MIB,
  spared: 14 * MIB,
  /** These begin off a page boundary, or the busiest entries would alias the register slots in the host's store buffer. */
  readTable: 15 * MIB + 0x800,
  writeTable: 23 * MIB + 0xc00,
  end: 32 * MIB,
} as const;

export const RESERVED_PAGES = { first: (MIRROR - Area.end) >>> PAGE_BITS, end: MIRROR >>> PAGE_BITS } as const;

/** Where in WebAssembly memory the `size` bytes at a folded address begin. */
export const mirrored = (low: number, size: number): number => (MIRROR - low - size) >>> 0;

/**
 * A page table holds, for each page that may be used directly, minus the guest address `REACH` bytes before the end of what
 * may be: the end of the next page if that is open too, or else of this one. So `span` bytes from `address` are open when
 * `address + entry <= REACH - span`, unsigned. One comparison checks the upper word and a run of accesses that may
 * straddle pages, and zero means closed, so a new process has no table to fill.
 */
export const REACH = 2 * PAGE_SIZE;

/**
 * A watched page is closed to writes, but its watchers may care for only a few of its quadwords. The slow path remembers
 * the others in a direct-mapped table, each as the address of its last byte, and lets stores to them by without the host.
 */
export const Spared = { count: 1024, unit: 16, entrySize: 8 } as const;
