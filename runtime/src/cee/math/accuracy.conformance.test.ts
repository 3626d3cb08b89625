import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { CeeFailure } from "../failure.ts";
import { partsOf } from "./definition.ts";
import { mathFunctions } from "./functions.ts";

const SAMPLES = Number(process.env.MATH_SAMPLES ?? 600);
/** In units in the last place; for a complex result, of its larger part. docs/cee.md states these. */
const boundOf = ({ name, result }) => {
  if ("IJ".includes(result)) return 0;
  return result === "E" && !/MLT|DVD|XP.$|CJG/.test(name) ? 5 : 1;
};

const fraction = fc.integer({ min: -(2 ** 53) + 1, max: 2 ** 53 - 1 }).map((n) => n / 2 ** 53);
const spread = (min, max) => fc.tuple(fraction, fc.integer({ min, max })).map(([x, power]) => x * 2 ** power);
const beside = (centres) => fc.tuple(centres, spread(-50, -3)).map(([centre, offset]) => centre + offset);
const real = (greatestPower) =>
  fc.oneof(
    spread(-1, 3),
    spread(0, 10),
    spread(-40, 52),
    spread(-greatestPower, greatestPower),
    beside(fc.integer({ min: -2, max: 2 })),
    beside(fc.integer({ min: -99, max: 99 }).map((n) => (n * Math.PI) / 2)),
    fc.integer({ min: -20, max: 20 }).map((n) => n / 2),
  );
const integer = (bits) =>
  fc.oneof(fc.bigInt(-25n, 25n), fc.bigInt(-999n, 999n), fc.bigInt(-(2n ** bits), 2n ** bits - 1n));
const [S, D] = [real(126).map(Math.fround), real(1022)];
const [T, E] = [S, D].map((part) => fc.record({ real: part, imaginary: part }));
const operandsOfType = { I: integer(31n), J: integer(63n), S, D, T, E };

const written = (value) => (typeof value === "bigint" ? String(value) : partsOf(value).map((part) => part + 0));

function casesOf({ name, inputs, evaluate }) {
  const tuples = fc.tuple(...inputs.map((type) => operandsOfType[type]));
  return fc.sample(tuples, { seed: 6, numRuns: SAMPLES, unbiased: true }).flatMap((operands) => {
    // mpmath has no negative zero to choose the side of a branch cut with.
    if (operands.some((operand) => typeof operand === "object" && partsOf(operand).includes(0))) return [];
    if (/XP[TE]$/.test(name) && partsOf(operands[1]).some((part) => Math.abs(part) > 2 ** 40)) return [];
    try {
      return [[operands.map(written), written(evaluate(operands))]];
    } catch (error) {
      if (error instanceof CeeFailure) return [];
      throw error;
    }
  });
}

let findings: Record<string, { count: number; error: number; operands: string }>;

beforeAll(() => {
  const script = fileURLToPath(new URL("mpmath-errors.py", import.meta.url));
  const input = JSON.stringify(mathFunctions().map((it) => ({ name: it.name, type: it.result, cases: casesOf(it) })));
  findings = JSON.parse(execFileSync("/usr/bin/python3", [script], { input }).toString());
});

test.each(mathFunctions())("$name stays within its bound of mpmath", (definition) => {
  const { count, error, operands } = findings[definition.name];
  expect(count).toBeGreaterThan(SAMPLES / 20);
  expect(error, `at ${operands}`).toBeLessThanOrEqual(boundOf(definition));
});
