/** Turns the values of libc's declarations into those that users see, and back. */
import { decodeText, encodeText } from "@pase/ccsid";
import { MemoryFault } from "@pase/emulator";
import { byteString, bytesOf, type GuestThread, isErrno } from "@pase/kernel";
import {
  char,
  constCharPointer,
  cVoid,
  type CType as Declared,
  double,
  exactLongLong,
  exactUlongLong,
  float,
  heapOf,
  int,
  long,
  type Signature,
  setsErrno,
  short,
  signedChar,
  size_t,
  uchar,
  uint,
  ulong,
  ushort,
  type VaList,
  voidPointer,
} from "@pase/libc";
import { BYTES, COUNT, check, checkOptions, isA, isBytes, oneOf, rule, TEXT } from "../checks.ts";
import type { Address, CInput, CSignature, CType, CValue, GuestMemory, VariableArguments } from "./types.ts";

const TYPES: Readonly<Record<CType, Declared>> = {
  char,
  "signed char": signedChar,
  "unsigned char": uchar,
  short,
  "unsigned short": ushort,
  int,
  "unsigned int": uint,
  long,
  "unsigned long": ulong,
  "long long": exactLongLong,
  "unsigned long long": exactUlongLong,
  size_t,
  float,
  double,
  string: constCharPointer,
  pointer: voidPointer,
};

const TYPE_NAME = oneOf(Object.keys(TYPES));
const RESULT_NAME = oneOf([...Object.keys(TYPES), "void"]);
const TYPE_LIST = rule('an array such as ["int", "string"]', Array.isArray);

function typeNamed(name: CType, what = "the type"): Declared {
  check(what, name, TYPE_NAME);
  return TYPES[name];
}

export function declare(name: string, signature: CSignature): Signature {
  const where = `the signature of ${name}`;
  checkOptions(where, signature, { parameters: TYPE_LIST, result: RESULT_NAME });
  check(`${where}: parameters`, signature.parameters, TYPE_LIST);
  check(`${where}: result`, signature.result, RESULT_NAME);
  const parameters = signature.parameters.map((type, index) => [
    `argument${index + 1}`,
    typeNamed(type, `${where}: parameter ${index + 1}`),
  ]);
  const result = signature.result === "void" ? cVoid : TYPES[signature.result];
  return {
    parameters: Object.fromEntries(parameters),
    result: result.failure === undefined ? result : setsErrno(result),
  };
}

/** How users see a type. One that is `other`, such as a struct passed by value, reaches them as libc reads it. */
export type Form = "integer" | "bigint" | "float" | "address" | "text" | "texts" | "varargs" | "void" | "other";

export function formOf(type: Declared): Form {
  const spelling = type.declare("", 64);
  if (type.passing === "none") return "void";
  if (type.passing === "variadic" || spelling === "__builtin_va_list") return "varargs";
  if (spelling === "const char *") return "text";
  if (type.role === "string") return spelling.includes("wchar_t") ? "other" : "texts";
  if (type.role === "float") return type.floatRegisters === undefined ? "float" : "other";
  if (typeof type.failure === "bigint") return "bigint";
  if (type.role === "pointer" || type.role === "callback") return "address";
  return type.role === "aggregate" ? "other" : "integer";
}

const WHOLE = rule("an integer", (value) => typeof value === "bigint" || Number.isInteger(value));
const REAL = rule("a number", (value) => typeof value === "bigint" || typeof value === "number");
const ADDRESS = rule("an address", COUNT.accepts);
const POINTER = rule(
  "an address, null, a string, a Uint8Array or a DataView",
  (value) => value === null || typeof value === "string" || COUNT.accepts(value) || viewedBytes(value) !== undefined,
);
const TEXTS = rule("an array of strings", (value) => Array.isArray(value) && value.every(TEXT.accepts));

