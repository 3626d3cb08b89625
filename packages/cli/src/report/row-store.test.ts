import { expect, it } from "vitest";
import { ROWS_IN_CHUNK } from "./data.ts";
import { Rows } from "./page/rows.ts";
import { RowStore } from "./row-store.ts";

it("keeps both ends of a run that is too long, and numbers their rows truly", async () => {
  const capacity = { chunks: 2, characters: Infinity };
  const store = new RowStore(capacity, capacity);
  const total = 7 * ROWS_IN_CHUNK + 5;
  for (let number = 1; number <= total; number++) store.add(number % 7, number % 3, [[], `row ${number}`, 0]);
  const rows = await Rows.of(store.finish());
  expect(rows.data.gap).toEqual({ at: 2 * ROWS_IN_CHUNK, rows: 3 * ROWS_IN_CHUNK });
  expect(rows.ordinal(rows.length - 1)).toBe(total);
  for (const row of [0, 2 * ROWS_IN_CHUNK - 1, 2 * ROWS_IN_CHUNK, rows.length - 1]) {
    const number = rows.ordinal(row);
    const found = [(await rows.load(row))[1], rows.shapeNumber(row), rows.thread(row)];
    expect(found).toEqual([`row ${number}`, number % 7, number % 3]);
  }
});
