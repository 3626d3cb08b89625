import { readFileSync } from "node:fs";
import { OptionError } from "@pase/machine";
import { commandLine } from "../command-line.ts";
import { reasonOf } from "../complaints.ts";
import { Session } from "../debug/session.ts";
import { withProgramOptions } from "../machine-options.ts";
import type { MachineFlags } from "../session.ts";

function readInput(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (cause) {
    throw new OptionError(`--stdin ${file}: ${reasonOf(cause)}`, {
      cause,
    });
  }
}

export function main(args: string[]): Promise<number> {
  const examples = ["pase debug ./hello world", `printf 'break main\\ncontinue\\nbacktrace\\n' | pase debug ./hello`];
  const command = withProgramOptions(
    commandLine("debug", ...examples).option("--stdin <FILE>", "the program's standard input"),
  )
    .argument("<PROGRAM>", "an XCOFF executable; build it with -g for source lines and variables")
    .argument("[ARGS...]", "everything after PROGRAM belongs to it")
    .addHelpText("after", "\nIt takes commands from standard input. Its own `help` lists them.")
    .passThroughOptions()
    .parse(args, { from: "user" });
  const flags = command.opts<MachineFlags & { stdin?: string }>();
  return new Session(flags, command.args, flags.stdin === undefined ? undefined : readInput(flags.stdin)).converse();
}
