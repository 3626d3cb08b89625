import { slotValue } from "../codegen/condition.ts";
import { DEPTH_LIMIT, Exit, SignatureIndex } from "../codegen/protocol.ts";
import type { Branch } from "../isa/statement.ts";
import { Slot } from "../slots.ts";
import { type Label, Op } from "../wasm/function-writer.ts";
import { i32, i64 } from "../wasm/operators.ts";
import type { I32, I64 } from "../wasm/value.ts";
import { BlockWriter, DEPTH, ENTERED_AT, Forwarder } from "./block-writer.ts";
import type { Care } from "./care.ts";
import { ControlFlow, Region, type Step } from "./control-flow.ts";
import { type Block, isConditional, targetOf } from "./discovery.ts";
import type { Target } from "./jumps.ts";
import { Knowledge } from "./knowledge.ts";
import { type LoopPlan, planAroundStack, planLoop, STACK_POINTER } from "./windows.ts";

const BUDGET: I32 = slotValue(Slot.budget);
const STACK: I64 = slotValue(Slot.gpr + STACK_POINTER);
const BUDGET_LESS_ONE = i32.sub(BUDGET, 1);
const BUDGET_IS_SPENT = i32.ltS(BUDGET, 0);
/** Up to this many targets of an indirect jump are tried in turn; more are hashed first. */
const SHORT_SWITCH = 3;

export interface UnitSource {
  readonly blocks: readonly Block[];
  /** The root, then the other addresses that it must be possible to come in at. */
  readonly entries: readonly number[];
  readonly bits: 32 | 64;
  readonly upper: number;
  readonly care: Care;
}

/** Writes a unit as one WebAssembly function: its loops, branches, calls and entries. Node n is block n - 1. */
export class UnitWriter extends BlockWriter {
  /** Every address that the function may be called with. */
  readonly entries: number[];
  /** See `UnitCode.calls`. These offsets leave out the declarations of locals. */
  readonly calls: number[] = [];
  private readonly flow: ControlFlow;
  private readonly nodeAt = new Map<number, number>();
  private readonly labels = new Map<Step | Region, Label>();
  private readonly arrivals = new Map<Step, Knowledge>();
  private readonly plans = new Map<Region, LoopPlan>();
  /** The low word, plus one, of the address that the dispatches lead to; or zero. */
  private readonly destination = this.local("i32");
  private readonly target = this.local("i64");
  private readonly stackBeforeCall = this.local("i64");
  /** A generous guess at the size of the function's frame. */
  private readonly frameBytes: number;
  private step: Step | undefined;

  constructor({ blocks, entries, bits, upper, care }: UnitSource) {
    super(blocks, bits, upper, care);
    blocks.forEach(({ start }, index) => void this.nodeAt.set(start, index + 1));
    const nodesOf = (addresses: readonly number[]): number[] =>
      addresses.flatMap((address) => this.nodeAt.get(address) ?? []);
    const [root, ...others] = nodesOf(entries);
    const successors = blocks.map((block) =>
      nodesOf(block.targets.filter((target) => !this.restarts(block, target, entries[0]))),
    );
    this.flow = new ControlFlow(
      [[root], ...successors],
      others,
      (node) => node === 0 || this.fallsThrough(blocks[node - 1]),
    );
    this.entries = [...new Set([root, ...others, ...this.flow.headers])].map((node) => blocks[node - 1].start);
    const size = blocks.reduce((total, { code }) => total + code.length, 0);
    this.frameBytes = 128 + 8 * Math.min(size, 250) + (size >> 1);

    if (blocks.some(({ code }) => code[code.length - 1].callsOut)) {
      this.push(i32.gtU(DEPTH, DEPTH_LIMIT));
      this.seldom();
      this.when(undefined, () => this.tailCall(Forwarder.enter, i64.or(ENTERED_AT, Exit.speculation), DEPTH));
    }
    this.writeRegion(this.flow.top);
    this.op(Op.unreachable);
  }

  private fallsThrough({ code, targets }: Block): boolean {
    const { branch } = code[code.length - 1];
    const isSwitch = branch?.via === "register" && branch.links.low === 0 && !isConditional(branch);
    return !isSwitch && this.nodeAt.has(targets[targets.length - 1]);
  }

