import { ErrnoError } from "../errno.ts";
import type { Task } from "../scheduler/task.ts";
import { type IpcCreation, IpcObject } from "./table.ts";

export const SEMAPHORES_PER_SET = 65535;
const LARGEST_VALUE = 32767;

export interface SemaphoreOperation {
  index: number;
  /** Added to the value, which may not fall below 0. 0 waits for the value to be 0. */
  change: number;
  blocking: boolean;
  /** The change is taken back when the process ends. */
  undo: boolean;
}

export class SemaphoreSet extends IpcObject {
  readonly values: Uint16Array;
  operatedAt = 0;
  readonly #lastPids = new Map<number, number>();
  /** The operation that stops each waiting thread. */
  readonly #waiting = new Set<SemaphoreOperation>();
  /** What to add to which semaphore when a process ends. */
  readonly #adjustments = new Map<number, Map<number, number>>();

  constructor(creation: IpcCreation, count: number) {
    super(creation);
    if (count < 1 || count > SEMAPHORES_PER_SET) throw new ErrnoError("EINVAL");
    this.values = new Uint16Array(count);
  }

  lastPid(index: number): number {
    return this.#lastPids.get(index) ?? 0;
  }

  waiters(index: number, until: "increase" | "zero"): number {
    return [...this.#waiting].filter((each) => each.index === index && (each.change === 0) === (until === "zero"))
      .length;
  }

  /** Sets the values from `first` on, which voids what was to be undone for them. */
  set(first: number, values: readonly number[], pid: number): void {
    if (values.some((value) => value < 0 || value > LARGEST_VALUE)) throw new ErrnoError("ERANGE");
    for (const [offset, value] of values.entries()) {
      this.#store(first + offset, value, pid);
      for (const adjustments of this.#adjustments.values()) adjustments.delete(first + offset);
    }
    this.changedAt = this.now();
  }

  /** Does all the operations at once, or none. */
  *operate(operations: readonly SemaphoreOperation[], pid: number): Task<void> {
    if (operations.some(({ index }) => index >= this.values.length)) throw new ErrnoError("EFBIG");
    for (let blocked = this.#firstBlocked(operations); blocked; blocked = this.#firstBlocked(operations)) {
      if (!blocked.blocking) throw new ErrnoError("EAGAIN");
      this.#waiting.add(blocked);
      try {
        yield* this.awaitChange("waiting on a System V semaphore");
      } finally {
        this.#waiting.delete(blocked);
      }
    }
    for (const { index, change, undo } of operations) {
      this.#store(index, this.values[index] + change, pid);
      if (!undo) continue;
      const adjustments = this.#adjustments.get(pid) ?? new Map<number, number>();
      this.#adjustments.set(pid, adjustments.set(index, (adjustments.get(index) ?? 0) - change));
    }
    this.operatedAt = this.now();
  }

  undo(pid: number): void {
    for (const [index, change] of this.#adjustments.get(pid) ?? []) {
      if (change !== 0) this.#store(index, Math.min(Math.max(this.values[index] + change, 0), LARGEST_VALUE), pid);
    }
    this.#adjustments.delete(pid);
  }

  #firstBlocked(operations: readonly SemaphoreOperation[]): SemaphoreOperation | undefined {
    const trial = new Map<number, number>();
    return operations.find(({ index, change }) => {
      const value = (trial.get(index) ?? this.values[index]) + change;
      if (value > LARGEST_VALUE) throw new ErrnoError("ERANGE");
      trial.set(index, value);
      return change === 0 ? value !== 0 : value < 0;
    });
  }

  #store(index: number, value: number, pid: number): void {
    this.values[index] = value;
    this.#lastPids.set(index, pid);
    this.changed.wakeAll();
  }
}
