// The `pase` command. Each of its commands is a file in commands/, which is loaded only when it is used.
import { COMMANDS } from "./commands/index.ts";
import { complain, FAILURE, UsageError } from "./complaints.ts";

async function main([name, ...args]: string[]): Promise<number> {
  try {
    if (name !== undefined && Object.hasOwn(COMMANDS, name)) return await (await COMMANDS[name].load()).main(args);
    return await (await import("./overview.ts")).main(process.argv.slice(2));
  } catch (error) {
    if (error instanceof UsageError) return error.status;
    const { name, message } = error as Error;
    complain(name === "OptionError" ? message : `internal error: ${message ?? error}`, error);
    return FAILURE;
  }
}

// A reader that stops early, as `head` does, is no failure of ours.
const ignoreClosedPipe = (error: NodeJS.ErrnoException): void => {
  if (error.code !== "EPIPE") complain(`internal error: ${error.message}`, error);
  process.exit(error.code === "EPIPE" ? 0 : FAILURE);
};
process.on("uncaughtException", ignoreClosedPipe);

main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
