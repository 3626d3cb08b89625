import type { Procedure } from "../calls/declarations.ts";
import { machineException } from "../messages/escape.ts";
import { type Pointer, type ProcedurePointer, SpacePointer, usePointer } from "../storage/pointers.ts";
import { POINTER_SIZE } from "../storage/tags.ts";
import type { Descriptor } from "./descriptors.ts";

/** What a type needs to know beyond the address of a value. */
export interface Encoding {
  readonly ccsid: number;
  /** The size of this value, for a type whose size is not fixed. */
  readonly length?: number;
  /** The caller's operational descriptor, for a `described` type. */
  readonly descriptor?: Descriptor;
}

/** How a JavaScript value lies in storage. It is read as a `Value`, and may be written from any `Source`. */
export interface DataType<Value = unknown, Source = Value> {
  /** As a declaration would spell it: `packed(7,2)`. */
  readonly name: string;
  /** In bytes. For a type with `measure`, the room that a caller gives an output by default. */
  readonly size: number;
  /** The boundary that it must lie on: set for pointers, and for what holds them. */
  readonly boundary?: number;
  readonly isPointer?: boolean;
  /** The parameter that holds the size. */
  readonly sizeFrom?: string;
  /** Whether the size and form come from an operational descriptor. */
  readonly described?: boolean;
  /** What a caller passes as the descriptor of a value of `size` bytes. */
  describe?(size: number): Descriptor;
  /** The size of one value, when that is not fixed. */
  measure?(value: Source, ccsid: number): number;
  /** Gives new storage its empty value, when that is not all zero bytes. */
  clear?(at: SpacePointer, encoding: Encoding): void;
  read(at: SpacePointer, encoding: Encoding): Value;
  write(at: SpacePointer, value: Source, encoding: Encoding): void;
}

export type ValueOf<Type> = Type extends DataType<infer Value, never> ? Value : never;
export type SourceOf<Type> = Type extends DataType<unknown, infer Source> ? Source : never;

/** Checks a value that untyped JavaScript may have supplied. */
export function expectValue(holds: boolean, type: string, value: unknown): asserts holds {
  if (holds) return;
  const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new TypeError(`${type} cannot hold ${shown}`);
}

const viewAt = (at: SpacePointer, size: number): DataView => {
  const bytes = at.read(size);
  return new DataView(bytes.buffer, bytes.byteOffset);
};

function storeAt(at: SpacePointer, size: number, fill: (view: DataView) => void): void {
  const bytes = new Uint8Array(size);
  fill(new DataView(bytes.buffer));
  at.write(bytes);
}

function integer(size: 1 | 2 | 4, signed: boolean): DataType<number> {
  const name = `${signed ? "int" : "uint"}${size}`;
  const unused = 32 - 8 * size;
  const wrap = (value: number): number => (signed ? (value << unused) >> unused : (value << unused) >>> unused);
  return {
    name,
    size,
    read: (at) => wrap(at.space.readUnsigned(at.offset, size)),
    write(at, value) {
      expectValue(Number.isInteger(value), name, value);
      if (wrap(value) !== value) throw machineException("MCH1210", value, name);
      at.space.writeInteger(at.offset, size, value);
    },
  };
}

function longInteger(name: string, wrap: (bits: number, value: bigint) => bigint): DataType<bigint, bigint | number> {
  return {
    name,
    size: 8,
    read: (at) => wrap(64, viewAt(at, 8).getBigUint64(0)),
    write(at, value) {
      expectValue(typeof value === "bigint" || Number.isInteger(value), name, value);
      if (wrap(64, BigInt(value)) !== BigInt(value)) throw machineException("MCH1210", value, name);
      storeAt(at, 8, (view) => view.setBigUint64(0, BigInt(value)));
    },
  };
}

function float(size: 4 | 8): DataType<number> {
  const name = `float${size}`;
  return {
    name,
    size,
    read: (at) => (size === 4 ? viewAt(at, 4).getFloat32(0) : viewAt(at, 8).getFloat64(0)),
    write(at, value) {
      expectValue(typeof value === "number", name, value);
      storeAt(at, size, (view) => (size === 4 ? view.setFloat32(0, value) : view.setFloat64(0, value)));
    },
  };
}

// As in IBM's manuals, the number in a name counts bytes.
export const int1 = integer(1, true);
export const int2 = integer(2, true);
export const int4 = integer(4, true);
export const int8 = longInteger("int8", BigInt.asIntN);
export const uint1 = integer(1, false);
export const uint2 = integer(2, false);
export const uint4 = integer(4, false);
export const uint8 = longInteger("uint8", BigInt.asUintN);
export const float4 = float(4);
export const float8 = float(8);

/** The size of a type: a number of bytes, or the name of the parameter that holds it. */
export type Size = number | string;

/** Room for an output of unknown size. */
export const DEFAULT_ROOM = 256;

export const sizing = (size: Size): Pick<DataType, "size" | "sizeFrom"> =>
  typeof size === "number" ? { size } : { size: DEFAULT_ROOM, sizeFrom: size };

/** Bytes that are never converted. A short value leaves the rest as it was, and a long one is cut. */
export function bytes(size: Size): DataType<Uint8Array> {
  const name = `bytes(${size})`;
  return {
    name,
    ...sizing(size),
    measure: typeof size === "number" ? undefined : (value) => value.length,
    read: (at, { length }) => at.read(length ?? Number(size)),
    write(at, value, { length }) {
      expectValue(value instanceof Uint8Array, name, value);
      at.write(value.subarray(0, length ?? Number(size)));
    },
  };
}

/** A pointer of any kind. */
export const openPointer: DataType<Pointer | null> = {
  name: "openPointer",
  size: POINTER_SIZE,
  boundary: POINTER_SIZE,
  isPointer: true,
  read: (at) => at.readPointer(),
  write(at, value) {
    expectValue(value === null || typeof value?.address === "bigint", "a pointer", value);
    at.writePointer(value);
  },
};

export const pointer: DataType<SpacePointer | null> = {
  ...openPointer,
  name: "pointer",
  read(at) {
    const value = at.readPointer();
    return value === null || value instanceof SpacePointer ? value : usePointer(value, "space");
  },
};

/** The address of a procedure that is in no program. */
const UNBOUND_PROCEDURE = 0xffff_ffff_ff00_0000n;

/** A pointer to a procedure that is in no program, such as a handler written where it is registered. */
export const pointerTo = (procedure: Procedure, name = "*N"): ProcedurePointer => ({
  kind: "procedure",
  address: UNBOUND_PROCEDURE,
  name,
  procedure,
});

/** Reads as whatever pointer is there, for the callee to check. A declared procedure may be written directly. */
export const procedurePointer: DataType<Pointer | null, Pointer | Procedure | null> = {
  ...openPointer,
  name: "procedurePointer",
  write: (at, value, encoding) => openPointer.write(at, value && "body" in value ? pointerTo(value) : value, encoding),
};

/** Storage whose layout the callee works out itself. A JavaScript caller passes a pointer, or bytes to be used in place. */
export const storage: DataType<SpacePointer, SpacePointer | Uint8Array> = {
  name: "storage",
  size: DEFAULT_ROOM,
  read: (at) => at,
  write: (at, value) => {
    expectValue(value instanceof Uint8Array, "storage", value);
    at.write(value);
  },
};
