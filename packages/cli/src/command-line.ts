import { Command } from "commander";
import { COMMANDS } from "./commands/index.ts";
import { FAILURE, UsageError } from "./complaints.ts";

/** A parser that throws `UsageError` once it has printed help, or what is wrong. */
export function parser(name: string, examples: readonly string[]): Command {
  return new Command(name)
    .addHelpText(
      "after",
      `\nExample${examples.length > 1 ? "s" : ""}:\n${examples.map((line) => `  ${line}`).join("\n")}`,
    )
    .showHelpAfterError(`\`${name} --help\` shows how to use it.`)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "pase:")) })
    .exitOverride(({ exitCode }) => {
      throw new UsageError(exitCode === 0 ? 0 : FAILURE);
    });
}

/** The parser of one of the commands. Add its options and arguments, then `.parse(args, { from: "user" })`. */
export function commandLine(name: string, ...examples: string[]): Command {
  const { usage, summary } = COMMANDS[name];
  return parser(`pase ${name}`, examples).usage(usage).description(`${summary}.`);
}