/** Arrays of wider elements are refused, since their bytes are in the host's order. */
export function viewedBytes(value: unknown): Uint8Array | undefined {
  if (!isBytes(value) && !isA("DataView", value)) return undefined;
  const { buffer, byteOffset, byteLength } = value as ArrayBufferView;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export class ProcessMemory implements GuestMemory {
  readonly bits: 32 | 64;
  readonly #thread: GuestThread;
  readonly #ccsid: number;

  constructor(thread: GuestThread, ccsid: number) {
    this.bits = thread.bits;
    this.#thread = thread;
    this.#ccsid = ccsid;
  }

  read<T extends CType>(address: Address, name: T): CValue<T> {
    const type = typeNamed(name);
    return this.#at(address, ({ memory }) => this.toUser(type, type.load(memory, address))) as CValue<T>;
  }

  write<T extends CType>(address: Address, name: T, value: CInput<T>): void {
    const type = typeNamed(name);
    this.#at(address, ({ memory }) => type.store(memory, address, this.toGuest(type, value, "the value")));
  }

  readBytes(address: Address, length: number): Uint8Array {
    check("the length", length, COUNT);
    return this.#at(address, ({ memory }) => memory.read(address, length));
  }

  writeBytes(address: Address, bytes: Uint8Array): void {
    check("the bytes", bytes, BYTES);
    this.#at(address, ({ memory }) => memory.write(address, bytes));
  }

  readString(address: Address, length?: number): string {
    const bytes =
      length === undefined
        ? this.#at(address, ({ memory }) => memory.cString(address))
        : this.readBytes(address, length);
    return decodeText(bytes, this.#ccsid);
  }

  writeString(address: Address, text: string): void {
    check("the text", text, TEXT);
    this.writeBytes(address, encodeText(`${text}\0`, this.#ccsid));
  }

  allocate(size: number): Address {
    check("the size", size, COUNT);
    return this.#at(0, ({ image }) => heapOf(image).allocateZeroed(size));
  }

  free(address: Address): void {
    if (address !== 0) this.#at(address, ({ image }) => heapOf(image).free(address));
  }

  toUser(type: Declared, value: unknown): unknown {
    const decode = (text: string): string => decodeText(bytesOf(text), this.#ccsid);
    switch (formOf(type)) {
      case "text":
        return typeof value === "string" ? decode(value) : this.#textAt(value as Address | undefined);
      case "texts":
        return (value as string[]).map(decode);
      case "varargs":
        return this.#variableArguments(value as VaList);
      case "void":
        return undefined;
      default:
        return value;
    }
  }

  /** A value for `type` to store, or to put in a register. Text and bytes are copied to the heap. */
  toGuest(type: Declared, value: unknown, what: string): unknown {
    const form = formOf(type);
    if (form === "void") return undefined;
    if (form === "other") return value;
    if (form === "integer" || form === "bigint" || form === "float") {
      check(what, value, form === "float" ? REAL : WHOLE);
      return form === "bigint" ? BigInt(value as number) : Number(value);
    }
    check(what, value, POINTER);
    const bytes = typeof value === "string" ? encodeText(`${value}\0`, this.#ccsid) : viewedBytes(value);
    if (bytes === undefined) return value ?? 0;
    const copy = this.allocate(bytes.length);
    this.writeBytes(copy, bytes);
    return copy;
  }

  /** A value for the body of a function, which takes some of its strings already read. */
  toArgument(type: Declared, value: unknown, what: string): unknown {
    const encode = (text: string): string => byteString(encodeText(text, this.#ccsid));
    const form = formOf(type);
    if (form === "varargs") throw new TypeError(`${what} is a list of variable arguments, which cannot be replaced`);
    if (form === "texts") {
      check(what, value, TEXTS);
      return (value as string[]).map(encode);
    }
    if (form !== "text" || type.role !== "string") return this.toGuest(type, value, what);
    check(what, value, TEXT);
    return encode(value as string);
  }

  /** A pointer that cannot be read is for the function to fail on, not for the hook. */
  #textAt(address: Address | undefined): string | null {
    try {
      return address ? decodeText(this.#thread.memory.cString(address), this.#ccsid) : null;
    } catch (error) {
      if (error instanceof MemoryFault) return null;
      throw error;
    }
  }

  #variableArguments(original: VaList): VariableArguments {
    const list = original.copy();
    return {
      next: <T extends CType>(name: T) => {
        const type = typeNamed(name);
        return this.#at(0, () => this.toUser(type, list.next(type))) as CValue<T>;
      },
    };
  }

  /** The memory of a process that has ended passes to another, perhaps of another machine. */
  #at<T>(address: Address, work: (thread: GuestThread) => T): T {
    const { process, image } = this.#thread;
    if (!process.isAlive || process.image !== image) throw new Error("the program whose memory this was has ended");
    check("the address", address, ADDRESS);
    try {
      return work(this.#thread);
    } catch (error) {
      if (isErrno(error)) throw new RangeError(error.message);
      if (!(error instanceof MemoryFault)) throw error;
      throw new RangeError(`${process.name} cannot ${error.write ? "write" : "read"} 0x${error.address.toString(16)}`);
    }
  }
}
