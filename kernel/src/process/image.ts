import { type Address, Cpu, Memory } from "@pase/emulator";
import type { Kernel } from "../kernel.ts";
import { BuiltinBindings, RETURN_CALL } from "../loader/builtin.ts";
import { Modules } from "../loader/modules.ts";
import { type Local, Locals } from "../local.ts";
import { AddressSpace } from "../memory/address-space.ts";
import { hex } from "./faults.ts";
import { GuestThread } from "./guest-thread.ts";
import type { Process } from "./process.ts";

/** The time base counts at 512 MHz, as on every POWER processor since the sixth. */
export const TIME_BASE_PER_MILLISECOND = 512_000;

export const RunningThread = { id: 0, process: 4, errnoAddress: 8, libraryData: 16, size: 24 } as const;

/** A program in a process: its memory, its processor and its modules. `exec` replaces it. */
export class Image {
  readonly kernel: Kernel;
  readonly process: Process;
  readonly bits: 32 | 64;
  readonly memory: Memory;
  readonly cpu: Cpu;
  readonly space: AddressSpace;
  readonly builtins: BuiltinBindings;
  readonly modules: Modules;
  /** The thread whose registers the processor holds. */
  #active: GuestThread | undefined;
  #runningThread: Address = 0;
  readonly #locals = new Locals<Image>(this);

  /** An empty image of some width, or a copy of a parent's. */
  constructor(process: Process, origin: 32 | 64 | Image) {
    const { kernel } = process;
    const parent = typeof origin === "number" ? undefined : origin;
    this.kernel = kernel;
    this.process = process;
    this.memory = typeof origin === "number" ? new Memory(origin) : origin.memory.clone();
    this.bits = this.memory.bits;
    this.cpu = new Cpu(this.memory, {
      call: (index) =>
        index !== RETURN_CALL && (this.#active as GuestThread).callBuiltin(this.builtins.routines[index]),
      tick: () => kernel.scheduler.tick(),
      timeBase: () => BigInt(Math.floor(kernel.clock.monotonic() * TIME_BASE_PER_MILLISECOND)),
    });
    this.space = new AddressSpace(this.memory, process.limits);
    this.modules = new Modules(this);
    if (parent) {
      if (parent.cpu.keepsFloatStatus) this.cpu.trackFloatStatus();
      this.space.inherit(parent.space);
      this.modules.inherit(parent.modules);
    }
    this.builtins = new BuiltinBindings(this, parent?.builtins);
    if (parent) {
      this.#runningThread = parent.#runningThread;
      this.#locals.inherit(parent.#locals);
    }
  }

  get threads(): GuestThread[] {
    return [...this.process.threads].filter(
      (each): each is GuestThread => each instanceof GuestThread && each.image === this,
    );
  }

  local<T>(local: Local<Image, T>): T {
    return this.#locals.get(local);
  }

  /** The address of a built-in variable, or of a built-in function's descriptor. */
  symbolAddress(name: string): Address {
    const address = this.builtins.find(name);
    if (address === undefined) throw new ReferenceError(`no built-in library has ${name}`);
    return address;
  }

  /** Storage for a built-in library: zeroed, aligned to 16 bytes, and never freed. */
  allocate(size: number): Address {
    return this.builtins.allocate(size);
  }

  /** An instruction's address as `main+0x1c`, with its library if it is in one. */
  describe(address: Address): string {
    const module = this.modules.holding(address);
    const name = module
      ? module.functions.describe(module.linkAddressOf(address))
      : this.builtins.codeAt(address)?.name;
    const place = module === undefined || module === this.modules.program ? "" : ` in ${module.name}`;
    return `${name ?? hex(this.memory.valueOf(address))}${place}`;
  }

  /** Gives the processor to a thread. */
  activate(thread: GuestThread): void {
    if (this.#active === thread) return;
    if (this.#active) this.#active.registers = this.cpu.save(this.#active.registers);
    this.cpu.restore(thread.registers);
    this.#active = thread;
    this.noteRunningThread();
  }

  /** Where library code that runs in the guest learns which thread it is. See `RunningThread`. */
  get runningThread(): Address {
    this.#runningThread ||= this.allocate(RunningThread.size);
    this.noteRunningThread();
    return this.#runningThread;
  }

  noteRunningThread(): void {
    const { memory } = this;
    const record = this.#runningThread;
    if (record === 0 || !this.#active || !memory.isAccessible(record, RunningThread.size, true)) return;
    memory.setU32(record + RunningThread.id, this.#active.id);
    memory.setU32(record + RunningThread.process, this.process.pid);
    memory.setPointer(record + RunningThread.errnoAddress, this.#active.errnoAddress);
    memory.setPointer(record + RunningThread.libraryData, this.#active.libraryData);
  }

  withRegistersOf<T>(thread: GuestThread, work: () => T): T {
    const previous = this.#active;
    this.activate(thread);
    try {
      return work();
    } finally {
      if (previous) this.activate(previous);
    }
  }

  dispose(): void {
    this.kernel.observer?.imageEnding?.(this);
    this.#locals.dispose();
    this.space.dispose();
    this.memory.release();
  }
}
