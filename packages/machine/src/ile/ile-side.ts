/** All of a machine that needs the runtime or the bridge. It is loaded on demand. */
import { type Bridge, type IleBody, jobOf, paseEnvironment, present, runIle, runInSession } from "@pase/bridge";
import type { Launch, Task, Thread } from "@pase/kernel";
import {
  type CommandOutcome,
  captureCommand,
  commandError,
  listMessages,
  type Message,
  runStep,
  type Step,
} from "@pase/runtime";

export * from "@pase/bridge";
export { isJobCcsid } from "@pase/runtime";
export * as declarations from "./declarations.ts";
export { forCaller } from "./failures.ts";
export { logged } from "./job-log.ts";
export { objectsOf } from "./objects.ts";

/** The logs of a launch's jobs, each under its name. */
export function listJobLogs(bridge: Bridge, launch: Launch): string[] {
  const logs = new Map<string, Message[]>();
  for (const message of bridge.logOf(launch)) {
    const { qualifiedName } = message.sender.job;
    (logs.get(qualifiedName) ?? logs.set(qualifiedName, []).get(qualifiedName))?.push(message);
  }
  if (logs.size === 0) return ["The job log is empty."];
  return [...logs].flatMap(([job, messages]) => [`Job log of ${job}`, ...listMessages(messages)]);
}

/** Runs commands in the thread's job until one fails, and gives that one. `isQuiet` hides completion messages. */
export function runCommands(thread: Thread, steps: readonly Step[], isQuiet: boolean): Task<Step | undefined> {
  return runIle(thread, function* (entry) {
    for (const step of steps) {
      const outcome = yield* runStep(entry, step);
      yield* present(thread, outcome, {
        messagesOnSuccess: !isQuiet,
        messagesOnFailure: true,
        showsSpooledFiles: true,
      });
      if (outcome.failure) return step;
    }
    return undefined;
  });
}

/** The variables that the thread's job holds for a PASE program that it starts. */
export const variablesOf = ({ process }: Thread): Record<string, string> =>
  Object.fromEntries(paseEnvironment(jobOf(process)));

/** A first process's work that runs `body` in the machine's own job, and a way to its result or its failure. */
export function sessionBody<Result>(body: IleBody<Result>): {
  body(thread: Thread): Task<number>;
  result(): Result;
} {
  let launch: Launch | undefined;
  let outcome = (): Result => {
    throw new Error(launch?.failure?.message ?? "the job was killed", { cause: launch?.failure?.cause });
  };
  return {
    *body(thread) {
      launch = thread.process.launch;
      try {
        const result = yield* runInSession(thread, body);
        outcome = () => result;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
      return 0;
    },
    result: () => outcome(),
  };
}

export const commandBody = (command: string): IleBody<CommandOutcome> =>
  function* (entry) {
    const { failure, ...outcome } = yield* captureCommand(entry, command);
    if (failure) throw commandError({ ...outcome, failure });
    yield* present(
      entry.thread,
      { ...outcome, failure },
      { messagesOnSuccess: false, messagesOnFailure: false, showsSpooledFiles: true },
    );
    return { ...outcome, failure };
  };
