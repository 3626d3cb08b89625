import { fixture } from "../testing/guest.ts";

export const SCRIPT_FILES = ["language", "utilities"];

/** The scripts in one of fixtures/shell, each of which follows a `### name` line. */
export function casesIn(file: string): { name: string; script: string }[] {
  const [, ...cases] = fixture(`shell/${file}.sh`).split(/^### /m);
  return cases.map((text) => ({ name: text.split("\n", 1)[0], script: text.slice(text.indexOf("\n") + 1) }));
}
