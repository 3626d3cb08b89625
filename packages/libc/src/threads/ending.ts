/** How a thread ends: by returning, by `pthread_exit`, or by cancellation. */
import { FatalError, type GuestThread, neverReturn, Signal, type Task } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cTypedef,
  cVoid,
  int,
  noReturn,
  oneOf,
  opaquePointer,
  pointerTo,
  settled,
  uint,
} from "../declare/index.ts";
import { exit } from "../stdlib/exit.ts";
import { check, status } from "./attribute-object.ts";
import { testCancel } from "./cancellation-points.ts";
import { pointerRoutine, runKeyDestructors } from "./keys.ts";
import { relock } from "./mutexes.ts";
import { findPthread, type Pthread, pthreadOf } from "./pthread.ts";

export const pthread_t = cTypedef("pthread_t", uint);

export const cancelStates = cConstants({ PTHREAD_CANCEL_DISABLE: 0, PTHREAD_CANCEL_ENABLE: 1 });
export const cancelTypes = cConstants({ PTHREAD_CANCEL_DEFERRED: 0, PTHREAD_CANCEL_ASYNCHRONOUS: 1 });
export const cancelResult = cConstants({ PTHREAD_CANCELED: "((void *)-1)" });

const CANCELED = -1n;
const MOST_CLEANUPS = 100_000;

/** The thread's cancellation is put to the kernel when it is both requested and enabled. */
function applyCancellation({ thread, cancellation: { enabled, asynchronous, requested } }: Pthread): void {
  thread.diversion = undefined;
  if (!enabled || !requested) return;
  thread.diversion = { asynchronous, descriptor: thread.image.symbolAddress("__pthread_canceled"), argument: 0 };
  thread.alert();
}

export function* endThread(thread: GuestThread, result: bigint): Task<never> {
  const self = pthreadOf(thread);
  self.result = result;
  self.cancellation.enabled = false;
  applyCancellation(self);
  for (let next = self.cleanups.pop(); next; next = self.cleanups.pop()) {
    yield* pointerRoutine.call(thread, next.routine, next, { restartInChild: true });
  }
  yield* runKeyDestructors(thread);
  if (thread.process.threads.size === 1) yield* settled(exit.body(thread, { status: 0 }));
  thread.end();
  return yield* neverReturn();
}

export const pthread_exit = cFunction({ result: opaquePointer }, noReturn, (thread, { result }) =>
  endThread(thread, result),
);

/** Where a cancelled thread goes. */
export const __pthread_canceled = cFunction(
  {},
  noReturn,
  function* (thread) {
    const self = pthreadOf(thread);
    self.cancellation.enabled = false;
    applyCancellation(self);
    if (self.releasedMutex !== 0) yield* relock(thread, self.releasedMutex);
    self.releasedMutex = 0;
    yield* endThread(thread, CANCELED);
  },
  { header: null },
);

export const pthread_testcancel = cFunction({}, cVoid, (thread) => (thread.diversion ? testCancel(thread) : undefined));

export const pthread_cancel = cFunction({ id: pthread_t }, status, (thread, { id }) => {
  const target = findPthread(thread, id);
  if (target.hasEnded) return 0;
  target.cancellation.requested = true;
  applyCancellation(target);
  return 0;
});

function cancellationSetter(setting: "enabled" | "asynchronous", choices: typeof cancelStates | typeof cancelTypes) {
  return cFunction({ value: oneOf(int, choices), old: pointerTo(int) }, status, (thread, { value, old }) => {
    const self = pthreadOf(thread);
    check(value, choices);
    if (old !== 0) int.store(thread.memory, old, Number(self.cancellation[setting]));
    self.cancellation[setting] = value === 1;
    applyCancellation(self);
    return 0;
  });
}

export const pthread_setcancelstate = cancellationSetter("enabled", cancelStates);
export const pthread_setcanceltype = cancellationSetter("asynchronous", cancelTypes);

/** These two are functions on AIX, where most systems have macros. */
export const pthread_cleanup_push = cFunction(
  { routine: pointerRoutine, argument: opaquePointer },
  cVoid,
  (thread, cleanup) => {
    if (pthreadOf(thread).cleanups.push(cleanup) <= MOST_CLEANUPS) return;
    throw new FatalError(`pushed more than ${MOST_CLEANUPS} clean-up handlers in one thread`, {
      signal: Signal.SIGKILL,
    });
  },
);

export const pthread_cleanup_pop = cFunction({ execute: int }, cVoid, (thread, { execute }) => {
  const cleanup = pthreadOf(thread).cleanups.pop();
  return cleanup && execute ? pointerRoutine.call(thread, cleanup.routine, cleanup) : undefined;
});
