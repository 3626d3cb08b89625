import { expect, test } from "vitest";
import { TARGETS, tryCase } from "./ile-data.ts";

test.each(Object.keys(TARGETS))("damaged %s data is accepted, or refused with a declared condition", (target) => {
  const outcomes = Array.from({ length: 1000 }, (_, seed) => tryCase(target, seed));
  expect(new Set(outcomes)).toEqual(new Set([true, false]));
});
