import type { BridgeEvent } from "@pase/bridge";
import type { Address, Stop } from "@pase/emulator";
import {
  defaultAction,
  GuestThread,
  type Image,
  type Kernel,
  type Launch,
  type Process,
  Signal,
  type SignalInfo,
  signalName,
  type Thread,
} from "@pase/kernel";
import { printableLine, type System } from "@pase/machine";
import { messageLine } from "@pase/runtime";
import { Focus } from "../focus.ts";
import { Mistake } from "../mistake.ts";
import { isTrue } from "../values/evaluate.ts";
import { rememberArguments } from "../views/frames.ts";
import type { Breakpoint, Breakpoints } from "./breakpoints.ts";
import { hasReached, type Motion, type Plan } from "./stepping.ts";
import { Traps } from "./traps.ts";

export interface Halt {
  readonly thread: Thread;
  /** Why it stopped, in lines that are safe to print. There are none at the end of a plan. */
  readonly reasons: readonly string[];
  /** Whether it is about to run an instruction, and is not in the midst of a library function. */
  readonly isBetweenInstructions: boolean;
}

/** How the program goes on. With nothing set, it runs freely. */
export interface Resumption {
  readonly plan?: { readonly thread: GuestThread; readonly steps: Plan };
  readonly signal?: { readonly process: Process; readonly number: number };
  readonly kills?: boolean;
}

interface Movement {
  readonly steps: Plan;
  readonly thread: GuestThread;
  readonly motion: Motion;
  /** Where a motion of one instruction began, until that instruction has been run. */
  from: Address | undefined;
}

const END_OF_SLICE: Stop = { kind: "budget" };
/** These stop the program even when it has a handler for them. Others do only if they would end it. */
const ALARMING: readonly number[] = [
  Signal.SIGSEGV,
  Signal.SIGBUS,
  Signal.SIGILL,
  Signal.SIGFPE,
  Signal.SIGABRT,
  Signal.SIGINT,
];

/** Holds one run of the program: runs its code, and calls `onHalt` wherever it should stop. */
export class Supervisor {
  launch: Launch | undefined;
  readonly #kernel: Kernel;
  readonly #breakpoints: Breakpoints;
  readonly #onHalt: (halt: Halt) => Resumption;
  #movement: Movement | undefined;
  #latest: Thread | undefined;
  #stopsAtEntry: boolean;
  /** Set while the user's own doing, or the end of the run, must not stop the program again. */
  #isDeaf = false;

