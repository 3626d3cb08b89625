import { ErrnoError } from "../errno.ts";
import type { Kernel } from "../kernel.ts";
import { type Local, Locals } from "../local.ts";
import type { Runnable } from "../scheduler/scheduler.ts";
import {
  neverReturn,
  type Suspension,
  type Task,
  type Wait,
  type WaitOptions,
  wait,
  waitUntil,
} from "../scheduler/task.ts";
import { ActionFlag, type SignalAction } from "../signals/actions.ts";
import { PendingSignals, type SignalDetails, type SignalInfo } from "../signals/pending.ts";
import { offerSignals, post } from "../signals/sending.ts";
import { hasSignal, type SignalSet, UNBLOCKABLE } from "../signals/signal-set.ts";
import type { Process } from "./process.ts";
import { ExitStatus, FatalError } from "./status.ts";

/** A signal that has been taken for its handler to run. */
export interface CaughtSignal {
  readonly info: SignalInfo;
  readonly action: SignalAction;
}

/** The error that ends a wait during which a handler ran, if one does. */
export function interruption({ onSignal = "restart" }: WaitOptions, { flags }: SignalAction): ErrnoError | undefined {
  const fails = onSignal === "fail" || (onSignal === "restart" && !(flags & ActionFlag.SA_RESTART));
  return fails ? new ErrnoError("EINTR") : undefined;
}

/** What every thread has, whether it runs guest code or a built-in program: a turn on the processor, and signals. */
export abstract class Thread implements Runnable {
  readonly kernel: Kernel;
  readonly process: Process;
  /** Counted from 1 in each process. */
  readonly id: number;
  readonly pending = new PendingSignals();
  /** In milliseconds, up to its last slice. */
  processorTime = 0;
  /** Something has happened that it must see to before it runs more guest code. */
  alerted = false;
  #signalMask: SignalSet;
  #state: "ready" | "running" | "waiting" | "ended" = "ready";
  #wait: Wait | undefined;
  #cancelTimer: (() => void) | undefined;
  readonly #locals = new Locals<Thread>(this);

  /** It begins with the signal mask of its `creator`, and is ready to run. */
  constructor(process: Process, creator?: Thread, id?: number) {
    this.kernel = process.kernel;
    this.process = process;
    this.id = process.addThread(this, id);
    this.#signalMask = creator?.signalMask ?? 0n;
    this.kernel.scheduler.enqueue(this);
  }

  /** Runs a little further. Returns false when its slice is over. */
  protected abstract step(): boolean;

  /** Closes the tasks that it leaves unfinished. */
  protected abstract closeTasks(): void;

  /** The functions that it is in, innermost first. */
  backtrace(): string[] {
    return [];
  }

  local<T>(local: Local<Thread, T>): T {
    return this.#locals.get(local);
  }

  protected inheritLocals(parent: Thread): void {
    this.#locals.inherit(parent.#locals);
  }

  get waitingFor(): WaitOptions | undefined {
    return this.#wait?.options;
  }

  get signalMask(): SignalSet {
    return this.#signalMask;
  }

  set signalMask(mask: SignalSet) {
    this.#signalMask = mask & ~UNBLOCKABLE;
    offerSignals(this);
    // It may have been chosen for a signal to the process that it now blocks.
    if (this.process.pending.has(mask)) this.#passSignalsOn();
  }

  /** Sends a signal to this thread. If it is in a library call, a handler runs when that returns or blocks. */
  signal(signal: number, details?: SignalDetails): void {
    post(this.process, this.pending, { ...details, signal });
  }

