import type { Address } from "@pase/emulator";
import { Errno, ErrnoError, type GuestThread, type Task, type Thread } from "@pase/kernel";
import { cConstants, cFunction, constPointerTo, type FunctionOptions, int, pointerTo } from "../declare/index.ts";
import { timespec } from "../types/time.ts";
import { AttributeObject, check, invalidUnless, sharing, status } from "./attribute-object.ts";
import { pthreadOf } from "./pthread.ts";
import { IGNORED_PRIORITY, isPriority, LOWEST_PRIORITY } from "./scheduling.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { cell, deadlineAt, named, opaqueWords, sleepersOn, sleepOn } from "./waiting.ts";

export const mutexTypes = cConstants({
  PTHREAD_MUTEX_ERRORCHECK: 3,
  PTHREAD_MUTEX_RECURSIVE: 4,
  PTHREAD_MUTEX_NORMAL: 5,
  PTHREAD_MUTEX_DEFAULT: 5,
});
export const protocols = cConstants({ PTHREAD_PRIO_NONE: 1, PTHREAD_PRIO_PROTECT: 2, PTHREAD_PRIO_INHERIT: 3 });
export const robustness = cConstants({ PTHREAD_MUTEX_STALLED: 0, PTHREAD_MUTEX_ROBUST: 1 });
export const mutexInitializer = cConstants({ PTHREAD_MUTEX_INITIALIZER: "{ { 0, 2 } }" });

const { PTHREAD_MUTEX_ERRORCHECK, PTHREAD_MUTEX_RECURSIVE, PTHREAD_MUTEX_NORMAL } = mutexTypes.values;

const attributes = new AttributeObject("pthread_mutexattr_t", {
  type: PTHREAD_MUTEX_NORMAL,
  sharing: sharing.values.PTHREAD_PROCESS_PRIVATE,
  protocol: protocols.values.PTHREAD_PRIO_NONE,
  ceiling: LOWEST_PRIORITY,
  robustness: robustness.values.PTHREAD_MUTEX_STALLED,
});

export const pthread_mutexattr_t = attributes.type;
export const pthread_mutexattr_init = attributes.initializer();
export const pthread_mutexattr_destroy = attributes.destroyer();
export const pthread_mutexattr_gettype = attributes.getter("type");
export const pthread_mutexattr_settype = attributes.setter("type", mutexTypes);
export const pthread_mutexattr_getpshared = attributes.getter("sharing");
export const pthread_mutexattr_setpshared = attributes.setter("sharing", sharing);
export const pthread_mutexattr_getprotocol = attributes.getter("protocol");
export const pthread_mutexattr_setprotocol = attributes.setter("protocol", protocols, int, IGNORED_PRIORITY);
export const pthread_mutexattr_getprioceiling = attributes.getter("ceiling");
export const pthread_mutexattr_setprioceiling = attributes.setter("ceiling", isPriority, int, IGNORED_PRIORITY);
export const pthread_mutexattr_getrobust = attributes.getter("robustness");
export const pthread_mutexattr_setrobust = attributes.setter("robustness", robustness);

export const pthread_mutex_t = opaqueWords("pthread_mutex_t", "__mt_word", { 32: 13, 64: 8 });
export const mutexPointer = pointerTo(pthread_mutex_t);

/** A thread's id, or 0. */
const owner = cell(0);
/** Only a shared mutex minds this, so the child of a `fork` owns the private ones that its parent's thread did. */
const ownerProcess = cell(1);
/** How many times it has been locked, beyond the first. */
const depth = cell(2);
/** Set by a thread before it sleeps, so that most unlocking need not look for one. */
const contended = cell(3);
const type = cell(4);
const shared = cell(5);
const health = cell(6);
const ceiling = cell(7);

/** For shortcuts.c. */
export const mutexCells = (): Record<string, number> => ({
  OWNER: owner.index,
  OWNER_PROCESS: ownerProcess.index,
  DEPTH: depth.index,
  CONTENDED: contended.index,
  SHARED: shared.index,
  HEALTH: health.index,
});

