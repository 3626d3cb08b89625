import type { Address } from "@pase/emulator";
import { Errno, type GuestThread, type Task } from "@pase/kernel";
import { cConstants, cFunction, constPointerTo, pointerTo } from "../declare/index.ts";
import { clockid_t } from "../types/sys-types.ts";
import { clockNames, timespec } from "../types/time.ts";
import { AttributeObject, invalidUnless, sharing, status } from "./attribute-object.ts";
import { mutexPointer, release, relock } from "./mutexes.ts";
import { pthreadOf } from "./pthread.ts";
import { cell, deadlineAt, named, opaqueWords, sleepersOn, sleepOn } from "./waiting.ts";

const { CLOCK_REALTIME, CLOCK_MONOTONIC } = clockNames.values;

const attributes = new AttributeObject("pthread_condattr_t", {
  sharing: sharing.values.PTHREAD_PROCESS_PRIVATE,
  clock: CLOCK_REALTIME,
});

export const pthread_condattr_t = attributes.type;
export const pthread_condattr_init = attributes.initializer();
export const pthread_condattr_destroy = attributes.destroyer();
export const pthread_condattr_getpshared = attributes.getter("sharing");
export const pthread_condattr_setpshared = attributes.setter("sharing", sharing);
export const pthread_condattr_getclock = attributes.getter("clock", clockid_t);
export const pthread_condattr_setclock = attributes.setter(
  "clock",
  cConstants({ CLOCK_REALTIME, CLOCK_MONOTONIC }),
  clockid_t,
);

export const pthread_cond_t = opaqueWords("pthread_cond_t", "__cv_word", { 32: 11, 64: 6 });
export const conditionInitializer = cConstants({ PTHREAD_COND_INITIALIZER: "{ { 0, 0, 0, 0, 2 } }" });
export const conditionPointer = pointerTo(pthread_cond_t);

const clock = cell(0);

export const pthread_cond_init = cFunction(
  { condition: conditionPointer, settings: constPointerTo(pthread_condattr_t) },
  status,
  (thread, { condition, settings }) => {
    invalidUnless(condition !== 0);
    thread.memory.fill(condition, 0, pthread_cond_t.size(thread.bits));
    clock.set(thread.memory, condition, attributes.get(thread, settings, "clock"));
    return 0;
  },
);

export const pthread_cond_destroy = cFunction({ condition: conditionPointer }, status, (thread, { condition }) =>
  sleepersOn(thread, condition) ? Errno.EBUSY : 0,
);

export const pthread_cond_signal = cFunction({ condition: conditionPointer }, status, (thread, { condition }) => {
  sleepersOn(thread, condition)?.wakeOne();
  return 0;
});

export const pthread_cond_broadcast = cFunction({ condition: conditionPointer }, status, (thread, { condition }) => {
  sleepersOn(thread, condition)?.wakeAll();
  return 0;
});

function* waitFor(thread: GuestThread, condition: Address, mutex: Address, deadline?: number): Task<number> {
  const self = pthreadOf(thread);
  const held = release(thread, mutex);
  const reason = `waiting on ${named(thread, "condition", condition)}`;
  self.releasedMutex = mutex;
  const woken = yield* sleepOn(thread, condition, { reason, deadline, cancellable: true });
  const outcome = yield* relock(thread, mutex, held);
  self.releasedMutex = 0;
  return outcome || (woken ? 0 : Errno.ETIMEDOUT);
}

export const pthread_cond_wait = cFunction(
  { condition: conditionPointer, mutex: mutexPointer },
  status,
  (thread, { condition, mutex }) => waitFor(thread, condition, mutex),
);

export const pthread_cond_timedwait = cFunction(
  { condition: conditionPointer, mutex: mutexPointer, time: constPointerTo(timespec) },
  status,
  (thread, { condition, mutex, time }) =>
    waitFor(thread, condition, mutex, deadlineAt(thread, time, clock.get(thread.memory, condition))),
);
