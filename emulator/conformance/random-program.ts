/**
 * Random programs, for the faults that a translator has between instructions: tangled branches, loops, calls, jump
 * tables, runs of memory accesses, faults and code that changes itself.
 */
import { RN } from "../src/float/fpscr.ts";
import { assemble } from "../src/isa/encode.ts";
import { FIELDS, type Role } from "../src/isa/fields.ts";
import type { Instruction } from "../src/isa/instruction.ts";
import { DATA_SIZE, END, type Layout, PAGE_SIZE } from "./batch.ts";
import { effectsOf, type Fields, randomForm, randomState } from "./cases.ts";
import { QEMU_DEPARTURES, UNDEFINED } from "./exemptions.ts";
import { type Label, newLabel, ProgramText } from "./program-text.ts";
import { integerBits, type Random, vectorBits } from "./random.ts";
import { FIELD, type State } from "./state.ts";

/** The registers that random instructions leave alone. `fuel` counts down at each backward branch and call. */
const R = { stack: 1, data: 2, target: 12, walker: 26, fuel: 27, index: 28, code: 29, temporary: 30, pointer: 31 };
/** Few registers, so that results feed each other. Scalars and vectors keep apart, as a scalar spoils half a vector. */
const FREE: Partial<Record<Role, number[]>> = {
  gpr: [0, 3, 4, 5, 6, 7, 14, 15],
  base: [0, 3, 4, 5, 6, 7, 14, 15],
  fpr: [0, 1, 2, 3, 31],
  vr: [0, 1, 2, 31],
  vsr: [32, 33, 34, 63],
  crField: [0, 0, 1, 6, 7],
  crBit: [0, 1, 2, 3, 2, 4, 6, 24, 26, 28, 29, 30],
};
const Bo = { ifClear: 4, ifSet: 12, whileCounting: 16, always: 20 };
const [GREATER, EQUAL] = [1, 2];
const FRAME_SIZE = 96;

/** Their exemptions concern only FPSCR's status, the other half of a register, or results that agree all the same. */
const AGREEING =
  /^(div[wd]u?|f(add|sub|mul|div|madd|msub|sqrt)s?|f(mr|neg|abs|sel|rsp|cmpu|cfid|ctidz)|xv(add|mul|madda).p|lf[sd]u?x?)$/;
/** These reach outside the registers that a program may spoil, or take part in its structure. QEMU's VRSAVE is too wide. */
const UNSUITABLE =
  /^(m[ft](lr|ctr|tar|tbu?|fs.*|ppr.*|udscr)|mtvrsave|cbcdtd|m[ft]vsr.*|mcrfs|v?s[lr]|(l|st)(mw|sw[ix]|q.*|fdpx?|xs.*)|dcbz)$/;

export interface Repertoire {
  /** The commonest integer instructions, then all of them, then the rest. */
  readonly plain: Instruction[][];
  readonly accesses: Instruction[][];
}

export function repertoireOf(entries: readonly Instruction[]): Repertoire {
  const isExempt = (name: string): boolean =>
    [...UNDEFINED, ...QEMU_DEPARTURES].some(({ mnemonics }) => mnemonics.test(name));
  const usable = entries
    .filter(({ mnemonic }) => !UNSUITABLE.test(mnemonic) && (AGREEING.test(mnemonic) || !isExempt(mnemonic)))
    .map((entry) => ({ entry, ...effectsOf(entry) }))
    .filter(({ branches, halts }) => !branches && !halts);
  const grouped = (accessesMemory: boolean, ...patterns: RegExp[]): Instruction[][] =>
    patterns.map((pattern) =>
      usable
        .filter((next) => next.accessesMemory === accessesMemory && pattern.test(next.entry.mnemonic))
        .map(({ entry }) => entry),
    );
  return {
    plain: grouped(
      false,
      /^(add|subf|cmp|or$|xor|rl)/,
      /^(addi|cmp|or$|isel|cr|m.*cr)/,
      /^[^fvx]/,
      /^[^fvx]/,
      /^(f|xv)/,
      /^(f.*s|frsp|fmr|xxlor|xxpermdi|xvmadda.p)$/,
      /^[vx]/,
    ),
    accesses: grouped(true, /^(l|st)[bhwd][za]?$/, /^(l|st)[bhwd]/, /./, /^(l|st)(f|xv)/),
  };
}

