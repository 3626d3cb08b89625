/**
 * Follows a page of the manual as its reader would, in an empty folder and on a terminal.
 *
 * In a `console` block a line that begins with `$ ` is a command, and those after it are its output. Lines of output
 * that begin with the debugger's prompt are its input too. A block whose language is followed by a file's name, as in
 * "c tags.c", shows that file of fixtures/demos.
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { inScratchFolder } from "../toolchain/compile.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

const BLOCK = /^```(\w+)(?: (\S+))?\n(.*?)^```$/gms;
const PROMPT = /^\(pase\) ?(.*)$/gm;
/** Where the package is installed differs from reader to reader. */
const LESSON_PATH = /\S+(?=\/docs\/lessons)/g;
/** The environment lies at the top of the stack, so its size decides the addresses of local variables. */
const ENVIRONMENT = "NO_COLOR=1 PASE_CACHE=off TZ=UTC0";
const TIME_LIMIT = 120_000;

export const PAGES = [
  ...readdirSync(join(PROJECT, "docs/lessons")).map((name) => `docs/lessons/${name}`),
  "docs/debugging.md",
  "docs/tracing.md",
];

/** `scratch` holds the command in bin/, and the reader's folder in work/. */
function outputOf(command: string, input: string[], scratch: string): string {
  writeFileSync(join(scratch, "input"), input.map((line) => `${line}\n`).join(""));
  // util-linux's `script` gives the command a terminal, on which C writes each line at once.
  const { stdout, error } = spawnSync("script", ["-qc", `{ ${command}; } < ../input`, "/dev/null"], {
    cwd: join(scratch, "work"),
    env: { PATH: join(scratch, "bin") + delimiter + process.env.PATH },
    encoding: "utf8",
    timeout: TIME_LIMIT,
  });
  if (error) throw error;
  return stdout.replaceAll(/ *\r\n/g, "\n").replaceAll(LESSON_PATH, "...");
}

function replayed(transcript: string, scratch: string): string {
  const steps = transcript.split(/^\$ /m).slice(1);
  const replay = (step: string): string => {
    const [command] = step.split("\n", 1);
    const input = Array.from(step.matchAll(PROMPT), ([, line]) => line);
    return `$ ${command}\n${outputOf(command, input, scratch)}`;
  };
  return steps.map(replay).join("");
}

/** The page, with the outputs that its commands give now. `pase` is the words that run the command. */
export function refreshed(page: string, pase: readonly string[]): string {
  return inScratchFolder((scratch) => {
    for (const folder of ["bin", "work"]) mkdirSync(join(scratch, folder));
    writeFileSync(join(scratch, "bin/pase"), `#!/bin/sh\nexec env -i ${ENVIRONMENT} "${pase.join('" "')}" "$@"\n`, {
      mode: 0o755,
    });
    return page.replaceAll(BLOCK, (block, language: string, file: string | undefined, body: string) => {
      if (file) return `\`\`\`${language} ${file}\n${readFileSync(join(PROJECT, "fixtures/demos", file))}\`\`\``;
      return language === "console" ? `\`\`\`console\n${replayed(body, scratch)}\`\`\`` : block;
    });
  });
}
