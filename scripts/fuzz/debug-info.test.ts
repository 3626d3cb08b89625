import { expect, test } from "vitest";
import { TARGETS, withStoppedProgram } from "./debug-info.ts";

test.each(Object.keys(TARGETS))("the debugger shows or refuses damaged %s, and breaks nothing", async (target) => {
  const outcomes = new Set();
  await withStoppedProgram(64, (tryCase) => {
    for (let seed = 0; seed < 300; seed++) outcomes.add(tryCase(target, seed));
  });
  expect(outcomes).toEqual(new Set([true, false]));
});
