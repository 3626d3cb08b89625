/** What locks, conditions and semaphores have in common: state in guest memory, and a queue found by its address. */
import type { Address, Memory } from "@pase/emulator";
import {
  ErrnoError,
  type GuestThread,
  type Image,
  type Kernel,
  type Local,
  type MappedObject,
  type Task,
  type WaitOptions,
  WaitQueue,
  wait,
} from "@pase/kernel";
import { arrayOf, byWidth, type CType, cStruct, int, long, type PerWidth } from "../declare/index.ts";
import { clockNames, timespec } from "../types/time.ts";

/** AIX declares each such type as an array of words, and leaves their meaning to the library. */
export function opaqueWords(name: string, member: string, count: PerWidth<number>): CType {
  return cStruct(name, { [member]: arrayOf(byWidth(int, long), count) });
}

export interface Cell {
  readonly index: number;
  get(memory: Memory, object: Address): number;
  set(memory: Memory, object: Address, value: number): void;
}

/** AIX's static initialisers put a 2 in one word or another. A cell leaves the low bits alone, so it starts as 0. */
export const INITIALIZER_BITS = 2;

export function cell(index: number): Cell {
  return {
    index,
    get: (memory, object) => memory.u32(object + 4 * index) >>> INITIALIZER_BITS,
    set: (memory, object, value) => memory.setU32(object + 4 * index, (value << INITIALIZER_BITS) >>> 0),
  };
}

type Queues = Map<number, WaitQueue>;

const PRIVATE_QUEUES: Local<Image, Queues> = { create: () => new Map() };
/** Processes may map a shared object at different addresses, so these go by the offset in it. */
const SHARED_QUEUES: Local<Kernel, WeakMap<MappedObject, Queues>> = { create: () => new WeakMap() };

function placeOf({ image, kernel }: GuestThread, object: Address): [queues: Queues, key: number] {
  const shared = image.space.sharedObjectAt(object);
  if (shared === undefined) return [image.local(PRIVATE_QUEUES), object];
  const all = kernel.local(SHARED_QUEUES);
  const queues = all.get(shared.object) ?? new Map();
  all.set(shared.object, queues);
  return [queues, shared.offset];
}

/** The threads that sleep on an object, if any do. */
export function sleepersOn(thread: GuestThread, object: Address): WaitQueue | undefined {
  const [queues, key] = placeOf(thread, object);
  const queue = queues.get(key);
  return queue?.isEmpty ? undefined : queue;
}

/** Sleeps until the object is woken, which may be spurious. Returns false if the deadline passed instead. */
export function* sleepOn(thread: GuestThread, object: Address, options: WaitOptions): Task<boolean> {
  const [queues, key] = placeOf(thread, object);
  const queue = queues.get(key) ?? new WaitQueue();
  queues.set(key, queue);
  try {
    return yield* wait({ onSignal: "resume", ...options, queues: [queue, ...(options.queues ?? [])] });
  } finally {
    if (queue.isEmpty && queues.get(key) === queue) queues.delete(key);
  }
}

/** Sleeps on an object until `take` succeeds. Throws ETIMEDOUT. */
export function* acquire(
  thread: GuestThread,
  object: Address,
  take: () => boolean,
  options: WaitOptions,
): Task<number> {
  while (!take()) if (!(yield* sleepOn(thread, object, options))) throw new ErrnoError("ETIMEDOUT");
  return 0;
}

const NANOSECONDS_PER_SECOND = 1e9;

/** A guest's absolute `struct timespec` on one of its clocks, as a deadline for the kernel. */
export function deadlineAt(
  { kernel, memory }: GuestThread,
  time: Address,
  clock: number = clockNames.values.CLOCK_REALTIME,
): number {
  const { tv_sec, tv_nsec } = timespec.load(memory, time);
  if (time === 0 || tv_nsec < 0 || tv_nsec >= NANOSECONDS_PER_SECOND) throw new ErrnoError("EINVAL");
  const instant = tv_sec * 1000 + tv_nsec / 1e6;
  if (clock === clockNames.values.CLOCK_MONOTONIC) return instant;
  // The host's time of day counts whole milliseconds, and reading it first can only make the wait longer.
  return instant - kernel.clock.realtime() + kernel.clock.monotonic();
}

/** Where an object is, for the report of a deadlock. */
export function named({ memory }: GuestThread, kind: string, object: Address): string {
  return `the ${kind} at 0x${memory.valueOf(object).toString(16)}`;
}
