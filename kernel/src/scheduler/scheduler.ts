import { type Clock, type HostTime, VirtualClock } from "./clock.ts";
import type { SeededRandom } from "./random.ts";
import type { Wait } from "./task.ts";
import { TimerQueue } from "./timers.ts";

export interface Runnable {
  /** Runs until it blocks or `Scheduler.tick` gives no more budget. It must not throw. */
  runSlice(): void;
}

export interface SchedulerOptions {
  hostTime: HostTime;
  /** A `VirtualClock`, or else `hostTime`. */
  clock: Clock;
  /** Chooses who runs next, and for how long. Without it, threads take equal turns. */
  shuffle?: SeededRandom;
  /** Called when every thread waits for another, and nothing is due. */
  onStuck(): void;
}

/** Branches between two looks at the timers. */
const TICK_BUDGET = 20_000;
const TICKS_PER_SLICE = 32;
/** What a tick's budget and a change of thread cost on a virtual clock, in milliseconds. */
const VIRTUAL_TICK_TIME = 0.1;
const VIRTUAL_SWITCH_TIME = 0.002;
/** The longest that the host's events go unserved, a slice aside. */
const HOST_TURN_INTERVAL = 2;
/** A budget says nothing of how long built-in functions take, so a slice is also paused after this much real time. */
const LONGEST_HOLD_UP = 100;
const CALLS_BETWEEN_LOOKS = 16;
/** Host timers are no finer than a millisecond, so a shorter sleep than this just lets the event loop turn. */
const SHORTEST_HOST_SLEEP = 0.1;
/** An idle machine always has a host timer set, which keeps the host's process alive. */
const LONGEST_HOST_SLEEP = 3_600_000;

/** Runs every thread of a machine on the host's one thread, sharing it out by budget and not by wall time. */
export class Scheduler {
  readonly #options: SchedulerOptions;
  readonly #virtualClock: VirtualClock | undefined;
  readonly #timers = new TimerQueue();
  readonly #ready: Runnable[] = [];
  readonly #deferred: (() => void)[] = [];
  readonly #waits = { all: 0, onHost: 0, holdingMachine: 0 };
  #looping = false;
  #endIdle: (() => void) | undefined;
  #ticksLeft = 0;
  #budget = TICK_BUDGET;
  #spent = 0;
  #sliceStart = 0;
  #nextTurn = 0;
  #callsToLook = CALLS_BETWEEN_LOOKS;
  #holdsUpHost = false;
  #paused: Runnable | undefined;

  constructor(options: SchedulerOptions) {
    this.#options = options;
    this.#virtualClock = options.clock instanceof VirtualClock ? options.clock : undefined;
  }

  /** What the running thread may spend before it next calls `tick`. */
  get budget(): number {
    return this.#budget;
  }

  /** How long the present slice has run. */
  get sliceTime(): number {
    return this.#options.clock.monotonic() - this.#sliceStart;
  }

  /** Whether the running thread should `pause`, so that the host can attend to time limits and signals. */
  get holdsUpHost(): boolean {
    return this.#holdsUpHost;
  }

