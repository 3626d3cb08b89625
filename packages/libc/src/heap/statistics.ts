import { cFunction, cStruct, int, size_t, uint, ulong, voidPointer } from "../declare/index.ts";
import { heapOf } from "./heap.ts";

export const mallinfoStruct = cStruct("struct mallinfo", {
  arena: ulong,
  ordblks: int,
  smblks: int,
  hblks: int,
  hblkhd: int,
  usmblks: ulong,
  fsmblks: ulong,
  uordblks: ulong,
  fordblks: ulong,
  keepcost: uint,
});

export const mallinfo = cFunction({}, mallinfoStruct, ({ image }) => {
  const { total, usedBytes, usedBlocks, freeBytes, freeBlocks } = heapOf(image).usage();
  return { arena: total, ordblks: usedBlocks + freeBlocks, uordblks: usedBytes, fordblks: freeBytes };
});

export const malloc_usable_size = cFunction({ block: voidPointer }, size_t, ({ image }, { block }) =>
  block === 0 ? 0 : heapOf(image).usableSize(block),
);
