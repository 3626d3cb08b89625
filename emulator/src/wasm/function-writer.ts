import type { Access } from "./access.ts";
import { ByteWriter } from "./bytes.ts";
import { type FunctionDefinition, TYPE_CODES } from "./module.ts";
import { coerce, type I32, type Input, Kind, Value, type ValueType } from "./value.ts";

/** The opcodes that are written directly, outside expression trees. */
export const Op = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  returnCall: 0x12,
  returnCallIndirect: 0x13,
  drop: 0x1a,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i32Eq: 0x46,
  i32Ne: 0x47,
  i64Eq: 0x51,
  i64Ne: 0x52,
  i64GtU: 0x56,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32Mul: 0x6c,
  i32And: 0x71,
  i32Shl: 0x74,
  i64Add: 0x7c,
  i64Sub: 0x7d,
  i32Wrap: 0xa7,
  i64ExtendU: 0xad,
  memoryCopy: 0xfc000a,
  memoryFill: 0xfc000b,
} as const;

const NO_RESULT = 0x40;

/** A place to branch to: how many blocks were open outside it. */
export type Label = number;

/** Writes the body of one WebAssembly function. */
export class FunctionWriter {
  readonly out = new ByteWriter();
  private readonly parameterCount: number;
  private readonly localTypes: number[] = [];
  private readonly unlikely: number[] = [];
  private depth = 0;

  constructor(parameterCount: number) {
    this.parameterCount = parameterCount;
  }

  parameter<T extends ValueType>(type: T, index: number): Value<T> {
    return new Value(Kind.local, type, index);
  }

  local<T extends ValueType>(type: T, initial?: Input<T>): Value<T> {
    const local = new Value(Kind.local, type, this.declare(type));
    if (initial !== undefined) this.set(local, initial);
    return local;
  }

  declare(type: ValueType): number {
    return this.parameterCount + this.localTypes.push(TYPE_CODES[type]) - 1;
  }

  op(code: number): void {
    if (code <= 0xff) this.out.byte(code);
    else this.opWith(code >> 16, code & 0xffff);
  }

  /** A one-byte opcode and its unsigned immediate. */
  opWith(code: number, immediate: number): void {
    this.out.byte(code);
    this.out.unsigned(immediate);
  }

  i32Const(value: number): void {
    this.out.byte(Op.i32Const);
    this.out.signed(value | 0, value >> 31);
  }

  i64Const(low: number, high: number): void {
    this.out.byte(Op.i64Const);
    this.out.signed(low | 0, high | 0);
  }

  /** A load or store, whose operands are on the stack. */
  memory(code: number, offset: number): void {
    this.op(code);
    this.opWith(0, offset);
  }

  /** Leaves a value on the stack. */
  push(value: Value): void {
    switch (value.kind) {
      case Kind.local:
        this.opWith(Op.localGet, value.code);
        break;
      case Kind.constant:
        this.constant(value);
        break;
      case Kind.operator:
        if (value.a) this.push(value.a);
        if (value.b) this.push(value.b);
        if (value.c) this.push(value.c);
        this.op(value.code);
        if (value.low >= 0) this.out.byte(value.low);
        if (value.bytes) this.out.all(value.bytes);
        break;
      case Kind.hostLoad:
        this.push(value.a as Value);
        this.memory(value.code, value.low);
        break;
      case Kind.choice:
        this.push(value.a as Value);
        this.open(Op.if, value.type);
        this.arm(() => this.push(value.b as Value));
        this.op(Op.else);
        this.arm(() => this.push(value.c as Value));
        this.close();
        break;
      default:
        throw new Error(`a value of kind ${value.kind} belongs in an instruction's meaning`);
    }
  }

  /** Writes code that runs only on one side of a branch. */
  protected arm(write: () => void): void {
    write();
  }

  set<T extends ValueType>(local: Value<T>, value: Value<T> | Input<T>): void {
    this.push(coerce(local.type, value));
    this.pop(local);
  }

  pop(local: Value): void {
    this.opWith(Op.localSet, local.code);
  }

  store<T extends ValueType>(how: Access<T>, address: Input<"i32">, offset: number, value: Value<T> | Input<T>): void {
    this.push(coerce("i32", address));
    this.push(coerce(how.type, value));
    this.memory(how.store, offset);
  }

  /** Begins a block, a loop or an `if`, which `close` ends. */
  open(code: number, result?: ValueType): Label {
    this.out.byte(code);
    this.out.byte(result ? TYPE_CODES[result] : NO_RESULT);
    return this.depth++;
  }

  close(): void {
    this.depth--;
    this.out.byte(Op.end);
  }

  block(body: (end: Label) => void): void {
    body(this.open(Op.block));
    this.close();
  }

  loop(body: (start: Label) => void): void {
    body(this.open(Op.loop));
    this.close();
  }

  /** With no condition, takes it from the stack. */
  when(condition: I32 | undefined, yes: () => void, no?: () => void): void {
    if (condition) this.push(condition);
    this.open(Op.if);
    this.arm(yes);
    if (no) {
      this.op(Op.else);
      this.arm(no);
    }
    this.close();
  }

  /** Says that the `if` or conditional branch written next is seldom taken. */
  seldom(): void {
    this.unlikely.push(this.out.length);
  }

  branch(label: Label, code: number = Op.br): void {
    this.opWith(code, this.depth - 1 - label);
  }

  branchIf(condition: I32, label: Label): void {
    this.push(condition);
    this.branch(label, Op.brIf);
  }

  branchTable(index: I32, labels: readonly Label[], otherwise: Label): void {
    this.push(index);
    this.opWith(Op.brTable, labels.length);
    for (const label of [...labels, otherwise]) this.out.unsigned(this.depth - 1 - label);
  }

  /** Leaves the result, if there is one, on the stack. */
  call(index: number, ...values: Value[]): void {
    for (const value of values) this.push(value);
    this.opWith(Op.call, index);
  }

  tailCall(index: number, ...values: Value[]): void {
    for (const value of values) this.push(value);
    this.opWith(Op.returnCall, index);
  }

  /** Calls through the module's table, at the index on top of the stack. */
  indirect(code: number, signature: number): void {
    this.opWith(code, signature);
    this.out.byte(0);
  }

  return(value?: Value): void {
    if (value) this.push(value);
    this.op(Op.return);
  }

  finish(signature: number, exportName?: string): FunctionDefinition {
    const body = new ByteWriter(this.out.length + 2 * this.localTypes.length + 8);
    body.unsigned(this.localTypes.length);
    for (const type of this.localTypes) {
      body.byte(1);
      body.byte(type);
    }
    const start = body.length;
    body.all(this.out.bytes);
    body.byte(Op.end);
    const hints = new ByteWriter(5 * this.unlikely.length + 4);
    hints.unsigned(this.unlikely.length);
    for (const offset of this.unlikely) {
      hints.unsigned(start + offset);
      hints.byte(1);
      hints.byte(0);
    }
    return { signature, exportName, body: body.bytes, hints: hints.bytes };
  }

  private constant({ type, low, high }: Value): void {
    if (type === "i32") this.i32Const(low);
    else if (type === "i64") this.i64Const(low, high);
    else {
      this.out.byte(type === "f32" ? Op.f32Const : Op.f64Const);
      this.out.word(low);
      if (type === "f64") this.out.word(high);
    }
  }
}
