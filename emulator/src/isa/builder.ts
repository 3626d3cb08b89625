import { accessOfSlot, Form, Slot, View } from "../slots.ts";
import type { Access } from "../wasm/access.ts";
import { f32, f64, i32, i64 } from "../wasm/operators.ts";
import { f64x2, ofDoubles } from "../wasm/simd.ts";
import {
  coerce,
  type F32,
  type F64,
  type I32,
  type I64,
  type Input,
  isConstant,
  Kind,
  select,
  type V128,
  Value,
  type ValueType,
} from "../wasm/value.ts";
import type { Routine } from "./instruction.ts";
import { withSnapshots } from "./snapshot.ts";
import { type Branch, inputsOf, type Statement } from "./statement.ts";

/** What the code being built may take for granted. */
export interface Mode {
  readonly bits: 32 | 64;
  /** Whether `speculate` takes its exact form. */
  readonly exact: boolean;
  readonly hasFusedMultiplyAdd: boolean;
}

type Index = Input<"i32">;
type WordRegister = "carry" | "overflow" | "summaryOverflow" | "xerRest" | "fpscr" | "vscr" | "vrsave";
type DoublewordRegister = "lr" | "ctr" | "tar" | "reservation";

const isKnown = (n: Index): boolean => typeof n !== "object" || isConstant(n);

/**
 * What a meaning is written against. Two rules keep faults exact and meanings simple:
 * - every read sees the registers as they were before the instruction;
 * - whatever can fault, halt or bail out comes before the first register write, since the instruction is then run again.
 */
export class Builder {
  readonly bits: 32 | 64;
  readonly hasFusedMultiplyAdd: boolean;
  /** Whether the meaning has both a fast and an exact form. */
  speculates = false;
  private readonly exact: boolean;
  private statements: Statement[] = [];
  private readonly reads: Value[] = [];

  constructor({ bits, exact, hasFusedMultiplyAdd }: Mode) {
    this.bits = bits;
    this.exact = exact;
    this.hasFusedMultiplyAdd = hasFusedMultiplyAdd;
  }

  finish(): Statement[] {
    return withSnapshots(this.statements);
  }

  /** The slots that the finished meaning uses. */
  get slotsRead(): number[] {
    return this.reads.filter((read) => read.uses > 0).map((read) => read.code);
  }

  get pc(): I64 {
    return new Value(Kind.pc, "i64", 0);
  }

  gpr(n: Index): I64 {
    return this.read(Slot.gpr, n);
  }
  setGpr(n: Index, value: Input<"i64">): void {
    this.write(Slot.gpr, n, value);
  }
  /** The low word of a general register. */
  gprWord(n: Index): I32 {
    return i32.wrap(this.gpr(n));
  }
  /** The manual's (RA|0). */
  base(n: I32): I64 {
    return select(n, this.gpr(n), 0);
  }
  /** The address of an indexed load or store: (RA|0) + (RB). */
  indexed(ra: I32, rb: I32): I64 {
    return i64.add(this.base(ra), this.gpr(rb));
  }
  /** The address of a load or store with a displacement: (RA|0) + D. */
  displaced(ra: I32, displacement: I32): I64 {
    return i64.add(this.base(ra), i64.extendS(displacement));
  }
  /** An address as the mode has it: 32-bit mode clears the upper word. */
  address(value: I64): I64 {
    return this.bits === 64 ? value : i64.extendU(i32.wrap(value));
  }

  doubleword(name: DoublewordRegister): I64 {
    return this.read(Slot[name], 0);
  }
  word(name: WordRegister): I32 {
    return this.read(Slot[name], 0);
  }
  /** XER's SO bit changes only through `Registers.xer`, in a routine. */
  set(name: DoublewordRegister, value: Input<"i64">): void;
  set(name: Exclude<WordRegister, "summaryOverflow">, value: Input<"i32">): void;
  set(name: DoublewordRegister | WordRegister, value: Value | number | bigint): void {
    this.write(Slot[name], 0, value);
  }

  /** Doubleword 0 (the more significant) or 1 of a vector-scalar register. Moving one through an F64 keeps every bit. */
  vsrHalf(n: Index, half: 0 | 1): F64 {
    return this.read(Slot.vsr + 1 - half, i32.shl(n, 1));
  }
  setVsrHalf(n: Index, half: 0 | 1, value: Input<"f64">): void {
    this.write(Slot.vsr + 1 - half, i32.shl(n, 1), value);
  }
  fpr(n: Index): F64 {
    return this.vsrHalf(n, 0);
  }
  setFpr(n: Index, value: Input<"f64">): void {
    this.setVsrHalf(n, 0, value);
  }
  fprBits(n: Index): I64 {
    return i64.reinterpret(this.fpr(n));
  }
  setFprBits(n: Index, bits: Input<"i64">): void {
    this.setFpr(n, f64.reinterpret(bits));
  }
  /** Bails out unless the register holds a single that is not a NaN. Only a fast form has this. */
  single(n: I32): F32 {
    if (!isKnown(n)) {
      const single = f32.demote(this.fpr(n));
      this.bailIf(f64.ne(f64.promote(single), this.fpr(n)));
      return single;
    }
    const value = this.read<"f32">(View.single, n);
    if (!value.pinned) this.add({ kind: "compute", value });
    value.pinned = true;
    return value;
  }
  /** The value must not be a NaN. */
  setSingle(n: I32, value: F32): void {
    if (isKnown(n)) this.write(View.single, n, value);
    else this.setFpr(n, f64.promote(value));
  }
  vsr(n: Index): V128 {
    return isKnown(n) ? this.read(View.vector, n) : ofDoubles(this.vsrHalf(n, 1), this.vsrHalf(n, 0));
  }
  setVsr(n: Index, value: V128): void {
    if (isKnown(n)) this.write(View.vector, n, value);
    else for (const half of [1, 0] as const) this.setVsrHalf(n, half, f64x2.extract(value, 1 - half));
  }
  vr(n: Index): V128 {
    return this.vsr(i32.add(n, 32));
  }
  setVr(n: Index, value: V128): void {
    this.setVsr(i32.add(n, 32), value);
  }

