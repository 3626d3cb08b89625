import { Answer, Locate, Status, UNWOUND } from "./codegen/protocol.ts";
import { type CoreExports, instantiateCore } from "./interpreter/core.ts";
import { Halt } from "./isa/statement.ts";
import { type Address, FOLD } from "./memory/address-space.ts";
import { MemoryFault } from "./memory/faults.ts";
import { mirrored } from "./memory/layout.ts";
import type { Memory } from "./memory/memory.ts";
import { ROUTINES, Translator, whyIllegal } from "./on-demand.ts";
import { Registers } from "./registers.ts";
import { Slot } from "./slots.ts";
import { reportingHeat, type Translation } from "./translator/heat.ts";
import { Jumps } from "./translator/jumps.ts";

/** How the processor reaches the system around it. */
export interface CpuHooks {
  /**
   * Runs a host function, from inside guest code. True means that it is done, and the guest goes on at LR. False stops
   * the processor with `pc` still at the host-call word.
   */
  call(index: number): boolean;
  /** The budget has run out. Returns a new one to carry on, or 0 to stop. */
  tick(): number;
  timeBase(): bigint;
}

export interface CpuOptions {
  readonly translation?: Translation;
  /** False does without the engine's fused multiply-add, so that tests can reach the code that stands in for it. */
  readonly mayFuse?: boolean;
}

/** Why the processor stopped. `pc` is at the instruction concerned, and the registers are exact. */
export type Stop =
  | { readonly kind: "call" | "budget" | "pause" | "trap" | "systemCall" }
  | {
      readonly kind: "fault";
      readonly address: bigint;
      readonly write: boolean;
      readonly mapped: boolean;
      unbacked?: true;
    }
  | { readonly kind: "alignment"; readonly address: bigint }
  | { readonly kind: "illegal"; readonly word: number; readonly reason: string };

export interface CpuStatistics {
  readonly instructionsInterpreted: number;
  readonly instructionsTranslated: number;
  readonly units: number;
  readonly modules: number;
  /** Making and loading modules. V8 compiles each unit later, when it is first called. */
  readonly translationMilliseconds: number;
  /** The loop turns and returns that were run, and how many of them by the interpreter. */
  readonly ticks: number;
  readonly interpretedTicks: number;
}

const BUDGET = 2 * Slot.budget;
const LARGEST_BUDGET = 2 ** 29;
/** Taken off the budget to make the next loop turn or return ask the host, which then drops the host's stack. */
const UNWIND_PENALTY = 2 ** 30;
/** Calls that never return use no budget, so a stack full of them is charged this much. */
const RUNAWAY_CHARGE = 1000;
const NOTHING_TRANSLATED = { instructionsTranslated: 0, units: 0, modules: 0, translationMilliseconds: 0 };
const SIMPLE_STOPS: Record<number, Stop> = {
  [Halt.call]: { kind: "call" },
  [Halt.budget]: { kind: "budget" },
  [Halt.trap]: { kind: "trap" },
  [Halt.systemCall]: { kind: "systemCall" },
};

/**
 * A PowerPC processor for one process. Its budget counts backward branches, indirect jumps and returns, and runs out at
 * the same instruction whether the code is interpreted or translated, so a schedule can be repeated.
 */
export class Cpu extends Registers {
  readonly memory: Memory;
  private readonly hooks: CpuHooks;
  private readonly view: DataView;
  private readonly core: CoreExports;
  /** Made when some code first gets hot. */
  private translator: Translator | undefined;
  private origin: Address | undefined;
  private fault: MemoryFault | undefined;
  private mustUnwind = false;
  private mustPause = false;
  private codeChanges = 0;
  /** Budget given out, less what was taken back or charged by the host. What is not left of it has been run. */
  private granted = 0;

  constructor(memory: Memory, hooks: CpuHooks, { translation, mayFuse = true }: CpuOptions = {}) {
    super(memory.backing.wasm.buffer);
    this.memory = memory;
    this.hooks = hooks;
    this.view = memory.backing.view;
    const jumps = new Jumps();
    let routines: typeof ROUTINES | undefined;
    this.core = instantiateCore(memory.backing, {
      access: (high, low, how) => this.access(high, low, how),
      call: (index) => (hooks.call(index) ? 1 : this.halt(Halt.call)),
      tick: () => this.tick(),
      hot: (high, low) => {
        this.translator ??= new Translator(memory, this.core, jumps, {
          isForced: translation !== undefined,
          exact: this.keepsFloatStatus,
          mayFuse,
          origin: this.origin ?? 0,
        });
        this.translator.hot(high, low);
      },
      jumped: (site, high, low) => jumps.add(site, high, low),
      runRoutine: (index, a, b, c, d, e, f) => {
        routines ??= ROUTINES;
        routines[index](this, a, b, c, d, e, f);
      },
    });
    this.view.setInt32(Status.heatLimit, reportingHeat(translation), true);
    memory.onPageClosed = () => this.unwindSoon();
    memory.onCodeChange = (page) => {
      this.translator?.forgetPage(page);
      this.unwindSoon();
    };
  }

  /** Runs from `pc` until something stops it. Throws `MemoryLimitError`, and whatever a hook or a watcher throws. */
  run(budget: number): Stop {
    this.origin ??= this.memory.addressOf(this.pc);
    this.dropReservation();
    this.setBudget(budget);
    this.mustPause = false;
    for (let lastUnwind = Number.NaN; ; ) {
      const reason = this.dispatch();
      if (reason !== UNWOUND) return this.stopFor(reason);
      this.cancelUnwind();
      const ticks = this.ticks;
      if (ticks === lastUnwind) this.charge(RUNAWAY_CHARGE);
      lastUnwind = ticks;
      if (this.words[BUDGET] < 0 && !this.tick()) return this.stopFor(Halt.budget);
      if (this.mustPause) return { kind: "pause" };
    }
  }

