import { readFileSync } from "node:fs";
import { parser } from "./command-line.ts";
import { COMMANDS } from "./commands/index.ts";

/** The package's manifest is above the bundle, or three folders above this file. */
function version(): string {
  const manifest = new URL(
    import.meta.url.endsWith(".ts") ? "../../../package.json" : "../package.json",
    import.meta.url,
  );
  return JSON.parse(readFileSync(manifest, "utf8")).version;
}

/** Answers a command line that names no command: with help, the version, or the command that was probably meant. */
export async function main(args: string[]): Promise<number> {
  const [first, topic] = args;
  if (first === "help" && Object.hasOwn(COMMANDS, topic)) return (await COMMANDS[topic].load()).main(["--help"]);
  const program = parser("pase", ["pase run ./hello", "pase help run"])
    .usage("COMMAND [ARGS...]")
    .description("Runs IBM i PASE and AIX programs on any machine with Node.js.")
    .version(version())
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${COMMANDS[command.name()]?.usage ?? "[COMMAND]"}`,
    });
  for (const [name, { summary }] of Object.entries(COMMANDS)) program.command(name).description(summary);
  // The parser would answer a topic that it does not know with the whole help, and no suggestion.
  program.parse(first === "help" && topic !== undefined ? [topic] : args, { from: "user" });
  return 0;
}