  /** Counts a call whose length is unknown. Returns `holdsUpHost`. */
  countCall(): boolean {
    if (--this.#callsToLook > 0) return this.#holdsUpHost;
    this.#callsToLook = CALLS_BETWEEN_LOOKS;
    this.#holdsUpHost = this.#options.hostTime.monotonic() > this.#nextTurn + LONGEST_HOLD_UP;
    return this.#holdsUpHost;
  }

  /**
   * On a virtual clock, real time must not change the schedule: the thread's slice goes on after the host's turn.
   * Returns false if the slice is to end instead.
   */
  pause(thread: Runnable): boolean {
    if (this.#virtualClock) this.#paused = thread;
    return this.#paused === thread;
  }

  enqueue(thread: Runnable): void {
    this.#ready.push(thread);
    this.#rouse();
  }

  /** Runs `action` between slices, when no guest code or task is on the host's stack. */
  defer(action: () => void): void {
    this.#deferred.push(action);
    this.#rouse();
  }

  setTimer(deadline: number, callback: () => void): () => void {
    this.#endIdle?.();
    return this.#timers.add(deadline, callback);
  }

  /** Records that a thread has begun (1) or ended (-1) a wait. */
  countWait({ options, holdsMachine }: Wait, change: 1 | -1): void {
    if (!options.isIdle) this.#waits.all += change;
    if (holdsMachine) this.#waits.holdingMachine += change;
    if (options.queues?.some((queue) => queue.wokenByHost)) this.#waits.onHost += change;
  }

  /** The running thread has spent its budget. Returns a new one, or 0 when its slice is over. */
  tick(): number {
    this.#virtualClock?.advance((VIRTUAL_TICK_TIME * this.#budget) / TICK_BUDGET);
    const over = --this.#ticksLeft <= 0 || this.#timers.nextDeadline <= this.#options.clock.monotonic();
    return over ? 0 : this.#budget;
  }

  /** Counts work done outside guest code. Returns whether the slice goes on. */
  spend(cost: number): boolean {
    this.countCall();
    this.#spent += cost;
    if (this.#spent < this.#budget) return true;
    this.#spent = 0;
    return this.tick() > 0;
  }

  #rouse(): void {
    this.#endIdle?.();
    if (this.#looping) return;
    this.#looping = true;
    queueMicrotask(() => this.#loop());
  }

  get #canRun(): boolean {
    return this.#ready.length > 0 && !(this.#virtualClock && this.#waits.holdingMachine > 0);
  }

  async #loop(): Promise<void> {
    const { hostTime, clock } = this.#options;
    this.#nextTurn = hostTime.monotonic() + HOST_TURN_INTERVAL;
    for (;;) {
      while (this.#deferred.length > 0) this.#deferred.shift()?.();
      const paused = this.#paused;
      this.#paused = undefined;
      this.#holdsUpHost = false;
      if (paused) {
        paused.runSlice();
      } else if (this.#ready.length === 0 && this.#waits.all === 0) {
        break;
      } else if (this.#canRun) {
        this.#sliceStart = clock.monotonic();
        this.#timers.fireDue(this.#sliceStart);
        this.#nextThread().runSlice();
      } else {
        await this.#idle();
      }
      if (hostTime.monotonic() < this.#nextTurn) continue;
      await hostTime.turn();
      this.#nextTurn = hostTime.monotonic() + HOST_TURN_INTERVAL;
    }
    this.#looping = false;
  }

  #nextThread(): Runnable {
    const { shuffle } = this.#options;
    this.#virtualClock?.advance(VIRTUAL_SWITCH_TIME);
    this.#budget = TICK_BUDGET;
    this.#ticksLeft = TICKS_PER_SLICE;
    if (shuffle === undefined || this.#ready.length === 1) return this.#ready.shift() as Runnable;
    // Races hide in windows of every size, so each power of two is as likely a length as the next.
    this.#budget = 1 + shuffle.below(TICK_BUDGET >> shuffle.below(Math.log2(TICK_BUDGET)));
    this.#ticksLeft = 1;
    return this.#ready.splice(shuffle.below(this.#ready.length), 1)[0];
  }

  async #idle(): Promise<void> {
    const { clock, hostTime, onStuck } = this.#options;
    if (this.#virtualClock && this.#waits.holdingMachine > 0) return this.#sleep(Infinity);
    const start = hostTime.monotonic();
    const delay = this.#timers.nextDeadline - clock.monotonic();
    if (delay === Infinity && this.#waits.onHost === 0) onStuck();
    if (this.#virtualClock && delay < Infinity && this.#waits.onHost === 0) {
      this.#virtualClock.advance(delay);
    } else if (delay > 0 && this.#deferred.length === 0) {
      await this.#sleep(delay);
      // While a guest waits for the outside world, virtual time keeps the outside world's pace.
      if (delay < Infinity) this.#virtualClock?.advance(Math.min(delay, hostTime.monotonic() - start));
    }
    this.#timers.fireDue(clock.monotonic());
  }

  async #sleep(delay: number): Promise<void> {
    const { hostTime } = this.#options;
    if (delay < SHORTEST_HOST_SLEEP) return hostTime.turn();
    let cancel = (): void => {};
    await new Promise<void>((resolve) => {
      this.#endIdle = resolve;
      cancel = hostTime.setTimer(Math.min(delay, LONGEST_HOST_SLEEP), resolve);
    });
    this.#endIdle = undefined;
    cancel();
  }
}
