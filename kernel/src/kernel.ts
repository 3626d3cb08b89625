import type { Stop } from "@pase/emulator";
import type { Host } from "./host.ts";
import type { BuiltinLibraries } from "./loader/builtin.ts";
import { type Local, Locals } from "./local.ts";
import { bothObservers, type Observer } from "./observer.ts";
import { endDeadlock } from "./process/deadlock.ts";
import type { BuiltinProgram } from "./process/exec.ts";
import type { Fault } from "./process/faults.ts";
import type { GuestThread } from "./process/guest-thread.ts";
import { Launch, type LaunchOptions } from "./process/launch.ts";
import { ProcessTable } from "./process/process-table.ts";
import { type Clock, VirtualClock } from "./scheduler/clock.ts";
import { SeededRandom } from "./scheduler/random.ts";
import { Scheduler } from "./scheduler/scheduler.ts";

export interface KernelOptions {
  host: Host;
  libraries: BuiltinLibraries;
  /** Finds the program that `builtinProgramFile(name)` stands for. */
  builtinProgram?(name: string): Promise<BuiltinProgram | undefined>;
  /** Runs on a virtual clock, which starts at this many milliseconds since 1970. */
  epoch?: number;
  /** Decides the order in which threads run, and all randomness. */
  seed?: number;
}

/** What all the processes of one machine share. */
export class Kernel {
  readonly host: Host;
  readonly libraries: BuiltinLibraries;
  readonly builtinProgram: KernelOptions["builtinProgram"];
  readonly clock: Clock;
  readonly scheduler: Scheduler;
  readonly processes: ProcessTable;
  /** Stands for all that `observe` has been given. */
  observer: Observer | undefined;
  /** Asked, before a fault's signal is delivered, for the key of the IBM i exception message that stands for it. */
  exceptionKeyOf: ((thread: GuestThread, fault: Fault) => number) | undefined;
  /** A debugger's stand-in for `Cpu.run`. */
  runGuest: ((thread: GuestThread, budget: number) => Stop) | undefined;
  readonly #seeded: SeededRandom | undefined;
  readonly #locals = new Locals<Kernel>(this);

  constructor({ host, libraries, builtinProgram, epoch, seed }: KernelOptions) {
    this.host = host;
    this.libraries = libraries;
    this.builtinProgram = builtinProgram;
    this.clock = epoch === undefined ? host.time : new VirtualClock(epoch);
    this.#seeded = seed === undefined ? undefined : new SeededRandom(seed);
    this.scheduler = new Scheduler({
      hostTime: host.time,
      clock: this.clock,
      shuffle: seed === undefined ? undefined : new SeededRandom(~seed),
      onStuck: () => endDeadlock(this.processes.all()),
    });
    this.processes = new ProcessTable((bytes) => this.random(bytes));
  }

  /** Starts a process that has no parent. */
  launch(options: LaunchOptions): Launch {
    return new Launch(this, options);
  }

  observe(observer: Observer): void {
    this.observer = this.observer ? bothObservers(this.observer, observer) : observer;
  }

  random(into: Uint8Array): void {
    if (this.#seeded) this.#seeded.fill(into);
    else this.host.random(into);
  }

  /** `deadline` is on the monotonic clock. Returns a function that cancels the timer. */
  setTimer(deadline: number, callback: () => void): () => void {
    return this.scheduler.setTimer(deadline, callback);
  }

  signalGroup(group: number, signal: number): void {
    for (const process of this.processes.group(group)) process.signal(signal);
  }

  local<T>(local: Local<Kernel, T>): T {
    return this.#locals.get(local);
  }

  /** Frees what the libraries hold for the whole machine. Its launches must have ended. */
  dispose(): void {
    this.#locals.dispose();
  }
}