class Generator {
  private readonly text = new ProgramText();
  private readonly random: Random;
  private readonly bits: 32 | 64;
  private readonly repertoire: Repertoire;
  private readonly functions: Label[];
  /** Words that the program may overwrite. */
  private readonly patchSites: Label[] = [];
  private readonly changesCode: boolean;
  private readonly strays: boolean;

  constructor(random: Random, bits: 32 | 64, repertoire: Repertoire) {
    this.random = random;
    this.bits = bits;
    this.repertoire = repertoire;
    this.functions = Array.from({ length: random.between(1, 4) }, newLabel);
    this.changesCode = random.oneIn(5);
    this.strays = random.oneIn(4);
  }

  program(): number[] {
    const { text } = this;
    const again = text.mark();
    text.jump(this.functions[0], true);
    this.plain();
    this.spendFuel();
    text.branch(Bo.ifSet, GREATER, again);
    text.word(END);
    for (const label of this.functions) this.function(label);
    return text.finish();
  }

  private get words(): { load: string; store: string } {
    return this.bits === 64 ? { load: "ld", store: "std" } : { load: "lwz", store: "stw" };
  }

  private spendFuel(): void {
    this.text.op("addic.", R.fuel, R.fuel, -1);
  }

  private instruction(entry: Instruction, fixed: Partial<Fields> = {}): void {
    const fields: Partial<Fields> = this.bits === 32 ? { l: 0 } : {};
    for (const name of entry.operands) {
      const choices = FREE[FIELDS[name].role];
      if (choices) fields[name] = this.random.pick(choices);
    }
    if (entry.operands.includes("frt")) fields.rc = 0;
    if (!this.random.oneIn(8)) fields.oe = 0;
    this.text.word(randomForm(entry, this.random, { ...fields, ...fixed }).word);
  }

  private plain(): void {
    this.instruction(this.random.pick(this.random.pick(this.repertoire.plain)));
  }

  /** Sets a register to some of the low bits of a free one. */
  private scramble(register: number, firstBit: number, lastBit: number): void {
    this.text.op("rlwinm", register, this.random.pick(FREE.gpr ?? []), this.random.below(32), firstBit, lastBit);
  }

  private accesses(): void {
    const { random, text } = this;
    const base = random.pick([R.stack, R.data, R.pointer]);
    if (base === R.pointer) {
      this.scramble(R.pointer, 22, 31);
      text.op("add", R.pointer, R.pointer, R.data);
    }
    this.scramble(R.index, 26, 31);
    for (let count = random.between(1, 5); count > 0; count--) {
      const entry = random.pick(random.pick(this.repertoire.accesses));
      const updates = entry.operands.includes("ra");
      if (updates ? base !== R.pointer : base === R.stack && entry.operands.includes("rb")) continue;
      const d = base === R.stack ? random.between(24, FRAME_SIZE - 8) : random.between(-16, 96);
      this.instruction(entry, { ra: base, ra0: base, rb: R.index, d, ds: d & -4 });
      if (random.oneIn(3)) this.plain();
    }
  }

  /** Steps towards the end of the writable pages, and in time off it. */
  private stray(): void {
    const { random } = this;
    const entry = random.pick(this.repertoire.accesses[0]);
    for (const d of [0, random.between(-8, 24)]) this.instruction(entry, { ra0: R.walker, d, ds: d & -4 });
    this.text.op("addi", R.walker, R.walker, random.pick([1, 3, 8, 61, 509]));
  }

  private multiple(): void {
    const [first, d] = [this.random.between(13, 31), 4 * this.random.below(64)];
    this.text.op("stmw", first, d, R.data);
    // The reserved registers are among those moved, and only in 32-bit mode do they come back as they were.
    if (this.bits === 32) this.text.op("lmw", first, d, R.data);
    this.text.op("lswi", 3, R.data, this.random.between(1, 20));
  }

  private atomicAdd(): void {
    const { text } = this;
    const retry = text.mark();
    text.op("lwarx", 3, 0, R.data);
    text.op("add", 3, 3, 4);
    text.op("stwcx.", 3, 0, R.data);
    text.branch(Bo.ifClear, EQUAL, retry);
  }

