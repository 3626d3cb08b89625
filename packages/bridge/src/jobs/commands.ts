/** Runs CL commands for `systemCL`, the `system` utility and the command line, and shows what they leave. */
import { encodeText } from "@pase/ccsid";
import { isErrno, type Task, type Thread } from "@pase/kernel";
import {
  type CommandOutcome,
  captureCommand,
  type Task as IleTask,
  type Job,
  listMessages,
  type Message,
  messageLine,
} from "@pase/runtime";
import type { ThreadEntry } from "./entries.ts";
import { spawnJob } from "./hosting.ts";
import { PaseSide } from "./pase-side.ts";

export interface Presentation {
  /** Whether messages are written: to standard output after success, and to standard error after failure. */
  readonly messagesOnSuccess: boolean;
  readonly messagesOnFailure: boolean;
  readonly omitsIds?: boolean;
  readonly showsSpooledFiles: boolean;
}

export interface CommandOptions extends Presentation {
  readonly keepsSpooledFiles: boolean;
  /** For descriptors 0, 1 and 2: whether the command's own text is converted to and from the PASE CCSID. */
  readonly filters: readonly (boolean | undefined)[];
  readonly spawns: boolean;
  /** Whether a spawned job leaves its log as a spooled file. */
  readonly printsJobLog: boolean;
}

export const FAILED_COMMAND_STATUS = 255;

/** A stream that is closed or broken loses the lines, and is no failure of the command. */
export function* writeLines({ process: { files } }: Thread, fd: 1 | 2, lines: readonly string[]): Task<void> {
  try {
    if (lines.length > 0) yield* files.write(fd, encodeText(`${lines.join("\n")}\n`, files.ccsid));
  } catch (error) {
    if (!isErrno(error)) throw error;
  }
}

export function* present(thread: Thread, outcome: CommandOutcome, how: Presentation): Task<void> {
  const { messages, failure, spooledFiles } = outcome;
  const line = (message: Message): string => (how.omitsIds ? message.text : messageLine(message));
  if (how.showsSpooledFiles) for (const { lines } of spooledFiles) yield* writeLines(thread, 1, lines);
  if (failure ? how.messagesOnFailure : how.messagesOnSuccess)
    yield* writeLines(thread, failure ? 2 : 1, messages.map(line));
}

function* runHere(entry: ThreadEntry, text: string, options: CommandOptions): IleTask<boolean> {
  const side = PaseSide.of(entry.job);
  const outer = side.filters;
  side.filters = options.filters;
  try {
    const outcome = yield* captureCommand(entry, text, options.keepsSpooledFiles || !options.showsSpooledFiles);
    yield* present(entry.thread, outcome, options);
    return outcome.failure === undefined;
  } finally {
    side.filters = outer;
  }
}

/** Whether the command succeeded. */
export function* runPresenting(entry: ThreadEntry, text: string, options: CommandOptions): IleTask<boolean> {
  if (!options.spawns) return yield* runHere(entry, text, options);
  let succeeded = false;
  yield* spawnJob(entry.thread, "QP0ZSPWP", function* (spawned) {
    const { job } = spawned;
    succeeded = yield* runHere(spawned, text, options);
    // There is no output queue to outlast a job, so what the spawned one keeps goes to its parent.
    if (options.printsJobLog) job.print("QPJOBLOG", [`Job log of ${job.qualifiedName}`, ...listMessages(job.log)]);
    for (const { name, lines } of job.spooledFiles) entry.job.print(name, lines);
    return succeeded ? 0 : FAILED_COMMAND_STATUS;
  });
  return succeeded;
}

const DEFAULT_CONFLICTS = "SHELL:PATH:LANG:NLSPATH";

/** Copies `NAME=value` strings to the ILE environment. Those that `conflicts` names get the prefix PASE_. */
export function copyToIle({ environment }: Job, settings: readonly string[], conflicts = DEFAULT_CONFLICTS): void {
  const prefixed = conflicts.split(":");
  const pairs = settings
    .map((setting) => /^([^=]+)=(.*)$/s.exec(setting)?.slice(1) ?? [])
    .filter((pair) => pair.length > 0);
  for (const [name, value] of pairs) environment.set(prefixed.includes(name) ? `PASE_${name}` : name, value);
  for (const [name, value] of pairs) if (/^ILE_./.test(name)) environment.set(name.slice("ILE_".length), value);
}

/** As `copyToIle`, for a whole PASE environment, which may name its own conflicts. */
export function copyEnvironment(job: Job, settings: readonly string[]): void {
  const key = "PASE_ENVIRON_CONFLICT=";
  copyToIle(job, settings, settings.find((setting) => setting.startsWith(key))?.slice(key.length));
}
