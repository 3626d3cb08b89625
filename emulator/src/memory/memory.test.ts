import fc from "fast-check";
import { expect, test } from "vitest";
import { Memory, MemoryFault, MemoryLimitError } from "../index.ts";

const HEAP = 0x0a00_0000_4000_0000n;

function mapped(length = 0x4000) {
  const memory = new Memory(64);
  return { memory, at: memory.map(HEAP, length, "write") };
}

test("values are big-endian, across pages too", () => {
  const { memory, at } = mapped();
  memory.setU64(at + 4093, 0x0102_0304_0506_0708n);
  expect([...memory.read(at + 4093, 8)]).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  memory.write(at, Uint8Array.of(0x3f, 0xf0, 0, 0, 0, 0, 0, 0));
  expect([memory.f64(at), memory.u16(at), memory.i8(at + 1)]).toEqual([1, 0x3ff0, -16]);
});

test("a pointer keeps its upper word, and one with the wrong upper word faults at its own address", () => {
  const { memory, at } = mapped();
  memory.setPointer(at, at + 0x4000);
  expect(memory.u64(at)).toBe(HEAP + 0x4000n);
  const wild = memory.addressOf(HEAP + (1n << 32n));
  expect(memory.valueOf(wild)).toBe(HEAP + (1n << 32n));
  expect(() => memory.u8(wild)).toThrow(expect.objectContaining({ address: HEAP + (1n << 32n), mapped: false }));
});

test("a write that would cross into a protected page changes nothing", () => {
  const { memory, at } = mapped();
  memory.protect(at + 4096, 4096, "read");
  expect(() => memory.fill(at + 4000, 1, 200)).toThrow(
    expect.objectContaining({ address: HEAP + 4096n, mapped: true }),
  );
  expect(memory.u8(at + 4000)).toBe(0);
});

test("mappings that share their low bits, or lie on the emulator's tables, are not free", () => {
  const { memory } = mapped();
  expect(memory.isFree(0x4000_1000n, 1)).toBe(false);
  expect(memory.findFree(0x2000, 0x0dff_f000n)).toBe(0x1000_0000n);
  expect(memory.findFree(0x2000, 0xffff_f000n)).toBeUndefined();
});

test("only touched pages are committed, cloned and counted against the limit", () => {
  const { memory, at } = mapped(1 << 30);
  memory.setU32(at + 5_000_000, 7);
  const child = memory.clone();
  memory.setU32(at + 5_000_000, 8);
  expect([child.u32(at + 5_000_000), child.committedBytes]).toEqual([7, 0x1_0000]);
  child.commitLimit = 1 << 20;
  expect(() => child.fill(at, 1, 2 << 20)).toThrow(MemoryLimitError);
});

test("a recycled memory starts empty", () => {
  const first = mapped();
  first.memory.fill(first.at, 9, 0x4000);
  first.memory.release();
  expect(() => first.memory.u8(first.at)).toThrow(MemoryFault);
  const { memory, at } = mapped();
  expect(memory.read(at, 0x4000).some((byte) => byte !== 0)).toBe(false);
});

test("a watcher hears of accesses of its kind until it is removed", () => {
  const { memory, at } = mapped();
  const heard = [];
  const watcher = (address, length, write) => heard.push([address - at, length, write]);
  memory.watch(at + 4096, 8192, "writes", watcher);
  memory.u32(at + 4096);
  memory.fill(at + 4000, 1, 5000);
  memory.poke(at + 4096, Uint8Array.of(2));
  memory.unwatch(at, 0x4000, watcher);
  memory.setU8(at + 4096, 3);
  expect(heard).toEqual([[4000, 5000, true]]);
});

test("any sequence of mapping changes leaves each page as a plain list of pages says", () => {
  const change = fc.tuple(
    fc.constantFrom("none", "read", "write", "unmap", "map"),
    fc.nat(15),
    fc.integer({ min: 1, max: 6 }),
  );
  const property = fc.property(fc.array(change, { maxLength: 25 }), (changes) => {
    const memory = new Memory(32);
    const pages = new Array(22).fill(undefined);
    const addressOf = (page) => 0x2000_0000 + 4096 * page;
    for (const [kind, first, count] of changes) {
      if (kind === "map" || kind === "unmap") memory.unmap(addressOf(first), 4096 * count);
      else memory.protect(addressOf(first), 4096 * count, kind);
      if (kind === "map") memory.setU8(memory.map(BigInt(addressOf(first)), 4096 * count, "write"), 1);
      for (let page = first; page < first + count; page++) {
        pages[page] = kind === "map" ? "write" : kind === "unmap" ? undefined : pages[page] && kind;
      }
    }
    pages.forEach((protection, page) => {
      expect(memory.protectionAt(addressOf(page))).toBe(protection);
      const write = expect(() => memory.setU8(addressOf(page), 1));
      (protection === "write" ? write.not : write).toThrow(MemoryFault);
    });
    memory.release();
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test("every access agrees with a plain array where the two halves of WebAssembly memory meet", () => {
  const memory = new Memory(64);
  const start = memory.map(0x8fff_f000n, 0x2000, "write") + 0x1000 - 16;
  const bytes = Buffer.from(Array.from({ length: 32 }, (_, i) => i + 1));
  for (let offset = 0; offset <= 24; offset++) {
    const at = start + offset;
    memory.write(start, bytes);
    expect([memory.u16(at), memory.u32(at), memory.u64(at), memory.size(at)]).toEqual([
      bytes.readUInt16BE(offset),
      bytes.readUInt32BE(offset),
      bytes.readBigUInt64BE(offset),
      Number(bytes.readBigUInt64BE(offset)),
    ]);
    expect([memory.indexOf(start, offset + 1, 32), memory.compare(at, start, 8)]).toEqual([offset, offset]);
    memory.copy(start + 64, at, 7);
    expect(memory.read(start + 64, 7)).toEqual(new Uint8Array(bytes.subarray(offset, offset + 7)));
    memory.setWords(at, 0x0a0b_0c0d, 0x0e0f_1011);
    expect([...memory.read(at, 8)]).toEqual([10, 11, 12, 13, 14, 15, 16, 17]);
  }
});
