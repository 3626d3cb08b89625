import { expect, test } from "vitest";
import { TARGETS, tryCase } from "./binary-formats.ts";

test.each(Object.keys(TARGETS))(
  "damaged input to the %s reader is accepted or refused, and breaks nothing",
  (target) => {
    const outcomes = Array.from({ length: 300 }, (_, seed) => tryCase(target, seed));
    expect(new Set(outcomes)).toEqual(new Set([true, false]));
  },
);