  constructor(system: System, breakpoints: Breakpoints, stopsAtEntry: boolean, onHalt: (halt: Halt) => Resumption) {
    this.#kernel = system.kernel;
    this.#breakpoints = breakpoints;
    this.#stopsAtEntry = stopsAtEntry;
    this.#onHalt = onHalt;
    system.kernel.runGuest = (thread, budget) => this.#run(thread, budget);
    system.bridge.observe((event, thread) => thread && this.#onBridgeEvent(event, thread));
    system.kernel.observe({
      moduleLoaded: (image) => {
        breakpoints.modulesChanged(image);
        image.process.running?.alert();
      },
      imageEnding: (image) => {
        for (const each of breakpoints.watches) if (each.trigger.image === image) breakpoints.remove(each);
      },
      signalDelivered: (thread, info) => this.#onSignal(thread, info),
      threadCrashed: (thread) => this.#halt(thread, ["The program cannot go on from here."]),
      launchFailing: ({ reason }) => this.interrupt(`The run is about to be ended: ${reason}.`),
    });
  }

  get threads(): Thread[] {
    const processes = [...(this.launch?.processes ?? [])].filter(({ isAlive }) => isAlive);
    return processes.flatMap((process) => [...process.threads]);
  }

  /** Stops where things stand, in the thread that ran last. */
  interrupt(reason: string): void {
    const { threads } = this;
    const thread = threads.find((each) => each === this.#latest) ?? threads[0];
    if (thread) this.#halt(thread, [reason]);
  }

  #run(thread: GuestThread, budget: number): Stop {
    const { cpu, memory, image, process } = thread;
    const traps = Traps.of(image);
    this.#latest = thread;
    for (let [left, steps] = [budget, 0]; ; ) {
      this.#arrive(thread);
      if (!process.isAlive) return END_OF_SLICE;
      traps.set(this.#breakpoints.sitesIn(image), this.#goalIn(image));
      const pc = memory.addressOf(cpu.pc);
      const movement = this.#movement?.thread === thread ? this.#movement : undefined;
      if (movement?.motion === "instruction" || traps.has(pc)) {
        if (movement) movement.from = undefined;
        const stop = this.#stepPast(thread, traps, pc);
        if (stop) return stop;
        if (++steps % budget === 0 && this.#kernel.scheduler.tick() === 0) return END_OF_SLICE;
      } else {
        const stop = cpu.run(left);
        if (stop.kind !== "trap" || !traps.has(memory.addressOf(cpu.pc))) return stop;
        left = Math.max(cpu.budgetLeft, 0);
      }
    }
  }

  #stepPast({ cpu }: GuestThread, traps: Traps, pc: Address): Stop | undefined {
    if (!traps.has(pc)) return cpu.step();
    traps.remove(pc);
    try {
      return cpu.step();
    } finally {
      traps.add(pc);
    }
  }

  /** Where the plan wants a thread of this image to get to. */
  #goalIn(image: Image): Address | undefined {
    const { thread, motion } = this.#movement ?? {};
    return thread?.image === image && typeof motion === "object" ? motion.address : undefined;
  }

  /** The thread is about to run the instruction at its `pc`. */
  #arrive(thread: GuestThread): void {
    const { image, memory, cpu } = thread;
    const pc = memory.addressOf(cpu.pc);
    const reasons = this.#reasonsAmong(this.#breakpoints.sitesIn(image).get(pc), thread);
    for (const watch of this.#breakpoints.watches) {
      const [before, after] = (watch.trigger.image === image && watch.trigger.takeChange()) || [];
      if (after !== undefined) reasons.push(...this.#reasonsAmong([watch], thread, `: ${before} became ${after}`));
    }
    if (this.#stopsAtEntry) reasons.push("Stopped before the first instruction. `help` lists the commands.");
    this.#stopsAtEntry = false;
    if (reasons.length > 0 || this.#endsPlan(thread, pc)) this.#halt(thread, reasons, true);
  }

  #endsPlan(thread: GuestThread, pc: Address): boolean {
    const movement = this.#movement;
    if (movement?.thread.image !== thread.image) return false;
    const { motion, from, steps } = movement;
    const isDone = motion === "instruction" ? movement.thread === thread && pc !== from : hasReached(thread, motion);
    return isDone && !this.#move(thread, steps);
  }

  /** Takes up the plan's next motion, if it has one. */
  #move(thread: GuestThread, steps: Plan): boolean {
    return thread.image.withRegistersOf(thread, () => {
      const next = steps.next(thread);
      const from = thread.memory.addressOf(thread.cpu.pc);
      this.#movement = next.done ? undefined : { steps, thread, motion: next.value, from };
      return !next.done;
    });
  }

  /** Counts a hit on each breakpoint whose condition holds. One that cannot be worked out stops the program too. */
  #reasonsAmong(breakpoints: readonly Breakpoint[] = [], thread: Thread, detail = ""): string[] {
    return breakpoints.flatMap((breakpoint) => {
      const { number, condition, isTemporary, trigger } = breakpoint;
      const name = `${trigger.kind === "watch" ? "Watchpoint" : "Breakpoint"} ${number}`;
      try {
        if (condition && !isTrue(condition, new Focus(thread).scope)) return [];
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        return [`${name}, whose condition failed. ${printableLine(error.message)}`];
      }
      breakpoint.hits++;
      if (isTemporary) this.#breakpoints.remove(breakpoint);
      return [name + detail];
    });
  }

  #onBridgeEvent(event: BridgeEvent, thread: Thread): void {
    let reasons: string[] = [];
    if (event.kind === "call") {
      rememberArguments(event.call, event.inputs);
      reasons = this.#reasonsAmong(this.#breakpoints.onCall(event.call), thread);
    } else if (event.kind === "message") {
      const { message } = event;
      const detail = printableLine(`: ${message.type} ${messageLine(message)}`);
      reasons = this.#reasonsAmong(this.#breakpoints.onMessage(message), thread, detail);
    }
    if (reasons.length > 0) this.#halt(thread, reasons);
  }

  #onSignal(thread: Thread, { signal, address }: SignalInfo): void {
    const isCaught = typeof thread.process.actions.get(signal).handler === "object";
    // A fault that nothing catches is reported as a crash, which says more.
    const isFatal = !isCaught && address === undefined && defaultAction(signal) === "terminate";
    if (!(thread instanceof GuestThread) || !(isCaught ? ALARMING.includes(signal) : isFatal)) return;
    this.#halt(thread, [
      `Got ${signalName(signal)}, ${isCaught ? "for which it has a handler" : "which will end it"}.`,
    ]);
  }

  #halt(thread: Thread, reasons: readonly string[], isBetweenInstructions = false): void {
    if (this.#isDeaf) return;
    this.#movement = undefined;
    this.#isDeaf = true;
    let resumption: Resumption;
    do resumption = this.#onHalt({ thread, reasons, isBetweenInstructions });
    while (resumption.plan && !this.#move(resumption.plan.thread, resumption.plan.steps));
    resumption.signal?.process.signal(resumption.signal.number);
    if (resumption.kills) this.launch?.kill();
    else this.#isDeaf = false;
    // Guest code that is waiting below this call must come back to `#run`, which plants the traps.
    if (!isBetweenInstructions) for (const { process } of this.threads) process.running?.alert();
  }
}
