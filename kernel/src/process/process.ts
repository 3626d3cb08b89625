import type { ByteString } from "../byte-string.ts";
import { ErrnoError } from "../errno.ts";
import type { FileUser, ProcessFiles } from "../files/index.ts";
import type { Kernel } from "../kernel.ts";
import { type Local, Locals } from "../local.ts";
import { type Task, WaitQueue, wait } from "../scheduler/task.ts";
import { SignalActions } from "../signals/actions.ts";
import { Signal } from "../signals/numbers.ts";
import { PendingSignals, type SignalDetails } from "../signals/pending.ts";
import { post } from "../signals/sending.ts";
import type { SignalSet } from "../signals/signal-set.ts";
import { signalSet } from "../signals/signal-set.ts";
import { IntervalTimers } from "../signals/timers.ts";
import { releaseChildren, tellParent } from "./children.ts";
import type { Image } from "./image.ts";
import type { Launch } from "./launch.ts";
import { ResourceLimits } from "./limits.ts";
import { INIT_PID } from "./process-table.ts";
import type { EndStatus, ProcessStatus } from "./status.ts";
import type { Thread } from "./thread.ts";

export interface Credentials {
  uid: number;
  euid: number;
  savedUid: number;
  gid: number;
  egid: number;
  savedGid: number;
  groups: number[];
}

export interface Usage {
  /** In milliseconds. The emulator does not tell user time from system time. */
  processorTime: number;
  /** In bytes. */
  peakMemory: number;
}

export class Process implements FileUser {
  readonly kernel: Kernel;
  readonly launch: Launch;
  readonly pid: number;
  /** Undefined for the first process of a launch, and for an orphan. */
  parent: Process | undefined;
  readonly children = new Set<Process>();
  group: number;
  session: number;
  /** What messages call it: the last part of its program's path. */
  name: string;
  argv: readonly ByteString[];
  hasExecuted = false;
  niceness: number;
  readonly credentials: Credentials;
  readonly limits: ResourceLimits;
  readonly files: ProcessFiles;
  /** Undefined while it runs a built-in program. */
  image: Image | undefined;
  readonly threads = new Set<Thread>();
  /** Its thread that is running now, if one is. */
  running: Thread | undefined;

  readonly actions = new SignalActions((signals) => this.discardSignals(signals));
  readonly pending = new PendingSignals();
  readonly timers = new IntervalTimers(this);
  readonly signalPosted = new WaitQueue();
  readonly childChanged = new WaitQueue();
  readonly continued = new WaitQueue();

  /** A change of state that its parent has yet to wait for. */
  unreported: ProcessStatus | undefined;
  readonly childUsage: Usage = { processorTime: 0, peakMemory: 0 };
  readonly ended: Promise<EndStatus>;
  #resolve: (status: EndStatus) => void = () => {};
  #state: "running" | "stopped" | "ended" = "running";
  #lastThreadId = 0;
  readonly #usage: Usage = { processorTime: 0, peakMemory: 0 };
  readonly #locals = new Locals<Process>(this);

  constructor(kernel: Kernel, launch: Launch, parent?: Process) {
    this.kernel = kernel;
    this.launch = launch;
    this.parent = parent;
    this.pid = kernel.processes.add(this);
    this.group = parent?.group ?? (launch.options.leadsGroup ? this.pid : launch.origin);
    this.session = parent?.session ?? launch.origin;
    this.name = parent?.name ?? "the program";
    this.argv = parent?.argv ?? [];
    this.niceness = parent?.niceness ?? 0;
    this.credentials = { ...(parent ?? launch.options).credentials };
    this.limits = new ResourceLimits(parent?.limits);
    this.files = parent ? parent.files.fork(this) : launch.options.files(this);
    this.ended = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    launch.processes.add(this);
    if (parent) {
      parent.children.add(this);
      this.actions.inherit(parent.actions);
      this.#locals.inherit(parent.#locals);
    }
    kernel.observer?.processStarted?.(this);
  }

