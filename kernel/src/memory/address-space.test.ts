import { Memory } from "@pase/emulator";
import { afterEach, expect, it } from "vitest";
import { ResourceLimits } from "../process/limits.ts";
import { AddressSpace } from "./address-space.ts";
import { PAGE_SIZE } from "./layout.ts";
import { SharedMemory } from "./mapped-object.ts";

const memories: Memory[] = [];
afterEach(() => {
  for (const memory of memories.splice(0)) memory.release();
});

function create(memory = new Memory(64)) {
  memories.push(memory);
  return { memory, space: new AddressSpace(memory, new ResourceLimits()) };
}

const NO_MEMORY = expect.objectContaining({ code: "ENOMEM" });

it("uses released room again, however often", () => {
  const { space } = create();
  const first = space.reserve(2 ** 30, "write");
  space.reserve(PAGE_SIZE, "none");
  for (let round = 0; round < 10; round++) {
    space.release(first, 2 ** 30);
    expect(space.reserve(2 ** 30, "write")).toBe(first);
  }
});

it("commits little for many stacks that are barely touched", () => {
  const { memory, space } = create();
  for (let stack = 0; stack < 500; stack++) {
    memory.setU8(space.reserve(2 ** 20, "write") + 2 ** 20 - 1, 1);
    space.reserve(PAGE_SIZE, "none");
  }
  expect(memory.committedBytes).toBeLessThanOrEqual(500 * 16 * PAGE_SIZE);
});

it("moves the break within its bounds, and zeroes what it gives again", () => {
  const { memory, space } = create(new Memory(32));
  const data = space.reserve(2 * PAGE_SIZE, "write", "largeData");
  space.startBreak({ address: data, size: 100 }, 2 ** 20);
  const start = space.sbrk(50_000);
  memory.fill(start, 7, 50_000);
  space.sbrk(-49_990);
  space.sbrk(49_990);
  expect([memory.u8(start + 9), memory.u8(start + 10), memory.u8(start + 49_999)]).toEqual([7, 0, 0]);
  expect(() => space.sbrk(2 ** 20)).toThrow(NO_MEMORY);
  expect(() => space.sbrk(-50_001)).toThrow(NO_MEMORY);
});

it("refuses a fixed address whose low bits another mapping has", () => {
  const { memory, space } = create();
  const at = memory.valueOf(space.reserve(PAGE_SIZE, "write")) + 2n ** 32n;
  expect(() => space.map({ length: PAGE_SIZE, protection: "read", at, fixed: true })).toThrow(NO_MEMORY);
});

it("shares a shared mapping with a fork, both ways, and not a private one", () => {
  const parent = create();
  const request = { length: PAGE_SIZE, protection: "write" } as const;
  const source = { object: new SharedMemory(), offset: 0, shared: true, mayWrite: true };
  const places = [parent.space.map({ ...request, source }), parent.space.map(request)];
  for (const place of places) parent.memory.setU8(place, 1);
  const child = create(parent.memory.clone());
  child.space.inherit(parent.space);
  for (const place of places) child.memory.setU8(place, child.memory.u8(place) + 1);
  child.space.dispose();
  expect(places.map((place) => parent.memory.u8(place))).toEqual([2, 1]);
});
