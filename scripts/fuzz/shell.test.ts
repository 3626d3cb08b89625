import { expect, test } from "vitest";
import { tryCase } from "./shell.ts";

test.each([
  ["parser", 500],
  ["execution", 40],
])("a damaged script is accepted or refused by the shell's %s, and breaks nothing", async (target, count) => {
  const outcomes = new Set();
  for (let seed = 0; seed < count; seed++) outcomes.add(await tryCase(target, seed));
  expect(outcomes).toContain(false);
  if (target === "parser") expect(outcomes).toContain(true);
});
