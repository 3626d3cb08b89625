import { expect, test } from "vitest";
import { TARGETS, tryCase } from "./ile-calls.ts";

test.each(Object.keys(TARGETS))("damaged %s are accepted, or refused with a message", (target) => {
  const outcomes = Array.from({ length: 60 }, (_, seed) => tryCase(target, seed));
  expect(new Set(outcomes)).toEqual(new Set([true, false]));
});
