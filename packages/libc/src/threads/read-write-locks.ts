import type { Address } from "@pase/emulator";
import { Errno, ErrnoError, type GuestThread, type Task } from "@pase/kernel";
import {
  type CFunction,
  cConstants,
  cFunction,
  constPointerTo,
  type FunctionOptions,
  pointerTo,
} from "../declare/index.ts";
import { timespec } from "../types/time.ts";
import { AttributeObject, invalidUnless, sharing, status } from "./attribute-object.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { acquire, cell, deadlineAt, named, opaqueWords, sleepersOn } from "./waiting.ts";

const attributes = new AttributeObject("pthread_rwlockattr_t", { sharing: sharing.values.PTHREAD_PROCESS_PRIVATE });

export const pthread_rwlockattr_t = attributes.type;
export const pthread_rwlockattr_init = attributes.initializer();
export const pthread_rwlockattr_destroy = attributes.destroyer();
export const pthread_rwlockattr_getpshared = attributes.getter("sharing");
export const pthread_rwlockattr_setpshared = attributes.setter("sharing", sharing);

export const pthread_rwlock_t = opaqueWords("pthread_rwlock_t", "__rw_word", { 32: 52, 64: 10 });
export const rwlockInitializer = cConstants({ PTHREAD_RWLOCK_INITIALIZER: "{ { 2 } }" });
const lock = pointerTo(pthread_rwlock_t);

const readers = cell(0);
const writer = cell(1);
const writerProcess = cell(2);

/** A thread has waited since the lock was last free. */
const awaited = cell(3);

/** For shortcuts.c. */
export const lockCells = (): Record<string, number> => ({
  READERS: readers.index,
  WRITER: writer.index,
  AWAITED: awaited.index,
});

type Take = (thread: GuestThread, lock: Address) => boolean;

/** A reader never waits for a writer that is itself waiting, so a thread may take a read lock that it already has. */
const takeForReading: Take = ({ memory }, lock) => {
  if (writer.get(memory, lock) !== 0) return false;
  readers.set(memory, lock, readers.get(memory, lock) + 1);
  return true;
};

const isFree: Take = ({ memory }, lock) => writer.get(memory, lock) + readers.get(memory, lock) === 0;

const takeForWriting: Take = (thread, lock) => {
  if (!isFree(thread, lock)) return false;
  writer.set(thread.memory, lock, thread.id);
  writerProcess.set(thread.memory, lock, thread.process.pid);
  return true;
};

function waitFor(thread: GuestThread, lock: Address, take: Take, deadline?: number): Task<number> {
  const { memory, id, process } = thread;
  if (writer.get(memory, lock) === id && writerProcess.get(memory, lock) === process.pid)
    throw new ErrnoError("EDEADLK");
  const reason = `waiting to ${take === takeForReading ? "read" : "write"} under ${named(thread, "lock", lock)}`;
  const takeOrMark = (): boolean => {
    if (take(thread, lock)) return true;
    awaited.set(memory, lock, 1);
    return false;
  };
  return acquire(thread, lock, takeOrMark, { reason, deadline });
}

const trying = (take: Take): CFunction =>
  cFunction({ lock }, status, (thread, { lock }) => (take(thread, lock) ? 0 : Errno.EBUSY));

const waiting = (take: Take, options?: FunctionOptions): CFunction =>
  cFunction({ lock }, status, (thread, { lock }) => (take(thread, lock) ? 0 : waitFor(thread, lock, take)), options);

const timed = (take: Take): CFunction =>
  cFunction({ lock, time: constPointerTo(timespec) }, status, (thread, { lock, time }) =>
    take(thread, lock) ? 0 : waitFor(thread, lock, take, deadlineAt(thread, time)),
  );

export const pthread_rwlock_tryrdlock = trying(takeForReading);
export const pthread_rwlock_trywrlock = trying(takeForWriting);
export const pthread_rwlock_rdlock = waiting(takeForReading, { shortcut: { code: shortcuts.pthread_rwlock_rdlock } });
export const pthread_rwlock_wrlock = waiting(takeForWriting);
export const pthread_rwlock_timedrdlock = timed(takeForReading);
export const pthread_rwlock_timedwrlock = timed(takeForWriting);

export const pthread_rwlock_unlock = cFunction(
  { lock },
  status,
  (thread, { lock }) => {
    const { memory } = thread;
    if (writer.get(memory, lock) === thread.id) writer.set(memory, lock, 0);
    else if (readers.get(memory, lock) > 0) readers.set(memory, lock, readers.get(memory, lock) - 1);
    else throw new ErrnoError("EPERM");
    if (isFree(thread, lock)) {
      awaited.set(memory, lock, 0);
      sleepersOn(thread, lock)?.wakeAll();
    }
    return 0;
  },
  { shortcut: { code: shortcuts.pthread_rwlock_unlock } },
);

export const pthread_rwlock_init = cFunction(
  { lock, settings: constPointerTo(pthread_rwlockattr_t) },
  status,
  ({ memory, bits }, { lock }) => {
    invalidUnless(lock !== 0);
    memory.fill(lock, 0, pthread_rwlock_t.size(bits));
    return 0;
  },
);

export const pthread_rwlock_destroy = cFunction({ lock }, status, (thread, { lock }) =>
  isFree(thread, lock) ? 0 : Errno.EBUSY,
);
