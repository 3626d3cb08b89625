/**
 * ILE code that may wait or call out is a generator. The runtime itself yields only `Wait`; anything else that is
 * yielded belongs to whoever drives the task, which is how a call back into PASE passes through.
 */
export type Task<Result = void> = Generator<unknown, Result, void>;

export const isTask = (value: unknown): value is Task<unknown> =>
  typeof value === "object" && value !== null && typeof (value as Task).throw === "function";

/** Not `instanceof`: a test runner may give its tests a `Promise` of their own. */
export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function";

/** Something that tasks can wait for. */
export class WaitQueue {
  readonly #waiters = new Set<() => void>();

  /** Calls `wake` at each change, until the function that is returned is called. */
  subscribe(wake: () => void): () => void {
    this.#waiters.add(wake);
    return () => this.#waiters.delete(wake);
  }

  wakeAll(): void {
    for (const wake of [...this.#waiters]) wake();
  }
}

/** Asks the driver to resume the task once `isReady` holds, which it looks at whenever `queue` wakes, or after a time. */
export class Wait {
  readonly queue: WaitQueue;
  readonly isReady: () => boolean;
  readonly milliseconds: number;
  /** Whether the host ends the wait, so that no other job has to. */
  readonly isExternal: boolean;

  constructor(queue: WaitQueue, isReady: () => boolean, milliseconds: number, isExternal: boolean) {
    this.queue = queue;
    this.isReady = isReady;
    this.milliseconds = milliseconds;
    this.isExternal = isExternal;
  }
}

/** Whether `isReady` came to hold in time. */
export function* waitUntil(queue: WaitQueue, isReady: () => boolean, milliseconds = Infinity): Task<boolean> {
  if (!isReady() && milliseconds > 0) yield new Wait(queue, isReady, milliseconds, false);
  return isReady();
}

export function* waitFor<Result>(promise: PromiseLike<Result>): Task<Result> {
  const queue = new WaitQueue();
  let outcome: (() => Result) | undefined;
  const settle = (settled: () => Result): void => {
    outcome = settled;
    queue.wakeAll();
  };
  promise.then(
    (result) => settle(() => result),
    (error) =>
      settle(() => {
        throw error;
      }),
  );
  while (!outcome) yield new Wait(queue, () => outcome !== undefined, Infinity, true);
  return outcome();
}

const LONGEST_TIMER = 2 ** 31 - 1;

function sleepThrough(wait: Wait): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      unsubscribe();
      resolve();
    };
    const timer = wait.milliseconds > LONGEST_TIMER ? undefined : setTimeout(finish, wait.milliseconds);
    const unsubscribe = wait.queue.subscribe(() => wait.isReady() && finish());
  });
}

/** Drives a task on the host's own timers. */
export async function runTask<Result>(task: Task<Result>): Promise<Result> {
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    if (!(step.value instanceof Wait)) throw new TypeError("ILE code yielded a value: call with yield*, not yield");
    await sleepThrough(step.value);
  }
}

/** Drives a task that does not wait. */
export function runNow<Result>(task: Task<Result>): Result {
  const step = task.next();
  if (step.done) return step.value;
  task.return(undefined as Result);
  throw new Error("the call had to wait, which a synchronous call cannot do");
}
