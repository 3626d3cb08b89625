import type { Kernel, Launch, Local, Thread } from "@pase/kernel";
import { type Declarations, type Job, type Message, MessageQueue, System } from "@pase/runtime";
import type { BridgeEvent, BridgeObserver } from "./events.ts";

export interface BridgeOptions {
  /** The CCSID of the text on the machine's standard streams. */
  readonly ccsid: number;
  readonly jobCcsid?: number;
  /** Minutes east of Greenwich, at a time. */
  readonly utcOffset?: (time: number) => number;
}

const ATTACHED: Local<Kernel, { bridge?: Bridge }> = { create: () => ({}) };

/** Joins a kernel to an IBM i system. A machine has one. */
export class Bridge {
  readonly kernel: Kernel;
  readonly system: System;
  readonly ccsid: number;
  /** Undefined while nobody watches, so that `emit?.(...)` builds no event. */
  emit: ((event: BridgeEvent) => void) | undefined;
  /** The job in which the embedding program works. Once it exists, new jobs start as copies of it. */
  session: Job | undefined;
  readonly #logs = new WeakMap<Launch, MessageQueue>();

  constructor(kernel: Kernel, shipped: Declarations, { ccsid, jobCcsid, utcOffset }: BridgeOptions) {
    this.kernel = kernel;
    this.ccsid = ccsid;
    this.system = new System({ now: () => kernel.clock.realtime(), utcOffset, ccsid: jobCcsid, shipped });
    kernel.local(ATTACHED).bridge = this;
  }

  static of(kernel: Kernel): Bridge {
    return kernel.local(ATTACHED).bridge as Bridge;
  }

  get runningThread(): Thread | undefined {
    return this.kernel.processes.all().find((process) => process.running)?.running;
  }

  observe(observer: BridgeObserver): void {
    const earlier = this.emit;
    this.emit = (event) => {
      earlier?.(event);
      observer(event, this.runningThread);
    };
    this.system.observer = this.emit;
  }

  /** Keeps the log of a job that has ended. */
  keepLog(launch: Launch, { log }: Job): void {
    if (log.size === 0) return;
    const kept = this.#logs.get(launch) ?? new MessageQueue();
    this.#logs.set(launch, kept);
    for (const message of log) kept.add(message);
  }

  /** The logs of a launch's jobs that have ended, merged in the order of sending. */
  logOf(launch: Launch): Message[] {
    return [...(this.#logs.get(launch) ?? [])].sort((first, second) => first.key - second.key);
  }
}
