import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Task } from "@pase/kernel";
import { cFunction, constPointerTo, cTypedef, int, orErrno, pointerTo, uint } from "../declare/index.ts";
import { timespec } from "../types/time.ts";
import { invalidUnless } from "./attribute-object.ts";
import { testCancel } from "./cancellation-points.ts";
import { acquire, deadlineAt, named, sleepersOn } from "./waiting.ts";

export const LARGEST_SEMAPHORE = 32767;

/** It holds its count. */
export const sem_t = cTypedef("sem_t", int);
const semaphore = pointerTo(sem_t);

function take({ memory }: GuestThread, semaphore: Address): boolean {
  const count = memory.i32(semaphore);
  invalidUnless(semaphore !== 0 && count >= 0);
  if (count > 0) memory.setU32(semaphore, count - 1);
  return count > 0;
}

function* waitFor(thread: GuestThread, semaphore: Address, deadline?: number): Task<number> {
  yield* testCancel(thread);
  const reason = `waiting for ${named(thread, "semaphore", semaphore)}`;
  const onSignal = deadline === undefined ? "restart" : "fail";
  return yield* acquire(thread, semaphore, () => take(thread, semaphore), { reason, deadline, onSignal });
}

export const sem_init = cFunction(
  { semaphore, shared: int, value: uint },
  orErrno(int),
  ({ memory }, { semaphore, value }) => {
    invalidUnless(value <= LARGEST_SEMAPHORE);
    sem_t.store(memory, semaphore, value);
    return 0;
  },
);

export const sem_destroy = cFunction({ semaphore }, orErrno(int), (thread, { semaphore }) => {
  if (sleepersOn(thread, semaphore)) throw new ErrnoError("EBUSY");
  sem_t.store(thread.memory, semaphore, -1);
  return 0;
});

export const sem_post = cFunction({ semaphore }, orErrno(int), (thread, { semaphore }) => {
  const count = thread.memory.i32(semaphore);
  invalidUnless(count >= 0);
  if (count >= LARGEST_SEMAPHORE) throw new ErrnoError("EOVERFLOW");
  thread.memory.setU32(semaphore, count + 1);
  sleepersOn(thread, semaphore)?.wakeOne();
  return 0;
});

export const sem_trywait = cFunction({ semaphore }, orErrno(int), (thread, { semaphore }) => {
  if (!take(thread, semaphore)) throw new ErrnoError("EAGAIN");
  return 0;
});

export const sem_wait = cFunction({ semaphore }, orErrno(int), (thread, { semaphore }) =>
  !thread.diversion && take(thread, semaphore) ? 0 : waitFor(thread, semaphore),
);

export const sem_timedwait = cFunction(
  { semaphore, time: constPointerTo(timespec) },
  orErrno(int),
  (thread, { semaphore, time }) =>
    !thread.diversion && take(thread, semaphore) ? 0 : waitFor(thread, semaphore, deadlineAt(thread, time)),
);

export const sem_getvalue = cFunction(
  { semaphore, value: pointerTo(int) },
  orErrno(int),
  ({ memory }, { semaphore, value }) => {
    invalidUnless(memory.i32(semaphore) >= 0);
    int.store(memory, value, memory.i32(semaphore));
    return 0;
  },
);
