/** The commands that were started with `&`. */
import { type ByteString, type EndStatus, shellStatus, type Task, type Thread, waitForChild } from "@pase/kernel";
import { Failure } from "../failure.ts";

export interface Job {
  readonly number: number;
  readonly text: ByteString;
  /** Each process of its pipeline, with its status once it has ended. */
  readonly members: Map<number, number | undefined>;
}

/** Past this many, the oldest job that has ended is forgotten. */
const MAX_REMEMBERED = 1024;

export const hasEnded = ({ members }: Job): boolean => ![...members.values()].includes(undefined);
export const statusOf = ({ members }: Job): number => [...members.values()].at(-1) ?? 0;

export class Jobs {
  all: Job[] = [];
  readonly #thread: Thread;

  constructor(thread: Thread) {
    this.#thread = thread;
  }

  add(text: ByteString, pids: readonly number[]): Job {
    const job = {
      number: (this.all.at(-1)?.number ?? 0) + 1,
      text,
      members: new Map(pids.map((pid) => [pid, undefined])),
    };
    const oldest = this.all.length >= MAX_REMEMBERED ? this.all.find(hasEnded) : undefined;
    if (oldest) this.forget(oldest);
    this.all.push(job);
    return job;
  }

  forget(job: Job): void {
    this.all = this.all.filter((other) => other !== job);
  }

  /** `%1`, `%%`, `%+`, `%-`, `%start` or `%?part`. */
  named(name: ByteString): Job {
    const key = name.slice(1);
    const matches = ({ number, text }: Job): boolean =>
      /^\d+$/.test(key)
        ? number === Number(key)
        : key.startsWith("?")
          ? text.includes(key.slice(1))
          : text.startsWith(key);
    const job = /^[%+]?$/.test(key) ? this.all.at(-1) : key === "-" ? this.all.at(-2) : this.all.findLast(matches);
    if (!job) throw new Failure(`${name}: no such job`);
    return job;
  }

  /** Collects the members that have ended. Unless `noHang`, it waits for all, and a trapped signal makes it throw EINTR. */
  *collect({ members }: Job, noHang = false): Task<void> {
    for (const [pid, status] of members) {
      const change =
        status === undefined ? yield* waitForChild(this.#thread, pid, { noHang, onSignal: "fail" }) : undefined;
      if (change) members.set(pid, shellStatus(change.status as EndStatus));
    }
  }

  *collectEnded(): Task<void> {
    if (this.#thread.process.children.size > 0) for (const job of this.all) yield* this.collect(job, true);
  }

  describe(job: Job, withPid = false): ByteString {
    const mark = job === this.all.at(-1) ? "+" : job === this.all.at(-2) ? "-" : " ";
    const state = hasEnded(job) ? (statusOf(job) === 0 ? "Done" : `Done(${statusOf(job)})`) : "Running";
    return `[${job.number}] ${mark} ${withPid ? `${[...job.members.keys()][0]} ` : ""}${state.padEnd(10)} ${job.text}`;
  }
}
