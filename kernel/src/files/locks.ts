// Advisory locks. They bind the guests of one machine only: Node cannot take the host's locks.
import { ErrnoError } from "../errno.ts";
import { type Task, WaitQueue, wait } from "../scheduler/task.ts";

/** How many separate ranges one file can have locked. */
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

const overlap = (a: LockRange, b: LockRange): boolean => a.start < b.end && b.start < a.end;

export class LockTable {
  readonly #byFile = new Map<string, FileLock[]>();
  readonly #requests = new Set<{ file: string; lock: FileLock }>();
  readonly #released = new WaitQueue();

  /** The locks of other processes that stand in the way of `wanted`. */
  conflicts(file: string, wanted: FileLock): FileLock[] {
    return (this.#byFile.get(file) ?? []).filter(
      (held) => held.pid !== wanted.pid && (held.exclusive || wanted.exclusive) && overlap(held, wanted),
    );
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
    if ((this.#byFile.get(file)?.length ?? 0) >= LOCKS_PER_FILE) throw new ErrnoError("ENOLCK");
    const merged = { ...lock };
    for (const held of this.#byFile.get(file) ?? []) {
      if (held.pid !== lock.pid || held.exclusive !== lock.exclusive) continue;
      if (held.start > lock.end || held.end < lock.start) continue;
      merged.start = Math.min(merged.start, held.start);
      merged.end = Math.max(merged.end, held.end);
    }
    this.unlock(file, lock.pid, merged);
    this.#byFile.set(
      file,
      [...(this.#byFile.get(file) ?? []), merged].sort((a, b) => a.start - b.start),
    );
  }

  unlock(file: string, pid: number, range: LockRange = { start: 0, end: Number.POSITIVE_INFINITY }): void {
    const locks = this.#byFile.get(file)?.flatMap((held) => {
      if (held.pid !== pid || !overlap(held, range)) return [held];
      return [
        { ...held, end: range.start },
        { ...held, start: range.end },
      ].filter(({ start, end }) => start < end);
    });
    if (!locks) return;
    if (locks.length > 0) this.#byFile.set(file, locks);
    else this.#byFile.delete(file);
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