  /** A bare jump back to the top after a call is a function trying again once its stack has grown, and is no loop. */
  private restarts({ start, code }: Block, target: number, root: number): boolean {
    const [{ branch, callsOut }] = code;
    if (target !== root || code.length > 1 || callsOut || branch?.via !== "word" || isConditional(branch)) return false;
    const before = this.blocks[(this.nodeAt.get(start) as number) - 2];
    return before?.code[before.code.length - 1].callsOut ?? false;
  }

  private writeRegion(region: Region): void {
    for (const step of region.steps) {
      if (step.firstSource >= 0) this.close();
      for (const target of step.opens) this.labels.set(target, this.open(Op.block));
      this.step = step;
      const inner = step.inner as Region;
      if (step.kind === "dispatch") this.writeDispatch(region);
      else if (step.kind === "loop") this.writeLoop(inner);
      else {
        if (step.node !== region.header) this.known = this.arrivals.get(step) ?? new Knowledge();
        if (step.kind === "node") this.writeNode(step.node);
        else {
          this.prepareLoop(inner);
          if (step.kind === "preheader") this.branch(this.labels.get(inner.loop) as Label);
        }
      }
    }
  }

  private writeDispatch(region: Region): void {
    const { destination } = this;
    const isTop = region === this.flow.top;
    if (isTop) this.set(destination, i32.add(i32.wrap(ENTERED_AT), 1));
    this.push(isTop ? i32.ne(destination, this.entries[0] + 1) : destination);
    this.seldom();
    this.when(undefined, () => {
      for (const [node, step] of region.dispatch) {
        this.branchIf(i32.eq(destination, this.blocks[node - 1].start + 1), this.labels.get(step) as Label);
        this.arrivals.set(step, new Knowledge());
      }
      this.op(Op.unreachable);
    });
  }

  private writeLoop(loop: Region): void {
    const { slots, carried, windows } = this.planOf(loop);
    this.known = new Knowledge();
    for (const slot of slots) this.known.cache(slot);
    for (const window of windows) this.known.checked(window);
    // A dispatch into the middle of the loop would come with nothing loaded.
    const carries = carried.length > 0 && loop.dispatch.size === 0;
    if (carries) this.startCarrying(carried);
    this.labels.set(loop, this.open(Op.loop));
    this.writeRegion(loop);
    this.close();
    if (carries) this.stopCarrying();
  }

  private planOf(loop: Region): LoopPlan {
    let plan = this.plans.get(loop);
    if (!plan) {
      const { care, known } = this;
      const nodes = loop.hasLoops
        ? loop.members
        : loop.steps.flatMap((step) => (step.kind === "node" ? step.node : []));
      const blocks = nodes.map((node) => this.blocks[node - 1]);
      plan = (!loop.hasLoops && planLoop(blocks, care, known.windows)) || planAroundStack(blocks, care, known.windows);
      this.plans.set(loop, plan);
    }
    return plan;
  }

  /** Makes true what the loop's header takes for granted. */
  private prepareLoop(loop: Region): void {
    const { slots, windows } = this.planOf(loop);
    for (const slot of slots) this.load(slot, this.blocks[loop.header - 1].start);
    for (const window of windows) {
      if (this.known.covers(window.base, window.low, window.high, window.write)) continue;
      this.checkWindow(window, this.blocks[loop.header - 1].start, Exit.speculation);
    }
    if (loop.dispatch.size > 0) this.set(this.destination, 0);
  }

  private writeNode(node: number): void {
    if (node === 0) {
      this.goTo(0, this.entries[0], true);
      return;
    }
    const { code, targets } = this.blocks[node - 1];
    const last = code[code.length - 1];
    this.writeBlock(node - 1);
    this.flush();
    if (last.halts) this.op(Op.unreachable);
    else if (!last.branch) this.goTo(node, targets[0], true);
  }

  protected transfer(branch: Branch): void {
    const { targets, glue } = this.blocks[this.blockIndex];
    if (glue) {
      if (!this.glue) return;
      this.callFromGlue(branch, glue, targets[0]);
      this.goTo(this.blockIndex + 1, targets[0], true);
      return;
    }
    const next = (this.address + 4) | 0;
    if (!isConditional(branch)) {
      if (this.take(branch, true)) this.goTo(this.blockIndex + 1, next, true);
      return;
    }
    this.push(branch.condition);
    this.flush();
    const label = this.plainLabel(branch);
    if (label !== undefined) this.branch(label, Op.brIf);
    else {
      const untaken = new Knowledge(this.known);
      this.open(Op.if);
      const comesBack = this.take(branch, false);
      this.close();
      this.known = comesBack ? new Knowledge() : untaken;
    }
    this.goTo(this.blockIndex + 1, next, true);
  }

