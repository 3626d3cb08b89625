/** Times are in milliseconds, with fractions. */
export interface Clock {
  monotonic(): number;
  /** Since 1970, in UTC. */
  realtime(): number;
}

/** What the scheduler needs of the host in order to wait without spinning. */
export interface HostTime extends Clock {
  /** Returns a function that cancels the timer. */
  setTimer(delay: number, callback: () => void): () => void;
  /** Resolves after one turn of the host's event loop, in which input and signals arrive. */
  turn(): Promise<void>;
}

/** Reading the clock takes this long, so that no two readings are equal. */
const READING_TIME = 0.001;

/** A clock that moves only with the work that guests do, and jumps over their sleeps. */
export class VirtualClock implements Clock {
  readonly #epoch: number;
  #elapsed = 0;

  constructor(epoch: number) {
    this.#epoch = epoch;
  }

  monotonic(): number {
    this.#elapsed += READING_TIME;
    return this.#elapsed;
  }

  realtime(): number {
    return this.#epoch + this.monotonic();
  }

  advance(duration: number): void {
    this.#elapsed += Math.max(duration, 0);
  }
}
