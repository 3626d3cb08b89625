import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEMOS, lessonOf } from "../../packages/cli/src/demo/catalogue.ts";
import { buildCommand } from "../testing/command.ts";
import { PAGES, refreshed } from "./transcripts.ts";

const pase = await buildCommand();

test.each(PAGES)("%s shows true output (scripts/lessons/update.ts rewrites it)", (path) => {
  const page = readFileSync(path, "utf8");
  expect(page).toContain("```console");
  expect(refreshed(page, pase)).toBe(page);
});

test("each demo has its lesson, and a row in the list of lessons", () => {
  const index = readFileSync("docs/lessons/README.md", "utf8");
  for (const [name, summary] of Object.entries(DEMOS)) {
    expect(readFileSync(`docs/lessons/${lessonOf(name)}`, "utf8")).toContain(`\`\`\`c ${name}.c`);
    expect(index).toContain(`[${summary}](${lessonOf(name)})`);
  }
});
