import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DebugInfo, LineTable, XcoffFile } from "../index.ts";
import { evaluateLocation } from "./locations.ts";

const fixture = (name) => readFileSync(new URL(`../../../../fixtures/debug/${name}`, import.meta.url));
const frame = { register: (n) => BigInt(1000 * n), callerStack: () => 77n, read: (at) => at + 1n, relocate: BigInt };

describe.each([32, 64])("in a %i-bit program", (width) => {
  const file = new XcoffFile(fixture(`orders${width}`));
  const info = new DebugInfo(file);
  const namesAt = (text) => {
    const line =
      fixture("orders.c")
        .toString()
        .split("\n")
        .findIndex((each) => each.includes(text)) + 1;
    const [{ address }] = new LineTable(file).startsOf("orders.c", line);
    return info.functionsAt(address)[0].variables.map(({ type, name }) => `${type.name} ${name}`);
  };

  test("a block's variables are in scope only within it", () => {
    const outer = ["struct order * order", "int count", "double sum"];
    expect(namesAt("sum += item")).toEqual([...outer, "int i", "struct item * item"]);
    expect(namesAt("return sum")).toEqual(outer);
  });

  test("a global has its type, and the address that the symbol table gives", () => {
    const grid = info.global("grid");
    const { value } = file.symbols.find(({ name }) => name === "grid");
    expect(grid.type).toMatchObject({ name: "int[2][3]", size: 24, length: 2 });
    expect(grid.locate(frame)).toEqual({ kind: "memory", address: BigInt(value) });
    expect(info.global("LOST").locate(frame)).toEqual({ kind: "constant", value: -1n });
  });

  test("bit fields are counted from the most significant bit", () => {
    const [, , urgent, discount] = info.type("struct", "order").members();
    expect(urgent).toMatchObject({ offset: 36, bits: { first: 0, count: 1 } });
    expect(discount).toMatchObject({ offset: 36, bits: { first: 1, count: 7 } });
  });
});

test.each([
  [[0x53], { kind: "register", number: 3 }],
  [[0x90, 54], { kind: "register", number: 54 }],
  [[0x7b, 44], { kind: "memory", address: 11_044n }],
  [[0x91, 0x4e], { kind: "memory", address: 450n }],
  [[0x92, 54, 32, 0x06], { kind: "memory", address: 54_033n }],
  [
    [0x53, 0x93, 4, 0x93, 2],
    {
      kind: "pieces",
      pieces: [
        { place: { kind: "register", number: 3 }, size: 4 },
        { place: { kind: "nowhere" }, size: 2 },
      ],
    },
  ],
  [[0x22], { kind: "nowhere" }],
  [[0x91, 0x80], { kind: "nowhere" }],
])("the location %j is %o", (code, location) => {
  expect(evaluateLocation(Uint8Array.from(code), 8, frame, () => 500n)).toEqual(location);
});
