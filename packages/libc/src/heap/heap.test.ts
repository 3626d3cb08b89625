import { Memory } from "@pase/emulator";
import { ErrnoError } from "@pase/kernel";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { Heap } from "./heap.ts";

const MIB = 1 << 20;

function newHeap(bits) {
  const memory = new Memory(bits);
  const pages = {
    reserve(length) {
      const start = memory.findFree(length, bits === 32 ? 0x3000_0000n : 0x1_3000_0000n);
      if (start === undefined) throw new ErrnoError("ENOMEM");
      return memory.map(start, length, "write");
    },
    release: (address, length) => memory.unmap(address, length),
  };
  return { memory, heap: new Heap(memory, pages, pages.reserve(4096)) };
}

const size = fc.oneof(
  fc.nat(100),
  fc.nat(3000),
  fc.nat(39_000),
  fc.nat(3000),
  fc.nat(100).map((n) => (n < 10 ? 9 * MIB : n)),
);
const step = fc.record({
  action: fc.constantFrom("allocate", "allocate", "zeroed", "aligned", "resize", "free", "free"),
  size,
  pick: fc.nat(),
});

describe.each([32, 64])("a %i-bit heap", (bits) => {
  const fresh = () => {
    const made = newHeap(bits);
    onTestFinished(() => made.memory.release());
    return made;
  };

  it("keeps blocks aligned, apart and intact through any mix of calls", () => {
    const run = (steps) => {
      const { memory, heap } = newHeap(bits);
      const live = [];
      const holds = ({ address, size, byte }) =>
        size === 0 || (memory.u8(address) === byte && memory.compare(address, address + 1, size - 1) === 0);
      for (const [index, { action, size, pick }] of steps.entries()) {
        const old = action === "free" || action === "resize" ? live.splice(pick % live.length, 1)[0] : undefined;
        if (old) expect(holds(old)).toBe(true);
        if (action === "free") {
          heap.free(old?.address ?? 0);
          continue;
        }
        const alignment = action === "aligned" ? 2 ** (pick % 15) : 16;
        const address = old
          ? heap.resize(old.address, size)
          : action === "zeroed"
            ? heap.allocateZeroed(size)
            : heap.allocateAligned(size, alignment);
        if (old) expect(holds({ ...old, address, size: Math.min(size, old.size) })).toBe(true);
        if (action === "zeroed") expect(holds({ address, size: Math.min(size, 40_000), byte: 0 })).toBe(true);
        expect(address % alignment).toBe(0);
        live.push({ address, size: Math.min(heap.usableSize(address), 40_000), byte: 1 + (index % 255) });
        expect(heap.usableSize(address)).toBeGreaterThanOrEqual(size);
        memory.fill(address, 1 + (index % 255), live.at(-1).size);
      }
      expect(live.every(holds)).toBe(true);
      expect(heap.usage().usedBlocks).toBe(live.length);
      memory.release();
    };
    fc.assert(fc.property(fc.array(step, { minLength: 100, maxLength: 200 }), run), { seed: 1, numRuns: 15 });
  });

  it("joins small freed blocks to serve a large one", () => {
    const { heap } = fresh();
    for (const block of Array.from({ length: 20_000 }, () => heap.allocate(100))) heap.free(block);
    const { total } = heap.usage();
    heap.allocate(MIB / 2);
    expect(heap.usage().total).toBe(total);
  });

  it("copies a block that grows by small steps only now and then", () => {
    const { heap } = fresh();
    let copied = 0;
    for (let length = 1000, block = 0; length < 20 * MIB; length += 1000) {
      const moved = heap.resize(block, length);
      if (moved !== block) copied += length;
      block = moved;
    }
    expect(copied).toBeLessThan(6 * 20 * MIB);
  });

  it.each([10, 5000])("reports a double free of %i bytes", (bytes) => {
    const { heap } = fresh();
    const [before, block] = [heap.allocate(bytes), heap.allocate(bytes)];
    heap.free(before);
    heap.free(block);
    expect(() => heap.free(block)).toThrow(/double free/);
    expect(() => heap.resize(block, 1)).toThrow(/freed already/);
  });

  it("reports a wild free", () => {
    const { heap } = fresh();
    for (const address of [heap.allocate(64) + 16, 0x7000_0000, 3]) {
      expect(() => heap.free(address)).toThrow(/not a block from malloc/);
    }
  });

  it("reports a write to a freed block", () => {
    const { heap, memory } = fresh();
    const block = heap.allocate(10);
    heap.free(block);
    memory.fill(block, 0x41, 10);
    heap.allocate(10);
    expect(() => heap.allocate(10)).toThrow(/damaged its heap/);
  });

  it("refuses what cannot fit", () => {
    expect(() => fresh().heap.allocate(2 ** 64)).toThrow(expect.objectContaining({ code: "ENOMEM" }));
  });
});
