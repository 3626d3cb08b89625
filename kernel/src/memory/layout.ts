export { PAGE_SIZE } from "@pase/emulator";

/** Page zero, which AIX lets programs read, and the millicode above it. */
export const LOW_MEMORY_SIZE = 0x1_0000;

/**
 * Where things go in an address space. Each is the start of a search, since no two mappings may share their low 32
 * bits. The segments are AIX's; in 64-bit, the offsets within them keep the areas out of each other's way.
 */
export const LAYOUT = {
  32: {
    text: 0x1000_0000n,
    data: 0x2000_0000n,
    stackTop: 0x2ff2_3000n,
    /** Where the data goes in the large-data model, which leaves the whole of segment 2 to the stack. */
    largeData: 0x3000_0000n,
    mappings: 0x3000_0000n,
    libraryText: 0xd000_0000n,
    libraryData: 0xf000_0000n,
  },
  64: {
    text: 0x1_0000_0000n,
    data: 0x1_1000_0000n,
    stackTop: 0x0fff_ffff_ffff_f000n,
    largeData: 0x1_1000_0000n,
    mappings: 0x0a00_0000_3000_0000n,
    libraryText: 0x0900_0000_0400_0000n,
    libraryData: 0x0900_1000_0800_0000n,
  },
} as const;

export type Area = keyof (typeof LAYOUT)[32];