  private moveXer(): void {
    this.text.op("andis.", R.temporary, 5, 0xe000);
    this.plain();
    this.text.op("mtxer", R.temporary);
  }

  /** Writes `addi r3, r3, n` over an earlier or a later word. */
  private patch(): void {
    const { text, random, patchSites } = this;
    const ahead = patchSites.length === 0 || random.oneIn(2);
    const site = ahead ? newLabel() : random.pick(patchSites);
    const skip = ahead ? site : newLabel();
    // Each change costs a translation, so most turns skip it.
    text.op("andi.", R.temporary, R.fuel, 0x38);
    text.branch(Bo.ifClear, EQUAL, skip);
    text.op("andi.", R.temporary, R.fuel, 0xff);
    text.op("oris", R.temporary, R.temporary, assemble("addi", 3, 3, 0) >>> 16);
    text.addressOf(R.target, R.code, site);
    text.op("stw", R.temporary, 0, R.target);
    for (const flush of ["dcbst", "icbi"]) text.op(flush, 0, R.target);
    text.op("isync");
    // QEMU runs a block to its end, even after `isync`.
    text.op("b", 4);
    text.mark(skip);
    if (!ahead) return;
    patchSites.push(site);
    text.op("addi", 3, 3, 0);
  }

  private straightLine(): void {
    const { random } = this;
    for (let count = random.below(7); count > 0; count--) {
      const roll = random.below(60);
      if (roll < 10) this.accesses();
      else if (roll < 13 && this.strays) this.stray();
      else if (roll === 13) this.multiple();
      else if (roll === 14) this.atomicAdd();
      else if (roll === 15) this.moveXer();
      else if (roll < 18 && this.changesCode) this.patch();
      else this.plain();
    }
  }

  private condition(): [bo: number, bi: number] {
    const { random, text } = this;
    const bi = random.pick(FREE.crBit ?? []);
    const [a, b] = [random.pick(FREE.gpr ?? []), random.pick(FREE.gpr ?? [])];
    const l = this.bits === 64 ? random.below(2) : 0;
    random.pick([
      () => text.op(random.pick(["cmp", "cmpl"]), bi >> 2, l, a, b),
      () => text.op(random.pick(["cmpi", "cmpli"]), bi >> 2, l, a, random.pick([0, 1, -1, 100])),
      () => text.op("andi.", R.temporary, R.fuel, 1 << random.below(3)),
      () => text.op("fcmpu", bi >> 2, 1, 2),
      () => {},
    ])();
    if (random.oneIn(3)) this.plain();
    return [random.pick([Bo.ifSet, Bo.ifClear]), bi];
  }

  private countedLoop(): void {
    const { text, random } = this;
    text.op("addi", R.temporary, 0, random.between(1, 9));
    text.op("mtctr", R.temporary);
    const [top, skip] = [text.mark(), newLabel()];
    this.straightLine();
    text.branch(...this.condition(), skip);
    this.straightLine();
    text.mark(skip);
    text.branch(random.pick([Bo.whileCounting, Bo.whileCounting, 0, 8]), EQUAL, top);
  }

  private call(): void {
    const { text, random } = this;
    const [skip, callee] = [newLabel(), random.pick(this.functions)];
    this.spendFuel();
    text.branch(Bo.ifClear, GREATER, skip);
    // Three calls in four are skipped, or recursion would soon fill the stack.
    text.op("andi.", R.temporary, R.fuel, 3);
    text.branch(Bo.ifClear, EQUAL, skip);
    this.straightLine();
    if (random.oneIn(3)) text.jump(callee, true);
    else if (random.oneIn(2)) this.callThroughGlue(callee);
    else {
      const via = random.pick(["ctr", "ctr", "lr"]);
      text.addressOf(R.target, R.code, callee);
      text.op(`mt${via}`, R.target);
      text.op(`bc${via}`, Bo.always, 0, 1);
    }
    text.op("addi", 4, 4, 1);
    this.straightLine();
    text.mark(skip);
  }

