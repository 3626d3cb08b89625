import { describe, expect, it } from "vitest";
import { isErrno } from "../errno.ts";
import { newProcess } from "../files/testing.ts";
import type { Host } from "../host.ts";
import { Kernel } from "../kernel.ts";
import type { BuiltinLibraries } from "../loader/builtin.ts";
import { type Task, WaitQueue, wait, yieldProcessor } from "../scheduler/task.ts";
import { ActionFlag } from "../signals/actions.ts";
import { Signal } from "../signals/numbers.ts";
import { kill } from "../signals/sending.ts";
import { signalSet } from "../signals/signal-set.ts";
import { waitForChild } from "./children.ts";
import { startChild } from "./fork.ts";
import { waitStatus } from "./status.ts";
import { sleep, type Thread } from "./thread.ts";

const HOUR = 3_600_000;
const { SIGUSR1, SIGTERM, SIGSTOP, SIGCONT, SIGCHLD, SIGALRM } = Signal;

/** Runs built-in programs on a virtual clock, with no processor and no host. */
async function run<T>(program: (thread: Thread) => Task<T>, seed?: number) {
  const time = { monotonic: () => 0, realtime: () => 0, setTimer: () => () => {}, turn: async () => {} };
  const host = { time, random: () => {} } as unknown as Host;
  let result: T | undefined;
  const launch = new Kernel({ host, libraries: {} as BuiltinLibraries, epoch: 0, seed }).launch({
    *body(thread) {
      result = yield* program(thread);
      return 0;
    },
    files: (user) => newProcess().fork(user),
    credentials: { uid: 100, euid: 100, savedUid: 100, gid: 0, egid: 0, savedGid: 0, groups: [] },
    report: () => {},
  });
  const status = await launch.ended;
  return { result, status, failure: launch.failure };
}

function* errnoOf(task: Task<unknown>): Task<string> {
  try {
    yield* task;
    return "none";
  } catch (error) {
    return isErrno(error) ? error.code : String(error);
  }
}

const after = (delay: number, status = 0) =>
  function* (thread: Thread): Task<number> {
    yield* sleep(thread, delay);
    return status;
  };

describe("a parent", () => {
  it("hears of its children in the order in which they end, and then of none", async () => {
    const { result } = await run(function* (thread) {
      for (const hours of [3, 1, 2]) startChild(thread, after(hours * HOUR, hours));
      const words = [];
      for (let left = 3; left > 0; left--) words.push((yield* waitForChild(thread, -1))?.status);
      return [...words, yield* errnoOf(waitForChild(thread, -1))];
    });
    expect(result).toEqual([...[1, 2, 3].map((code) => ({ kind: "exited", code })), "ECHILD"]);
  });

  it("hears of stops and continuations, and a stopped child does no work", async () => {
    const { result } = await run(function* (thread) {
      const { pid } = startChild(thread, after(1));
      kill(thread.process, pid, SIGSTOP);
      yield* sleep(thread, HOUR);
      const stopped = yield* waitForChild(thread, pid, { stopped: true });
      kill(thread.process, pid, SIGCONT);
      return [stopped, yield* waitForChild(thread, pid, { continued: true }), yield* waitForChild(thread, pid)];
    });
    expect(result?.map((change) => change?.status.kind)).toEqual(["stopped", "continued", "exited"]);
  });

  it("keeps no zombies while it ignores SIGCHLD", async () => {
    const { result } = await run(function* (thread) {
      thread.process.actions.set(SIGCHLD, { handler: "ignore" });
      startChild(thread, after(1));
      return [yield* errnoOf(waitForChild(thread, -1)), thread.kernel.processes.size];
    });
    expect(result).toEqual(["ECHILD", 1]);
  });

  it("leaves its children to process 1", async () => {
    const parents: number[] = [];
    await run(function* (thread) {
      startChild(thread, function* (child) {
        parents.push(child.process.parentId - thread.process.pid);
        yield* sleep(child, HOUR);
        return parents.push(child.process.parentId);
      });
      yield* sleep(thread, 1);
    });
    expect(parents).toEqual([0, 1]);
  });
});

