/**
 * Where the registers live: one 8-byte slot each, at the start of the process's WebAssembly memory. Generated code may
 * cache a slot in a local, but memory is current at every point where it can stop, call or leave.
 */
import { ACCESS, type Access } from "./wasm/access.ts";

export const Slot = {
  gpr: 0,
  lr: 32,
  ctr: 33,
  tar: 34,
  /** The address that a load-and-reserve holds, plus one; zero for none. */
  reservation: 35,
  /** Eight each of the operands, and the form, of the comparison behind a condition field. See `Form`. */
  conditionLeft: 36,
  conditionRight: 44,
  conditionForm: 52,
  carry: 60,
  overflow: 61,
  summaryOverflow: 62,
  /** The bits of XER other than the three above. */
  xerRest: 63,
  fpscr: 64,
  vscr: 65,
  vrsave: 66,
  budget: 67,
  /** Two slots a register: doubleword 1, then doubleword 0, which in the first 32 is the floating-point register. */
  vsr: 68,
  pc: 196,
  count: 197,
} as const;

export const SLOT_SIZE = 8;

/**
 * Other ways to see each vector-scalar register. The translator caches them as it does slots, but they have no storage
 * of their own.
 */
export const View = {
  /** All sixteen bytes. */
  vector: Slot.count,
  /** Doubleword 0 as a single, and not a NaN. Reading anything else through this view bails out. */
  single: Slot.count + 64,
  end: Slot.count + 128,
} as const;

/** The slot that holds a doubleword of a vector-scalar register. */
export const halfSlot = (n: number, half: 0 | 1): number => Slot.vsr + 2 * n + 1 - half;

/** The vector-scalar register that a slot or a view shows, or -1. */
export function vsrOf(slot: number): number {
  if (slot >= View.vector) return (slot - View.vector) & 63;
  return slot >= Slot.vsr && slot < Slot.pc ? (slot - Slot.vsr) >> 1 : -1;
}

/** The other slots and views that change when this one is written. */
export function overlapping(slot: number): number[] {
  const n = vsrOf(slot);
  if (n < 0) return [];
  const [high, low, vector, single] = [halfSlot(n, 0), halfSlot(n, 1), View.vector + n, View.single + n];
  if (slot === vector) return [high, low, single];
  return slot === low ? [vector] : [vector, slot === high ? single : high];
}

/** Where a slot, or a vector view, lies in memory. */
export const offsetOfSlot = (slot: number): number =>
  SLOT_SIZE * (slot < View.vector ? slot : halfSlot(vsrOf(slot), 1));

export function accessOfSlot(slot: number): Access {
  if (slot >= View.vector) return slot < View.single ? ACCESS.v128 : ACCESS.f32;
  if (slot < Slot.conditionForm || slot === Slot.pc) return ACCESS.u64;
  return slot < Slot.vsr ? ACCESS.word : ACCESS.f64;
}

/**
 * A condition field is seldom read except by the branch after its comparison, so it is kept as the comparison itself:
 * two stores, and no arithmetic. Its form is these flags, and above them either the immediate right operand or, if it is
 * no comparison, the four bits. A comparison's SO bit is XER's, so fields are worked out before that changes.
 */
export const Form = {
  /** The lowest bit, so that a shift makes it the sign. */
  unsigned: 1,
  hasRightOperand: 2,
  comparison: 4,
  /** Also the left shift that discards the upper words. */
  word: 32,
  payloadShift: 8,
} as const;

/** The bits of a condition field. */
export const Condition = { lt: 8, gt: 4, eq: 2, so: 1 } as const;
