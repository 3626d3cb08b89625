/** Runs ILE code on a kernel thread. */
import { MemoryLimitError } from "@pase/emulator";
import {
  FatalError,
  neverReturn,
  Signal,
  type SignalSet,
  type Suspension,
  signalSet,
  type Task,
  type Thread,
  WaitQueue,
  waitUntil,
} from "@pase/kernel";
import { type Task as IleTask, ProgramFailure, Wait } from "@pase/runtime";

function caughtSignals({ process }: Thread): SignalSet {
  return signalSet(
    ...Object.values(Signal).filter((signal) => typeof process.actions.get(signal).handler === "object"),
  );
}

function* sleepThrough(thread: Thread, wait: Wait, holdsSignals: boolean): Task<void> {
  const queue = new WaitQueue(wait.isExternal ? "host" : undefined);
  const unsubscribe = wait.queue.subscribe(() => queue.wakeAll());
  const deadline = thread.kernel.clock.monotonic() + wait.milliseconds;
  const mask = thread.signalMask;
  // A signal that has no handler still ends the process, or nothing could stop a wait that has no end.
  if (holdsSignals) thread.signalMask |= caughtSignals(thread);
  try {
    yield* waitUntil(wait.isReady, { reason: "waiting in ILE code", queues: [queue], deadline, onSignal: "resume" });
  } finally {
    unsubscribe();
    if (holdsSignals && thread.process.isAlive) thread.signalMask = mask;
  }
}

/** A JavaScript error in a program is that program's failure, and stops the run. The kernel's own errors pass. */
function* reportFailure({ process }: Thread, failure: ProgramFailure): Task<never> {
  const { cause } = failure;
  if (cause instanceof FatalError || cause instanceof MemoryLimitError) throw cause;
  process.launch.failForUserCode(failure.message, cause);
  return yield* neverReturn();
}

/** What the task yields is either the runtime's own wait or, from a call back into PASE, the kernel's. */
export function* drive<Result>(thread: Thread, task: IleTask<Result>, holdsSignals = false): Task<Result> {
  try {
    for (let step = task.next(); ; ) {
      if (step.done) return step.value;
      const { value } = step;
      let failure: { error: unknown } | undefined;
      try {
        if (value instanceof Wait) yield* sleepThrough(thread, value, holdsSignals);
        else if ((value as Suspension | undefined)?.kind) yield value as Suspension;
        else throw new TypeError("it yielded a value: call with yield*, not yield");
      } catch (error) {
        failure = { error };
      }
      step = failure ? task.throw(failure.error) : task.next();
    }
  } catch (error) {
    if (error instanceof ProgramFailure) return yield* reportFailure(thread, error);
    throw error;
  } finally {
    task.return(undefined as Result);
  }
}
