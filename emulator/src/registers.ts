import { ENABLES, RN } from "./float/fpscr.ts";
import { Condition, Form, halfSlot, SLOT_SIZE, Slot } from "./slots.ts";

/** A thread's registers while another thread runs. */
export type SavedRegisters = Int32Array;

const WORDS = (Slot.count * SLOT_SIZE) / 4;
const fprSlot = (n: number): number => halfSlot(n, 0);
/** The bits of XER that hold anything besides SO, OV and CA: the byte count of the string instructions. */
const XER_REST = 0x7f;

/** The registers of the running thread, as host code reads and writes them. */
export abstract class Registers {
  /** The slots as pairs of words, low word first. */
  protected readonly words: Int32Array;
  private readonly doublewords: BigUint64Array;
  private readonly floats: Float64Array;
  /** Whether FPSCR's status bits are kept, which takes every floating-point instruction off its fast form. */
  keepsFloatStatus = false;
  /** Until then, the values that the program has read from FPSCR and not yet written back. */
  readonly savedStatuses: number[] = [];

  constructor(buffer: ArrayBuffer) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.doublewords = new BigUint64Array(buffer, 0, Slot.count);
    this.floats = new Float64Array(buffer, 0, Slot.count);
  }

  /** Keeps FPSCR's status bits, and honours its rounding mode, from now on. */
  abstract trackFloatStatus(): void;
  abstract timeBase(): bigint;

  gpr(n: number): bigint {
    return this.doublewords[n];
  }
  setGpr(n: number, value: bigint): void {
    this.doublewords[n] = value;
  }
  /** The low word, signed. */
  gprInt(n: number): number {
    return this.words[2 * n];
  }
  gprHigh(n: number): number {
    return this.words[2 * n + 1];
  }
  setGprWords(n: number, high: number, low: number): void {
    this.words[2 * n] = low;
    this.words[2 * n + 1] = high;
  }
  /** Sets the whole register to an integer of up to 53 bits and either sign. */
  setGprNumber(n: number, value: number): void {
    this.setGprWords(n, (value | 0) === value ? value >> 31 : Math.floor(value / 2 ** 32), value);
  }

  fpr(n: number): number {
    return this.floats[fprSlot(n)];
  }
  setFpr(n: number, value: number): void {
    this.floats[fprSlot(n)] = value;
  }
  fprBits(n: number): bigint {
    return this.doublewords[fprSlot(n)];
  }
  setFprBits(n: number, bits: bigint): void {
    this.doublewords[fprSlot(n)] = bits;
  }

  /** Vector-scalar register `n` of 64; the last 32 are the vector registers. */
  vsr(n: number): bigint {
    return (this.doublewords[fprSlot(n)] << 64n) | this.doublewords[fprSlot(n) - 1];
  }
  setVsr(n: number, value: bigint): void {
    this.doublewords[fprSlot(n)] = value >> 64n;
    this.doublewords[fprSlot(n) - 1] = value;
  }
  /** Elements are numbered as in the processor manual, from the most significant. */
  vsrWord(n: number, element: number): number {
    return this.words[2 * fprSlot(n) + 1 - element];
  }
  setVsrWord(n: number, element: number, value: number): void {
    this.words[2 * fprSlot(n) + 1 - element] = value;
  }
  vsrDouble(n: number, element: number): number {
    return this.floats[fprSlot(n) - element];
  }
  setVsrDouble(n: number, element: number, value: number): void {
    this.floats[fprSlot(n) - element] = value;
  }

  get pc(): bigint {
    return this.doublewords[Slot.pc];
  }
  set pc(value: bigint) {
    this.doublewords[Slot.pc] = value;
  }
  get lr(): bigint {
    return this.doublewords[Slot.lr];
  }
  set lr(value: bigint) {
    this.doublewords[Slot.lr] = value;
  }
  get ctr(): bigint {
    return this.doublewords[Slot.ctr];
  }
  set ctr(value: bigint) {
    this.doublewords[Slot.ctr] = value;
  }
  get fpscr(): number {
    return this.words[2 * Slot.fpscr] >>> 0;
  }
  set fpscr(value: number) {
    // Fast forms round to nearest, and know of no enabled exception.
    if (value & (RN | ENABLES)) this.trackFloatStatus();
    this.words[2 * Slot.fpscr] = value;
  }
  get vscr(): number {
    return this.words[2 * Slot.vscr] >>> 0;
  }
  set vscr(value: number) {
    this.words[2 * Slot.vscr] = value;
  }
  get vrsave(): number {
    return this.words[2 * Slot.vrsave] >>> 0;
  }
  set vrsave(value: number) {
    this.words[2 * Slot.vrsave] = value;
  }

  crField(field: number): number {
    const form = this.words[2 * (Slot.conditionForm + field)];
    const payload = form >> Form.payloadShift;
    if (!(form & Form.comparison)) return payload;
    const view = form & Form.unsigned ? BigInt.asUintN : BigInt.asIntN;
    const bits = form & Form.word ? 32 : 64;
    const left = view(bits, this.doublewords[Slot.conditionLeft + field]);
    const right = form & Form.hasRightOperand ? view(bits, this.doublewords[Slot.conditionRight + field]) : payload;
    const order = left < right ? Condition.lt : left > right ? Condition.gt : Condition.eq;
    return order | this.words[2 * Slot.summaryOverflow];
  }
  setCrField(field: number, bits: number): void {
    this.words[2 * (Slot.conditionForm + field)] = (bits & 15) << Form.payloadShift;
  }
  get cr(): number {
    let value = 0;
    for (let field = 0; field < 8; field++) value = (value << 4) | this.crField(field);
    return value >>> 0;
  }
  set cr(value: number) {
    for (let field = 0; field < 8; field++) this.setCrField(field, value >>> (28 - 4 * field));
  }

  get xer(): number {
    const { words } = this;
    const flags = (words[2 * Slot.summaryOverflow] << 2) | (words[2 * Slot.overflow] << 1) | words[2 * Slot.carry];
    return ((flags << 29) | words[2 * Slot.xerRest]) >>> 0;
  }
  set xer(value: number) {
    const { words } = this;
    if (value >>> 31 !== words[2 * Slot.summaryOverflow]) {
      for (let field = 0; field < 8; field++) this.setCrField(field, this.crField(field));
    }
    words[2 * Slot.summaryOverflow] = value >>> 31;
    words[2 * Slot.overflow] = (value >>> 30) & 1;
    words[2 * Slot.carry] = (value >>> 29) & 1;
    words[2 * Slot.xerRest] = value & XER_REST;
  }

  save(into: SavedRegisters = new Int32Array(WORDS)): SavedRegisters {
    into.set(this.words);
    return into;
  }
  restore(saved: SavedRegisters): void {
    const budget = this.words[2 * Slot.budget];
    this.words.set(saved);
    this.words[2 * Slot.budget] = budget;
    this.dropReservation();
  }
  protected dropReservation(): void {
    this.words.fill(0, 2 * Slot.reservation, 2 * Slot.reservation + 2);
  }
}
