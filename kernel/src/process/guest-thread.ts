import {
  type Address,
  type Cpu,
  type Memory,
  MemoryFault,
  MemoryLimitError,
  type SavedRegisters,
} from "@pase/emulator";
import type { HostRoutine } from "../loader/builtin.ts";
import type { Region } from "../memory/address-space.ts";
import type { Suspension, Task, Wait } from "../scheduler/task.ts";
import { ActionFlag, type GuestHandler } from "../signals/actions.ts";
import { Signal, signalName } from "../signals/numbers.ts";
import type { SignalInfo } from "../signals/pending.ts";
import { signalSet } from "../signals/signal-set.ts";
import { backtrace } from "./backtrace.ts";
import type { GuestCall } from "./call-guest.ts";
import { ARGUMENT_REGISTERS, alignDown, Register, STACK_ALIGNMENT, STACK_FRAME } from "./convention.ts";
import { type Fault, faultOf } from "./faults.ts";
import { type CallbackFrame, GuestFrames, type LibraryCall, type SignalFrame } from "./guest-frames.ts";
import type { Image } from "./image.ts";
import { FatalError } from "./status.ts";
import { type CaughtSignal, interruption, Thread } from "./thread.ts";

/** The guest memory that belongs to one thread. */
export interface ThreadStorage {
  readonly stack: Region;
  readonly errno: Address;
  /** Its thread-local variables lie at fixed offsets from this. */
  readonly threadPointer: Address;
}

/** A request, such as `pthread_cancel` makes, that a thread drop what it is doing and go elsewhere. */
export interface Diversion {
  /** Whether it acts in the midst of guest code, and not only where the thread blocks. */
  readonly asynchronous: boolean;
  readonly descriptor: Address;
  readonly argument: Address;
}

/** Callbacks nest no deeper than this, since each holds host memory that the guest's stack limit does not count. */
const MAX_FRAMES = 20_000;
/** A call that may block is charged this much budget, so that a loop of them is preempted about as soon as any. */
const TASK_COST = 50;

/** A thread that runs PowerPC code, and the built-in functions that the code calls. */
export class GuestThread extends Thread {
  readonly image: Image;
  readonly cpu: Cpu;
  readonly memory: Memory;
  readonly bits: 32 | 64;
  readonly storage: ThreadStorage;
  /** Its registers, while another thread has the processor. */
  registers: SavedRegisters;
  alternateStack: Region | undefined;
  /** The C library's own storage for the thread. A change needs `image.noteRunningThread()`. */
  libraryData: Address = 0;
  diversion: Diversion | undefined;
  readonly frames = new GuestFrames();
  /** The built-in function that it is in, if it is not in guest code. */
  #call: LibraryCall | undefined;
  /** To be thrown into that function's task when it goes on. */
  #error: unknown;
  /** How the built-in function that stopped the processor was left. */
  #outcome: { task: Task<void>; suspension: Suspension } | { error: unknown } | "returned" = "returned";
  #jump: bigint | undefined;
  /** What was left of the budget when the processor paused. */
  #budgetKept: number | undefined;

  constructor(image: Image, storage: ThreadStorage, registers: SavedRegisters, creator: Thread, id?: number) {
    super(image.process, creator, id);
    this.image = image;
    this.cpu = image.cpu;
    this.memory = image.memory;
    this.bits = image.bits;
    this.storage = storage;
    this.registers = registers;
  }

  get errnoAddress(): Address {
    return this.storage.errno;
  }

  get errno(): number {
    return this.memory.i32(this.storage.errno);
  }

  set errno(errno: number) {
    this.memory.setU32(this.storage.errno, errno);
  }

  /** Its copy in a forked image, which goes on at `start` with a result of 0. */
  fork(image: Image, start: bigint): GuestThread {
    const { cpu } = image;
    cpu.restore(this.cpu.save());
    cpu.setGprNumber(Register.result, 0);
    cpu.pc = start;
    const child = new GuestThread(image, this.storage, cpu.save(), this, this.id);
    child.alternateStack = this.alternateStack;
    child.libraryData = this.libraryData;
    child.frames.inherit(this.frames);
    child.inheritLocals(this);
    return child;
  }

