import { type Command, InvalidArgumentError, Option } from "commander";

/** What the options of `withWatchOptions` parse to. */
export interface WatchFlags {
  /** Empty for everything. */
  trace?: string;
  traceFile?: string;
  traceFormat?: "text" | "json";
  report?: string;
}

/** No real argument holds a NUL. */
const NO_LIST = "\0";
const BARE_TRACE = `--trace=${NO_LIST}`;

function addList(text: string, earlier: string | undefined): string {
  if (text === "") throw new InvalidArgumentError("Give a list such as libc,signals, or leave out the =.");
  return [earlier, text === NO_LIST ? "" : text].filter((list) => list).join(",");
}

/** The options that make a run visible. */
export function withWatchOptions(command: Command): Command {
  const trace = new Option(
    "--trace <LIST>",
    "show calls and events as they happen; LIST picks from libc, ile, messages, signals, loader and C functions",
  ).argParser(addList);
  trace.flags = "--trace[=LIST]";
  // The parser would take the word after a bare --trace, which is the program, for its list.
  const parseOptions = command.parseOptions.bind(command);
  const replacing = (args: string[], from: string, to: string): string[] =>
    args.map((arg) => (arg === from ? to : arg));
  command.parseOptions = (args) => {
    const { operands, unknown } = parseOptions(replacing(args, "--trace", BARE_TRACE));
    return { operands: replacing(operands, BARE_TRACE, "--trace"), unknown: replacing(unknown, BARE_TRACE, "--trace") };
  };
  return command
    .addOption(trace)
    .option("--trace-file <FILE>", "write the trace there, and not to standard error")
    .addOption(
      new Option("--trace-format <FORMAT>", "json is JSON Lines, the default for a FILE.jsonl").choices([
        "text",
        "json",
      ]),
    )
    .option("--report <FILE.html>", "write one page that shows the run: calls, memory, job log and time");
}
