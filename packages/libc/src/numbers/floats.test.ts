import { binary32, binary64 } from "@pase/math";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseFloatPrefix } from "./parse-float.ts";
import { printFloat } from "./print-float.ts";

function print(conversion, precision, value, rounding = "nearest") {
  const { head, zeros, tail } = printFloat(value, { conversion, precision, alternate: false, rounding });
  return head + "0".repeat(zeros) + tail;
}

const parse = (text, format = binary64, rounding = "nearest") => parseFloatPrefix(text, format, rounding).value;
const positive = fc.double({ min: 0, noNaN: true, noDefaultInfinity: true });

it("rounds a tie to even, where JavaScript rounds it up", () => {
  expect([0.5, 1.5, 2.5].map((value) => print("f", 0, value))).toEqual(["0", "2", "2"]);
  expect([print("f", 2, 0.125), print("e", 0, 2500), print("g", 2, 99.5)]).toEqual(["0.12", "2e+03", "1e+02"]);
});

it("prints every digit of a large or a small value", () => {
  expect(print("f", 0, 1e23)).toBe("99999999999999991611392");
  expect(print("f", 1074, 5e-324)).toBe(`0.${(5n ** 1074n).toString().padStart(1074, "0")}`);
});

it("reads back what it prints", () => {
  const survives = (value) => {
    expect(parse(print("g", 17, value))).toBe(value);
    expect(parse(`0x${print("a", -1, value)}`)).toBe(value);
    expect(parse(print("e", 800, value), binary64, "towardZero")).toBe(value);
  };
  fc.assert(fc.property(positive, survives), { seed: 1, numRuns: 300 });
});

it("brackets a value between its downward and upward roundings", () => {
  const brackets = (value, digits) => {
    const [low, high] = ["downward", "upward"].map((rounding) => print("e", digits, value, rounding));
    expect(Number(low) <= value && value <= Number(high)).toBe(true);
    expect([low, high]).toContain(print("e", digits, value));
  };
  fc.assert(fc.property(positive, fc.nat(25), brackets), { seed: 1, numRuns: 300 });
});

it("rounds to a float once, not through a double", () => {
  const midway = "1.000000059604644775390625";
  expect([parse(midway, binary32), parse(`${midway}${"0".repeat(2000)}1`, binary32)]).toEqual([1, 1 + 2 ** -23]);
});
