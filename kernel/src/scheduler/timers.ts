interface Timer {
  readonly deadline: number;
  readonly callback: () => void;
}

/** Callbacks that are due at times on the monotonic clock. Those with one deadline fire in the order they were set. */
export class TimerQueue {
  /** The soonest is last, where adding and removing are cheapest. */
  readonly #timers: Timer[] = [];

  /** Infinity when there is no timer. */
  get nextDeadline(): number {
    return this.#timers.at(-1)?.deadline ?? Infinity;
  }

  /** Returns a function that cancels the timer. */
  add(deadline: number, callback: () => void): () => void {
    const timer = { deadline, callback };
    this.#timers.splice(this.#firstDueBy(deadline), 0, timer);
    return () => {
      const index = this.#timers.indexOf(timer, this.#firstDueBy(deadline));
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  fireDue(now: number): void {
    while (this.nextDeadline <= now) this.#timers.pop()?.callback();
  }

  #firstDueBy(deadline: number): number {
    let low = 0;
    let high = this.#timers.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#timers[middle].deadline > deadline) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
