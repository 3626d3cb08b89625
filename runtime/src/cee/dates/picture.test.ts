import fc from "fast-check";
import { expect, test } from "vitest";
import { dateOf, LAST_LILIAN, lilianOf, momentOfSeconds } from "./calendar.ts";
import { formatDate, formatTimestamp } from "./format.ts";
import { parseDate, parseTimestamp } from "./parse.ts";
import { tokenize } from "./picture.ts";

const SEARCH = { seed: 6, numRuns: 2000 };
const conventions = { ccsid: 939, firstYearOfWindow: 1930 };
const oneOf = (words) => fc.constantFrom(...words.split(" "));
const daysFrom = (first, last) =>
  fc.integer({ min: lilianOf({ year: first, month: 1, day: 1 }), max: lilianOf({ year: last, month: 12, day: 31 }) });

/** Fields for the year, with a day that they can hold. */
const years = fc.oneof(
  fc.tuple(fc.constant(["YYYY"]), fc.integer({ min: 1, max: LAST_LILIAN })),
  fc.tuple(fc.constant(["YY"]), daysFrom(1930, 2029)),
  fc.tuple(fc.tuple(oneOf("<JJJJ> <CCCC> <CCCCCCCC>"), oneOf("YYY ZYY")), daysFrom(1912, 2910)),
);
const monthAndDay = fc.oneof(
  fc.tuple(oneOf("MM ZM RRRR RRRZ MMM Mmm Mmmmm MMMMMMMMMM Mmmmmmmmmz"), oneOf("DD ZD")),
  fc.constant(["DDD"]),
);
const weekday = fc.array(oneOf("W WWW Www Wwwwwwwwww WWWWWWWWWZ"), { maxLength: 1 });
const delimiter = fc.constantFrom("", "", "/", "-", ".", " ", ", ", "  ", "年");

/** The fields in any order. One of no fixed width needs a delimiter after it, as does a name before a like letter. */
const pictureOf = (fields) =>
  fc
    .tuple(
      fc.shuffledSubarray(fields, { minLength: fields.length }),
      fc.array(delimiter, { minLength: 12, maxLength: 12 }),
    )
    .map(([order, delimiters]) => {
      const needsOne = (field, next = "") =>
        /z/i.test(field) || (/^[MWR]/.test(field) && /^[A-Za-z]/.test(next) && !/^[YDHS]/.test(next));
      return order
        .map((field, index) => field + (delimiters[index] || (needsOne(field, order[index + 1]) ? ":" : "")))
        .join("");
    });

const dated = (timeFields) =>
  fc
    .tuple(years, monthAndDay, weekday, timeFields)
    .chain(([[year, lilian], ...others]) => fc.tuple(fc.constant(lilian), pictureOf([...year, ...others.flat()])));

test("formatting a date and parsing it again is the identity", () => {
  const property = fc.property(dated(fc.constant([])), ([lilian, picture]) => {
    const tokens = tokenize(picture);
    expect(parseDate(formatDate(dateOf(lilian), tokens, 939), tokens, conventions)).toBe(lilian);
  });
  fc.assert(property, SEARCH);
});

test("so is formatting a timestamp, to the millisecond", () => {
  const time = fc.tuple(oneOf("HH ZH"), fc.array(oneOf("AP ap A.P. a.p."), { maxLength: 1 }));
  const timeFields = time.map(([hours, half]) => [hours, "MI", "SS", "999", ...half]);
  const property = fc.property(dated(timeFields), fc.nat(86_399_999), ([lilian, picture], milliseconds) => {
    const [tokens, seconds] = [tokenize(picture), (lilian * 86_400_000 + milliseconds) / 1000];
    expect(parseTimestamp(formatTimestamp(momentOfSeconds(seconds), tokens, 939), tokens, conventions)).toBe(seconds);
  });
  fc.assert(property, SEARCH);
});
