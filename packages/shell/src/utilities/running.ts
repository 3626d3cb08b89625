/** Utilities that find programs and run them. */
import {
  type ByteString,
  type EndStatus,
  MAX_ARGUMENT_BYTES,
  O_APPEND,
  O_CREAT,
  O_RDONLY,
  O_WRONLY,
  Signal,
  shellStatus,
  startChild,
  type Task,
  type Thread,
  waitForChild,
} from "@pase/kernel";
import { becomeProgram, findFile, locateProgram } from "../execution/programs.ts";
import { Failure, NOT_EXECUTABLE, NOT_FOUND } from "../failure.ts";
import { type Invocation, parseCount, type Utility } from "../invocation.ts";
import { moveDescriptor, readAll, STDERR, STDIN, STDOUT, writeError } from "../streams.ts";

function become(thread: Thread, argv: readonly ByteString[], environment: ByteString[]): Task<never> {
  const searchPath = environment.find((entry) => entry.startsWith("PATH="))?.slice("PATH=".length);
  return becomeProgram(thread, locateProgram(thread.process.files, argv[0], searchPath), argv, environment);
}

/** Runs a program in a child, and gives its status. */
export function* runProgram(
  call: Invocation,
  argv: readonly ByteString[],
  { withoutInput = false } = {},
): Task<number> {
  yield* call.print();
  const { pid } = startChild(call.thread, function* (child) {
    const { files } = child.process;
    try {
      if (withoutInput) moveDescriptor(files, yield* files.open("/dev/null", O_RDONLY), STDIN);
      return yield* become(child, argv, call.surroundings.environment());
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      yield* writeError(files, `${call.name}: ${error.message}\n`);
      return error.status;
    }
  });
  return shellStatus((yield* waitForChild(call.thread, pid, { onSignal: "resume" }))?.status as EndStatus);
}

/** Divides arguments into lists that each fit in one command, with room left for the environment. */
export function inBatches(args: readonly ByteString[], most = Infinity): ByteString[][] {
  const batches: ByteString[][] = [];
  let size = Infinity;
  for (const argument of args) {
    size += argument.length + 1;
    if (size <= MAX_ARGUMENT_BYTES / 2 && batches[batches.length - 1].length < most)
      batches[batches.length - 1].push(argument);
    else {
      batches.push([argument]);
      size = argument.length + 1;
    }
  }
  return batches;
}

export const env: Utility = (call) => {
  const { args } = call;
  if (args[0] === "-") args[0] = "-i";
  const inherited = call.options("iu:").has("i") ? [] : call.surroundings.environment();
  const entries = new Map(inherited.map((entry) => [entry.split("=", 1)[0], entry]));
  for (const name of call.repeated.get("u") ?? []) entries.delete(name);
  while (args[0]?.includes("=")) entries.set(args[0].split("=", 1)[0], args.shift() ?? "");
  return args.length === 0 ? call.printLines([...entries.values()]) : become(call.thread, args, [...entries.values()]);
};

export const printenv: Utility = function* (call) {
  const values =
    call.args.length === 0 ? call.surroundings.environment() : call.args.map((name) => call.variable(name));
  yield* call.printLines(values.filter((value) => value !== undefined));
  return Number(values.includes(undefined));
};

export const which: Utility = function* (call) {
  const paths = call.expect("NAME...", 1).map((name) => findFile(call.files, name, call.variable("PATH")));
  yield* call.printLines(paths.filter((path) => path !== undefined));
  return Number(paths.includes(undefined));
};

function splitArguments(text: ByteString, separators: string): ByteString[] {
  const args: ByteString[] = [];
  let argument: ByteString | undefined;
  for (const [whole, double, single, escapedByte] of `${text}\n`.matchAll(/"([^"\n]*)"|'([^'\n]*)'|\\(.)|./gs)) {
    if (whole === '"' || whole === "'")
      throw new Failure(`a closing ${whole} is missing; -0 takes names as they are`, 1);
    if (separators.includes(whole) && argument !== undefined) args.push(argument);
    if (separators.includes(whole)) argument = undefined;
    else if (argument !== undefined || !" \t".includes(whole))
      argument = (argument ?? "") + (double ?? single ?? escapedByte ?? whole);
  }
  return args;
}

const [SOME_FAILED, ONE_GAVE_UP, GIVING_UP] = [123, 124, 255];

export const xargs: Utility = function* (call) {
  const options = call.options("0I:n:r");
  const [marker, most, command] = [options.get("I"), options.get("n"), call.args.length > 0 ? call.args : ["echo"]];
  const text = yield* readAll(call.files, STDIN, "the input");
  const args = options.has("0")
    ? text.split("\0").filter((name, index, all) => name !== "" || index < all.length - 1)
    : splitArguments(text, marker ? "\n" : " \t\n");
  const batches =
    args.length === 0 && !options.has("r") ? [[]] : inBatches(args, most === undefined ? undefined : parseCount(most));
  const commands = marker
    ? args.map((argument) => command.map((word) => word.split(marker).join(argument)))
    : batches.map((batch) => [...command, ...batch]);
  let result = 0;
  for (const argv of commands) {
    const status = yield* runProgram(call, argv, { withoutInput: true });
    if (status === NOT_FOUND || status === NOT_EXECUTABLE) return status;
    if (status === GIVING_UP) return ONE_GAVE_UP;
    if (status !== 0) result = SOME_FAILED;
  }
  return result;
};

export const nohup: Utility = function* (call) {
  const { files, thread } = call;
  call.options("");
  const argv = call.expect("COMMAND [ARGUMENT...]", 1);
  thread.process.actions.set(Signal.SIGHUP, { handler: "ignore" });
  if (files.isTerminal(STDOUT)) {
    moveDescriptor(files, yield* files.open("nohup.out", O_WRONLY | O_CREAT | O_APPEND, 0o600), STDOUT);
    yield* writeError(files, "nohup: the output goes to nohup.out\n");
  }
  if (files.isTerminal(STDERR)) files.descriptors.set(STDERR, files.descriptors.get(STDOUT));
  return yield* become(thread, argv, call.surroundings.environment());
};
