import { expect, test } from "vitest";
import { COMMON_CONDITIONS, cee, ceeFrom, listedConditions, newJob, runMain } from "../testing.ts";
import * as apis from "./apis.ts";
import { createHeap, heapOf, MOST_HEAPS } from "./heap.ts";
import { DEFAULT_STRATEGY, LARGEST_ALLOCATION } from "./strategy.ts";

const get = (job, size, heap = 0) => cee(job, "CEEGTST", { heap, size }).address;
const isLive = (at) => !at.space.isDestroyed;
const heapWith = (job, strategy) => {
  cee(job, "CEE4DAS", { strategyId: 40, strategy });
  return cee(job, "CEECRHP", { strategyId: 40 });
};

test("a block is aligned, rounded up to 16 bytes, and ends there", () => {
  const at = get(newJob(), 17);
  expect([at.address % 16n, at.read(32).length]).toEqual([0n, 32]);
  expect(() => at.read(33)).toThrow("MCH0601");
});

test("use after free is an exception, and a second free says what is wrong", () => {
  const job = newJob();
  const address = get(job, 8);
  expect(cee(job, "CEEFRST", { address }).fc.id).toBe("CEE0000");
  expect(() => address.read(1)).toThrow("MCH3402");
  const condition = cee(job, "CEEFRST", { address }).fc;
  expect(cee(job, "CEEMGET", { condition }).text).toMatch(/^CEEFRST .*the block has been freed/);
});

test("a new size keeps the bytes and the pointers, and a failure keeps the block", () => {
  const job = newJob();
  const [first, other] = [get(job, 32), get(job, 1)];
  first.write(Uint8Array.of(1, 2, 3));
  first.plus(16).writePointer(other);
  const { address } = cee(job, "CEECZST", { address: first, size: 100 });
  expect([isLive(first), [...address.read(3)], address.plus(16).readPointer()]).toEqual([false, [1, 2, 3], other]);
  expect(cee(job, "CEECZST", { address, size: 0 }).address).toBe(address);
  expect([...cee(job, "CEECZST", { address, size: 2 }).address.read(2)]).toEqual([1, 2]);
});

test("a release frees what came after its mark, and later marks; a resized block keeps its place", () => {
  const job = newJob();
  const { heap } = cee(job, "CEECRHP");
  const early = get(job, 1, heap);
  const [first, middle, second, late] = [0, 1].flatMap(() => [cee(job, "CEEMKHP", { heap }).mark, get(job, 1, heap)]);
  const [movedEarly, movedMiddle] = [early, middle].map(
    (address) => cee(job, "CEECZST", { address, size: 99 }).address,
  );
  cee(job, "CEERLHP", { mark: first });
  expect([movedEarly, movedMiddle, late].map(isLive)).toEqual([true, false, false]);
  expect([first, second].map((mark) => cee(job, "CEERLHP", { mark }).fc.id)).toEqual(["CEE0807", "CEE0807"]);
  cee(job, "CEEDSHP", { heap });
  expect(isLive(movedEarly)).toBe(false);
});

test("a heap belongs to its activation group, though any group may free a block", () => {
  const job = newJob();
  const [heap, freed, kept] = runMain(job, function* (call) {
    const { heap } = yield* ceeFrom(call, "CEECRHP");
    const inOwn = yield* ceeFrom(call, "CEEGTST", { heap, size: 1 });
    return [heap, inOwn.address, (yield* ceeFrom(call, "CEEGTST", { heap: 0, size: 1 })).address];
  });
  expect(cee(job, "CEEGTST", { heap, size: 1 }).fc.id).toBe("CEE0803");
  cee(job, "CEEFRST", { address: freed });
  expect([freed, kept].map(isLive)).toEqual([false, true]);
  job.groupNamed("APP").discard();
  expect(isLive(kept)).toBe(false);
});

test("a strategy sets the boundary, the largest block and the first contents", () => {
  const job = newJob();
  const { heap } = heapWith(job, { largestAllocation: 100, boundary: 5, flags: 0xe8, initialValue: 0x40 });
  const at = get(job, 1, heap);
  expect([...at.read(at.space.size)]).toEqual(Array(8).fill(0x40));
  expect(cee(job, "CEEGTST", { heap, size: 101 }).fc.id).toBe("CEE0808");
  const previous = (strategyId) => cee(job, "CEE4DAS", { strategyId, strategy: {} }).previous;
  expect(previous(40)).toMatchObject({ boundary: 5 });
  expect(previous(41)).toMatchObject({
    largestAllocation: 16711680,
    boundary: 16,
    creationSize: 4096,
    extensionSize: 4096,
  });
});

const filled = (job) => {
  while (get(job, LARGEST_ALLOCATION));
  return { size: LARGEST_ALLOCATION };
};

const FAILURES = {
  CEEGTST: {
    CEE0803: () => ({ heap: 1, size: 1 }),
    CEE0808: () => ({ heap: 0, size: LARGEST_ALLOCATION + 1 }),
    CEE0813: (job) => ({ heap: 0, ...filled(job) }),
  },
  CEEFRST: { CEE0810: (job) => ({ address: get(job, 32).plus(16) }) },
  CEECZST: {
    CEE0808: (job) => ({ address: get(job, 1), size: -1 }),
    CEE0810: (job) => ({ address: job.system.allocate(1), size: 1 }),
    CEE0813: (job) => ({ address: get(job, 1), ...filled(job) }),
  },
  CEECRHP: {
    CEE0804: () => ({ initialSize: 2 ** 24 - 1023 }),
    CEE0805: () => ({ increment: -1 }),
    CEE0806: () => ({ strategyId: 50 }),
    CEE0809(job) {
      for (let count = 0; count < MOST_HEAPS; count++) createHeap(job.defaultGroup, DEFAULT_STRATEGY);
    },
    CEE0813: (job) => ({ initialSize: filled(job).size }),
    CEE0814: () => ({ strategyId: 2 }),
    CEE0815: () => ({ strategyId: 45 }),
    CEE3006: (job) => heapWith(job, { boundary: 513 }) && { strategyId: 40 },
  },
  CEEDSHP: { CEE0803: () => ({ heap: 1 }), CEE0812: () => ({ heap: 0 }) },
  CEEMKHP: {
    CEE0803: () => ({ heap: 1 }),
    CEE0812: () => ({ heap: 0 }),
    CEE0850: (job) => ({ heap: heapWith(job, { flags: 0x40 }).heap }),
  },
  CEERLHP: { CEE0807: (job) => ({ mark: get(job, 1) }) },
  CEE4DAS: { CEE0816: () => ({ strategyId: 39, strategy: {} }) },
};

test.each(listedConditions(apis, COMMON_CONDITIONS))("%s gives %s", (name, id) => {
  const job = newJob();
  expect(cee(job, name, FAILURES[name][id](job)).fc.id).toBe(id);
});

test("freed storage can be allocated again without end", () => {
  const job = newJob();
  const heap = heapOf(job.defaultGroup, createHeap(job.defaultGroup, DEFAULT_STRATEGY));
  for (let round = 0; round < 100; round++) {
    const mark = heap.mark();
    heap.allocate(LARGEST_ALLOCATION);
    expect(cee(job, "CEERLHP", { mark }).fc.id).toBe("CEE0000");
  }
});
