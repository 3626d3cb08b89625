import { bytes, int4, packed, structure } from "@pase/runtime";
import { expect, it } from "vitest";
import { showValue } from "./ile-values.ts";

it.each([
  ["EBCDIC as text", [0xc8, 0x89, 0x40], '"Hi "'],
  ["EBCDIC blanks as blanks, though ASCII has them too", [0x40, 0x40], '"  "'],
  ["unconverted ASCII for what it is", [0x6f, 0x6e, 0x65], 'ASCII "one"'],
  ["anything else in hexadecimal", [0xc1, 0x00, 0x27], "x'C10027'"],
])("shows %s", (_, given, shown) => {
  expect(showValue(Uint8Array.from(given), bytes(given.length), 37)).toBe(shown);
});

it("reads bytes in the job's CCSID", () => {
  expect(showValue(Uint8Array.of(0x4a, 0xc1), bytes(2), 273)).toBe('"ÄA"');
});

it("gives a decimal all its places", () => {
  const line = structure({ count: int4, price: packed(7, 2) });
  expect(showValue({ count: 3, price: 12.5 }, line, 37)).toBe("{count=3, price=12.50}");
});