  private callThroughGlue(callee: Label): void {
    const { text } = this;
    const [glue, call] = [newLabel(), newLabel()];
    text.jump(call);
    text.mark(glue);
    this.plain();
    text.addressOf(R.target, R.code, callee);
    text.op("mtctr", R.target);
    text.op("bcctr", Bo.always, 0);
    text.mark(call);
    text.jump(glue, true);
  }

  /** A table of offsets from its own address, as clang makes. */
  private jumpTable(targets: Label[], exit: Label): void {
    const { text } = this;
    const table = newLabel();
    this.spendFuel();
    text.branch(Bo.ifClear, GREATER, exit);
    this.scramble(R.index, 27, 29);
    text.addressOf(R.target, R.code, table);
    text.op(this.bits === 64 ? "lwax" : "lwzx", R.index, R.target, R.index);
    text.op("add", R.target, R.index, R.target);
    text.op("mtctr", R.target);
    text.op("bcctr", Bo.always, 0);
    text.mark(table);
    for (let i = 0; i < 8; i++) {
      const target = this.random.pick(targets);
      text.word(() => (target.offset - table.offset) >>> 0);
    }
  }

  private leave(): void {
    const { text, random } = this;
    text.op(this.words.load, R.target, 16, R.stack);
    text.op("addi", R.stack, R.stack, FRAME_SIZE);
    // Returning to the word after the expected one defeats any pairing of calls with returns.
    const overshoots = random.oneIn(6);
    if (overshoots) text.op("addi", R.target, R.target, 4);
    text.op("mtlr", R.target);
    if (random.oneIn(3)) text.op("bclr", ...this.condition());
    if (!overshoots && random.oneIn(4)) {
      this.spendFuel();
      text.op("bclr", Bo.ifClear, GREATER);
      text.jump(random.pick(this.functions));
    } else text.op("bclr", Bo.always, 0);
  }

  private function(entry: Label): void {
    const { text, random } = this;
    const blocks = Array.from({ length: random.between(1, 8) }, newLabel);
    const exit = newLabel();
    text.mark(entry);
    if (random.oneIn(5)) text.op("bclr", ...this.condition());
    text.op("mflr", R.target);
    text.op(`${this.words.store}u`, R.stack, -FRAME_SIZE, R.stack);
    text.op(this.words.store, R.target, 16, R.stack);
    for (const [index, block] of blocks.entries()) {
      text.mark(block);
      this.straightLine();
      const forward = (): void => text.branch(...this.condition(), random.pick([...blocks.slice(index + 1), exit]));
      const backward = (): void => {
        this.spendFuel();
        text.branch(Bo.ifClear, GREATER, exit);
        text.branch(...this.condition(), random.pick(blocks.slice(0, index + 1)));
      };
      random.pick([
        forward,
        forward,
        backward,
        backward,
        () => this.countedLoop(),
        () => this.call(),
        () => this.call(),
        () => (random.oneIn(2) ? this.jumpTable([...blocks, exit], exit) : this.leave()),
        // The idiom for finding one's own address: a call that never returns.
        () => text.op("bc", Bo.always, 31, 4, 1),
      ])();
    }
    text.mark(exit);
    this.leave();
  }
}

export function randomProgram(random: Random, bits: 32 | 64, repertoire: Repertoire): number[] {
  return new Generator(random, bits, repertoire).program();
}

/** A state for the program at `entry`. Either its stack or its data lies across the boundary between two pages. */
export function startOfProgram(random: Random, layout: Layout, entry: bigint): State {
  const state = randomState(random, DATA_SIZE);
  const stack = layout.data + BigInt(random.pick([PAGE_SIZE + 0x80, PAGE_SIZE - 0x180]));
  for (const n of FREE.gpr ?? []) state.setGpr(n, integerBits(random, 64));
  for (const n of FREE.fpr ?? []) state.setVsr(n, vectorBits(random, random.pick(["doubles", "widenedSingles"])));
  state.setGpr(R.stack, stack);
  state.setGpr(R.data, stack + 0x100n);
  state.setGpr(R.walker, layout.data + BigInt(DATA_SIZE - random.below(0x200)));
  state.setGpr(R.fuel, BigInt(random.between(1, 400)));
  state.setGpr(R.code, entry);
  state.setWord(FIELD.FPSCR, state.word(FIELD.FPSCR) & ~RN);
  return state;
}