  get parentId(): number {
    return this.parent?.pid ?? (this === this.launch.root ? this.launch.origin : INIT_PID);
  }

  get isAlive(): boolean {
    return this.#state !== "ended";
  }

  get isStopped(): boolean {
    return this.#state === "stopped";
  }

  local<T>(local: Local<Process, T>): T {
    return this.#locals.get(local);
  }

  /** Returns the thread's id, which is `id` if it keeps one from its parent. */
  addThread(thread: Thread, id = this.#lastThreadId + 1): number {
    this.threads.add(thread);
    this.#lastThreadId = Math.max(this.#lastThreadId, id);
    return id;
  }

  usage(): Usage {
    const { processorTime, peakMemory } = this.#usage;
    return {
      processorTime: processorTime + (this.running ? this.kernel.scheduler.sliceTime : 0),
      peakMemory: Math.max(peakMemory, this.image?.memory.committedBytes ?? 0),
    };
  }

  /** Counts a slice that one of its threads has just run. */
  charge(time: number): void {
    this.#usage.processorTime += time;
    this.#usage.peakMemory = Math.max(this.#usage.peakMemory, this.image?.memory.committedBytes ?? 0);
    this.timers.processorTimeReached(this.#usage.processorTime);
  }

  /** Sends a signal to whichever thread does not block it. */
  signal(signal: number, details?: SignalDetails): void {
    post(this, this.pending, { ...details, signal });
  }

  /** Sends a signal to the thread that is running. */
  raise(signal: number): void {
    (this.running ?? this).signal(signal);
  }

  signalGroup(group: number, signal: number): void {
    this.kernel.signalGroup(group, signal);
  }

  *stopForInput(): Task<void> {
    const isBlocked = ((this.running?.signalMask ?? 0n) & signalSet(Signal.SIGTTIN)) !== 0n;
    if (isBlocked || this.actions.ignores(Signal.SIGTTIN) || this.kernel.processes.isOrphaned(this.group))
      throw new ErrnoError("EIO");
    this.signalGroup(this.group, Signal.SIGTTIN);
    yield* wait({ reason: "stopping", deadline: this.kernel.clock.monotonic() });
  }

  discardSignals(signals: SignalSet): void {
    for (const { pending } of [this, ...this.threads]) pending.discard(signals);
  }

  stop(signal: number): void {
    if (this.#state !== "running") return;
    this.#state = "stopped";
    this.running?.alert();
    tellParent(this, { kind: "stopped", signal });
  }

  resume(): void {
    if (this.#state !== "stopped") return;
    this.#state = "running";
    this.continued.wakeAll();
    tellParent(this, { kind: "continued" });
  }

  /** No more of the process runs. It is taken apart once the present slice is over, since that may be its own. */
  end(status: EndStatus): void {
    if (!this.isAlive) return;
    this.#state = "ended";
    this.running?.alert();
    this.kernel.scheduler.defer(() => this.#takeApart(status));
  }

  /** Runs a step of cleaning up, which must not keep the later steps from running. */
  cleanUp(step: () => void): void {
    try {
      step();
    } catch (cause) {
      this.launch.fail({ reason: "internal", message: `internal error while ending ${this.name}: ${cause}`, cause });
    }
  }

  #takeApart(status: EndStatus): void {
    for (const thread of this.threads) thread.dispose();
    this.timers.cancel();
    this.cleanUp(() => this.#locals.dispose());
    this.cleanUp(() => this.image?.dispose());
    this.image = undefined;
    this.cleanUp(() => this.files.closeAll());
    for (const orphaned of releaseChildren(this)) {
      this.kernel.signalGroup(orphaned, Signal.SIGHUP);
      this.kernel.signalGroup(orphaned, Signal.SIGCONT);
    }
    tellParent(this, status);
    this.cleanUp(() => this.kernel.observer?.processEnded?.(this, status));
    this.#resolve(status);
    this.launch.remove(this);
  }
}
