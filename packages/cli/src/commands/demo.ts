import { chmodSync, copyFileSync, existsSync, readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { OptionError } from "@pase/machine";
import { commandLine } from "../command-line.ts";
import { writeError } from "../complaints.ts";
import { DEMO_FOLDER, DEMOS, filesOf, LESSON_FOLDER, lessonOf } from "../demo/catalogue.ts";
import { withProgramOptions } from "../machine-options.ts";
import type { MachineFlags } from "../session.ts";
import { suggestion } from "../spelling.ts";
import { runProgram } from "./run.ts";

/** Where guests find the demos, so that they run under --root too. */
const GUEST_FOLDER = "/QOpenSys/demos";
const EXECUTABLE = 0o755;

function list(): number {
  const rows = Object.entries(DEMOS).map(([name, summary], index) => `  ${index + 1}  ${name.padEnd(12)}${summary}`);
  console.log(`${rows.join("\n")}

\`pase demo NAME\` runs one, and \`pase demo --copy NAME\` puts its files here.
Each has a lesson in ${LESSON_FOLDER}`);
  return 0;
}

function copy(files: readonly string[]): number {
  try {
    const changed = files.find(
      (file) => existsSync(basename(file)) && !readFileSync(basename(file)).equals(readFileSync(file)),
    );
    if (changed) throw new Error(`${basename(changed)} is here already, and differs`);
    for (const file of files) {
      if (!existsSync(basename(file))) copyFileSync(file, basename(file));
      // Package managers keep the execute bit only on a package's commands.
      if (extname(file) === "") chmodSync(basename(file), EXECUTABLE);
    }
  } catch (cause) {
    throw new OptionError(`cannot copy the demo into this folder: ${(cause as Error).message}`, { cause });
  }
  console.log(`Copied ${files.map((file) => basename(file)).join(", ")}`);
  return 0;
}

export async function main(args: string[]): Promise<number> {
  const examples = ["pase demo", "pase demo tags", "pase demo messages --joblog", "pase demo --copy tags"];
  const command = withProgramOptions(
    commandLine("demo", ...examples).option("--copy", "put its program and source in this folder; with no NAME, all"),
  )
    .argument("[NAME]", "a demo's name or number (default: list them)")
    .parse(args, { from: "user" });
  const flags = command.opts<MachineFlags & { copy?: boolean }>();
  const names = Object.keys(DEMOS);
  if (command.args.length === 0) return flags.copy ? copy(names.flatMap(filesOf)) : list();

  const [typed] = command.args;
  const name = names.find((each, index) => each === typed || String(index + 1) === typed);
  if (!name) throw new OptionError(`there is no demo ${typed}; \`pase demo\` lists them.${suggestion(typed, names)}`);
  const files = filesOf(name);
  if (flags.copy) return copy(files);
  const ile = [...files.filter((file) => extname(file) === ".mjs"), ...(flags.ile ?? [])];
  const mount = { ...flags.mount, [GUEST_FOLDER]: { path: DEMO_FOLDER, readOnly: true } };
  const status = await runProgram({ ...flags, ile, mount }, [`${GUEST_FOLDER}/${name}`]);
  if (args.length === 1) writeError(`\nThe lesson is ${join(LESSON_FOLDER, lessonOf(name))}\n`);
  return status;
}