  override backtrace(): string[] {
    return this.image.withRegistersOf(this, () => backtrace(this));
  }

  isOnAlternateStack(stackPointer: Address): boolean {
    const stack = this.alternateStack;
    return stack !== undefined && stackPointer > stack.address && stackPointer <= stack.address + stack.size;
  }

  /** For `longjmp`: closes the callbacks and handlers that a jump to a frame at `stackPointer` abandons. */
  unwindTo(stackPointer: Address): void {
    const toAlternate = this.isOnAlternateStack(stackPointer);
    this.frames.unwind((frame) =>
      toAlternate === this.isOnAlternateStack(frame.stackPointer) ? stackPointer > frame.stackPointer : !toAlternate,
    );
  }

  /** Makes the built-in function that is running end at `pc`, and not at the link register. */
  jumpOnReturn(pc: bigint): void {
    this.#jump = pc;
    this.alerted = true;
  }

  /** Called from inside translated code. Returns whether that may simply go on. */
  callBuiltin(routine: HostRoutine | undefined): boolean {
    try {
      if (routine === undefined) throw new FatalError("ran data as instructions (SIGILL)", { signal: Signal.SIGILL });
      if (this.kernel.scheduler.countCall()) this.cpu.pauseSoon();
      const task = routine.call(this);
      if (task !== undefined) {
        this.cpu.charge(TASK_COST);
        const next = task.next();
        if (!next.done) {
          this.#outcome = { task, suspension: next.value };
          return false;
        }
      }
      return !this.alerted;
    } catch (error) {
      this.#outcome = { error };
      return false;
    }
  }

  override runSlice(): void {
    const { launch, isAlive } = this.process;
    if (isAlive && this.process.image === this.image) this.memory.commitLimit = launch.memoryLeftFor(this.process);
    super.runSlice();
  }

  protected step(): boolean {
    this.image.activate(this);
    try {
      if (this.#call) return this.#advance(this.#call);
      if (!this.alerted) return this.#runGuest();
      this.#attend(undefined);
    } catch (error) {
      this.#call = undefined;
      this.#recover(error);
    }
    return this.kernel.scheduler.spend(TASK_COST);
  }

  #runGuest(): boolean {
    const { cpu } = this;
    const { scheduler, runGuest } = this.kernel;
    const budget = this.#budgetKept ?? scheduler.budget;
    const stop = runGuest ? runGuest(this, budget) : cpu.run(budget);
    this.#budgetKept = stop.kind === "pause" ? cpu.budgetLeft : undefined;
    if (stop.kind === "budget" || stop.kind === "pause") return stop.kind === "pause";
    const goesOn = scheduler.spend(TASK_COST + scheduler.budget - cpu.budgetLeft);
    if (stop.kind !== "call") {
      this.#raise(faultOf(this, stop));
      return goesOn;
    }
    const entry = cpu.pc;
    const outcome = this.#outcome;
    this.#outcome = "returned";
    if (entry === this.image.builtins.returnPoint) {
      this.#leaveFrame();
    } else if (outcome === "returned") {
      this.#returnToCaller();
    } else if ("error" in outcome) {
      throw outcome.error;
    } else {
      this.#call = { task: outcome.task, entry, arguments: undefined };
      return this.#suspend(this.#call, outcome.suspension) && goesOn;
    }
    return goesOn;
  }

