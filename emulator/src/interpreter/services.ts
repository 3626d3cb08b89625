/** The core's small functions: the dispatcher, the slow path of memory, and the ways out to the host. */
import {
  Answer,
  Entries,
  Exit,
  HASH_FACTOR,
  HEAT_COUNTERS,
  Locate,
  SignatureIndex,
  STOPPED,
  Status,
} from "../codegen/protocol.ts";
import { ROUTINE_ARGUMENTS } from "../isa/instruction.ts";
import { isClosed, isSpared, mirrorCode } from "../memory/access-code.ts";
import { Area } from "../memory/layout.ts";
import { SLOT_SIZE, Slot } from "../slots.ts";
import { ACCESS, hostLoad } from "../wasm/access.ts";
import { FunctionWriter, Op } from "../wasm/function-writer.ts";
import { i32, i64 } from "../wasm/operators.ts";
import { choose, type I32, type I64 } from "../wasm/value.ts";
import { Core, Host } from "./functions.ts";

const highOf = (value: I64): I32 => i32.wrap(i64.shrU(value, 32));
const hashOf = (low: I32): I32 => i32.shrU(i32.mul(low, HASH_FACTOR), 16);

export function stopAt(f: FunctionWriter, pc: I64): void {
  f.store(ACCESS.u64, 0, Slot.pc * SLOT_SIZE, pc);
  f.return(i64.of(STOPPED));
}

/** Hands over to the unit that has an entry at `pc`, or else goes on. */
export function enterUnitIfAny(f: FunctionWriter, pc: I64, depth: I32): void {
  const at = f.local("i32", i32.mul(hashOf(i32.wrap(pc)), Entries.size));
  const unit = f.local("i32");
  f.loop((probe) => {
    f.set(unit, hostLoad(ACCESS.word, at, Area.entries + Entries.unitOffset));
    f.when(unit, () => {
      f.when(i64.eq(hostLoad(ACCESS.u64, at, Area.entries), pc), () => {
        for (const value of [pc, depth, unit]) f.push(value);
        f.indirect(Op.returnCallIndirect, SignatureIndex.guest);
      });
      f.set(at, i32.and(i32.add(at, Entries.size), Entries.size * Entries.count - 1));
      f.branch(probe);
    });
  });
}

function tickOrStop(f: FunctionWriter, pc: I64): void {
  f.call(Host.tick);
  f.op(Op.i32Eqz);
  f.when(undefined, () => stopAt(f, pc));
}

export function enter(): FunctionWriter {
  const f = new FunctionWriter(2);
  const [pc, depth] = [f.parameter("i64", 0), f.parameter("i32", 1)];
  enterUnitIfAny(f, pc, depth);
  f.when(i32.eq(i32.and(i32.wrap(pc), 3), Exit.budget), () => {
    // Coming back in through the table is also what moves a long loop on to V8's optimised code.
    const address = f.local("i64", i64.and(pc, -4));
    tickOrStop(f, address);
    enterUnitIfAny(f, address, depth);
  });
  f.tailCall(Core.interpret, pc, depth);
  return f;
}

export function recordJump(f: FunctionWriter, site: I32, target: I64): void {
  const pair = f.local("i32", i32.add(i32.wrap(target), i32.rotl(site, 15)));
  const seen = f.local("i32", i32.shl(hashOf(pair), 2));
  f.when(i32.ne(hostLoad(ACCESS.word, seen, Area.jumpsSeen), pair), () => {
    f.store(ACCESS.word, seen, Area.jumpsSeen, pair);
    f.call(Host.jumped, site, highOf(target), i32.wrap(target));
  });
}

export function jump(): FunctionWriter {
  const f = new FunctionWriter(3);
  const [pc, depth] = [f.parameter("i64", 0), f.parameter("i32", 1)];
  recordJump(f, f.parameter("i32", 2), pc);
  enterUnitIfAny(f, pc, depth);
  f.tailCall(Core.interpret, pc, depth);
  return f;
}

export function finishReturn(): FunctionWriter {
  const f = new FunctionWriter(1);
  const pc = f.parameter("i64", 0);
  tickOrStop(f, pc);
  f.push(pc);
  return f;
}

