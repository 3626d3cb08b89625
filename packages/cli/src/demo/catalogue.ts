import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";

/** The program of each lesson in docs/lessons, in the order of the lessons, with what it shows. */
export const DEMOS: Readonly<Record<string, string>> = {
  toc: "XCOFF, function descriptors and the TOC",
  libc: "A call into libc",
  tags: "Tagged pointers, and why memcpy spoils them",
  ebcdic: "EBCDIC and CCSIDs",
  ilecall: "Calling an ILE procedure with _ILECALL",
  messages: "Messages and the job log",
  conditions: "Conditions and activation groups",
  callback: "ILE calling PASE",
};

const isBundled = !import.meta.url.endsWith(".ts");
const folder = (bundled: string, inProject: string): string =>
  fileURLToPath(new URL(isBundled ? bundled : `../../../../${inProject}`, import.meta.url));

export const DEMO_FOLDER = folder("demos", "fixtures/demos");
export const LESSON_FOLDER = folder("../docs/lessons", "docs/lessons");

/** The paths of a demo's program, its source and, if it has one, its ILE side. */
export const filesOf = (name: string): string[] =>
  readdirSync(DEMO_FOLDER)
    .filter((file) => parse(file).name === name)
    .sort()
    .map((file) => join(DEMO_FOLDER, file));

export const lessonOf = (name: string): string => `${Object.keys(DEMOS).indexOf(name) + 1}-${name}.md`;
