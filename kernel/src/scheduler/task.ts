import type { GuestCall } from "../process/call-guest.ts";

/** Host code that may block or call back into the guest. Ending its thread early runs its `finally` blocks. */
export type Task<T> = Generator<Suspension, T, void>;

/** Why a task handed control back to its thread. Only the kernel makes and reads these. */
export type Suspension =
  | { kind: "wait"; wait: Wait }
  | { kind: "yield" }
  /** The task goes on when the guest's function returns. */
  | { kind: "guest"; call: GuestCall };

export interface WaitOptions {
  /** Completes "thread 1 is ...", for the report of a deadlock: "reading an empty pipe". */
  reason: string;
  queues?: readonly WaitQueue[];
  /** On the kernel's monotonic clock, in milliseconds. */
  deadline?: number;
  /**
   * What happens once a signal handler has run: `restart` (the default) throws EINTR unless the handler has
   * SA_RESTART, `fail` always throws it, and `resume` never does.
   */
  onSignal?: "restart" | "fail" | "resume";
  /** Whether `pthread_cancel` acts here. By default it does wherever a signal can. */
  cancellable?: boolean;
  /** The thread means to wait for a signal, which may come from outside, so this is no deadlock. */
  forSignal?: boolean;
  /** The thread has no work until the embedding program gives it some. That is no deadlock, and keeps no host alive. */
  isIdle?: boolean;
}

export interface Wait {
  readonly options: WaitOptions;
  /** Under a virtual clock nothing else runs meanwhile, or the host's speed would decide the order of events. */
  readonly holdsMachine: boolean;
  timedOut: boolean;
}

interface Sleeper {
  wake(): void;
}

/** The threads that wait for one thing to change. It may be woken from anywhere, host callbacks included. */
export class WaitQueue {
  /** An event outside the machine may wake this queue, so waiting on it is never a deadlock. */
  readonly wokenByHost: boolean;
  readonly #sleepers = new Set<Sleeper>();

  constructor(source?: "host") {
    this.wokenByHost = source === "host";
  }

  get isEmpty(): boolean {
    return this.#sleepers.size === 0;
  }

  add(sleeper: Sleeper): void {
    this.#sleepers.add(sleeper);
  }

  remove(sleeper: Sleeper): void {
    this.#sleepers.delete(sleeper);
  }

  wakeAll(): void {
    if (this.#sleepers.size > 0) for (const sleeper of this.#sleepers) sleeper.wake();
  }

  /** Wakes the thread that has waited longest. */
  wakeOne(): void {
    this.#sleepers.values().next().value?.wake();
  }
}

/** Sleeps until a queue is woken, which may be spurious. Returns false if the deadline passed instead. */
export function* wait(options: WaitOptions): Task<boolean> {
  const request: Wait = { options, holdsMachine: false, timedOut: false };
  yield { kind: "wait", wait: request };
  return !request.timedOut;
}

/** Sleeps until `ready` holds. Returns false if the deadline passed first. */
export function* waitUntil(ready: () => boolean, options: WaitOptions): Task<boolean> {
  while (!ready()) if (!(yield* wait(options))) return ready();
  return true;
}

/** Waits for host work, which no signal handler interrupts. Work that may need other threads must not hold the machine. */
export function* awaitHost<T>(promise: Promise<T>, reason: string, holdsMachine = true): Task<T> {
  const settled = new WaitQueue("host");
  let outcome: (() => T) | undefined;
  const settle = (result: () => T): void => {
    outcome = result;
    settled.wakeAll();
  };
  promise.then(
    (value) => settle(() => value),
    (error) =>
      settle(() => {
        throw error;
      }),
  );
  const options: WaitOptions = { reason, queues: [settled], onSignal: "resume" };
  while (outcome === undefined) yield { kind: "wait", wait: { options, holdsMachine, timedOut: false } };
  return outcome();
}

/** Lets other threads run, and signals and time limits act. Long loops in host code call this now and then. */
export function* yieldProcessor(): Task<void> {
  yield { kind: "yield" };
}

/** For a task whose thread has been told to end: it is closed here, and never goes on. */
export function* neverReturn(): Task<never> {
  for (;;) yield { kind: "yield" };
}
