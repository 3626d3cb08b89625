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
  // A window that begins at its base needs no addition to check.
  else if (needed.low > 0 && needed.low < SMALL_OBJECT) window = { ...needed, low: 0 };
  let left = LOOK_AHEAD;
  for (let b = first, i = index; b < blocks.length; b++, i = 0) {
    const { code } = blocks[b];
    for (; i < code.length; i++) {
      const next = code[i];
      // A store that is not sure to follow says nothing of whether the page is writable.
      if (next.base === base)
        window = widened(window, next.low, next.high, next.stores && mayWrite && b === first) ?? window;
      if (next.callsOut || next.gprsWritten & (1 << base) || --left === 0) return window;
    }
    if (!blocks[b].targets.includes(blocks[b + 1]?.start)) break;
  }
  return window;
}

/** What every edge to a loop's header makes true, so that the loop need not do it each time round. */
export interface LoopPlan {
  readonly slots: readonly number[];
  readonly windows: readonly Window[];
}

export const NO_PLAN: LoopPlan = { slots: [], windows: [] };

/** The host has about this many registers of each kind to spare. More would only move to its stack. */
const CACHED_LIMIT = { integer: 10, floating: 14 } as const;
const HOISTED_LIMIT = 8;

/** Plans a loop that has no loop inside it. `blocks` are in the order that they run. */
export function planLoop(blocks: readonly Block[], care: Care): LoopPlan {
  const written = new Set<number>();
  const wanted = new Set<number>([Slot.budget]);
  const mayCheck = care.doubtAt(blocks[0].start) === Doubt.none;
  let gprsWritten = 0;
  for (const { code } of blocks) {
    for (const { reads, writes, callsOut, gprsWritten: gprs } of code) {
      if (callsOut) return NO_PLAN;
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

  const windows: Window[] = [];
  for (const { code } of mayCheck ? blocks : []) {
    for (const { base, low, high, stores } of code) {
      if (base < 0 || gprsWritten & (1 << base) || care.checkOf(0, base, stores) !== Check.widely) continue;
      const index = windows.findIndex((window) => window.base === base && widened(window, low, high, stores));
      if (index >= 0) windows[index] = widened(windows[index], low, high, stores) as Window;
      else if (windows.length < HOISTED_LIMIT) windows.push({ base, low, high, write: stores });
    }
  }
  return { slots, windows };
}
