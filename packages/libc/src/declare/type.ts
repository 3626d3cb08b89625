import type { Address, Cpu, Memory } from "@pase/emulator";

export type Bits = 32 | 64;

/** A value that may differ between 32- and 64-bit programs. */
export type PerWidth<T> = T | { readonly 32: T; readonly 64: T };

export function atWidth<T extends number | bigint | string>(value: PerWidth<T>, bits: Bits): T {
  return typeof value === "object" ? value[bits] : value;
}

/** Where the AIX calling convention puts a value of a type. */
export type Passing = "general" | "float" | "aggregate" | "variadic" | "none";

/** What a type is for, to tools that make up values: the bad-pointer test, and hooks. */
export type Role = "integer" | "length" | "float" | "pointer" | "string" | "callback" | "opaque" | "aggregate" | "none";

/** A type's C name and the text that defines it, for the headers. */
export interface Definition {
  /** `pid_t`, or `struct stat`. */
  readonly name: string;
  text(bits: Bits): string;
  /** The types that `text` names. */
  readonly uses: readonly CType[];
}

/** How values of one type sit in memory and in registers. `In` is what is read, and `Out` what may be written. */
export interface Representation<In, Out = In> {
  readonly passing: Passing;
  size(bits: Bits): number;
  alignment(bits: Bits): number;
  load(memory: Memory, address: Address): In;
  store(memory: Memory, address: Address, value: Out): void;
  /** Reads from register `n`, and from the next when the value needs two. */
  fromRegister(cpu: Cpu, n: number, memory: Memory): In;
  toRegister(cpu: Cpu, n: number, value: Out, memory: Memory): void;
}

/** A C type: its spelling, its representation in both widths, and its look in a trace. */
export interface CType<In = unknown, Out = In> extends Representation<In, Out> {
  readonly role: Role;
  /** The C declaration of `name` with this type; with an empty name, the type's own spelling. */
  declare(name: string, bits: Bits): string;
  /** Present when the type has a name of its own, which a header must define. */
  readonly definition?: Definition;
  /** The types that `declare` names, when it has no definition. */
  readonly uses?: readonly CType[];
  /** What a pointer points to. */
  readonly target?: CType;
  /** How many elements an array has. */
  readonly length?: PerWidth<number>;
  /** A prototype writes `...` for this parameter and those after it. */
  readonly variadic?: boolean;
  /** How many floating-point registers a value takes, when that is not one. */
  readonly floatRegisters?: number;
  /** Power alignment: within a struct, a `double` that is not first aligns to 4 only. */
  readonly laterAlignment?: number;
  /** What a function returns with errno, unless it says otherwise: -1 or NULL. */
  readonly failure?: Out;
  /** `siblings` holds the other arguments of the call, and its `result` once there is one. */
  show(value: In, memory: Memory, siblings?: Readonly<Record<string, unknown>>): string;
}

export type ValueOf<T> = T extends { load(memory: Memory, address: Address): infer In } ? In : never;
export type StoredAs<T> = T extends { store(memory: Memory, address: Address, value: infer Out): void } ? Out : never;

/** Named parameters or struct members, in order. */
export type Fields = Readonly<Record<string, CType>>;
export type Values<F> = { -readonly [K in keyof F]: ValueOf<F[K]> };
export type StoredValues<F> = { [K in keyof F]: StoredAs<F[K]> };

export function spelled(spelling: string): (name: string) => string {
  return (name) => (name === "" ? spelling : `${spelling} ${name}`);
}

/** `typedef base name;`. Give two bases when the widths differ: `cTypedef("ino_t", byWidth(uint, ulong))`. */
export function cTypedef<T extends CType>(name: string, base: T): T {
  const text = (bits: Bits): string => `typedef ${base.declare(name, bits)};`;
  return { ...base, declare: spelled(name), definition: { name, text, uses: [base] } };
}

/** One type in 32-bit programs and another in 64-bit ones. */
export function byWidth<In, Out>(narrow: CType<In, Out>, wide: CType<In, Out>): CType<In, Out> {
  const at = (bits: Bits): CType<In, Out> => (bits === 32 ? narrow : wide);
  return {
    passing: wide.passing,
    role: wide.role,
    failure: wide.failure,
    uses: [narrow, wide],
    declare: (name, bits) => at(bits).declare(name, bits),
    size: (bits) => at(bits).size(bits),
    alignment: (bits) => at(bits).alignment(bits),
    load: (memory, address) => at(memory.bits).load(memory, address),
    store: (memory, address, value) => at(memory.bits).store(memory, address, value),
    fromRegister: (cpu, n, memory) => at(memory.bits).fromRegister(cpu, n, memory),
    toRegister: (cpu, n, value, memory) => at(memory.bits).toRegister(cpu, n, value, memory),
    show: (value, memory, siblings) => at(memory.bits).show(value, memory, siblings),
  };
}

/** The same type, decoded further as it is read: `decoded(constCharPointer, readPath, showPath)`. */
export function decoded<Raw, Out, In>(
  base: CType<Raw, Out>,
  decode: (raw: Raw, memory: Memory) => In,
  show: (value: In, memory: Memory) => string,
): CType<In, Out> {
  return {
    ...base,
    load: (memory, address) => decode(base.load(memory, address), memory),
    fromRegister: (cpu, n, memory) => decode(base.fromRegister(cpu, n, memory), memory),
    show,
  };
}

/** The same type, with another look in a trace. */
export function shownAs<In, Out>(base: CType<In, Out>, show: CType<In, Out>["show"]): CType<In, Out> {
  return { ...base, show };
}

/** An integer or pointer that the prototype hides in `...`, such as the mode of `open`. */
export function optional<T extends CType>(base: T): T {
  return { ...base, variadic: true };
}
