/** Chooses what to check and to cache ahead of time, so that one check or load serves many instructions. */
import { PAGE_SIZE } from "../memory/layout.ts";
import { overlapping, Slot, View } from "../slots.ts";
import { type Care, Check, Doubt } from "./care.ts";
import type { Block } from "./discovery.ts";
import type { Window } from "./knowledge.ts";

export const STACK_POINTER = 1;
/** Enough for most frames, both before and after the prologue moves the stack pointer. */
const FRAME: Window = { base: STACK_POINTER, low: -1024, high: 1024, write: true };
const LOOK_AHEAD = 48;
const SMALL_OBJECT = 1024;
const USUAL_OBJECT = 256;

function widened(window: Window, low: number, high: number, write: boolean): Window | undefined {
  const from = Math.min(window.low, low);
  const to = Math.max(window.high, high);
  return to - from <= PAGE_SIZE ? { base: window.base, low: from, high: to, write: window.write || write } : undefined;
}

/** Widens what an access needs to serve those after it, from instruction `index` of block `first`, on the same base. */
export function windowAhead(
  blocks: readonly Block[],
  first: number,
  index: number,
  needed: Window,
  care: Care,
): Window {
  const { base } = needed;
  const mayWrite = care.checkOf(0, base, true) === Check.widely;
  let window = needed;
  if (base === STACK_POINTER) window = widened(needed, FRAME.low, FRAME.high, mayWrite) ?? needed;
  // A window that begins at its base needs no addition to check, and a wider one costs no more.
  else if (needed.low >= 0 && needed.low < SMALL_OBJECT)
    window = { ...needed, low: 0, high: Math.max(needed.high, USUAL_OBJECT) };
  else window = { ...needed, high: needed.high + USUAL_OBJECT };
  let left = LOOK_AHEAD;
  let moved = 0;
  for (let b = first, i = index; b < blocks.length; b++, i = 0) {
    const { code } = blocks[b];
    for (; i < code.length; i++) {
      const next = code[i];
      if (next.base === base)
        window = widened(window, moved + next.low, moved + next.high, next.stores && mayWrite) ?? window;
      if (next.stepped === base) moved += next.step;
      else if (next.gprsWritten & (1 << base)) return window;
      if (next.callsOut || --left === 0) return window;
    }
    if (!blocks[b].targets.includes(blocks[b + 1]?.start)) break;
  }
  return window;
}

/** What every edge to a loop's header makes true, so that the loop need not do it each time round. */
export interface LoopPlan {
  readonly slots: readonly number[];
  /** Those of the slots that the loop changes, and stores only as it ends. */
  readonly carried: readonly number[];
  readonly windows: readonly Window[];
}

/** Any other loop can still keep what has been checked of the stack, since even a call leaves that as it was. */
export function planAroundStack(blocks: readonly Block[], care: Care, known: readonly Window[]): LoopPlan {
  const movesStack = ({ code }: Block): boolean => code.some(({ gprsWritten }) => gprsWritten & (1 << STACK_POINTER));
  const frame = known.find(({ base }) => base === STACK_POINTER);
  const keeps = frame && care.doubtAt(blocks[0].start) === Doubt.none && !blocks.some(movesStack);
  return { slots: [], carried: [], windows: keeps ? [frame] : [] };
}

/** The host has about this many registers of each kind to spare. More would only move to its stack. */
const CACHED_LIMIT = { integer: 10, floating: 14 } as const;
const HOISTED_LIMIT = 8;

/** Plans a loop that has no loop inside it. `blocks` are in the order that they run. A call spoils any plan. */
export function planLoop(blocks: readonly Block[], care: Care, known: readonly Window[]): LoopPlan | undefined {
  const written = new Set<number>();
  const wanted = new Set<number>([Slot.budget]);
  const mayCheck = care.doubtAt(blocks[0].start) === Doubt.none;
  let gprsWritten = 0;
  for (const { code } of blocks) {
    for (const { reads, writes, callsOut, gprsWritten: gprs } of code) {
      if (callsOut) return undefined;
      for (const slot of reads) if (!written.has(slot) && (mayCheck || slot < View.single)) wanted.add(slot);
      for (const slot of writes) {
        written.add(slot);
        if (slot >= Slot.vsr) for (const other of overlapping(slot)) written.add(other);
      }
      gprsWritten |= gprs;
    }
  }
  // What changes comes first, since going through memory would lengthen the chain from one turn to the next.
  const ranked = [...wanted].sort(
    (a, b) => +(written.has(b) || b === Slot.budget) - +(written.has(a) || a === Slot.budget),
  );
  const slots = [
    ...ranked.filter((slot) => slot < Slot.vsr).slice(0, CACHED_LIMIT.integer),
    ...ranked.filter((slot) => slot >= Slot.vsr).slice(0, CACHED_LIMIT.floating),
  ];

  const windows = mayCheck ? known.filter(({ base }) => !(gprsWritten & (1 << base))) : [];
  const limit = windows.length + HOISTED_LIMIT;
  for (const { code } of mayCheck ? blocks : []) {
    for (const { base, low, high, stores } of code) {
      if (base < 0 || gprsWritten & (1 << base) || care.checkOf(0, base, stores) !== Check.widely) continue;
      const index = windows.findIndex((window) => window.base === base && widened(window, low, high, stores));
      if (index >= 0) windows[index] = widened(windows[index], low, high, stores) as Window;
      else if (windows.length < limit) windows.push({ base, low, high, write: stores });
    }
  }
  const carried = slots.filter((slot) => slot === Slot.budget || (slot < Slot.conditionLeft && written.has(slot)));
  return { slots, carried, windows };
}
