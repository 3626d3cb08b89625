import { expect, test } from "vitest";
import { dateOf, LAST_LILIAN, lilianOf, weekdayOf } from "./calendar.ts";

test("every Lilian day agrees with a calendar that is turned one day at a time", () => {
  let [year, month, day, weekday] = [1582, 10, 15, 6];
  let agreed = 0;
  for (let lilian = 1; lilian <= LAST_LILIAN; lilian++) {
    const date = dateOf(lilian);
    const same = date.year === year && date.month === month && date.day === day;
    if (same && weekdayOf(lilian) === weekday && lilianOf({ year, month, day }) === lilian) agreed++;
    const february = year % 400 === 0 || (year % 4 === 0 && year % 100 !== 0) ? 29 : 28;
    const days = month === 2 ? february : month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
    weekday = (weekday % 7) + 1;
    day = (day % days) + 1;
    if (day === 1) month = (month % 12) + 1;
    if (day === 1 && month === 1) year++;
  }
  expect(agreed).toBe(3_074_324);
  expect([year, month, day]).toEqual([10000, 1, 1]);
});
