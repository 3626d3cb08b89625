/** Finds the blocks of a unit: the code reachable from its entries that the interpreter has seen run. */
import { Mark } from "../codegen/protocol.ts";
import type { Branch } from "../isa/statement.ts";
import { Slot } from "../slots.ts";
import { isConstant, Kind } from "../wasm/value.ts";
import { baseOf, type Decoded, displacementOf } from "./decoded.ts";
import type { Target } from "./jumps.ts";

/** Addresses here are low words, as signed numbers. All of a unit has the same upper word. */
export interface Block {
  readonly start: number;
  readonly code: Decoded[];
  /** Where it may go next, in the unit or not. The last is where it falls through to, if it does. */
  readonly targets: number[];
  /** Other units' addresses that its last instruction has been seen to call or jump to, and that are worth a link. */
  readonly callees: readonly Target[];
  /** The glue that it ends by calling, which is written in the place of the call. */
  readonly glue: Block | undefined;
}

/** What discovery asks about the guest's code. */
export interface CodeView {
  readonly bits: number;
  readonly upper: number;
  /** Undefined where there is no instruction that may be translated. */
  decodeAt(address: number): Decoded | undefined;
  marksAt(address: number): number;
  jumpsFrom(address: number): readonly Target[];
  /** Whether an address is better left to a unit that already has it. */
  isTaken(address: number): boolean;
}

/** V8's optimiser takes more than linear time, so a larger function is split. */
export const UNIT_LIMIT = 3000;

/** Glink code and pointer glue are a few loads and a jump. */
const GLUE_LIMIT = 8;
/** An indirect call with more targets than this looks each one up. */
const CALLEE_LIMIT = 3;
const NO_CALLEES: readonly Target[] = [];

export const isConditional = (branch: Branch): boolean => !isConstant(branch.condition);

/** The target of a branch whose word names it, as [upper word, low word]. */
export function targetOf(branch: Branch, address: number, upper: number, bits: number): [number, number] {
  const base = baseOf(branch.target, bits);
  if (base.kind !== Kind.pc) return [base.high, base.low];
  const sum = (address >>> 0) + displacementOf(branch.target, bits);
  return [bits === 64 ? upper + Math.floor(sum / 2 ** 32) : 0, sum | 0];
}

function targetsOf({ branch, halts }: Decoded, address: number, view: CodeView): number[] {
  const next = (address + 4) | 0;
  if (halts) return [];
  if (branch?.links.low !== 0) return [next];
  const targets: number[] = [];
  if (branch.via === "register") {
    for (const [upper, low] of view.jumpsFrom(address)) if (upper === view.upper) targets.push(low);
  } else if (branch.via === "word") {
    const [upper, low] = targetOf(branch, address, view.upper, view.bits);
    if (upper === view.upper) targets.push(low);
  }
  if (isConditional(branch)) targets.push(next);
  return targets;
}

function calleesOf({ branch }: Decoded, address: number, view: CodeView): readonly Target[] {
  if (!branch || (branch.via === "link" && branch.links.low === 0)) return NO_CALLEES;
  if (branch.via !== "word") {
    const seen = view.jumpsFrom(address);
    return seen.length <= CALLEE_LIMIT ? seen : NO_CALLEES;
  }
  if (isConditional(branch) && branch.links.low === 0) return NO_CALLEES;
  const target = targetOf(branch, address, view.upper, view.bits);
  return branch.links.low !== 0 || view.marksAt(target[1]) & Mark.called ? [target] : NO_CALLEES;
}

/** The straight run of code that a call goes to, if all that it does is prepare an indirect jump. */
function glueOf({ branch: call }: Decoded, callees: readonly Target[], view: CodeView): Block | undefined {
  if (call?.via !== "word" || call.links.low === 0 || isConditional(call) || callees[0][0] !== view.upper)
    return undefined;
  const start = callees[0][1];
  // Looking for the jump first spares decoding the start of every function that is called.
  let length = 1;
  while (length <= GLUE_LIMIT && view.jumpsFrom((start + 4 * length - 4) | 0).length === 0) length++;
  if (length > GLUE_LIMIT) return undefined;
  const code: Decoded[] = [];
  for (let address = start; code.length < GLUE_LIMIT; address = (address + 4) | 0) {
    const decoded = view.decodeAt(address);
    if (!decoded || decoded.callsOut || decoded.halts || decoded.writes.includes(Slot.lr)) return undefined;
    code.push(decoded);
    if (!decoded.branch) continue;
    if (decoded.branch.via !== "register" || isConditional(decoded.branch)) return undefined;
    return { start, code, targets: [], callees: calleesOf(decoded, address, view), glue: undefined };
  }
  return undefined;
}

/** The blocks in order of address. The first entry is the root. */
export function discover(entries: readonly number[], view: CodeView): Block[] {
  const found = new Map<number, Decoded>();
  const leaders = new Set(entries);
  const ends = new Map<number, number[]>();
  const belongs = (address: number): boolean => {
    const marks = view.marksAt(address);
    // A jump to a function is a tail call, and that function is a unit of its own.
    return (marks & Mark.visited) !== 0 && !(marks & Mark.called) && !(marks & Mark.entry && view.isTaken(address));
  };

  for (const leader of leaders) {
    for (let address = leader; !found.has(address) && found.size < UNIT_LIMIT; address = (address + 4) | 0) {
      const decoded = view.decodeAt(address);
      if (!decoded) break;
      found.set(address, decoded);
      if (!decoded.branch && !decoded.halts) continue;
      const targets = targetsOf(decoded, address, view);
      ends.set(address, targets);
      for (const target of targets) if (belongs(target)) leaders.add(target);
      break;
    }
  }

  const starts = Int32Array.from(leaders).sort();
  const blocks: Block[] = [];
  for (const start of starts) {
    const code: Decoded[] = [];
    let targets: number[] | undefined;
    for (let address = start; !targets; address = (address + 4) | 0) {
      const decoded = address !== start && leaders.has(address) ? undefined : found.get(address);
      if (decoded) code.push(decoded);
      targets = decoded ? ends.get(address) : [address];
    }
    if (code.length === 0) continue;
    const last = code[code.length - 1];
    const callees = calleesOf(last, (start + 4 * code.length - 4) | 0, view);
    blocks.push({ start, code, targets, callees, glue: glueOf(last, callees, view) });
  }
  return blocks;
}
