/** The binary semaphores that live in mapped memory. */
import { ErrnoError, sleep, type Task } from "@pase/kernel";
import { cConstants, cFunction, cStruct, int, orErrno, pointerTo, setsErrno } from "../declare/index.ts";

export const msemaphore = cStruct("msemaphore", { msem_state: int, msem_wanted: int });
export const conditions = cConstants({ MSEM_UNLOCKED: 0, MSEM_LOCKED: 1, MSEM_IF_NOWAIT: 2, MSEM_IF_WAITERS: 4 });

const { MSEM_UNLOCKED, MSEM_LOCKED, MSEM_IF_NOWAIT, MSEM_IF_WAITERS } = conditions.values;
const REMOVED = -1;
/** Waiters may be in any process, at any address, so they look again after this many milliseconds. */
const RETRY = 1;

const semaphore = pointerTo(msemaphore);
const [state, wanted] = [msemaphore.field("msem_state"), msemaphore.field("msem_wanted")];

export const msem_init = cFunction(
  { semaphore, value: int },
  setsErrno(semaphore),
  ({ memory }, { semaphore, value }) => {
    if (value !== MSEM_LOCKED && value !== MSEM_UNLOCKED) throw new ErrnoError("EINVAL");
    msemaphore.store(memory, semaphore, { msem_state: value });
    return semaphore;
  },
);

export const msem_lock = cFunction(
  { semaphore, condition: int },
  orErrno(int),
  function* (thread, { semaphore, condition }): Task<number> {
    const { memory } = thread;
    while (state.get(memory, semaphore) === MSEM_LOCKED) {
      if (condition === MSEM_IF_NOWAIT) throw new ErrnoError("EAGAIN");
      wanted.set(memory, semaphore, 1);
      yield* sleep(thread, RETRY);
    }
    if (state.get(memory, semaphore) !== MSEM_UNLOCKED) throw new ErrnoError("EINVAL");
    msemaphore.store(memory, semaphore, { msem_state: MSEM_LOCKED });
    return 0;
  },
);

export const msem_unlock = cFunction(
  { semaphore, condition: int },
  orErrno(int),
  ({ memory }, { semaphore, condition }) => {
    if (state.get(memory, semaphore) === REMOVED) throw new ErrnoError("EINVAL");
    if (condition === MSEM_IF_WAITERS && wanted.get(memory, semaphore) === 0) throw new ErrnoError("EAGAIN");
    state.set(memory, semaphore, MSEM_UNLOCKED);
    return 0;
  },
);

export const msem_remove = cFunction({ semaphore }, orErrno(int), ({ memory }, { semaphore }) => {
  state.set(memory, semaphore, REMOVED);
  return 0;
});
