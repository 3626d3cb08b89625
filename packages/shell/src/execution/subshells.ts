/** Commands that run in processes of their own. */
import {
  type ByteString,
  type EndStatus,
  isErrno,
  O_RDONLY,
  Signal,
  shellStatus,
  signalDescription,
  sleep,
  startChild,
  type Task,
  waitForChild,
} from "@pase/kernel";
import { Failure } from "../failure.ts";
import { drive, type Step, thenUndo } from "../step.ts";
import { moveDescriptor, readAll, STDIN, STDOUT, writeError } from "../streams.ts";
import type { Command } from "../syntax/tree.ts";
import { hasEnded } from "./jobs.ts";
import { runToEnd } from "./script.ts";
import { type Position, Shell } from "./shell.ts";

/** When the process table is full, jobs get this many pauses, of this many milliseconds, in which to end. */
const [FORK_RETRIES, FORK_PAUSE] = [100, 20];

type Work = (subshell: Shell) => Step<number>;

function fork(shell: Shell, work: Work): number {
  // The child runs later, but must have the shell as it is now.
  const child = startChild(shell.thread, () => drive(runToEnd(subshell, work(subshell))));
  const subshell: Shell = new Shell([...child.threads][0], shell);
  return child.pid;
}

/** Returns the child's pid. */
export function* startSubshell(shell: Shell, work: Work): Task<number> {
  const { thread, jobs } = shell;
  for (let retries = 0; ; retries++) {
    yield* jobs.collectEnded();
    try {
      return fork(shell, work);
    } catch (error) {
      if (!isErrno(error, "EAGAIN")) throw error;
      if (retries === FORK_RETRIES || jobs.all.every(hasEnded))
        throw new Failure("cannot start a process: there are too many");
      yield* sleep(thread, FORK_PAUSE);
    }
  }
}

export function* awaitCommand({ thread, files }: Shell, pid: number): Task<number> {
  const status = (yield* waitForChild(thread, pid, { onSignal: "resume" }))?.status as EndStatus;
  const isNews = status.kind === "killed" && status.signal !== Signal.SIGINT && status.signal !== Signal.SIGPIPE;
  if (isNews) yield* writeError(files, `${signalDescription(status.signal)}\n`);
  return shellStatus(status);
}

/** Without job control, a background command must not take the terminal's input or its interrupts. */
function* leaveForeground({ thread, files }: Shell, readsPipe: boolean): Task<void> {
  if (!readsPipe) moveDescriptor(files, yield* files.open("/dev/null", O_RDONLY), STDIN);
  for (const signal of [Signal.SIGINT, Signal.SIGQUIT]) thread.process.actions.set(signal, { handler: "ignore" });
}

/** Returns the pid of each command. */
export function* startPipeline(
  shell: Shell,
  commands: readonly Command[],
  { isTested, inBackground }: Position & { inBackground?: boolean },
): Task<number[]> {
  const { files } = shell;
  const pids: number[] = [];
  let previous: number | undefined;
  for (const [index, command] of commands.entries()) {
    const input = previous;
    const [next, output] = index < commands.length - 1 ? files.pipe() : [];
    const start = startSubshell(shell, function* (subshell) {
      if (next !== undefined) subshell.files.close(next);
      if (input !== undefined) moveDescriptor(subshell.files, input, STDIN);
      if (output !== undefined) moveDescriptor(subshell.files, output, STDOUT);
      if (inBackground) yield* leaveForeground(subshell, input !== undefined);
      return yield* shell.language.execute(subshell, command, { isTested, isLast: true });
    });
    pids.push(
      yield* thenUndo(start, () => {
        for (const fd of [input, output]) if (fd !== undefined) files.close(fd);
      }),
    );
    previous = next;
  }
  return pids;
}

/** Command substitution. */
export function* captureOutput(shell: Shell, command: Command): Task<ByteString> {
  const { files } = shell;
  const [input, output] = files.pipe();
  function* capture(): Task<ByteString> {
    const start = startSubshell(shell, (subshell) => {
      subshell.files.close(input);
      moveDescriptor(subshell.files, output, STDOUT);
      return shell.language.execute(subshell, command, { isLast: true });
    });
    const pid = yield* thenUndo(start, () => files.close(output));
    const text = yield* readAll(files, input, "a command's output");
    shell.substitutionStatus = yield* awaitCommand(shell, pid);
    return text.replaceAll("\0", "");
  }
  const text = yield* thenUndo(capture(), () => files.close(input));
  let end = text.length;
  while (text[end - 1] === "\n") end--;
  return text.slice(0, end);
}