const LOCKING: FunctionOptions = {
  shortcut: { code: shortcuts.pthread_mutex_lock, state: (image) => image.runningThread },
};

/** A mutex that is not robust is always `fragile`. */
const Health = { fragile: 0, consistent: 1, inconsistent: 2, lost: 3 } as const;
const DEEPEST = 2 ** 30 - 1;

function holds({ id, memory, process }: GuestThread, mutex: Address): boolean {
  return (
    owner.get(memory, mutex) === id && (!shared.get(memory, mutex) || ownerProcess.get(memory, mutex) === process.pid)
  );
}

function livingOwner({ kernel, memory, process }: GuestThread, mutex: Address): Thread | undefined {
  const home = shared.get(memory, mutex) ? kernel.processes.get(ownerProcess.get(memory, mutex)) : process;
  return [...(home?.threads ?? [])].find(({ id }) => id === owner.get(memory, mutex));
}

/** Gives 0 or EOWNERDEAD if the thread now has the mutex, and else another error's number. */
function tryLock(thread: GuestThread, mutex: Address): number {
  const { memory } = thread;
  const state = health.get(memory, mutex);
  let outcome = 0;
  if (state === Health.lost) return Errno.ENOTRECOVERABLE;
  if (owner.get(memory, mutex) !== 0) {
    if (type.get(memory, mutex) === PTHREAD_MUTEX_RECURSIVE && holds(thread, mutex)) {
      if (depth.get(memory, mutex) === DEEPEST) return Errno.EAGAIN;
      depth.set(memory, mutex, depth.get(memory, mutex) + 1);
      return 0;
    }
    if (state === Health.fragile || livingOwner(thread, mutex)) return Errno.EBUSY;
    health.set(memory, mutex, Health.inconsistent);
    depth.set(memory, mutex, 0);
    outcome = Errno.EOWNERDEAD;
  }
  owner.set(memory, mutex, thread.id);
  ownerProcess.set(memory, mutex, thread.process.pid);
  return outcome;
}

function* waitForLock(thread: GuestThread, mutex: Address, deadline?: number): Task<number> {
  const { memory } = thread;
  if (type.get(memory, mutex) === PTHREAD_MUTEX_ERRORCHECK && holds(thread, mutex)) throw new ErrnoError("EDEADLK");
  for (;;) {
    const outcome = tryLock(thread, mutex);
    if (outcome !== Errno.EBUSY) return outcome;
    contended.set(memory, mutex, 1);
    const mortal = health.get(memory, mutex) === Health.fragile ? undefined : livingOwner(thread, mutex);
    const reason = `waiting for ${named(thread, "mutex", mutex)}, which thread ${owner.get(memory, mutex)} holds`;
    const woken = yield* sleepOn(thread, mutex, { reason, deadline, queues: mortal && [pthreadOf(mortal).ended] });
    if (!woken) return Errno.ETIMEDOUT;
  }
}

/** Lets go of a mutex however deeply it is held. Returns the depth, for `relock`. */
export function release(thread: GuestThread, mutex: Address): number {
  const { memory } = thread;
  const held = depth.get(memory, mutex);
  const state = health.get(memory, mutex);
  const checked = state !== Health.fragile || type.get(memory, mutex) !== 0;
  if (checked && !holds(thread, mutex)) throw new ErrnoError("EPERM");
  if (state === Health.inconsistent) health.set(memory, mutex, Health.lost);
  owner.set(memory, mutex, 0);
  if (held !== 0) depth.set(memory, mutex, 0);
  if (contended.get(memory, mutex)) {
    const sleepers = sleepersOn(thread, mutex);
    if (sleepers === undefined) contended.set(memory, mutex, 0);
    else if (state === Health.fragile) sleepers.wakeOne();
    else sleepers.wakeAll();
  }
  return held;
}

