import { table } from "../inspect/structure-text.ts";
import type { Level, Need, Survey } from "./survey.ts";

const HEADINGS: Record<Level, string> = {
  supported: "Supported",
  partial: "Partial",
  optional: "Not found, but the program loads without them",
  unsupported: "Unsupported on real PASE too",
  missing: "Missing here",
};

const LINE_WIDTH = 100;

function wrapped(words: readonly string[]): string[] {
  const lines = [" "];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length >= LINE_WIDTH) lines.push(" ");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

function section(level: Level, needs: readonly Need[]): string[] {
  if (needs.length === 0) return [];
  const row = ({ name, library, neededBy, note }: Need): string[] => [
    name,
    library,
    note ?? `for ${neededBy.join(", ")}`,
  ];
  const lines = level === "supported" ? wrapped(needs.map(({ name }) => name)) : table(needs.map(row));
  return ["", `${HEADINGS[level]} (${needs.length})`, ...lines];
}

function verdict({ complete, libraries, imports }: Survey): string {
  if (complete) return "Nothing is missing.";
  const count = (n: number, one: string, many: string): string[] => (n === 0 ? [] : [`${n} ${n === 1 ? one : many}`]);
  const lacking = [
    ...count(libraries.filter(({ status }) => status === "missing").length, "library", "libraries"),
    ...count(imports.filter(({ level }) => level === "missing").length, "import", "imports"),
  ];
  const builtIn = new Set(
    libraries.filter(({ status }) => status === "built in").map(({ name }) => name.replace(/^.*\/|\(.*/g, "")),
  );
  const loads =
    libraries.every(({ status }) => status !== "missing") &&
    imports.every(({ level, library }) => level !== "missing" || builtIn.has(library));
  return `Missing: ${lacking.join(" and ")}. ${loads ? "The program loads, and fails only if it uses what is missing." : "The program will not load."}`;
}

/** The worst comes last, where the eye falls. */
export function describeSurvey(survey: Survey): string[] {
  const { program, bits, libraries, imports } = survey;
  return [
    `${program}: ${bits}-bit`,
    "",
    `Libraries (${libraries.length})`,
    ...table(libraries.map(({ name, status, path }) => [name, path ?? status])),
    ...(Object.keys(HEADINGS) as Level[]).flatMap((level) =>
      section(
        level,
        imports.filter((need) => need.level === level),
      ),
    ),
    ...libraries.flatMap(({ note }) => (note ? ["", ...note.split("\n")] : [])),
    "",
    verdict(survey),
  ];
}
