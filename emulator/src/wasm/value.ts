/** Typed expression trees over WebAssembly's operators, which instruction meanings are written in. */

export type ValueType = "i32" | "i64" | "f32" | "f64" | "v128";

export const Kind = {
  constant: 0,
  /** `code` applied to the operands; `low` is a lane number, or -1. */
  operator: 1,
  /** The WebAssembly local numbered `code`. */
  local: 2,
  /** A load by opcode `code` from WebAssembly memory at `a`, plus the offset `low`. */
  hostLoad: 3,
  /** `b` if `a` is not zero, else `c`; only the chosen one is evaluated. */
  choice: 4,
  /** The register slot `code`, or `code + a` when the interpreter finds the number at run time. */
  register: 5,
  /** The condition field `a`: its bit `b`, or all four bits. */
  condition: 6,
  /** The address of the instruction. */
  pc: 7,
  /** A load by opcode `code` of `low` bytes from guest memory at `a`. */
  load: 8,
} as const;

/** One class for every kind of node, so that code which walks trees sees one object shape. */
export class Value<T extends ValueType = ValueType> {
  readonly kind: number;
  readonly type: T;
  readonly code: number;
  readonly a: Value | undefined;
  readonly b: Value | undefined;
  readonly c: Value | undefined;
  /** A constant's bits, as two signed words. */
  low = -1;
  high = 0;
  /** The sixteen bytes of a vector constant or a shuffle. */
  bytes: readonly number[] | undefined = undefined;
  /** How many nodes and statements refer to this one. A shared node is computed once. */
  uses = 0;
  /** Whether a statement of its own computes it, ahead of its uses. */
  pinned = false;
  /** While code is being written, the local that already holds it. */
  heldIn = -1;

  constructor(kind: number, type: T, code: number, a?: Value, b?: Value, c?: Value) {
    this.kind = kind;
    this.type = type;
    this.code = code;
    this.a = a;
    this.b = b;
    this.c = c;
    if (a) a.uses++;
    if (b) b.uses++;
    if (c) c.uses++;
  }
}

export type I32 = Value<"i32">;
export type I64 = Value<"i64">;
export type F32 = Value<"f32">;
export type F64 = Value<"f64">;
export type V128 = Value<"v128">;

/** Operators take literals wherever they take scalar values. */
export type Input<T extends ValueType> = T extends "v128"
  ? V128
  : Value<T> | number | (T extends "i64" ? bigint : never);

const scratch = new DataView(new ArrayBuffer(8));

export function constantOfBits<T extends ValueType>(type: T, low: number, high: number): Value<T> {
  const value = new Value(Kind.constant, type, 0);
  value.low = low | 0;
  value.high = high | 0;
  return value;
}

export function constant<T extends ValueType>(type: T, literal: number | bigint): Value<T> {
  if (typeof literal === "bigint") scratch.setBigInt64(0, literal);
  else if (type === "f64") scratch.setFloat64(0, literal);
  else if (type === "f32") scratch.setFloat32(4, literal);
  else return constantOfBits(type, literal, type === "i64" ? Math.floor(literal / 2 ** 32) : literal >> 31);
  return constantOfBits(type, scratch.getInt32(4), type === "f32" ? 0 : scratch.getInt32(0));
}

export function coerce<T extends ValueType>(type: T, input: Value | number | bigint): Value<T> {
  return typeof input === "object" ? (input as Value<T>) : constant(type, input);
}

export function isConstant(value: Value): boolean {
  return value.kind === Kind.constant;
}

/** The signed value of an integer constant. */
export function bigintOf(value: Value): bigint {
  scratch.setInt32(0, value.high);
  scratch.setInt32(4, value.low);
  return scratch.getBigInt64(0);
}

const SELECT = 0x1b;

/** `yes` if the condition is not zero, else `no`. Both are computed, and there is no branch. */
export function select<T extends ValueType>(condition: I32, yes: Value<T>, no: Value<T> | Input<T>): Value<T> {
  const other = coerce(yes.type, no);
  if (isConstant(condition)) return condition.low === 0 ? other : yes;
  return new Value(Kind.operator, yes.type, SELECT, yes, other, condition);
}

/** Like `select`, but a branch computes only the chosen side. */
export function choose<T extends ValueType>(condition: I32, yes: Value<T>, no: Value<T> | Input<T>): Value<T> {
  const other = coerce(yes.type, no);
  if (isConstant(condition)) return condition.low === 0 ? other : yes;
  return new Value(Kind.choice, yes.type, 0, condition, yes, other);
}