describe("a signal", () => {
  it("waits while it is blocked, and then takes its default action", async () => {
    const steps: string[] = [];
    const { status } = await run(function* (thread) {
      thread.signalMask = signalSet(SIGTERM);
      thread.process.signal(SIGTERM);
      yield* sleep(thread, HOUR);
      steps.push("blocked");
      thread.signalMask = 0n;
      yield* sleep(thread, HOUR);
      steps.push("unblocked");
    });
    expect({ status, steps }).toEqual({ status: { kind: "killed", signal: SIGTERM }, steps: ["blocked"] });
  });

  it.each([
    [0, "EINTR"],
    [ActionFlag.SA_RESTART, "none"],
  ])("whose handler has the flags %i ends a wait with %s", async (flags, expected) => {
    const { result } = await run(function* (thread) {
      thread.process.actions.set(SIGUSR1, { handler: () => {}, flags });
      startChild(thread, function* (child) {
        kill(child.process, thread.process.pid, SIGUSR1);
        return yield* after(HOUR)(child);
      });
      return yield* errnoOf(waitForChild(thread, -1));
    });
    expect(result).toBe(expected);
  });

  it("comes from an interval timer without drifting", async () => {
    const times: number[] = [];
    await run(function* (thread) {
      thread.process.actions.set(SIGALRM, { handler: () => times.push(Math.round(thread.kernel.clock.monotonic())) });
      thread.process.timers.set("real", { remaining: 50, interval: 1000 });
      while (times.length < 3) yield* errnoOf(sleep(thread, HOUR));
    });
    expect(times).toEqual([50, 1050, 2050]);
  });

  it("does not reach another user's process", async () => {
    const { failure } = await run(function* (thread) {
      const child = startChild(thread, after(1));
      Object.assign(child.credentials, { uid: 7, savedUid: 7 });
      expect(() => kill(thread.process, child.pid, SIGTERM)).toThrow(expect.objectContaining({ code: "EPERM" }));
      expect(() => kill(thread.process, 1, 0)).toThrow(expect.objectContaining({ code: "EPERM" }));
      yield* waitForChild(thread, -1);
    });
    expect(failure).toBeUndefined();
  });
});

describe("the scheduler", () => {
  const turns = async (seed?: number) => {
    let order = "";
    await run(function* (thread) {
      for (const name of "abc") {
        startChild(thread, function* () {
          for (let turn = 0; turn < 8; turn++) {
            order += name;
            yield* yieldProcessor();
          }
          return 0;
        });
      }
      yield* sleep(thread, HOUR);
    }, seed);
    return order;
  };

  it("gives equal turns, unless a seed shuffles them the same way each time", async () => {
    expect(await turns()).toBe("abc".repeat(8));
    expect(await turns(1)).toBe(await turns(1));
    expect(await turns(1)).not.toBe(await turns(2));
  });

  it("ends a deadlock, and says who waits for what", async () => {
    const { failure } = await run(function* (thread) {
      const { pid } = startChild(thread, function* () {
        return Number(yield* wait({ reason: "waiting for a letter", queues: [new WaitQueue()] }));
      });
      yield* waitForChild(thread, pid);
    });
    expect(failure).toMatchObject({
      reason: "deadlock",
      message: expect.stringMatching(/waiting for process \d+\n.*waiting for a letter/),
    });
  });
});

it("a wait status reads rightly by AIX's macros", () => {
  expect(waitStatus({ kind: "exited", code: 3 })).toBe(0x300);
  for (let signal = 1; signal < 256; signal++) {
    const [killed, stopped] = (["killed", "stopped"] as const).map((kind) => waitStatus({ kind, signal }));
    expect([killed >> 16, (killed & 0xff) !== 0, killed & 0x40]).toEqual([signal, true, 0]);
    expect([stopped >> 8, stopped & 0x40]).toEqual([signal, 0x40]);
  }
});