  accepts(signal: number): boolean {
    return !hasSignal(this.#signalMask, signal);
  }

  hasSignal(set: SignalSet): boolean {
    return this.pending.has(set) || this.process.pending.has(set);
  }

  takeSignal(set: SignalSet): SignalInfo | undefined {
    return this.pending.take(set) ?? this.process.pending.take(set);
  }

  protected takeCaughtSignal(): CaughtSignal | undefined {
    const info = offerSignals(this) ? this.takeSignal(~this.#signalMask) : undefined;
    return info && this.catchSignal(info);
  }

  protected catchSignal(info: SignalInfo): CaughtSignal {
    const action = this.process.actions.get(info.signal);
    if (action.flags & ActionFlag.SA_RESETHAND) this.process.actions.set(info.signal, { handler: "default" });
    this.kernel.observer?.signalDelivered?.(this, info);
    return { info, action };
  }

  #passSignalsOn(): void {
    for (const other of this.process.threads) if (other !== this) offerSignals(other);
  }

  alert(): void {
    this.alerted = true;
    this.wake();
  }

  wake(): void {
    if (this.#state !== "waiting") return;
    this.#leaveWait();
    this.#state = "ready";
    this.kernel.scheduler.enqueue(this);
  }

  runSlice(): void {
    const { process } = this;
    const { scheduler } = this.kernel;
    if (this.#state !== "ready" || !process.isAlive) return;
    this.#state = "running";
    process.running = this;
    this.kernel.observer?.sliceStarted?.(this);
    let isPaused = false;
    try {
      while (this.#state === "running" && process.isAlive) {
        if (process.isStopped) this.#sleepWhileStopped();
        else if (scheduler.holdsUpHost) {
          isPaused = scheduler.pause(this);
          break;
        } else if (!this.step()) break;
      }
    } catch (error) {
      this.crash(error);
    }
    this.kernel.observer?.sliceEnded?.(this);
    process.running = undefined;
    if (this.#state === "running") {
      this.#state = "ready";
      if (isPaused) return;
      scheduler.enqueue(this);
    }
    const time = scheduler.sliceTime;
    this.processorTime += time;
    process.charge(time);
  }

  /** Deals with an exception that nothing nearer to it has caught. */
  protected crash(cause: unknown): void {
    if (cause instanceof FatalError) {
      const { ending, message, advice } = cause;
      this.report(message, advice);
      this.kernel.observer?.threadCrashed?.(this);
      this.process.end("status" in ending ? { kind: "exited", code: ending.status } : { kind: "killed", ...ending });
    } else {
      const message = this.#account(`met an internal error in the emulator: ${(cause as Error)?.message ?? cause}`);
      this.process.end({ kind: "exited", code: ExitStatus.failure });
      this.process.launch.fail({ reason: "internal", message, cause });
    }
  }

  /** Tells the user what the program did, and where. `message` follows the program's name. */
  report(message: string, advice?: string): void {
    this.process.launch.options.report(this.#account(message, advice));
  }

  #account(message: string, advice?: string): string {
    const frames = this.backtrace().map((frame, index) => `${index === 0 ? "at" : "from"} ${frame}`);
    return [`${this.process.name} ${message}`, ...frames, ...(advice ? [advice] : [])].join("\n  ");
  }

  protected sleep(wait: Wait): void {
    const { queues = [], deadline = Infinity } = wait.options;
    this.#state = "waiting";
    this.#wait = wait;
    this.kernel.scheduler.countWait(wait, 1);
    for (const queue of queues) queue.add(this);
    if (deadline === Infinity) return;
    this.#cancelTimer = this.kernel.setTimer(deadline, () => {
      wait.timedOut = true;
      this.wake();
    });
  }

  #sleepWhileStopped(): void {
    const options = { reason: "stopped by a signal", queues: [this.process.continued] };
    this.sleep({ options, holdsMachine: false, timedOut: false });
  }

  #leaveWait(): void {
    if (this.#wait === undefined) return;
    this.kernel.scheduler.countWait(this.#wait, -1);
    for (const queue of this.#wait.options.queues ?? []) queue.remove(this);
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    this.#wait = undefined;
  }

  /** It runs no more, and is disposed of when the present slice, which may be its own, is over. */
  end(): void {
    this.#leaveWait();
    this.#state = "ended";
    this.kernel.scheduler.defer(() => this.dispose());
  }

  dispose(): void {
    if (!this.process.threads.delete(this)) return;
    this.#leaveWait();
    this.#state = "ended";
    this.process.cleanUp(() => this.closeTasks());
    this.process.cleanUp(() => this.#locals.dispose());
    if (this.process.isAlive && this.process.pending.all.length > 0) this.#passSignalsOn();
  }
}

/** The one thread of a process whose program is a TypeScript generator, and which has no guest memory. */
export class HostThread extends Thread {
  readonly #task: Task<number>;

  constructor(process: Process, body: (thread: Thread) => Task<number>, creator?: Thread) {
    super(process, creator, 1);
    this.#task = (function* (thread) {
      return yield* body(thread);
    })(this);
  }

  protected step(): boolean {
    let next = this.#task.next();
    while (!next.done && next.value.kind === "wait") {
      const { options } = next.value.wait;
      const handled = this.#runHandlers();
      if (handled.length === 0) break;
      const error = handled.map((action) => interruption(options, action)).find((found) => found !== undefined);
      next = error ? this.#task.throw(error) : this.#task.next();
    }
    if (next.done) this.process.end({ kind: "exited", code: next.value & 0xff });
    else this.#suspend(next.value);
    return false;
  }

  #suspend(suspension: Suspension): void {
    if (suspension.kind === "guest") throw new TypeError("a built-in program has no guest to call");
    if (suspension.kind === "wait") this.sleep(suspension.wait);
    else this.#runHandlers();
  }

  #runHandlers(): SignalAction[] {
    this.alerted = false;
    const handled: SignalAction[] = [];
    for (let caught = this.takeCaughtSignal(); caught; caught = this.takeCaughtSignal()) {
      if (typeof caught.action.handler === "function") caught.action.handler(caught.info.signal);
      handled.push(caught.action);
    }
    return handled;
  }

  protected closeTasks(): void {
    this.#task.return(0);
  }
}

/** The `_exit` call. */
export function exitProcess({ process }: Thread, code: number): Task<never> {
  process.end({ kind: "exited", code: code & 0xff });
  return neverReturn();
}

/** Throws EINTR if a signal handler runs before `duration` milliseconds have passed. */
export function* sleep({ kernel }: Thread, duration: number): Task<void> {
  const deadline = kernel.clock.monotonic() + duration;
  yield* waitUntil(() => false, { reason: "sleeping", deadline, onSignal: "fail" });
}

/** Runs the handlers of the signals that are due now, rather than when the built-in function has returned. */
export function* runHandlers(thread: Thread): Task<void> {
  while (thread.hasSignal(~thread.signalMask & thread.process.actions.caught)) {
    yield* wait({ reason: "handling a signal", deadline: 0, onSignal: "resume" });
  }
}
