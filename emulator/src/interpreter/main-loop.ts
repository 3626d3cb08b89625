import type { HostCall } from "../codegen/meaning-writer.ts";
import {
  DEPTH_LIMIT,
  Entries,
  Exit,
  MARK_MASK,
  Mark,
  SignatureIndex,
  STOPPED,
  Status,
  UNWOUND,
} from "../codegen/protocol.ts";
import type { Instruction } from "../isa/instruction.ts";
import { type Branch, Halt } from "../isa/statement.ts";
import { isClosed, mirrorCode } from "../memory/access-code.ts";
import { Area, PAGE_SIZE } from "../memory/layout.ts";
import { SLOT_SIZE, Slot } from "../slots.ts";
import { ACCESS, hostLoad } from "../wasm/access.ts";
import { type Label, Op } from "../wasm/function-writer.ts";
import { i32, i64 } from "../wasm/operators.ts";
import { type I32, type I64, select } from "../wasm/value.ts";
import { handlerNumberCode } from "./decode-table.ts";
import { Core } from "./functions.ts";
import { HandlerWriter } from "./handler-writer.ts";
import { enterUnitIfAny, recordJump, stopAt } from "./services.ts";

/** The instructions that one case of the loop tells apart. Those with no case have functions in the core's table. */
type Handler = readonly Instruction[];

const FRAME_BYTES = 320;

const markOf = (pc: I64): I32 => i32.and(i32.shrU(i32.wrap(pc), 2), MARK_MASK);

/**
 * The interpreter: one activation runs a guest function from some address to its return, or until it meets a unit. It
 * runs code that is cold, finishes what a unit cannot, and leaves the marks and counts that the translator goes by.
 */
export class MainLoop extends HandlerWriter {
  /** Where the activation began, with its `Exit`. The time spent is put down to this. */
  private readonly root = this.parameter("i64", 0);
  private readonly stackDepth = this.parameter("i32", 1);
  private readonly pc = this.local("i64");
  private readonly target = this.local("i64");
  private readonly count = this.local("i32");
  private readonly tails = { indirectCall: 0, call: 0, link: 0, register: 0, word: 0 };

  constructor(bits: 32 | 64, handlers: readonly Handler[]) {
    super(2, bits);
    const { root, pc } = this;
    const exit = i32.and(i32.wrap(root), 3);
    this.set(pc, i64.and(root, -4));
    this.when(i32.or(i32.eq(exit, Exit.miss), i32.eq(exit, Exit.speculation)), () =>
      this.store(ACCESS.word, 0, Status.afterMiss, 1),
    );
    this.block((halted) => {
      this.halted = halted;
      this.when(i32.gtU(this.stackDepth, DEPTH_LIMIT), () => this.stop(UNWOUND));
      // The first instruction may be one that a unit has just given up on, so it is not handed back.
      const mayEnter = this.local("i32", 0);
      this.loop((fetch) => {
        const tails = (["word", "register", "link", "call", "indirectCall"] as const).map((name) => {
          this.tails[name] = this.open(Op.block);
          return name;
        });
        this.runPage(handlers, mayEnter, fetch);
        for (const name of tails.reverse()) {
          this.close();
          if (name === "indirectCall" || name === "register") recordJump(this, i32.wrap(pc), this.target);
          if (name === "indirectCall") continue;
          this.set(mayEnter, 1);
          this.when(hostLoad(ACCESS.word, 0, Status.stepping), () => this.stepTo(this.target));
          this.tail(name);
          this.set(pc, this.target);
          this.branch(fetch);
        }
      });
    });
    this.cool();
    stopAt(this, pc);
  }

  /** Runs from `pc` until a branch is taken or the page ends. */
  private runPage(handlers: readonly Handler[], mayEnter: I32, fetch: Label): void {
    const { pc, count } = this;
    this.when(isClosed(this.bits, pc, 4, false), () => {
      this.call(Core.locate, pc, i32.of(4));
      this.op(Op.i32Eqz);
      this.branch(this.halted, Op.brIf);
    });
    const isStepping = hostLoad(ACCESS.word, 0, Status.stepping);
    const end = this.local(
      "i32",
      select(isStepping, i32.add(i32.wrap(pc), 4), i32.add(i32.or(i32.wrap(pc), PAGE_SIZE - 1), 1)),
    );
    const [word, mark] = [this.local("i32"), this.local("i32")];
    this.loop((next) => {
      this.set(mark, hostLoad(ACCESS.byte, markOf(pc), Area.marks));
      this.when(i32.ne(i32.and(mark, Mark.visited | Mark.entry), Mark.visited), () => {
        this.store(ACCESS.byte, markOf(pc), Area.marks, i32.or(mark, Mark.visited));
        this.when(select(mayEnter, i32.and(mark, Mark.entry), 0), () => {
          this.cool();
          enterUnitIfAny(this, pc, this.stackDepth);
        });
      });
      this.set(word, hostLoad(ACCESS.word, mirrorCode(pc, 4)));
      this.set(count, i32.add(count, 1));
      this.store(ACCESS.u64, 0, Slot.pc * SLOT_SIZE, pc);
      this.block((done) => this.dispatch(handlers, word, done));
      this.set(mayEnter, 1);
      this.set(pc, this.after(pc));
      this.branchIf(i32.ne(i32.wrap(pc), end), next);
    });
    this.when(isStepping, () => this.stepTo(pc));
    this.branch(fetch);
  }

