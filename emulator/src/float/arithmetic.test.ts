import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { add, divide, fromInteger, integral, multiply, multiplyAdd, round, squareRoot } from "./arithmetic.ts";
import { DOUBLE, SINGLE } from "./format.ts";
import { FI, FloatStatus, FR, OE, OX, Rounding, UE, UX, VXIMZ, VXISI, VXSQRT, VXZDZ, XX, ZX } from "./fpscr.ts";
import { product, quotient, root, roundUnbounded, sum, unbounded } from "./unbounded.ts";

function outcome(fpscr, operation) {
  const status = new FloatStatus(fpscr);
  return [operation(status), status.exceptions | status.fraction];
}

const { nearestEven, towardZero, up, down, nearestAway } = Rounding;
const ULP = Number.EPSILON;

describe("rounding", () => {
  test.each([
    [nearestEven, 1, XX | FI],
    [towardZero, 1, XX | FI],
    [up, 1 + ULP, XX | FI | FR],
    [down, 1, XX | FI],
  ])("mode %i takes a tie above 1 to %d", (mode, value, flags) => {
    expect(outcome(mode, (status) => add(1, ULP / 2, DOUBLE, status))).toEqual([value, flags]);
  });

  test("a single result is rounded once, not through a double", () => {
    const [result] = outcome(nearestEven, (status) => multiplyAdd(1 + 2 ** -24, 1, 2 ** -80, SINGLE, status));
    expect(result).toBe(1 + 2 ** -23);
    expect(outcome(0, (status) => fromInteger(2n ** 60n + 2n ** 36n + 1n, SINGLE, status))[0]).toBe(2 ** 60 + 2 ** 37);
  });

  test("multiply-add keeps the low half of the product", () => {
    expect(outcome(0, (status) => multiplyAdd(1 + ULP, 1 - ULP, -1, DOUBLE, status))).toEqual([-(ULP * ULP), 0]);
  });

  test("an exact zero is negative only when rounding down", () => {
    expect(outcome(up, (status) => add(3, -3, DOUBLE, status))[0]).toBe(0);
    expect(outcome(down, (status) => multiplyAdd(3, 1, -3, DOUBLE, status))[0]).toBe(-0);
  });

  test("integral values keep the sign of zero", () => {
    expect([0.5, -0.5, 1.5, 2.5].map((value) => integral(value, nearestEven))).toEqual([0, -0, 2, 2]);
    expect([0.49999999999999994, -0.5, 2.5].map((value) => integral(value, nearestAway))).toEqual([0, -1, 3]);
  });
});

describe("exceptions", () => {
  test("overflow gives infinity or the largest number, by mode", () => {
    const square = (status) => multiply(1e200, -1e200, DOUBLE, status);
    expect(outcome(down, square)).toEqual([-Infinity, OX | XX | FI | FR]);
    expect(outcome(up, square)).toEqual([-Number.MAX_VALUE, OX | XX | FI]);
  });

  test("tininess is judged before rounding, and is an underflow only if inexact", () => {
    const justBelowNormal = 2 ** -126 * (1 - 2 ** -30);
    expect(outcome(0, (status) => round(justBelowNormal, SINGLE, status))).toEqual([2 ** -126, UX | XX | FI | FR]);
    expect(outcome(0, (status) => round(2 ** -140, SINGLE, status))).toEqual([2 ** -140, 0]);
  });

  test("enabled overflow and underflow wrap the exponent", () => {
    expect(outcome(OE, (status) => multiply(2 ** 1000, 2 ** 600, DOUBLE, status))).toEqual([2 ** 64, OX]);
    expect(outcome(UE, (status) => round(2 ** -140, SINGLE, status))).toEqual([2 ** 52, UX]);
  });

  test("each invalid operation has its own bit", () => {
    expect(outcome(0, (status) => add(Infinity, -Infinity, DOUBLE, status))).toEqual([NaN, VXISI]);
    expect(outcome(0, (status) => multiplyAdd(0, Infinity, 1, DOUBLE, status))).toEqual([NaN, VXIMZ]);
    expect(outcome(0, (status) => divide(0, 0, DOUBLE, status))).toEqual([NaN, VXZDZ]);
    expect(outcome(0, (status) => squareRoot(-1, DOUBLE, status))).toEqual([NaN, VXSQRT]);
    expect(outcome(0, (status) => divide(1, -0, DOUBLE, status))).toEqual([-Infinity, ZX]);
  });
});

describe("the quick route agrees with unbounded arithmetic", () => {
  // Few set bits at nearby scales make ties and cancellation common.
  const sparse = fc
    .array(fc.tuple(fc.constantFrom(1, -1), fc.integer({ min: -60, max: 4 })), { minLength: 1, maxLength: 4 })
    .map((terms) => terms.reduce((total, [sign, exponent]) => total + sign * 2 ** exponent, 0));
  const operand = fc.oneof(sparse, fc.double({ noNaN: true, noDefaultInfinity: true })).filter((value) => value !== 0);
  const u = unbounded;

  test.each([
    ["add", (a, b, _, ...rest) => add(a, b, ...rest), (a, b) => sum(u(a), u(b))],
    ["multiply", (a, b, _, ...rest) => multiply(a, b, ...rest), (a, b) => product(u(a), u(b))],
    ["divide", (a, b, _, ...rest) => divide(a, b, ...rest), (a, b) => quotient(u(a), u(b))],
    ["square root", (a, _b, _c, ...rest) => squareRoot(Math.abs(a), ...rest), (a) => root(u(Math.abs(a)))],
    ["multiply-add", multiplyAdd, (a, b, c) => sum(product(u(a), u(b)), u(c))],
  ])("%s", (_, quick, slow) => {
    const agrees = (a, b, c, format, mode) => {
      const exact = slow(a, b, c);
      fc.pre(exact.significand !== 0n);
      expect(outcome(mode, (status) => quick(a, b, c, format, status))).toEqual(
        outcome(mode, (status) => roundUnbounded(exact, format, status)),
      );
    };
    const property = fc.property(operand, operand, operand, fc.constantFrom(SINGLE, DOUBLE), fc.nat(3), agrees);
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
