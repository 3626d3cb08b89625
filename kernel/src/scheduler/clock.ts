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
