/** C as the library's users see it: types by name, and a process's memory. */

/** A place in a guest's memory, and 0 for NULL. Offsets may be added. It is not always the number that C would print. */
export type Address = number;

/** Bytes are copied into the guest's heap. */
export type PointerInput = Address | Uint8Array | DataView | null;

type NumberType =
  | "char"
  | "signed char"
  | "unsigned char"
  | "short"
  | "unsigned short"
  | "int"
  | "unsigned int"
  | "long"
  | "unsigned long"
  | "size_t"
  | "float"
  | "double";
type BigintType = "long long" | "unsigned long long";

/** `string` is `const char *`, and `pointer` any other pointer. */
export type CType = NumberType | BigintType | "string" | "pointer";

/** A value of a C type, as it is read. */
export type CValue<T> = T extends BigintType
  ? bigint
  : T extends "string"
    ? string | null
    : T extends "void"
      ? undefined
      : number;

/** What may be given for a C type. */
export type CInput<T> = T extends "string" | "pointer"
  ? string | PointerInput
  : T extends "void"
    ? // biome-ignore lint/suspicious/noConfusingVoidType: a hook on such a function needs no return statement
      void
    : number | bigint;

export interface CSignature {
  readonly parameters: readonly CType[];
  readonly result: CType | "void";
}

/** The `...` of a call, or its `va_list`. */
export interface VariableArguments {
  /** C's `va_arg`. A `float` has been passed as a `double`. */
  next<T extends CType>(type: T): CValue<T>;
}

/** The memory of a process, for as long as that lives. Text is in the PASE CCSID, and numbers are big-endian. */
export interface GuestMemory {
  readonly bits: 32 | 64;
  read<T extends CType>(address: Address, type: T): CValue<T>;
  write<T extends CType>(address: Address, type: T, value: CInput<T>): void;
  readBytes(address: Address, length: number): Uint8Array;
  writeBytes(address: Address, bytes: Uint8Array): void;
  /** The text at `address`: `length` bytes of it, or by default all up to a NUL. */
  readString(address: Address, length?: number): string;
  /** Stores the text and a NUL. */
  writeString(address: Address, text: string): void;
  /** C's `calloc`. */
  allocate(size: number): Address;
  free(address: Address): void;
}
