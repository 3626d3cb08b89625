import { expect, it } from "vitest";
import { placeArguments } from "./convention.ts";
import {
  cFunction,
  cString,
  cStruct,
  cVoid,
  double,
  functionPointer,
  int,
  longLong,
  optional,
  prototypeOf,
  varargs,
} from "./index.ts";

const places = (parameters, result, bits) =>
  placeArguments({ parameters, result }, bits).map(({ type, register, offset }) =>
    register === undefined ? `+${offset}` : `${type.passing === "float" ? "f" : "r"}${register}`,
  );

it("lets a double use up general registers, and does not align a long long", () => {
  const parameters = { a: int, b: longLong, c: double, d: int };
  expect(places(parameters, int, 32)).toEqual(["r3", "r4", "f1", "r8"]);
  expect(places(parameters, int, 64)).toEqual(["r3", "r4", "f1", "r6"]);
});

it("reads from the argument area what does not fit in registers", () => {
  const seven = Object.fromEntries([..."abcdefg"].map((name) => [name, int]));
  expect(places({ ...seven, h: longLong, i: int }, int, 32).slice(7)).toEqual(["+28", "+36"]);
  expect(places({ ...seven, h: longLong, i: int }, int, 64).slice(7)).toEqual(["r10", "+68"]);
});

it("passes a struct in slots, and returns one through a hidden first argument", () => {
  const triple = cStruct("struct triple", { a: int, b: int, c: int });
  expect(places({ a: triple, b: int, rest: varargs }, triple, 32)).toEqual(["+4", "r7", "+20"]);
});

it("writes prototypes", () => {
  const handler = functionPointer({ signal: int }, cVoid);
  const text = (parameters, result) =>
    prototypeOf(
      "f",
      cFunction(parameters, result, () => 0),
      64,
    );
  expect(text({}, int)).toBe("int f(void);");
  expect(text({ path: cString, mode: optional(int) }, int)).toBe("int f(const char *, ...);");
  expect(text({ signal: int, handler }, handler)).toBe("void (*f(int, void (*)(int)))(int);");
});
