import type { FileUser, ProcessFiles } from "../files/index.ts";
import type { Kernel } from "../kernel.ts";
import { type Local, Locals } from "../local.ts";
import type { Task } from "../scheduler/task.ts";
import { Signal } from "../signals/numbers.ts";
import { type Credentials, Process } from "./process.ts";
import type { EndStatus } from "./status.ts";
import { HostThread, type Thread } from "./thread.ts";

export interface LaunchOptions {
  /** The first process's work, which is usually to `exec`. It returns the exit status. */
  body(thread: Thread): Task<number>;
  /** Its view of the file system, with the standard streams open. */
  files(user: FileUser): ProcessFiles;
  credentials: Credentials;
  /** Receives what the emulator has to tell the user, such as the report of a crash. */
  report(text: string): void;
  /** The most memory, in bytes, that all the processes may use together. */
  memoryLimit?: number;
  /** The caller may yet start what these processes wait for, so they are never taken to be deadlocked. */
  openEnded?: boolean;
  /** The root leads a process group of its own, as a command typed at a terminal does, and the host stops with that. */
  leadsGroup?: boolean;
}

/** Why the emulator stopped a launch. */
export interface LaunchFailure {
  reason: "timeout" | "memory" | "output" | "deadlock" | "aborted" | "mock" | "internal";
  message: string;
  cause?: unknown;
}

const EMULATOR_FRAME = /\bbundle\.js:|\bnode:internal\/|\(<anonymous>\)$/;

/** A process that was started from outside the machine, and all its descendants. */
export class Launch {
  readonly options: LaunchOptions;
  /** The id of the root's parent, which is outside the machine. As a shell does, it leads the root's session. */
  readonly origin: number;
  readonly root: Process;
  /** The members that have not ended. */
  readonly processes = new Set<Process>();
  /** Resolves, with the root's status, when the last member has ended. */
  readonly ended: Promise<EndStatus>;
  #failure: LaunchFailure | undefined;
  #isSuspending = false;
  #resolve: (status: Promise<EndStatus>) => void = () => {};
  readonly #locals = new Locals<Launch>(this);

  constructor(kernel: Kernel, options: LaunchOptions) {
    this.options = options;
    this.ended = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    this.origin = kernel.processes.unusedId();
    this.root = new Process(kernel, this);
    new HostThread(this.root, options.body);
  }

  get failure(): LaunchFailure | undefined {
    return this.#failure;
  }

  /** Kills every member. The first failure is the one that is kept. */
  fail(failure: LaunchFailure): void {
    if (this.#failure === undefined) this.root.kernel.observer?.launchFailing?.(failure);
    this.#failure ??= failure;
    this.kill();
  }

  failForMemory({ name }: Process): void {
    const mebibytes = Math.round((this.options.memoryLimit ?? 0) / 2 ** 20);
    this.fail({ reason: "memory", message: `${name} was stopped at the memory limit of ${mebibytes} MiB` });
  }

  /** For an error in a mock or a hook. The report has those frames of its stack that are not the emulator's. */
  failForUserCode(message: string, cause: unknown): void {
    const lines = String((cause as Error | undefined)?.stack ?? "").split("\n");
    const frames = lines.filter((line) => /^\s+at /.test(line) && !EMULATOR_FRAME.test(line));
    this.fail({ reason: "mock", message: [message, ...frames].join("\n"), cause });
  }

  kill(): void {
    for (const process of this.processes) process.end({ kind: "killed", signal: Signal.SIGKILL });
  }

  /** The shell that continues the root's group is the host's, so the host must stop for it to notice. */
  suspend(): void {
    const { kernel, pid } = this.root;
    if (this.#isSuspending) return;
    this.#isSuspending = true;
    kernel.scheduler.defer(() => {
      kernel.host.suspend();
      this.#isSuspending = false;
      kernel.signalGroup(pid, Signal.SIGCONT);
    });
  }

  /** How much memory `process` may use, given what the other members do. */
  memoryLeftFor(process: Process): number {
    let left = this.options.memoryLimit ?? Infinity;
    if (left === Infinity) return left;
    for (const other of this.processes) if (other !== process) left -= other.image?.memory.committedBytes ?? 0;
    return left;
  }

  remove(process: Process): void {
    this.processes.delete(process);
    if (this.processes.size > 0) return;
    this.#locals.dispose();
    this.#resolve(this.root.ended);
  }

  local<T>(local: Local<Launch, T>): T {
    return this.#locals.get(local);
  }
}
