import type { Image } from "@pase/kernel";
import type { Member, SourceType } from "@pase/xcoff";
import { hex } from "../../trace/ile-values.ts";
import { Traps } from "../control/traps.ts";
import { Mistake } from "../mistake.ts";

/** What an expression stands for. Its bytes are read only when they are needed, and then may turn out not to be there. */
export interface Value {
  readonly type: SourceType;
  readonly address?: bigint;
  read(): Uint8Array;
  write?(bytes: Uint8Array): void;
}

/** Integers and addresses are bigints, and floating-point values are numbers. */
export type Scalar = bigint | number;

const integerType = (name: string, size: number, isSigned: boolean): SourceType => ({
  kind: "integer",
  name,
  size,
  isSigned,
});

export const INT = integerType("int", 4, true);
export const LONG_LONG = integerType("long long", 8, true);
export const CHAR: SourceType = { kind: "character", name: "char", size: 1, isSigned: false };
export const DOUBLE: SourceType = { kind: "float", name: "double", size: 8 };
export const unsignedType = (size: number): SourceType => integerType("unsigned", size, false);

/** Nothing that is read whole is larger. A damaged type may claim any size. */
const LARGEST_READ = 2 ** 20;
const LARGEST_SCALAR = 16;

/** The type that C's keywords spell, such as "unsigned long". */
export function basicType(words: readonly string[], pointerSize: number): SourceType {
  const name = words.join(" ");
  const longs = words.filter((word) => word === "long").length;
  if (words.includes("void")) return { kind: "void", name, size: 0 };
  if (words.includes("float") || words.includes("double"))
    return { ...DOUBLE, name, size: words.includes("float") ? 4 : 8 };
  if (words.includes("char")) return { kind: "character", name, size: 1, isSigned: words.includes("signed") };
  const size = words.includes("short") ? 2 : [4, pointerSize][longs];
  return integerType(name, size ?? 8, !words.includes("unsigned"));
}

export const isSigned = (type: SourceType): boolean => "isSigned" in type && type.isSigned;

export const fromBytes = (bytes: Uint8Array): bigint => bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);

export const toBytes = (value: bigint, size: number): Uint8Array =>
  Uint8Array.from({ length: Math.min(size, LARGEST_SCALAR) }, (_, index) =>
    Number((value >> BigInt(8 * (size - 1 - index))) & 0xffn),
  );

export function encode(type: SourceType, scalar: Scalar): Uint8Array {
  if (type.kind === "array" || type.kind === "structure" || type.kind === "complex" || type.size > LARGEST_SCALAR)
    throw new Mistake(`A number cannot become a ${type.name}.`);
  if (type.kind !== "float") {
    const integer = typeof scalar === "bigint" ? scalar : BigInt(Number.isFinite(scalar) ? Math.trunc(scalar) : 0);
    return toBytes(integer, type.size);
  }
  const bytes = Buffer.alloc(Math.max(type.size, 8));
  if (type.size === 4) bytes.writeFloatBE(Number(scalar));
  else bytes.writeDoubleBE(Number(scalar));
  return bytes.subarray(0, type.size);
}

export function constant(type: SourceType, scalar: Scalar): Value {
  const bytes = encode(type, scalar);
  return { type, read: () => bytes };
}

/** An array or a function counts as its address, as in C. */
export function scalarOf(value: Value): Scalar {
  const { type, address } = value;
  if ((type.kind === "array" || type.kind === "function") && address !== undefined) return address;
  const isAggregate = ["array", "structure", "complex", "void", "function"].includes(type.kind);
  if (isAggregate || type.size === 0 || type.size > LARGEST_SCALAR)
    throw new Mistake(`A ${type.name} is not a number.`);
  const bytes = Buffer.alloc(LARGEST_SCALAR);
  bytes.set(value.read().subarray(0, type.size));
  if (type.kind === "float")
    return type.size === 4 ? bytes.readFloatBE() : bytes.readDoubleBE() + (bytes.readDoubleBE(8) || -0);
  const unsigned = fromBytes(bytes.subarray(0, type.size));
  return isSigned(type) ? BigInt.asIntN(8 * type.size, unsigned) : unsigned;
}

export function integerOf(value: Value): bigint {
  const scalar = scalarOf(value);
  if (typeof scalar === "number") throw new Mistake(`A ${value.type.name} is not an integer.`);
  return scalar;
}

export function readMemory(image: Image, address: bigint, length: number): Uint8Array | undefined {
  return length > LARGEST_READ ? undefined : Traps.of(image).read(image.memory.addressOf(address), length);
}

export function inMemory(image: Image, type: SourceType, at: bigint): Value {
  const { memory, bits } = image;
  const address = BigInt.asUintN(bits, at);
  return {
    type,
    address,
    read() {
      const bytes = readMemory(image, address, type.size);
      if (bytes === undefined) throw new Mistake(`Cannot read ${hex(address)}.`);
      return bytes;
    },
    write(bytes) {
      if (!memory.isAccessible(memory.addressOf(address), bytes.length, true))
        throw new Mistake(`Cannot write ${hex(address)}.`);
      memory.write(memory.addressOf(address), bytes);
    },
  };
}

/** The part of a structure or an array that lies at an offset. */
export function partOf(image: Image, whole: Value, type: SourceType, offset: bigint): Value {
  if (whole.address !== undefined) return inMemory(image, type, whole.address + offset);
  return { type, read: () => whole.read().subarray(Number(offset), Number(offset) + type.size) };
}

export function memberOf(image: Image, whole: Value, { type, offset, bits }: Member): Value {
  if (bits === undefined) return partOf(image, whole, type, BigInt(offset));
  const size = Math.ceil((bits.first + bits.count) / 8);
  const storage = partOf(image, whole, unsignedType(size), BigInt(offset));
  const shift = BigInt(8 * size - bits.first - bits.count);
  const mask = ((1n << BigInt(bits.count)) - 1n) << shift;
  const extend = isSigned(type) ? BigInt.asIntN : BigInt.asUintN;
  const { write } = storage;
  return {
    type,
    read: () => encode(type, extend(bits.count, fromBytes(storage.read()) >> shift)),
    write:
      write &&
      ((bytes) => write(toBytes((fromBytes(storage.read()) & ~mask) | ((fromBytes(bytes) << shift) & mask), size))),
  };
}
