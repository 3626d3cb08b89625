// Advisory locks. They bind the guests of one machine only: Node cannot take the host's locks.
import { ErrnoError } from "../errno.ts";
import { type Task, WaitQueue, wait } from "../scheduler/task.ts";

/** How many separate ranges a process can lock in one file. */
const LOCKS_PER_FILE = 65536;

export interface LockRange {
  start: number;
  /** The first byte after it. Infinity reaches however far the file grows. */
  end: number;
}

export interface FileLock extends LockRange {
  pid: number;
  exclusive: boolean;
}

/** One process's locks on one file, which are in order and do not overlap. */
type Holding = FileLock[];

/** Where the locks that overlap or touch a range begin and end in a holding. */
function near(holding: Holding, { start, end }: LockRange): [number, number] {
  let first = 0;
  for (let high = holding.length; first < high; ) {
    const middle = (first + high) >> 1;
    if (holding[middle].end < start) first = middle + 1;
    else high = middle;
  }
  let last = first;
  while (last < holding.length && holding[last].start <= end) last++;
  return [first, last];
}

/** Clears a range of a holding, and puts `lock` there, joined to neighbours of its kind. */
function replace(holding: Holding, range: LockRange, lock?: FileLock): void {
  const [first, last] = near(holding, range);
  const old = holding.slice(first, last);
  const before = old.filter(({ start }) => start < range.start).map((held) => ({ ...held, end: range.start }));
  const after = old.filter(({ end }) => end > range.end).map((held) => ({ ...held, start: range.end }));
  const joined: Holding = [];
  for (const piece of [...before, ...(lock ? [{ ...lock }] : []), ...after]) {
    const previous = joined.at(-1);
    if (previous?.end === piece.start && previous.exclusive === piece.exclusive) previous.end = piece.end;
    else joined.push(piece);
  }
  holding.splice(first, last - first, ...joined);
}

export class LockTable {
  /** By file, and then by process. */
  readonly #holdings = new Map<string, Map<number, Holding>>();
  readonly #requests = new Set<{ file: string; lock: FileLock }>();
  readonly #released = new WaitQueue();

  /** The locks of other processes that stand in the way of `wanted`. */
  conflicts(file: string, wanted: FileLock): FileLock[] {
    return [...(this.#holdings.get(file) ?? [])]
      .flatMap(([pid, holding]) => (pid === wanted.pid ? [] : holding.slice(...near(holding, wanted))))
      .filter((held) => (held.exclusive || wanted.exclusive) && held.start < wanted.end && wanted.start < held.end)
      .sort((a, b) => a.start - b.start);
  }

  *lock(file: string, lock: FileLock, blocking: boolean): Task<void> {
    const request = { file, lock };
    this.#requests.add(request);
    try {
      for (let held = this.conflicts(file, lock); held.length > 0; held = this.conflicts(file, lock)) {
        if (!blocking) throw new ErrnoError("EAGAIN");
        if (held.some(({ pid }) => this.#waitsFor(pid, lock.pid, new Set()))) throw new ErrnoError("EDEADLK");
        yield* wait({ reason: `waiting for a file lock that process ${held[0].pid} holds`, queues: [this.#released] });
      }
    } finally {
      this.#requests.delete(request);
    }
    const holdings = this.#holdings.get(file) ?? new Map<number, Holding>();
    const holding = holdings.get(lock.pid) ?? [];
    if (holding.length >= LOCKS_PER_FILE) throw new ErrnoError("ENOLCK");
    replace(holding, lock, lock);
    this.#holdings.set(file, holdings.set(lock.pid, holding));
    // It may have been exclusive before.
    if (!lock.exclusive) this.#released.wakeAll();
  }

  unlock(file: string, pid: number, range: LockRange = { start: 0, end: Number.POSITIVE_INFINITY }): void {
    const holdings = this.#holdings.get(file);
    const holding = holdings?.get(pid);
    if (!holdings || !holding) return;
    replace(holding, range);
    if (holding.length === 0) holdings.delete(pid);
    if (holdings.size === 0) this.#holdings.delete(file);
    this.#released.wakeAll();
  }

  /** Whether `pid` waits for a lock of `target`, itself or through others. */
  #waitsFor(pid: number, target: number, seen: Set<number>): boolean {
    if (pid === target) return true;
    if (seen.has(pid)) return false;
    seen.add(pid);
    return [...this.#requests]
      .filter(({ lock }) => lock.pid === pid)
      .some(({ file, lock }) => this.conflicts(file, lock).some((held) => this.#waitsFor(held.pid, target, seen)));
  }
}
