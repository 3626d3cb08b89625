/** Runs a batch on the emulator, and reports each case's end as the QEMU driver does. */
import { tuneEngine } from "../../packages/machine/src/node-host/engine.ts";
import { Cpu, type CpuOptions, Memory, type Stop } from "../src/index.ts";
import { type Batch, DATA_SIZE, PAGE_SIZE } from "./batch.ts";
import { FIELD, Signal, State } from "./state.ts";

tuneEngine();

/** One way of running guest code. */
export interface Tier extends CpuOptions {
  readonly name: string;
  readonly keepsFloatStatus: boolean;
  /** How many loop turns and returns run before the processor stops and is started again. */
  readonly budget?: number;
}

const SIGNALS: Partial<Record<Stop["kind"], number>> = {
  trap: Signal.trap,
  illegal: Signal.illegal,
  fault: Signal.segmentation,
  alignment: Signal.bus,
};

/** Far more than any test program takes. */
const MOST_TICKS = 2_000_000;

function load(cpu: Cpu, state: State): void {
  for (let n = 0; n < 32; n++) cpu.setGprWords(n, state.word(FIELD.GPR + 8 * n), state.word(FIELD.GPR + 8 * n + 4));
  for (let i = 0; i < 256; i++) cpu.setVsrWord(i >> 2, i & 3, state.word(FIELD.VSR + 4 * i));
  cpu.pc = state.doubleword(FIELD.PC);
  cpu.lr = state.doubleword(FIELD.LR);
  cpu.ctr = state.doubleword(FIELD.CTR);
  cpu.xer = state.word(FIELD.XER);
  cpu.cr = state.word(FIELD.CR);
  cpu.fpscr = state.word(FIELD.FPSCR);
  cpu.vscr = state.word(FIELD.VSCR);
  cpu.vrsave = state.word(FIELD.VRSAVE);
}

function store(cpu: Cpu, state: State): void {
  for (let n = 0; n < 32; n++) {
    state.setWord(FIELD.GPR + 8 * n, cpu.gprHigh(n));
    state.setWord(FIELD.GPR + 8 * n + 4, cpu.gprInt(n));
  }
  for (let i = 0; i < 256; i++) state.setWord(FIELD.VSR + 4 * i, cpu.vsrWord(i >> 2, i & 3));
  state.setDoubleword(FIELD.PC, cpu.pc);
  state.setDoubleword(FIELD.LR, cpu.lr);
  state.setDoubleword(FIELD.CTR, cpu.ctr);
  state.setWord(FIELD.XER, cpu.xer);
  state.setWord(FIELD.CR, cpu.cr);
  state.setWord(FIELD.FPSCR, cpu.fpscr);
  state.setWord(FIELD.VSCR, cpu.vscr);
  state.setWord(FIELD.VRSAVE, cpu.vrsave);
}

/** A process with a batch's address space. */
export class Emulated {
  private readonly batch: Batch;
  private readonly bits: 32 | 64;
  readonly tier: Tier;
  cpu: Cpu;
  /** Where the budget ran out in the last case. */
  pauses: bigint[] = [];

  constructor(batch: Batch, bits: 32 | 64, tier: Tier) {
    this.batch = batch;
    this.bits = bits;
    this.tier = tier;
    this.cpu = this.start();
  }

  private start(): Cpu {
    const memory = new Memory(this.bits);
    const { code, data } = this.batch.layout;
    const image = this.batch.image();
    memory.write(memory.map(code, image.length, "write"), image);
    memory.map(data, DATA_SIZE, "write");
    memory.map(data + BigInt(DATA_SIZE), PAGE_SIZE, "read");
    const cpu = new Cpu(memory, { call: () => false, tick: () => 0, timeBase: () => 0n }, this.tier);
    if (this.tier.keepsFloatStatus) cpu.trackFloatStatus();
    return cpu;
  }

  /** If a case has started the keeping of FPSCR, which lasts for a process's life, this starts a new process. */
  stopKeepingFloatStatus(): void {
    if (this.cpu.keepsFloatStatus === this.tier.keepsFloatStatus) return;
    this.close();
    this.cpu = this.start();
  }

  run(start: State): State {
    const { cpu } = this;
    const { memory } = cpu;
    const window = memory.addressOf(this.batch.layout.window);
    const budget = this.tier.budget ?? MOST_TICKS;
    load(cpu, start);
    memory.write(window, start.window);
    this.pauses = [];
    let stop = cpu.run(budget);
    while (stop.kind === "budget" && this.pauses.push(cpu.pc) * budget < MOST_TICKS) stop = cpu.run(budget);

    const end = State.blank(start.window.length);
    store(cpu, end);
    end.window.set(memory.read(window, start.window.length));
    end.setWord(FIELD.SIGNAL, SIGNALS[stop.kind] ?? 0);
    if ("address" in stop) end.setDoubleword(FIELD.ADDRESS, stop.address);
    return end;
  }

  close(): void {
    this.cpu.memory.release();
  }
}
