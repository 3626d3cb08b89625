import type { Address } from "@pase/emulator";
import { type GuestThread, type Image, type Local, type Task, WaitQueue, wait } from "@pase/kernel";
import { cFunction, cVoid, int } from "../declare/index.ts";
import { FILE, Flag, filePointer } from "./file.ts";

interface Lock {
  owner: GuestThread;
  depth: number;
  released: WaitQueue;
}

/** The child of a `fork` has one thread, so it starts with no stream locked. */
const LOCKS: Local<Image, Map<Address, Lock>> = { create: () => new Map() };
const flags = FILE.field("_flag");

function tryLock(thread: GuestThread, file: Address): boolean {
  const locks = thread.image.local(LOCKS);
  const lock = locks.get(file) ?? { owner: thread, depth: 0, released: new WaitQueue() };
  if (lock.owner !== thread) return false;
  flags.set(thread.memory, file, flags.get(thread.memory, file) | Flag.locked);
  lock.depth++;
  locks.set(file, lock);
  return true;
}

export function isLockedByAnother(thread: GuestThread, file: Address): boolean {
  return (thread.image.local(LOCKS).get(file)?.owner ?? thread) !== thread;
}

export function* lockStream(thread: GuestThread, file: Address): Task<void> {
  while (!tryLock(thread, file)) {
    const queues = [thread.image.local(LOCKS).get(file)?.released ?? new WaitQueue()];
    yield* wait({ reason: "waiting for a stream that another thread is using", queues, onSignal: "resume" });
  }
}

export function unlockStream({ image, memory }: GuestThread, file: Address): void {
  const locks = image.local(LOCKS);
  const lock = locks.get(file);
  if (lock === undefined || --lock.depth > 0) return;
  locks.delete(file);
  lock.released.wakeAll();
  flags.set(memory, file, flags.get(memory, file) & ~Flag.locked);
}

export const flockfile = cFunction({ file: filePointer }, cVoid, (thread, { file }) => lockStream(thread, file));

export const ftrylockfile = cFunction({ file: filePointer }, int, (thread, { file }) =>
  tryLock(thread, file) ? 0 : 1,
);

export const funlockfile = cFunction({ file: filePointer }, cVoid, (thread, { file }) => unlockStream(thread, file));
