import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Image, type Local, type Task } from "@pase/kernel";
import { cFunction, cTypedef, cVoid, functionPointer, opaquePointer, pointerTo, uint } from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { invalidUnless, status } from "./attribute-object.ts";
import * as shortcuts from "./shortcuts.generated.ts";

export const MOST_KEYS = 450;
export const DESTRUCTOR_ROUNDS = 4;

export const pthread_key_t = cTypedef("pthread_key_t", uint);
export const pointerRoutine = functionPointer({ argument: opaquePointer }, cVoid);

/** The destructor of each key that is in use. */
const KEYS: Local<Image, Map<number, Address>> = { create: () => new Map(), fork: (keys) => new Map(keys) };

/** A thread that has set a value keeps them all in a table, by key. */
const placeOf = ({ libraryData, memory }: GuestThread, key: number): Address => libraryData + key * memory.pointerSize;

function valueFor(thread: GuestThread, key: number): bigint {
  return thread.libraryData === 0 || key > MOST_KEYS ? 0n : thread.memory.word(placeOf(thread, key));
}

function forget(thread: GuestThread, key: number): void {
  if (thread.libraryData !== 0) thread.memory.setWord(placeOf(thread, key), 0n);
}

function setTable(thread: GuestThread, table: Address): void {
  thread.libraryData = table;
  thread.image.noteRunningThread();
}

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
  for (const thread of image.threads) forget(thread, key);
  return 0;
});

export const pthread_getspecific = cFunction(
  { key: pthread_key_t },
  opaquePointer,
  (thread, { key }) => valueFor(thread, key),
  { shortcut: { code: shortcuts.pthread_getspecific, state: (image) => image.runningThread } },
);

export const pthread_setspecific = cFunction(
  { key: pthread_key_t, value: { ...opaquePointer, declare: (name: string) => `const void *${name}` } },
  status,
  (thread, { key, value }) => {
    invalidUnless(thread.image.local(KEYS).has(key));
    const { image, memory } = thread;
    if (thread.libraryData === 0) setTable(thread, heapOf(image).allocateZeroed((MOST_KEYS + 1) * memory.pointerSize));
    memory.setWord(placeOf(thread, key), value);
    return 0;
  },
);

export function* runKeyDestructors(thread: GuestThread): Task<void> {
  if (thread.libraryData === 0) return;
  for (let round = 0; round < DESTRUCTOR_ROUNDS; round++) {
    for (const [key, destructor] of thread.image.local(KEYS)) {
      const argument = valueFor(thread, key);
      if (argument === 0n || destructor === 0) continue;
      forget(thread, key);
      yield* pointerRoutine.call(thread, destructor, { argument }, { restartInChild: true });
    }
  }
  heapOf(thread.image).free(thread.libraryData);
  setTable(thread, 0);
}
