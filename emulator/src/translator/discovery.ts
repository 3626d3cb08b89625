/** Finds the blocks of a unit: the code reachable from its entries that the interpreter has seen run. */
import { Mark } from "../codegen/protocol.ts";
import type { Branch } from "../isa/statement.ts";
import { isConstant, Kind } from "../wasm/value.ts";
import { baseOf, type Decoded, displacementOf } from "./decoded.ts";

/** Addresses here are low words, as signed numbers. All of a unit has the same upper word. */
export interface Block {
  readonly start: number;
  readonly code: Decoded[];
  /** Where it may go next, in the unit or not. The last is where it falls through to, if it does. */
  readonly targets: number[];
}

/** What discovery asks about the guest's code. */
export interface CodeView {
  readonly bits: number;
  readonly upper: number;
  /** Undefined where there is no instruction that may be translated. */
  decodeAt(address: number): Decoded | undefined;
  marksAt(address: number): number;
  /** Where the indirect jump at an address has been seen to go. */
  jumpsFrom(address: number): Iterable<number>;
  /** Whether an address is better left to a unit that already has it. */
  isTaken(address: number): boolean;
}

/** V8's optimiser takes more than linear time, so a larger function is split. */
export const UNIT_LIMIT = 3000;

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
  if (branch.via === "register") targets.push(...view.jumpsFrom(address));
  else if (branch.via === "word") {
    const [upper, low] = targetOf(branch, address, view.upper, view.bits);
    if (upper === view.upper) targets.push(low);
  }
  if (isConditional(branch)) targets.push(next);
  return targets;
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
    if (code.length > 0) blocks.push({ start, code, targets });
  }
  return blocks;
}
