import type { Intrinsic } from "@pase/emulator";
import type { GuestThread, Task } from "@pase/kernel";
import type { Result } from "./results.ts";
import type { Shortcut } from "./shortcut.ts";
import type { Bits, CType, Fields, StoredAs, Values } from "./type.ts";

export interface FunctionOptions {
  /** What the function leaves out or does otherwise than AIX. It is then "partial" on the compatibility page. */
  readonly partial?: string;
  /** A remark for the compatibility page on a function that is complete, such as a choice that the project made. */
  readonly note?: string;
  /** Its header, when that is not its file's. `null` for a name that only compilers and linkers use. */
  readonly header?: string | null;
  /** GCC attributes for its prototype, such as `returns_twice`. */
  readonly attributes?: string;
  /** A routine of the emulator that does the same inside WebAssembly. The body is its fallback. */
  readonly intrinsic?: Intrinsic;
  readonly shortcut?: Shortcut;
  /** It reads or clears FPSCR's sticky flags, so a process that imports it must keep them. */
  readonly readsFloatStatus?: boolean;
}

export type Arguments = Record<string, unknown>;

/** Gives the result, or a task when it has to block or call the guest. It may choose afresh on each call. */
export type Body<A = Arguments, R = unknown> = (thread: GuestThread, args: A) => R | Task<R>;

export interface Signature {
  readonly parameters: Fields;
  readonly result: Result;
}

export interface CFunction<P extends Fields = Fields, R = unknown> extends Signature {
  readonly kind: "function";
  readonly parameters: P;
  readonly options: FunctionOptions;
  body(thread: GuestThread, args: Values<P>): R | Task<R>;
}

const NO_OPTIONS: FunctionOptions = {};

/** Declares a C function. Its name is the one that its file exports it by; export it twice for an alias. */
export function cFunction<P extends Fields, R extends CType>(
  parameters: P,
  result: R,
  body: Body<Values<P>, StoredAs<R>>,
  options: FunctionOptions = NO_OPTIONS,
): CFunction<P, StoredAs<R>> {
  return { kind: "function", parameters, result, body, options };
}

/** A function that AIX has and real PASE does not. Calling it ends as it does there: MCH3204, then SIGILL. */
export interface AbsentFunction {
  readonly kind: "absent";
  readonly note?: string;
}

export function absentFromPase(note?: string): AbsentFunction {
  return { kind: "absent", note };
}

export function isTask<T>(value: T | Task<T>): value is Task<T> {
  return typeof value === "object" && value !== null && typeof (value as Task<T>).throw === "function";
}

/** For a body that uses another's result: `yield* settled(fputs.body(thread, args))`. */
export function* settled<T>(outcome: T | Task<T>): Task<T> {
  return isTask(outcome) ? yield* outcome : outcome;
}

/** `int name(const char *, int)`. Parameters have no names, which a program's macros could spoil. */
export function declarator(name: string, { parameters, result }: Signature, bits: Bits): string {
  const types = Object.values(parameters);
  const dots = types.findIndex((type) => type.variadic);
  const listed = (dots < 0 ? types : types.slice(0, dots)).map((type) => type.declare("", bits));
  return result.declare(`${name}(${[...listed, ...(dots < 0 ? [] : ["..."])].join(", ") || "void"})`, bits);
}

export function prototypeOf(name: string, declaration: CFunction, bits: Bits): string {
  const { attributes } = declaration.options;
  return `${attributes ? `__attribute__((${attributes})) ` : ""}${declarator(name, declaration, bits)};`;
}