/** The dispatcher. Returns the reason for stopping. */
export function run(bits: 32 | 64): FunctionWriter {
  const f = new FunctionWriter(0);
  const pc = f.local("i64", i64.and(hostLoad(ACCESS.u64, 0, Slot.pc * SLOT_SIZE), bits === 64 ? -4 : 0xffff_fffc));
  f.loop((again) => {
    f.when(hostLoad(ACCESS.word, 0, Status.stepping), () => {
      f.call(Core.interpret, pc, i32.of(0));
      f.return(hostLoad(ACCESS.word, 0, Status.halt));
    });
    f.call(Core.enter, pc, i32.of(0));
    f.pop(pc);
    f.branchIf(i64.ne(pc, STOPPED), again);
  });
  f.push(hostLoad(ACCESS.word, 0, Status.halt));
  return f;
}

export function locate(bits: 32 | 64): FunctionWriter {
  const f = new FunctionWriter(2);
  const [address, how] = [f.parameter("i64", 0), f.parameter("i32", 1)];
  const size = f.local("i32", i32.and(how, Locate.sizeMask));
  const closed = choose(
    i32.and(how, Locate.write),
    isClosed(bits, address, size, true),
    isClosed(bits, address, size, false),
  );
  f.when(i32.or(closed, hostLoad(ACCESS.word, 0, Status.afterMiss)), () => {
    const isFirstTry = i32.eq(hostLoad(ACCESS.word, 0, Status.afterMiss), 0);
    f.when(i32.and(isFirstTry, isSpared(bits, address, size)), () => f.return(mirrorCode(address, size)));
    const answer = f.local("i32");
    f.call(Host.access, highOf(address), i32.wrap(address), how);
    f.pop(answer);
    // A unit may have just been made stale, so it leaves the store to the interpreter.
    const isStale = i32.and(i32.eq(answer, Answer.readyWithCodeChanged), i32.ne(i32.and(how, Locate.fromUnit), 0));
    f.when(i32.or(i32.eq(answer, Answer.fault), isStale), () => f.return(i32.of(0)));
  });
  f.push(mirrorCode(address, size));
  return f;
}

/** `intrinsics` are the numbers of functions that do the work of some host functions, and return 0 if they cannot. */
export function hostCall(intrinsics: readonly number[]): FunctionWriter {
  const f = new FunctionWriter(2);
  const [index, intrinsic] = [f.parameter("i32", 0), f.parameter("i32", 1)];
  f.block((host) => {
    const cases = intrinsics.map(() => f.open(Op.block)).reverse();
    f.branchTable(intrinsic, [host, ...cases], host);
    for (const routine of intrinsics) {
      f.close();
      f.call(routine);
      f.when(undefined, () => f.return(i32.of(1)));
      f.branch(host);
    }
  });
  f.call(Host.call, index);
  return f;
}

export function routine(): FunctionWriter {
  const f = new FunctionWriter(1 + ROUTINE_ARGUMENTS);
  f.call(Host.runRoutine, ...Array.from({ length: 1 + ROUTINE_ARGUMENTS }, (_, i) => f.parameter("i32", i)));
  return f;
}

/** What an activation costs beyond its instructions, in instructions. */
const ACTIVATION_HEAT = 8;

export function warm(): FunctionWriter {
  const f = new FunctionWriter(2);
  const [root, count] = [f.parameter("i64", 0), f.parameter("i32", 1)];
  f.store(ACCESS.u64, 0, Status.interpreted, i64.add(hostLoad(ACCESS.u64, 0, Status.interpreted), i64.extendU(count)));
  const counter = f.local("i32", i32.shl(i32.and(hashOf(i32.wrap(root)), HEAT_COUNTERS - 1), 2));
  const heat = f.local("i32", i32.add(hostLoad(ACCESS.word, counter, Area.heat), i32.add(count, ACTIVATION_HEAT)));
  f.when(i32.gtU(heat, hostLoad(ACCESS.word, 0, Status.heatLimit)), () => {
    f.set(heat, 0);
    f.call(Host.hot, highOf(root), i32.wrap(root));
  });
  f.store(ACCESS.word, counter, Area.heat, heat);
  return f;
}
