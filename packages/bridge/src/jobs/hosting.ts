/** ILE work on threads that run no PASE code: the command line's, the library's, and spawned jobs. */
import {
  type EndStatus,
  isErrno,
  type Process,
  Signal,
  type SignalAction,
  startChild,
  type Task,
  type Thread,
  waitForChild,
} from "@pase/kernel";
import { EscapeMessage, type Task as IleTask, type Job, Termination } from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import { drive } from "./driver.ts";
import { hostEntry, type ThreadEntry } from "./entries.ts";
import { jobOf, joinJob, startInJob } from "./membership.ts";

export type IleBody<Result> = (entry: ThreadEntry) => IleTask<Result>;

export function sessionOf(bridge: Bridge): Job {
  bridge.session ??= bridge.system.startJob({ name: "QPADEV0001" });
  return bridge.session;
}

/** Runs `body` at the start of a call stack in the thread's job. An escape message that it does not catch is thrown. */
export function* runIle<Result>(thread: Thread, body: IleBody<Result>): Task<Result> {
  const entry = hostEntry(thread);
  try {
    return yield* drive(thread, body(entry));
  } catch (error) {
    const data = ["The run was ended at the start of the call stack"];
    const failure = error instanceof Termination ? new EscapeMessage("CPF9898", { data }) : error;
    if (failure instanceof EscapeMessage) failure.send(entry, entry);
    throw failure;
  }
}

/** As `runIle`, in the job that outlasts each run. */
export function runInSession<Result>(thread: Thread, body: IleBody<Result>): Task<Result> {
  joinJob(thread.process, sessionOf(Bridge.of(thread.kernel)));
  return runIle(thread, body);
}

export const mayStartChild = ({ kernel, limits }: Process): boolean => kernel.processes.size < limits.get("NPROC").soft;

/** Runs `body` in a new job, which starts as a copy of the thread's, and waits for it. It may not get to run. */
export function* spawnJob(thread: Thread, name: string, body: IleBody<number>): Task<void> {
  if (!mayStartChild(thread.process)) return;
  jobOf(thread.process);
  const child = startChild(thread, (own) => runIle(own, body));
  jobOf(child).name = name;
  child.actions.forgetHandlers();
  yield* deferringTo(thread, child, collect(thread, child));
}

/** Undefined if the program itself took the child's status, or had asked for none to be kept. */
export function* collect(thread: Thread, child: Process): Task<EndStatus | undefined> {
  try {
    return (yield* waitForChild(thread, child.pid, { onSignal: "resume" }))?.status as EndStatus;
  } catch (error) {
    if (!isErrno(error, "ECHILD")) throw error;
    return undefined;
  }
}

/** While `task` runs, signals that would end this thread's process are for `child`, which is the job's program. */
export function* deferringTo<Result>({ process }: Thread, child: Process, task: Task<Result>): Task<Result> {
  const forward = (signal: number): void => child.signal(signal);
  // A terminal sends the first two to the child itself.
  const handlers: [number, SignalAction["handler"]][] = [
    [Signal.SIGINT, () => {}],
    [Signal.SIGQUIT, () => {}],
    ...[Signal.SIGHUP, Signal.SIGTERM, Signal.SIGUSR1, Signal.SIGUSR2].map((signal): [number, typeof forward] => [
      signal,
      forward,
    ]),
  ];
  const changed = process.image ? [] : handlers.filter(([signal]) => process.actions.get(signal).handler === "default");
  for (const [signal, handler] of changed) process.actions.set(signal, { handler });
  try {
    return yield* task;
  } finally {
    for (const [signal] of changed) process.actions.set(signal, { handler: "default" });
  }
}

/** Ends the job of a process that has ended. Exit procedures may wait or print, so they get a process to run in. */
export function endJob(job: Job, process: Process): void {
  const { kernel, launch } = process;
  const bridge = Bridge.of(kernel);
  const finish = (): void => {
    job.discard();
    bridge.keepLog(launch, job);
  };
  function* runExits(thread: Thread): Task<number> {
    try {
      yield* drive(thread, job.end(hostEntry(thread)));
      return 0;
    } finally {
      finish();
    }
  }
  if (mayStartChild(process) && !launch.failure && [...job.groups].some(({ exits }) => exits.length > 0))
    startInJob(process, runExits);
  else finish();
}