  #returnToCaller(): void {
    this.cpu.pc = this.#jump ?? this.cpu.lr;
    this.#jump = undefined;
    this.#call = undefined;
  }

  #advance(call: LibraryCall): boolean {
    const task = call.task as Task<void>;
    const error = this.#error;
    this.#error = undefined;
    const next = error === undefined ? task.next() : task.throw(error);
    if (!next.done) return this.#suspend(call, next.value);
    this.#returnToCaller();
    return true;
  }

  #suspend(call: LibraryCall, suspension: Suspension): boolean {
    if (suspension.kind === "guest") this.#enterCallback(call, suspension.call);
    else if (suspension.kind === "wait" && !this.#attend(suspension.wait)) this.sleep(suspension.wait);
    return suspension.kind !== "yield";
  }

  /** Acts on a diversion or a signal, in guest code or in place of a `wait`. Returns whether there was one. */
  #attend(wait: Wait | undefined): boolean {
    const { diversion } = this;
    const cancellable = wait && (wait.options.cancellable ?? wait.options.onSignal !== "resume");
    if (diversion && (cancellable || (diversion.asynchronous && wait?.holdsMachine !== true))) {
      this.#divert(diversion);
      return true;
    }
    const caught = this.takeCaughtSignal();
    if (caught) this.#enterHandler(caught, wait);
    else if (wait === undefined) this.alerted = false;
    return caught !== undefined;
  }

  #divert({ descriptor, argument }: Diversion): void {
    this.diversion = undefined;
    this.#call?.task?.return();
    this.#call = undefined;
    this.#enter(descriptor, this.#belowStack(0));
    this.cpu.setGprAddress(Register.firstArgument, argument);
  }

  /** A stack pointer for a new frame, with `size` bytes free above it, that spares all that the guest has in use. */
  #belowStack(size: number, top = this.cpu.gprAddress(Register.stack)): Address {
    const { redZone, minimumSize } = STACK_FRAME[this.bits];
    return alignDown(top - redZone - size, STACK_ALIGNMENT) - minimumSize;
  }

  /** Changes no register unless it succeeds. */
  #enter(descriptor: Address, stackPointer: Address): void {
    const { cpu, memory } = this;
    if (this.frames.all.length >= MAX_FRAMES) {
      throw new FatalError(`nested more than ${MAX_FRAMES} callbacks and signal handlers`, { signal: Signal.SIGKILL });
    }
    const code = memory.word(descriptor);
    const toc = memory.word(descriptor + memory.pointerSize);
    memory.setPointer(stackPointer, cpu.gprAddress(Register.stack));
    cpu.setGprAddress(Register.stack, stackPointer);
    cpu.setGpr(Register.toc, toc);
    cpu.lr = this.image.builtins.returnPoint;
    cpu.pc = code;
  }

  #enterCallback(call: LibraryCall, { descriptor, args, options }: GuestCall): void {
    const { cpu } = this;
    if (options?.restartInChild) {
      call.arguments ??= Array.from({ length: ARGUMENT_REGISTERS }, (_, n) => cpu.gpr(Register.firstArgument + n));
    }
    const link = cpu.lr;
    const callerStack = cpu.gprAddress(Register.stack);
    const callerToc = cpu.gprAddress(Register.toc);
    const stackPointer = this.#belowStack(options?.stackBytes ?? 0);
    try {
      this.#enter(descriptor, stackPointer);
    } catch (error) {
      this.#error = error;
      return;
    }
    this.frames.push({ kind: "callback", stackPointer, pc: call.entry, link, call, callerStack, callerToc });
    this.#call = undefined;
    for (let index = 0; index < args.length; index++) {
      const value = args[index];
      if (typeof value === "bigint") cpu.setGpr(Register.firstArgument + index, value);
      else cpu.setGprAddress(Register.firstArgument + index, value);
    }
    options?.setUp?.(cpu, stackPointer);
  }

  #enterHandler({ info, action }: CaughtSignal, wait?: Wait, fatalSignal?: number): void {
    const { cpu, alternateStack } = this;
    const { descriptor, format } = action.handler as GuestHandler;
    const interrupted = cpu.gprAddress(Register.stack);
    const switches = alternateStack && action.flags & ActionFlag.SA_ONSTACK && !this.isOnAlternateStack(interrupted);
    const top = switches ? alternateStack.address + alternateStack.size : interrupted;
    const stackPointer = this.#belowStack(format.size(this.bits), top);
    const context = stackPointer + STACK_FRAME[this.bits].minimumSize;
    const saved = { pc: cpu.pc, link: cpu.lr, registers: cpu.save(), call: this.#call, format, context, fatalSignal };
    try {
      format.write(this, context, info, action.flags);
      this.#enter(this.memory.addressOf(descriptor), stackPointer);
    } catch (error) {
      if (!(error instanceof MemoryFault)) throw error;
      this.#die(Signal.SIGSEGV, `has no stack to run its ${signalName(info.signal)} handler on, or no such handler`);
      return;
    }
    this.frames.push({
      kind: "signal",
      stackPointer,
      ...saved,
      interruption: wait && interruption(wait.options, action),
    });
    this.#call = undefined;
    this.signalMask |= action.mask | (action.flags & ActionFlag.SA_NODEFER ? 0n : signalSet(info.signal));
  }

  #leaveFrame(): void {
    const frame = this.frames.take(this.cpu.gprAddress(Register.stack));
    if (frame === undefined) this.#die(Signal.SIGSEGV, "returned to the library with a damaged stack pointer");
    else if (frame.kind === "callback") this.#leaveCallback(frame);
    else this.#leaveHandler(frame);
  }

  #leaveCallback({ call, link, callerStack, callerToc }: CallbackFrame): void {
    const { cpu } = this;
    cpu.setGprAddress(Register.stack, callerStack);
    cpu.setGprAddress(Register.toc, callerToc);
    cpu.lr = link;
    cpu.pc = call.entry;
    if (call.task) this.#call = call;
    else if (call.arguments)
      for (const [n, value] of call.arguments.entries()) cpu.setGpr(Register.firstArgument + n, value);
    else this.#die(Signal.SIGILL, "is the child of a fork, and returned into a call that only its parent had begun");
  }

  #leaveHandler({ call, interruption, registers, format, context, fatalSignal }: SignalFrame): void {
    if (fatalSignal !== undefined) this.process.end({ kind: "killed", signal: fatalSignal });
    this.cpu.restore(registers);
    format.read(this, context);
    if (call?.task && this.cpu.pc === call.entry) {
      this.#call = call;
      this.#error = interruption;
    } else {
      call?.task?.return();
    }
  }

  /** Turns what a built-in function threw into what the real one would have caused. */
  #recover(error: unknown): void {
    if (error instanceof MemoryFault) {
      const { address, write, mapped, unbacked } = error;
      this.#raise(faultOf(this, { kind: "fault", address, write, mapped, unbacked }));
    } else if (error instanceof FatalError && "signal" in error.ending && this.#canCatch(error.ending.signal)) {
      this.report(error.message, error.advice);
      this.#enterHandler(this.catchSignal(error.ending), undefined, error.ending.signal);
    } else if (error instanceof MemoryLimitError) {
      this.process.launch.failForMemory(this.process);
    } else {
      throw error;
    }
  }

  #canCatch(signal: SignalInfo["signal"]): boolean {
    return this.accepts(signal) && typeof this.process.actions.get(signal).handler === "object";
  }

  /** A fault cannot be put off or ignored, since the instruction would only fault again. */
  #raise(fault: Fault): void {
    const info = { ...fault.info, messageKey: this.kernel.exceptionKeyOf?.(this, fault) };
    if (this.#canCatch(info.signal)) {
      this.#enterHandler(this.catchSignal(info));
    } else {
      this.kernel.observer?.signalDelivered?.(this, info);
      this.#die(info.signal, fault.description);
    }
  }

  #die(signal: number, description: string): void {
    this.crash(new FatalError(`${description} (${signalName(signal)})`, { signal }));
  }

  protected closeTasks(): void {
    this.image.activate(this);
    this.#call?.task?.return();
    this.#call = undefined;
    this.frames.unwind(() => true);
  }
}