  private dispatch(handlers: readonly Handler[], word: I32, done: Label): void {
    const number = this.local("i32", handlerNumberCode(word));
    const elsewhere = this.open(Op.block);
    const cases = handlers.map(() => this.open(Op.block)).reverse();
    this.branchTable(number, cases, elsewhere);
    for (const handler of handlers) {
      this.close();
      this.handle(handler, word, done);
    }
    this.close();
    this.push(word);
    this.push(i32.add(number, Entries.gone + 1 - handlers.length));
    this.indirect(Op.callIndirect, SignatureIndex.test1);
    this.branch(this.halted, Op.brIf);
  }

  /** What follows a taken branch, unless it leaves the activation. The budget is charged exactly as a unit charges it. */
  private tail(name: keyof MainLoop["tails"]): void {
    const { pc, target, stackDepth } = this;
    const leave = (): void => this.tailCall(Core.enter, i64.or(target, Exit.budget), stackDepth);
    if (name === "call") {
      this.store(
        ACCESS.byte,
        markOf(target),
        Area.marks,
        i32.or(hostLoad(ACCESS.byte, markOf(target), Area.marks), Mark.called),
      );
      this.cool(this.after(pc));
      this.call(Core.enter, target, i32.add(stackDepth, FRAME_BYTES));
      this.pop(target);
      this.when(i64.ne(target, this.after(pc)), () => this.return(target));
    } else if (name === "link") {
      this.cool();
      this.charge(() => this.tailCall(Core.finishReturn, target));
      this.return(target);
    } else if (name === "register") {
      this.cool(target);
      this.charge(leave);
    } else {
      this.when(i64.leU(target, pc), () => {
        this.cool(target);
        this.charge(leave);
      });
    }
  }

  /** Puts the instructions run so far down to the root. An `Exit` is to blame only until the first call or loop. */
  private cool(next?: I64): void {
    const { root, count } = this;
    this.call(Core.warm, root, count);
    this.set(count, 0);
    if (next) this.set(root, select(i32.and(i32.wrap(root), 3), next, root));
  }

  private charge(expired: () => void): void {
    const budget = this.local("i32", i32.sub(hostLoad(ACCESS.word, 0, Slot.budget * SLOT_SIZE), 1));
    this.store(ACCESS.u64, 0, Status.interpretedTicks, i64.add(hostLoad(ACCESS.u64, 0, Status.interpretedTicks), 1));
    this.store(ACCESS.word, 0, Slot.budget * SLOT_SIZE, budget);
    this.when(i32.ltS(budget, 0), expired);
  }

  private stepTo(next: I64): void {
    this.set(this.pc, next);
    this.stop(Halt.step);
  }

  private after(pc: I64): I64 {
    return this.bits === 64 ? i64.add(pc, 4) : i64.extendU(i32.add(i32.wrap(pc), 4));
  }

  protected override pushPc(): void {
    this.push(this.pc);
  }

  protected override hostCall({ index, intrinsic }: HostCall): void {
    this.call(Core.hostCall, index, intrinsic);
    this.op(Op.i32Eqz);
    this.when(undefined, () => {
      this.cool();
      this.return(i64.of(STOPPED));
    });
  }

  protected override transfer({ condition, target, links, via }: Branch): void {
    this.when(condition, () => {
      this.set(this.target, target);
      // A branch and link to the next instruction only reads the address, and will never return.
      const isCall = via === "word" ? i32.and(links, i64.ne(this.target, this.after(this.pc))) : links;
      this.branchIf(isCall, via === "word" ? this.tails.call : this.tails.indirectCall);
      this.branch(this.tails[via]);
    });
  }
}
