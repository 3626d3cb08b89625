/** What the threads library knows of a thread, beyond what the kernel does. */
import type { Address } from "@pase/emulator";
import {
  ErrnoError,
  type GuestThread,
  type Image,
  type Local,
  type Region,
  type Thread,
  WaitQueue,
} from "@pase/kernel";
import { LOWEST_PRIORITY, policies } from "./scheduling.ts";

export interface Cleanup {
  readonly routine: Address;
  readonly argument: bigint;
}

export class Pthread {
  readonly thread: GuestThread;
  readonly ended = new WaitQueue();
  hasEnded = false;
  result = 0n;
  detached = false;
  beingJoined = false;
  /** The mappings that go when it ends. */
  owned: readonly Region[] = [];
  policy: number = policies.values.SCHED_OTHER;
  priority = LOWEST_PRIORITY;
  cancellation = { enabled: true, asynchronous: false, requested: false };
  /** The mutex that it must take back if it is cancelled while it waits for a condition. */
  releasedMutex: Address = 0;
  /** The newest is last. */
  cleanups: Cleanup[] = [];

  constructor(thread: GuestThread) {
    this.thread = thread;
    thread.image.local(KNOWN).set(thread.id, this);
  }

  /** Its id no longer means anything. */
  forget(): void {
    this.thread.image.local(KNOWN).delete(this.thread.id);
  }
}

/** By id, and including those that have ended and are yet to be joined. */
const KNOWN: Local<Image, Map<number, Pthread>> = { create: () => new Map() };

const PTHREAD: Local<Thread, Pthread> = {
  create: (thread) => new Pthread(thread as GuestThread),
  fork: ({ detached, owned, policy, priority, cancellation, cleanups }, child) =>
    Object.assign(
      new Pthread(child as GuestThread),
      structuredClone({ detached, owned, policy, priority, cancellation, cleanups }),
    ),
  dispose(state) {
    const { process, image } = state.thread;
    state.hasEnded = true;
    state.ended.wakeAll();
    if (!process.isAlive || process.image !== image) return;
    for (const { address, size } of state.owned) image.space.release(address, size);
    if (state.detached) state.forget();
  },
};

export function pthreadOf(thread: Thread): Pthread {
  return thread.local(PTHREAD);
}

/** Throws ESRCH. */
export function findPthread({ image }: GuestThread, id: number): Pthread {
  const known = image.local(KNOWN).get(id);
  if (known) return known;
  const thread = image.threads.find((each) => each.id === id);
  if (thread === undefined) throw new ErrnoError("ESRCH");
  return pthreadOf(thread);
}
