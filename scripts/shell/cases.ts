import { readFileSync } from "node:fs";

export const SCRIPT_FILES = ["language", "utilities"];

/** The scripts in one of fixtures/shell, each of which follows a `### name` line. */
export function casesIn(file: string): { name: string; script: string }[] {
  const [, ...cases] = readFileSync(new URL(`../../fixtures/shell/${file}.sh`, import.meta.url), "utf8").split(
    /^### /m,
  );
  return cases.map((text) => ({ name: text.split("\n", 1)[0], script: text.slice(text.indexOf("\n") + 1) }));
}
