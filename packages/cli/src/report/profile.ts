import { GuestThread, type Image, type Observer, type Thread } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import type { Call, Listener, Outcome } from "../trace/events.ts";
import type { Meter, Tracer } from "../trace/tracer.ts";
import type { FunctionTime, Lane, Times } from "./data.ts";
import { laneOf, runningCall } from "./lanes.ts";

const MOST_FUNCTIONS = 2000;
const MOST_SAMPLED = 40;

interface Account {
  time: number;
}

const longestFirst = <T extends Account>(accounts: Iterable<T>): T[] => [...accounts].sort((a, b) => b.time - a.time);

/** The function that a thread is in, or that has called the library function that it is in. */
function functionOf({ image, memory, cpu }: GuestThread): string | undefined {
  const place = [cpu.pc, cpu.lr].map((value) => memory.addressOf(value)).find((at) => image.modules.holding(at));
  if (place === undefined) return undefined;
  return printableLine(
    image
      .describe(place)
      .replace(/\+0x[0-9a-f]+/, "")
      .replace(/^0x[0-9a-f]+/, "(unnamed)"),
  );
}

/** Charges each moment of a run to exactly one account. */
export class Profile implements Meter, Listener, Observer {
  readonly #tracer: Tracer;
  readonly #program: Account = { time: 0 };
  readonly #builtIn: Account = { time: 0 };
  readonly #waiting: Account = { time: 0 };
  readonly #recording: Account = { time: 0 };
  readonly #functions: Record<Call["callee"]["side"], Map<string, FunctionTime>> = {
    libc: new Map(),
    ile: new Map(),
    pase: new Map(),
  };
  readonly #sampled = new Map<string, Account & { name: string }>();
  #samples = 0;
  #translating = 0;
  #running: Thread | undefined;
  #programTimeAtSlice = 0;
  #account = this.#builtIn;
  readonly #start = performance.now();
  #since = this.#start;

  constructor(tracer: Tracer) {
    this.#tracer = tracer;
  }

  /** The time of the event that is being recorded, on a clock that stands still during all recording. */
  get now(): number {
    return this.#since - this.#start - this.#recording.time;
  }

  pause(): void {
    this.#charge(this.#recording);
  }

  resume(): void {
    const thread = this.#running;
    const call = runningCall(this.#tracer.innermostOf(thread));
    const own = thread instanceof GuestThread ? this.#program : this.#builtIn;
    this.#charge(thread === undefined ? this.#waiting : call ? this.#accountOf(call) : own);
  }

  entered(call: Call): void {
    this.#accountOf(call).calls++;
  }

  left(call: Call, { error }: Outcome): void {
    if (error) this.#accountOf(call).failures++;
  }

  sliceStarted(thread: Thread): void {
    this.#running = thread;
    this.#programTimeAtSlice = this.#program.time;
    this.resume();
  }

  sliceEnded(thread: Thread): void {
    this.pause();
    const { process, waitingFor } = thread;
    // Where a thread chose to wait says nothing about where it had been working.
    const isWorking = thread instanceof GuestThread && !waitingFor && process.isAlive && process.image === thread.image;
    const name = isWorking ? functionOf(thread) : undefined;
    if (name !== undefined) {
      const account = this.#sampled.get(name) ?? { name, time: 0 };
      this.#sampled.set(name, account);
      account.time += this.#program.time - this.#programTimeAtSlice;
      this.#samples++;
    }
    this.#running = undefined;
    this.resume();
  }

  imageEnding({ cpu }: Image): void {
    this.#translating += cpu.statistics.translationMilliseconds;
  }

  finish(): Times {
    this.pause();
    const functions = Object.values(this.#functions).flatMap((accounts) => [...accounts.values()]);
    const total = (lane: Lane): number =>
      functions.reduce((sum, each) => sum + (each.lane === lane ? each.time : 0), 0);
    const translating = Math.min(this.#translating, this.#program.time);
    return {
      activities: {
        program: this.#program.time - translating,
        translating,
        library: total("library"),
        kernel: total("kernel"),
        bridge: total("bridge"),
        ile: total("ile"),
        builtIn: this.#builtIn.time,
        waiting: this.#waiting.time,
        recording: this.#recording.time,
      },
      calls: functions.reduce((sum, { calls }) => sum + calls, 0),
      functions: longestFirst(functions).slice(0, MOST_FUNCTIONS),
      sampled: longestFirst(this.#sampled.values()).slice(0, MOST_SAMPLED),
      samples: this.#samples,
    };
  }

  #charge(next: Account): void {
    const now = performance.now();
    this.#account.time += now - this.#since;
    this.#since = now;
    this.#account = next;
  }

  #accountOf(call: Call): FunctionTime {
    const { name, callee } = call;
    const accounts = this.#functions[callee.side];
    let account = accounts.get(name);
    if (account === undefined) {
      account = { name, lane: laneOf(call), calls: 0, failures: 0, time: 0 };
      accounts.set(name, account);
    }
    return account;
  }
}
