import { type Body, programBody, type System } from "@pase/machine";
import { createSystem, environmentOf, type MachineFlags, runOnHostStreams } from "../session.ts";

async function parse(args: string[]): Promise<{ flags: MachineFlags; command: string[] }> {
  // With no option there is nothing to parse, and the parser need not be loaded.
  if (args.length > 0 && !args[0].startsWith("-")) return { flags: {}, command: args };
  const [{ commandLine }, { withProgramOptions }] = await Promise.all([
    import("../command-line.ts"),
    import("../machine-options.ts"),
  ]);
  const examples = ["pase run ./hello world", "pase run --root ./sandbox --no-network --timeout 30 /bin/report"];
  const parsed = withProgramOptions(commandLine("run", ...examples))
    .argument("<PROGRAM>", "an XCOFF executable or a #! script")
    .argument("[ARGS...]", "everything after PROGRAM belongs to it")
    .passThroughOptions()
    .parse(args, { from: "user" });
  return { flags: parsed.opts(), command: parsed.args };
}

export async function main(args: string[]): Promise<number> {
  const { flags, command } = await parse(args);
  return runProgram(flags, command);
}

/** The work of the first process: the commands of --cl, and then the program. */
export async function firstProcess(system: System, flags: MachineFlags, command: readonly string[]): Promise<Body> {
  const program = (variables = {}) =>
    programBody(system, command[0], command.slice(1), { ...environmentOf(flags), ...variables });
  return flags.cl ? (await import("../ile-options.ts")).afterCommands(system, flags.cl, program) : program();
}

export async function runProgram(flags: MachineFlags, command: readonly string[]): Promise<number> {
  const system = createSystem(flags);
  return runOnHostStreams(system, flags, await firstProcess(system, flags, command));
}
