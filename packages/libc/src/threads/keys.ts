import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Image, type Local, type Task } from "@pase/kernel";
import { cFunction, cTypedef, cVoid, functionPointer, opaquePointer, pointerTo, uint } from "../declare/index.ts";
import { invalidUnless, status } from "./attribute-object.ts";
import { pthreadOf } from "./pthread.ts";

export const MOST_KEYS = 450;
export const DESTRUCTOR_ROUNDS = 4;

export const pthread_key_t = cTypedef("pthread_key_t", uint);
export const pointerRoutine = functionPointer({ argument: opaquePointer }, cVoid);

/** The destructor of each key that is in use. */
const KEYS: Local<Image, Map<number, Address>> = { create: () => new Map(), fork: (keys) => new Map(keys) };

export const pthread_key_create = cFunction(
  { key: pointerTo(pthread_key_t), destructor: pointerRoutine },
  status,
  ({ image, memory }, { key, destructor }) => {
    const keys = image.local(KEYS);
    if (keys.size >= MOST_KEYS) throw new ErrnoError("EAGAIN");
    // Some programs take a key of 0 to mean that they have none yet.
    let free = 1;
    while (keys.has(free)) free++;
    pthread_key_t.store(memory, key, free);
    keys.set(free, destructor);
    return 0;
  },
);

export const pthread_key_delete = cFunction({ key: pthread_key_t }, status, ({ image }, { key }) => {
  invalidUnless(image.local(KEYS).delete(key));
  for (const thread of image.threads) pthreadOf(thread).specifics.delete(key);
  return 0;
});

export const pthread_getspecific = cFunction(
  { key: pthread_key_t },
  opaquePointer,
  (thread, { key }) => pthreadOf(thread).specifics.get(key) ?? 0n,
);

export const pthread_setspecific = cFunction(
  { key: pthread_key_t, value: { ...opaquePointer, declare: (name: string) => `const void *${name}` } },
  status,
  (thread, { key, value }) => {
    invalidUnless(thread.image.local(KEYS).has(key));
    const { specifics } = pthreadOf(thread);
    if (value === 0n) specifics.delete(key);
    else specifics.set(key, value);
    return 0;
  },
);

export function* runKeyDestructors(thread: GuestThread): Task<void> {
  const { specifics } = pthreadOf(thread);
  for (let round = 0; round < DESTRUCTOR_ROUNDS && specifics.size > 0; round++) {
    for (const [key, destructor] of thread.image.local(KEYS)) {
      const argument = specifics.get(key);
      if (argument === undefined || destructor === 0) continue;
      specifics.delete(key);
      yield* pointerRoutine.call(thread, destructor, { argument }, { restartInChild: true });
    }
  }
}