  /** The four bits of a condition field. */
  crField(field: Index): I32 {
    return new Value(Kind.condition, "i32", 0, coerce("i32", field));
  }
  setCrField(field: Index, bits: Input<"i32">): void {
    this.write(Slot.conditionForm, field, i32.shl(bits, Form.payloadShift));
  }
  /** One of the 32 bits of the condition register, as 0 or 1. */
  crBit(bit: Index): I32 {
    return new Value(Kind.condition, "i32", 0, i32.shrU(bit, 2), i32.and(bit, 3));
  }
  /** Sets a condition field by comparing integers. A right operand of type i32 is a 16-bit immediate. */
  compare(field: Index, left: I64, right: I64 | I32, how: { unsigned: boolean; doubleword: Index }): void {
    const flags = Form.comparison | (how.unsigned ? Form.unsigned : 0);
    const form = select(coerce("i32", how.doubleword), i32.of(flags), flags | Form.word);
    this.write(Slot.conditionLeft, field, left);
    if (right.type === "i64") this.write(Slot.conditionRight, field, right);
    const rest = right.type === "i32" ? i32.shl(right, Form.payloadShift) : Form.hasRightOperand;
    this.write(Slot.conditionForm, field, i32.or(rest, form));
  }

  load<T extends ValueType>(how: Access<T>, address: I64): Value<T> {
    const value = new Value(Kind.load, how.type, how.load, address);
    value.low = how.size;
    value.pinned = true;
    this.add({ kind: "compute", value });
    return value;
  }
  store<T extends ValueType>(how: Access<T>, address: I64, value: Value<T> | Input<T>): void {
    this.add({ kind: "store", code: how.store, size: how.size, address, value: coerce(how.type, value) });
  }

  /** Runs `yes` if the condition is not zero, else `no`. A value loaded inside is not visible outside. */
  when(condition: I32, yes: () => void, no?: () => void): void {
    if (!isConstant(condition)) this.add({ kind: "when", condition, yes: this.nested(yes), no: this.nested(no) });
    else if (condition.low !== 0) yes();
    else no?.();
  }

  /**
   * Two forms of the same work. `fast` calls `bailIf` for what it cannot do. `exact` runs after a bail-out, and
   * everywhere once the process keeps FPSCR's status.
   */
  speculate(fast: () => void, exact: () => void): void {
    this.speculates = true;
    if (this.exact) exact();
    else fast();
  }
  bailIf(condition: Input<"i32">): void {
    this.haltIf(condition, undefined);
  }
  /** Stops at this instruction, for one of the reasons in `Halt`. */
  haltIf(input: Input<"i32">, reason: number | undefined, detail?: I64): void {
    const condition = coerce("i32", input);
    if (!isConstant(condition) || condition.low !== 0) this.add({ kind: "halt", condition, reason, detail });
  }

  call({ index }: Routine, ...values: Index[]): void {
    this.add({ kind: "routine", index, values: values.map((value) => coerce("i32", value)) });
  }
  hostCall(index: I32, intrinsic: I32): void {
    this.add({ kind: "hostCall", index, intrinsic });
  }
  branch(via: Branch["via"], condition: Index, target: I64, links: Index): void {
    this.add({ kind: "branch", via, condition: coerce("i32", condition), target, links: coerce("i32", links) });
  }

  private add(statement: Statement): void {
    if (statement.kind !== "compute") for (const input of inputsOf(statement)) if (input) input.uses++;
    this.statements.push(statement);
  }

  private nested(body: (() => void) | undefined): Statement[] {
    const outer = this.statements;
    const inner: Statement[] = [];
    this.statements = inner;
    body?.();
    this.statements = outer;
    return inner;
  }

  private read<T extends ValueType>(first: number, n: Index): Value<T> {
    const type = accessOfSlot(first).type as T;
    if (typeof n === "object" && !isConstant(n)) return new Value(Kind.register, type, first, n);
    const slot = first + (typeof n === "object" ? n.low : n);
    // One node a register lets `or r3, r4, r4` fold to a move.
    for (const read of this.reads) if (read.code === slot) return read as Value<T>;
    const read = new Value(Kind.register, type, slot);
    this.reads.push(read);
    return read;
  }

  private write(first: number, n: Index, input: Value | number | bigint): void {
    const value = coerce(accessOfSlot(first).type, input);
    if (typeof n === "object" && !isConstant(n)) this.add({ kind: "write", slot: first, index: n, value });
    else this.add({ kind: "write", slot: first + (typeof n === "object" ? n.low : n), index: undefined, value });
  }
}