  /** The label of a branch that has nothing to do on the way, which is then as good as taken. */
  private plainLabel(branch: Branch): Label | undefined {
    if (branch.via !== "word" || branch.links.low !== 0) return undefined;
    const [upper, low] = targetOf(branch, this.address, this.upper, this.bits);
    const node = upper === this.upper && low >>> 0 > this.address >>> 0 ? this.nodeAt.get(low) : undefined;
    const route = node && this.flow.route(this.blockIndex + 1, node);
    if (!route || route instanceof Region || route.kind === "loop" || route.firstSource < 0) return undefined;
    if (this.isCarrying && route.region !== this.step?.region) return undefined;
    this.arrive(route);
    return this.labels.get(route);
  }

  /** Writes a branch as taken. Returns whether it goes on to the next instruction, as a call does. */
  private take(branch: Branch, isLast: boolean): boolean {
    const { address } = this;
    const next = (address + 4) | 0;
    const links = branch.links.low !== 0;
    if (branch.via === "word") {
      const [upper, low] = targetOf(branch, address, this.upper, this.bits);
      if (links && upper === this.upper && low === next) {
        this.flush();
        return true;
      }
      if (links) this.callGuest(next, () => this.callLinked([upper, low], Op.callIndirect));
      else this.jump(upper, low, isLast);
      return links;
    }
    this.set(this.target, branch.target);
    if (links) this.callGuest(next, () => this.callTarget(this.blocks[this.blockIndex].callees));
    else if (branch.via === "link") {
      this.charge(() => this.tailCall(Forwarder.finishReturn, this.target));
      this.storeCarried();
      this.return(this.target);
    } else {
      this.charge(() => this.tailCall(Forwarder.enter, i64.or(this.target, Exit.budget), DEPTH));
      this.jumpIndirectly(isConditional(branch));
    }
    return links;
  }

  private jump(upper: number, low: number, isLast: boolean): void {
    const isBackward = upper === this.upper ? low >>> 0 <= this.address >>> 0 : upper >>> 0 < this.upper >>> 0;
    if (isBackward) this.charge(() => this.leave(low, Exit.budget, upper), false);
    this.flush();
    const isInside = upper === this.upper && !this.restarts(this.blocks[this.blockIndex], low, this.entries[0]);
    const isTailCall =
      this.blocks[this.blockIndex].callees.length > 0 && !(upper === this.upper && this.nodeAt.has(low));
    if (isTailCall) this.callLinked([upper, low], Op.returnCallIndirect);
    else if (isInside) this.goTo(this.blockIndex + 1, low, isLast);
    else this.leave(low, Exit.elsewhere, upper);
  }

  /** `stores` is false if `expired` goes by `leave`, which stores what a loop carries by itself. */
  private charge(expired: () => void, stores = true): void {
    this.writeRegister(Slot.budget, undefined, BUDGET_LESS_ONE);
    this.flush();
    this.push(BUDGET_IS_SPENT);
    this.seldom();
    this.when(undefined, () => {
      if (stores) this.storeCarried();
      expired();
    });
  }

  /** Checks of the stack outlive a call, since a page that closes makes the host's stack unwind. */
  private callGuest(returnAddress: number, call: () => void): void {
    this.flush();
    const after = this.known.keeping(STACK_POINTER);
    if (after.hasWindows) this.set(this.stackBeforeCall, STACK);
    call();
    this.known = after;
    this.opWith(Op.localTee, this.target.code);
    this.i64Const(returnAddress, this.upper);
    this.op(Op.i64Ne);
    this.returnIf();
    if (!after.hasWindows) return;
    this.push(i64.ne(STACK, this.stackBeforeCall));
    this.returnIf();
  }

  private returnIf(): void {
    this.seldom();
    this.when(undefined, () => this.return(this.target));
  }

