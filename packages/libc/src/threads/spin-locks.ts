import type { Address } from "@pase/emulator";
import { Errno, type GuestThread } from "@pase/kernel";
import { cFunction, int, oneOf, pointerTo } from "../declare/index.ts";
import { check, sharing, status } from "./attribute-object.ts";
import { acquire, cell, named, opaqueWords, sleepersOn } from "./waiting.ts";

export const pthread_spinlock_t = opaqueWords("pthread_spinlock_t", "__sp_word", { 32: 6, 64: 3 });
const lock = pointerTo(pthread_spinlock_t);
const held = cell(0);

function take({ memory }: GuestThread, lock: Address): boolean {
  if (held.get(memory, lock)) return false;
  held.set(memory, lock, 1);
  return true;
}

export const pthread_spin_init = cFunction(
  { lock, shared: oneOf(int, sharing) },
  status,
  ({ memory }, { lock, shared }) => {
    check(shared, sharing);
    held.set(memory, lock, 0);
    return 0;
  },
);

export const pthread_spin_destroy = cFunction({ lock }, status, ({ memory }, { lock }) =>
  held.get(memory, lock) ? Errno.EBUSY : 0,
);

export const pthread_spin_trylock = cFunction({ lock }, status, (thread, { lock }) =>
  take(thread, lock) ? 0 : Errno.EBUSY,
);

/** The holder cannot run while another thread spins, so this sleeps. */
export const pthread_spin_lock = cFunction({ lock }, status, (thread, { lock }) =>
  take(thread, lock)
    ? 0
    : acquire(thread, lock, () => take(thread, lock), { reason: `waiting for ${named(thread, "spin lock", lock)}` }),
);

export const pthread_spin_unlock = cFunction({ lock }, status, (thread, { lock }) => {
  held.set(thread.memory, lock, 0);
  sleepersOn(thread, lock)?.wakeOne();
  return 0;
});
