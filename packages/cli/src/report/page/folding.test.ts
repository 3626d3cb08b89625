import fc from "fast-check";
import { expect, it } from "vitest";
import { fold, positionOf } from "./folding.ts";

const foldOf = (shapes, opened = []) =>
  fold(Int32Array.from(shapes.keys()), (first, second) => shapes[first] === shapes[second], new Set(opened));

it("shows one turn of a loop, and counts the rest", () => {
  const view = foldOf([..."x", ..."abc".repeat(1000), ..."aby"]);
  expect([...view.entries]).toEqual([0, 1, 2, 3, ~0, 3001, 3002, 3003]);
  expect(view.folds).toEqual([{ row: 4, period: 3, turns: 999 }]);
  expect([0, 4, 2000, 3001].map((row) => positionOf(view, row))).toEqual([0, 4, 4, 5]);
});

it("leaves a short run, and a fold that has been opened", () => {
  expect(foldOf([..."aaaa"]).folds).toEqual([]);
  expect(foldOf([..."a".repeat(50)], [1]).entries).toHaveLength(50);
});

it("hides only what the rows above a fold repeat", () => {
  const loop = fc.tuple(fc.array(fc.nat(2), { minLength: 1, maxLength: 5 }), fc.nat(30));
  fc.assert(
    fc.property(fc.array(loop), (loops) => {
      const shapes = loops.flatMap(([body, turns]) => Array.from({ length: turns }, () => body).flat());
      const { entries, folds } = foldOf(shapes);
      const unfolded = [];
      for (const entry of entries) {
        if (entry >= 0) unfolded.push(shapes[entry]);
        else
          for (let turn = 0; turn < folds[~entry].turns; turn++)
            unfolded.push(...unfolded.slice(-folds[~entry].period));
      }
      expect(unfolded).toEqual(shapes);
    }),
    { seed: 1 },
  );
});
