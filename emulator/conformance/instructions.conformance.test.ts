import { describe, expect, test } from "vitest";
import { INSTRUCTIONS } from "../src/isa/table.ts";
import { disagreements, plansFor } from "./instructions.ts";

const [wide, classic, newer] = plansFor(INSTRUCTIONS);
const BATCH = 200;

test("32-bit QEMU judges the classic instructions", () => {
  const names = classic.entries.map(({ mnemonic }) => mnemonic);
  expect(names).toEqual(expect.arrayContaining(["adde", "bc", "lwzu", "fmadd", "vperm"]));
  expect(names).not.toContain("ld");
});

describe.each([
  { ...wide, forms: 8, states: 12 },
  { ...classic, forms: 4, states: 12 },
  { ...newer, forms: 2, states: 6 },
])("$bits-bit mode agrees with $oracle-bit QEMU", ({ entries, ...plan }) => {
  // One QEMU process serves many entries, when the first of them is asked for.
  let reports = new Map();
  test.each(entries.map((entry, index) => [entry.mnemonic, entry, index]))("%s", (_, entry, index) => {
    if (!reports.has(entry)) reports = disagreements(entries.slice(index, index + BATCH), { seed: "fixed", ...plan });
    expect(reports.get(entry).slice(0, 3).join("\n")).toBe("");
  });
});
