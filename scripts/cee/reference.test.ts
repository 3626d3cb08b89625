import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CEE_OBJECTS } from "../../runtime/src/cee/objects.ts";
import { unpadded } from "../markdown.ts";
import { REFERENCE_PAGE, referencePage } from "./reference.ts";

const page = readFileSync(REFERENCE_PAGE, "utf8");

test("docs/cee-reference.md is what `npx tsx scripts/cee/generate-reference.ts` writes", () => {
  expect(unpadded(page)).toBe(unpadded(referencePage()));
});

test("it has every export of QLEAWI, each with a summary", () => {
  const words = new Set(page.split(/\W+/));
  const exports = Object.entries(CEE_OBJECTS.QLEAWI.exports);
  expect(exports.filter(([name, { summary }]) => !summary || !words.has(name))).toEqual([]);
});
