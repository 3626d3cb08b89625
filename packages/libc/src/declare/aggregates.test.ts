import { Memory } from "@pase/emulator";
import { expect, it } from "vitest";
import { char, charArray, cStruct, cUnion, double, int, long, longLong, voidPointer } from "./index.ts";

const shape = (type, bits) => [type.size(bits), ...type.members(bits).map(({ offset }) => offset)];

it("lays out members as clang does for AIX", () => {
  const mixed = cStruct("struct mixed", { a: char, b: long, c: voidPointer, d: int, e: longLong });
  expect([shape(mixed, 32), shape(mixed, 64)]).toEqual([
    [24, 0, 4, 8, 12, 16],
    [40, 0, 8, 16, 24, 32],
  ]);
  expect(shape(cUnion("union either", { a: charArray(9), b: int }), 64)).toEqual([12, 0, 0]);
});

it("aligns a double to 8 only when it comes first", () => {
  expect(shape(cStruct("struct later", { a: int, b: double }), 64)).toEqual([12, 0, 4]);
  expect(shape(cStruct("struct first", { a: double, b: int }), 64)).toEqual([16, 0, 8]);
});

it.each([32, 64])("stores big-endian members, and zeroes the rest unless it updates (%i-bit)", (bits) => {
  const memory = new Memory(bits);
  const at = memory.map(0x2000_0000n, 4096, "write");
  const record = cStruct("struct record", { id: int, name: charArray(4), size: longLong });
  memory.fill(at, 0xff, 16);
  record.store(memory, at, { name: "too long", size: -2 });
  expect(Buffer.from(memory.read(at, 16)).toString("hex")).toBe("00000000746f6f00fffffffffffffffe");
  record.update(memory, at, { id: 7 });
  expect(record.show(record.load(memory, at), memory)).toBe('{id=7, name="too", size=-2}');
  memory.release();
});