  /** From a hook: stops at the next loop turn or return. Running on with `budgetLeft` is as if it had not stopped. */
  pauseSoon(): void {
    this.mustPause = true;
    this.unwindSoon();
  }

  /** Runs one instruction, and returns why it could not if it could not. */
  step(): Stop | undefined {
    this.view.setInt32(Status.stepping, 1, true);
    try {
      const reason = this.dispatch();
      return reason === Halt.step ? undefined : this.stopFor(reason);
    } finally {
      this.view.setInt32(Status.stepping, 0, true);
    }
  }

  /** Takes the cost of a host function from the budget. */
  charge(ticks: number): void {
    const taken = Math.min(ticks, Math.max(this.budgetLeft + 1, 0)) | 0;
    this.words[BUDGET] -= taken;
    this.granted -= taken;
  }

  get budgetLeft(): number {
    return this.words[BUDGET] + (this.mustUnwind ? UNWIND_PENALTY : 0);
  }

  get statistics(): CpuStatistics {
    return {
      ...(this.translator?.statistics ?? NOTHING_TRANSLATED),
      instructionsInterpreted: Number(this.view.getBigUint64(Status.interpreted, true)),
      ticks: this.ticks,
      interpretedTicks: Number(this.view.getBigUint64(Status.interpretedTicks, true)),
    };
  }

  gprAddress(n: number): Address {
    return this.memory.fold(this.gprHigh(n), this.gprInt(n));
  }
  setGprAddress(n: number, address: Address): void {
    this.setGprWords(n, this.memory.bits === 64 ? this.memory.upperWord(address) : 0, address);
  }
  /** A pointer-sized integer, signed, as the nearest number. */
  gprNumber(n: number): number {
    const low = this.gprInt(n);
    const high = this.gprHigh(n);
    return this.memory.bits === 32 || high === low >> 31 ? low : high * FOLD + (low >>> 0);
  }
  /** A pointer-sized integer, unsigned, as the nearest number. */
  gprSize(n: number): number {
    const low = this.gprInt(n) >>> 0;
    const high = this.gprHigh(n);
    return this.memory.bits === 32 || high === 0 ? low : (high >>> 0) * FOLD + low;
  }

  trackFloatStatus(): void {
    if (this.keepsFloatStatus) return;
    this.keepsFloatStatus = true;
    this.view.setInt32(Status.keepsFloatStatus, 1, true);
    this.translator?.useExactForms();
    this.unwindSoon();
  }

  timeBase(): bigint {
    return this.hooks.timeBase();
  }

  private get ticks(): number {
    return this.granted - this.budgetLeft;
  }

  private dispatch(): number {
    const { backing } = this.memory;
    this.cancelUnwind();
    backing.isRunning = true;
    try {
      return this.core.run();
    } finally {
      backing.isRunning = false;
    }
  }

  private setBudget(budget: number): void {
    const given = Math.min(budget, LARGEST_BUDGET);
    this.granted += given - this.budgetLeft;
    this.words[BUDGET] = given - (this.mustUnwind ? UNWIND_PENALTY : 0);
  }

  /** The host's stack may hold frames of discarded units, or ones that rely on a closed page. Each is below a return, and every return tests the budget. */
  private unwindSoon(): void {
    this.codeChanges++;
    if (!this.mustUnwind) this.words[BUDGET] -= UNWIND_PENALTY;
    this.mustUnwind = true;
  }

  private cancelUnwind(): void {
    this.words[BUDGET] = this.budgetLeft;
    this.mustUnwind = false;
  }

  private tick(): number {
    if (this.budgetLeft < 0) {
      const budget = this.hooks.tick();
      if (budget <= 0) return this.halt(Halt.budget);
      this.setBudget(budget);
    }
    if (!this.mustUnwind) return 1;
    this.cancelUnwind();
    return this.halt(UNWOUND);
  }

  private access(high: number, low: number, how: number): number {
    const { memory, codeChanges } = this;
    const address = memory.fold(high, low);
    const size = how & Locate.sizeMask;
    const write = (how & Locate.write) !== 0;
    const isAfterMiss = this.view.getInt32(Status.afterMiss, true) !== 0;
    this.view.setInt32(Status.afterMiss, 0, true);
    this.fault = memory.faultOf(address, size, write);
    if (this.fault) return this.halt(Halt.fault);
    if (isAfterMiss) memory.commitAround(address);
    try {
      memory.prepare(address, size, write);
    } catch (error) {
      if (!(error instanceof MemoryFault)) throw error;
      this.fault = error;
      return this.halt(Halt.fault);
    }
    return this.codeChanges === codeChanges ? Answer.ready : Answer.readyWithCodeChanged;
  }

  /** Records why the processor stops, and gives the answer that makes it. */
  private halt(reason: number): 0 {
    this.view.setInt32(Status.halt, reason, true);
    return 0;
  }

  private stopFor(reason: number): Stop {
    if (reason === Halt.fault) {
      const { address, write, mapped, unbacked } = this.fault as MemoryFault;
      return { kind: "fault", address, write, mapped, unbacked };
    }
    if (reason === Halt.alignment) return { kind: "alignment", address: this.view.getBigUint64(Status.detail, true) };
    if (reason !== Halt.illegal) return SIMPLE_STOPS[reason];
    const word = this.view.getUint32(mirrored(this.memory.addressOf(this.pc), 4), true);
    return { kind: "illegal", word, reason: whyIllegal(word) };
  }
}