export function* relock(thread: GuestThread, mutex: Address, held = 0): Task<number> {
  const outcome = yield* waitForLock(thread, mutex);
  if (held !== 0) depth.set(thread.memory, mutex, held);
  return outcome;
}

export function initializeMutex({ memory, bits }: GuestThread, mutex: Address, kind: number): void {
  invalidUnless(mutex !== 0);
  memory.fill(mutex, 0, pthread_mutex_t.size(bits));
  type.set(memory, mutex, kind === PTHREAD_MUTEX_NORMAL ? 0 : kind);
}

export const pthread_mutex_init = cFunction(
  { mutex: mutexPointer, settings: constPointerTo(pthread_mutexattr_t) },
  status,
  (thread, { mutex, settings }) => {
    const get = attributes.get.bind(attributes, thread, settings);
    initializeMutex(thread, mutex, get("type"));
    shared.set(thread.memory, mutex, Number(get("sharing") === sharing.values.PTHREAD_PROCESS_SHARED));
    health.set(thread.memory, mutex, get("robustness") ? Health.consistent : Health.fragile);
    ceiling.set(thread.memory, mutex, get("ceiling"));
    return 0;
  },
);

export const pthread_mutex_destroy = cFunction({ mutex: mutexPointer }, status, ({ memory }, { mutex }) => {
  invalidUnless(mutex !== 0);
  return owner.get(memory, mutex) === 0 ? 0 : Errno.EBUSY;
});

export const pthread_mutex_trylock = cFunction(
  { mutex: mutexPointer },
  status,
  (thread, { mutex }) => tryLock(thread, mutex),
  LOCKING,
);

export const pthread_mutex_lock = cFunction(
  { mutex: mutexPointer },
  status,
  (thread, { mutex }) => {
    const outcome = tryLock(thread, mutex);
    return outcome === Errno.EBUSY ? waitForLock(thread, mutex) : outcome;
  },
  LOCKING,
);

export const pthread_mutex_timedlock = cFunction(
  { mutex: mutexPointer, time: constPointerTo(timespec) },
  status,
  (thread, { mutex, time }) => {
    const outcome = tryLock(thread, mutex);
    return outcome === Errno.EBUSY ? waitForLock(thread, mutex, deadlineAt(thread, time)) : outcome;
  },
);

export const pthread_mutex_unlock = cFunction(
  { mutex: mutexPointer },
  status,
  (thread, { mutex }) => {
    const held = depth.get(thread.memory, mutex);
    if (held !== 0 && holds(thread, mutex)) depth.set(thread.memory, mutex, held - 1);
    else release(thread, mutex);
    return 0;
  },
  { shortcut: { code: shortcuts.pthread_mutex_unlock, state: (image) => image.runningThread } },
);

export const pthread_mutex_consistent = cFunction({ mutex: mutexPointer }, status, (thread, { mutex }) => {
  invalidUnless(health.get(thread.memory, mutex) === Health.inconsistent && holds(thread, mutex));
  health.set(thread.memory, mutex, Health.consistent);
  return 0;
});

export const pthread_mutex_getprioceiling = cFunction(
  { mutex: constPointerTo(pthread_mutex_t), priority: pointerTo(int) },
  status,
  ({ memory }, { mutex, priority }) => {
    int.store(memory, priority, ceiling.get(memory, mutex) || LOWEST_PRIORITY);
    return 0;
  },
);

export const pthread_mutex_setprioceiling = cFunction(
  { mutex: mutexPointer, priority: int, old: pointerTo(int) },
  status,
  (thread, { mutex, priority, old }) => {
    check(priority, isPriority);
    if (old !== 0) pthread_mutex_getprioceiling.body(thread, { mutex, priority: old });
    ceiling.set(thread.memory, mutex, priority);
    return 0;
  },
  { partial: IGNORED_PRIORITY },
);
