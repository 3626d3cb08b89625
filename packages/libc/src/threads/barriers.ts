import { Errno } from "@pase/kernel";
import { cConstants, cFunction, constPointerTo, pointerTo, uint } from "../declare/index.ts";
import { AttributeObject, invalidUnless, sharing, status } from "./attribute-object.ts";
import { cell, named, opaqueWords, sleepersOn, sleepOn } from "./waiting.ts";

const attributes = new AttributeObject("pthread_barrierattr_t", { sharing: sharing.values.PTHREAD_PROCESS_PRIVATE });

export const pthread_barrierattr_t = attributes.type;
export const pthread_barrierattr_init = attributes.initializer();
export const pthread_barrierattr_destroy = attributes.destroyer();
export const pthread_barrierattr_getpshared = attributes.getter("sharing");
export const pthread_barrierattr_setpshared = attributes.setter("sharing", sharing);

export const barrierResults = cConstants({ PTHREAD_BARRIER_SERIAL_THREAD: 2 });
export const pthread_barrier_t = opaqueWords("pthread_barrier_t", "__br_word", { 32: 8, 64: 5 });
const barrier = pointerTo(pthread_barrier_t);

const needed = cell(0);
const arrived = cell(1);
const round = cell(2);
/** Threads that have been let through but have yet to look at the barrier again. */
const leaving = cell(3);

export const pthread_barrier_init = cFunction(
  { barrier, settings: constPointerTo(pthread_barrierattr_t), count: uint },
  status,
  ({ memory, bits }, { barrier, count }) => {
    invalidUnless(barrier !== 0 && count > 0 && count < 2 ** 30);
    memory.fill(barrier, 0, pthread_barrier_t.size(bits));
    needed.set(memory, barrier, count);
    return 0;
  },
);

/** The last thread to arrive may destroy and free the barrier at once, so this waits for the others to leave. */
export const pthread_barrier_destroy = cFunction({ barrier }, status, function* (thread, { barrier }) {
  if (arrived.get(thread.memory, barrier) > 0) return Errno.EBUSY;
  const reason = `waiting for threads to leave ${named(thread, "barrier", barrier)}`;
  while (leaving.get(thread.memory, barrier) > 0) yield* sleepOn(thread, barrier, { reason });
  needed.set(thread.memory, barrier, 0);
  return 0;
});

export const pthread_barrier_wait = cFunction({ barrier }, status, function* (thread, { barrier }) {
  const { memory } = thread;
  const [earlier, thisRound] = [arrived.get(memory, barrier), round.get(memory, barrier)];
  invalidUnless(needed.get(memory, barrier) > 0);
  if (earlier + 1 >= needed.get(memory, barrier)) {
    arrived.set(memory, barrier, 0);
    round.set(memory, barrier, thisRound + 1);
    leaving.set(memory, barrier, leaving.get(memory, barrier) + earlier);
    sleepersOn(thread, barrier)?.wakeAll();
    return barrierResults.values.PTHREAD_BARRIER_SERIAL_THREAD;
  }
  arrived.set(memory, barrier, earlier + 1);
  const reason = `waiting at ${named(thread, "barrier", barrier)}`;
  while (round.get(memory, barrier) === thisRound) yield* sleepOn(thread, barrier, { reason });
  leaving.set(memory, barrier, leaving.get(memory, barrier) - 1);
  if (leaving.get(memory, barrier) === 0) sleepersOn(thread, barrier)?.wakeAll();
  return 0;
});