  /** The glue's jump is charged to the budget as any other is. If that runs out, the target matches no callee. */
  private callFromGlue({ target }: Branch, { callees }: Block, returnAddress: number): void {
    this.writeRegister(Slot.budget, undefined, BUDGET_LESS_ONE);
    this.set(this.target, i64.or(target, i64.extendU(i32.and(i32.shrS(BUDGET, 31), Exit.budget))));
    this.callGuest(returnAddress, () => this.callTarget(callees));
  }

  /** Calls the address in `target`, through a link if it is one of `callees`. */
  private callTarget(callees: readonly Target[]): void {
    for (const callee of callees) {
      this.pushTargetIs(callee[0], callee[1]);
      this.open(Op.if, "i64");
      this.callLinked(callee, Op.callIndirect);
      this.op(Op.else);
    }
    this.call(Forwarder.enter, this.target, i32.add(DEPTH, this.frameBytes));
    for (let i = 0; i < callees.length; i++) this.close();
  }

  /** Calls or jumps through the module's table, where the linker keeps the callee's newest unit. */
  private callLinked([upper, low]: Target, code: number): void {
    this.storeCarried();
    this.i64Const(low, upper);
    this.push(code === Op.callIndirect ? i32.add(DEPTH, this.frameBytes) : DEPTH);
    this.op(Op.i32Const);
    this.calls.push(this.out.reserve(), upper, low);
    this.indirect(code, SignatureIndex.guest);
  }

  private pushTargetIs(upper: number, low: number): void {
    this.push(this.target);
    this.i64Const(low, upper);
    this.op(Op.i64Eq);
  }

  /** A jump table: the targets that have been seen are compared with the real one, and any other leaves the unit. */
  private jumpIndirectly(fallsThrough: boolean): void {
    const { targets, callees } = this.blocks[this.blockIndex];
    const inside = targets.slice(0, fallsThrough ? -1 : undefined).filter((target) => this.nodeAt.has(target));
    const size = inside.length <= SHORT_SWITCH ? 1 : 4 << (31 - Math.clz32(inside.length));
    const buckets = new Map<number, number[]>();
    for (const target of inside)
      buckets.set((target >>> 2) % size, [...(buckets.get((target >>> 2) % size) ?? []), target]);

    const before = this.known;
    this.block((unknown) => {
      const cases = new Map([...buckets.keys()].reverse().map((hash) => [hash, this.open(Op.block)]));
      if (size > 1) {
        const table = Array.from({ length: size }, (_, hash) => cases.get(hash) ?? unknown);
        this.branchTable(i32.and(i32.shrU(i32.wrap(this.target), 2), size - 1), table, unknown);
      }
      for (const bucket of buckets.values()) {
        this.close();
        for (const target of bucket) {
          this.pushTargetIs(this.upper, target);
          this.open(Op.if);
          this.known = new Knowledge(before);
          this.goTo(this.blockIndex + 1, target, false);
          this.close();
        }
        this.branch(unknown);
      }
    });
    for (const callee of callees) {
      if (callee[0] === this.upper && this.nodeAt.has(callee[1])) continue;
      this.pushTargetIs(callee[0], callee[1]);
      this.when(undefined, () => this.callLinked(callee, Op.returnCallIndirect));
    }
    this.storeCarried();
    this.tailCall(Forwarder.jump, this.target, DEPTH, i32.of(this.address));
  }

  /** Takes an edge. Registers must have been flushed. `isLast` says that nothing is written after it in this step. */
  private goTo(from: number, address: number, isLast: boolean): void {
    const to = this.nodeAt.get(address);
    if (to === undefined) {
      this.leave(address, Exit.elsewhere);
      return;
    }
    const route = this.flow.route(from, to);
    if ((route instanceof Region ? route : route.region) !== this.step?.region) this.storeCarried();
    if (route instanceof Region) this.prepareLoop(route);
    else if (route.kind === "loop") this.set(this.destination, address + 1);
    else {
      this.arrive(route);
      if (isLast && route.region === this.step?.region && route.index === this.step.index + 1) return;
    }
    this.branch(this.labels.get(route) as Label);
  }

  private arrive(step: Step): void {
    const earlier = this.arrivals.get(step);
    if (earlier) earlier.meet(this.known);
    else this.arrivals.set(step, new Knowledge(this.known));
  }
}
