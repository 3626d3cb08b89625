import type { Process } from "../process/process.ts";
import { Signal } from "./numbers.ts";

/** In milliseconds. A timer with no time `remaining` is off, and one with no `interval` fires once. */
export interface TimerSetting {
  readonly remaining: number;
  readonly interval: number;
}

export const TIMER_OFF: TimerSetting = { remaining: 0, interval: 0 };

/** A faster timer would leave the program no time between its handlers. */
const SHORTEST_INTERVAL = 0.1;
/** A timer that is due but has not fired yet must not read as off. */
const LEAST_REMAINING = 0.001;

/** A timer on some clock, which its owner tells it the time of. */
class Countdown {
  deadline = Infinity;
  #interval = 0;

  get(now: number): TimerSetting {
    if (this.deadline === Infinity) return TIMER_OFF;
    return { remaining: Math.max(this.deadline - now, LEAST_REMAINING), interval: this.#interval };
  }

  set(now: number, { remaining, interval }: TimerSetting): void {
    this.deadline = remaining > 0 ? now + remaining : Infinity;
    this.#interval = interval;
  }

  /** Whether it has expired by `now`, in which case it starts its next interval. */
  expire(now: number): boolean {
    if (now < this.deadline) return false;
    const interval = Math.max(this.#interval, SHORTEST_INTERVAL);
    this.deadline = this.#interval > 0 ? now + interval - ((now - this.deadline) % interval) : Infinity;
    return true;
  }
}

/** A timer on the kernel's monotonic clock. */
export class RealTimer {
  readonly #kernel: Process["kernel"];
  readonly #fire: () => void;
  readonly #countdown = new Countdown();
  #cancel: (() => void) | undefined;

  constructor(kernel: Process["kernel"], fire: () => void) {
    this.#kernel = kernel;
    this.#fire = fire;
  }

  get(): TimerSetting {
    return this.#countdown.get(this.#kernel.clock.monotonic());
  }

  set(setting: TimerSetting): void {
    this.#countdown.set(this.#kernel.clock.monotonic(), setting);
    this.#arm();
  }

  #arm(): void {
    this.#cancel?.();
    if (this.#countdown.deadline === Infinity) return;
    this.#cancel = this.#kernel.setTimer(this.#countdown.deadline, () => {
      if (this.#countdown.expire(this.#kernel.clock.monotonic())) this.#fire();
      this.#arm();
    });
  }
}

export type IntervalTimer = "real" | "virtual" | "profiling";

/** A process's `setitimer` timers, and its limit on processor time. */
export class IntervalTimers {
  readonly #process: Process;
  readonly #onProcessorTime = { virtual: new Countdown(), profiling: new Countdown() };
  #real: RealTimer | undefined;
  #nextWarning = 0;

  constructor(process: Process) {
    this.#process = process;
  }

  get(which: IntervalTimer): TimerSetting {
    if (which === "real") return this.#real?.get() ?? TIMER_OFF;
    return this.#onProcessorTime[which].get(this.#process.usage().processorTime);
  }

  set(which: IntervalTimer, setting: TimerSetting): void {
    if (which === "real") {
      this.#real ??= new RealTimer(this.#process.kernel, () => this.#process.signal(Signal.SIGALRM));
      this.#real.set(setting);
    } else {
      this.#onProcessorTime[which].set(this.#process.usage().processorTime, setting);
    }
  }

  cancel(): void {
    this.#real?.set(TIMER_OFF);
  }

  processorTimeReached(time: number): void {
    if (this.#onProcessorTime.virtual.expire(time)) this.#process.signal(Signal.SIGVTALRM);
    if (this.#onProcessorTime.profiling.expire(time)) this.#process.signal(Signal.SIGPROF);
    const { soft, hard } = this.#process.limits.get("CPU");
    const seconds = time / 1000;
    if (seconds < soft || seconds < this.#nextWarning) return;
    this.#nextWarning = seconds + 1;
    this.#process.signal(seconds < hard ? Signal.SIGXCPU : Signal.SIGKILL);
  }
}
