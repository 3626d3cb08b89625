import { readFileSync } from "node:fs";
import { type Body, OptionError } from "@pase/machine";
import { planScript, readSource, SourceError, type Step } from "@pase/runtime";
import { commandLine } from "../command-line.ts";
import { reasonOf } from "../complaints.ts";
import { FAILED_COMMAND, planArguments } from "../ile-options.ts";
import { parseInteger, withMachineOptions } from "../machine-options.ts";
import { createSystem, type MachineFlags, runOnHostStreams } from "../session.ts";

interface Flags extends MachineFlags {
  file?: string;
  fileCcsid?: number;
}

const STANDARD_INPUT = 0;

function read(file: string, ccsid: number | undefined): Step[] {
  try {
    return planScript(readSource(readFileSync(file === "-" ? STANDARD_INPUT : file), ccsid));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!(error instanceof SourceError) && code === undefined) throw error;
    throw new OptionError(`${file}: ${reasonOf(error)}`);
  }
}

export async function main(args: string[]): Promise<number> {
  const examples = [
    `pase cl "CRTLIB APP" "CRTDTAARA APP/RATE *DEC (5 2) 1.25" "DSPDTAARA APP/RATE"`,
    "pase cl --ile mocks.mjs --file setup.clp",
  ];
  const command = withMachineOptions(commandLine("cl", ...examples))
    .argument("[COMMAND...]", "each is one whole command, so quote it")
    .option("--file <FILE>", "run CL source first; - is standard input")
    .option("--file-ccsid <N>", "the CCSID of that source, when it cannot be told", parseInteger)
    .addHelpText("after", "\nIt stops at the first command that fails, and exits with 1.")
    .parse(args, { from: "user" });
  const flags = command.opts<Flags>();
  const { file, fileCcsid } = flags;
  if (file === undefined && command.args.length === 0) command.error("error: give a command, or --file");
  const commands = [...(file === undefined ? [] : read(file, fileCcsid)), ...planArguments(command.args)];
  const system = createSystem(flags);
  const { jobOf, runCommands } = system.ile;
  const body: Body = function* (thread) {
    const { environment } = jobOf(thread.process);
    for (const [name, value] of Object.entries(flags.env ?? {})) environment.set(name, value);
    const failed = yield* runCommands(thread, commands, false);
    if (failed?.line) thread.process.launch.options.report(`${file}, line ${failed.line}: ${failed.text}`);
    return failed ? FAILED_COMMAND : 0;
  };
  return runOnHostStreams(system, flags, body);
}
