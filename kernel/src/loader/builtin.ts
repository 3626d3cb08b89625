import { type Address, hostCallInstruction, type Intrinsic } from "@pase/emulator";
import { LOW_MEMORY_SIZE, PAGE_SIZE } from "../memory/layout.ts";
import { alignUp } from "../process/convention.ts";
import type { GuestThread } from "../process/guest-thread.ts";
import type { Image } from "../process/image.ts";
import type { Task } from "../scheduler/task.ts";

/**
 * Reads its arguments from the thread's registers, and leaves its result there. It returns a task if it may block or
 * call the guest. It may throw `MemoryFault` or `FatalError`.
 */
export type HostFunction = (thread: GuestThread) => Task<void> | undefined;

/** `call` is read afresh each time, so a function may put a faster one in its own place. */
export interface HostRoutine {
  kind: "function";
  call: HostFunction;
  /** The emulator's routine that does the same, and falls back on `call`. */
  intrinsic?: Intrinsic;
  /** Instructions to run first, in which each word of 0 falls back on `call`, and the TOC pointer that they need. */
  shortcut?: { readonly words: readonly number[]; toc?(image: Image): Address };
  /** An image that has it must keep FPSCR's sticky flags. */
  readsFloatStatus?: boolean;
}

export type BuiltinSymbol =
  | HostRoutine
  /** PowerPC instructions that need no TOC. */
  | { kind: "code"; words: readonly number[] }
  | { kind: "data"; size: number; initialize?(image: Image, address: Address): void };

/** The system's libraries. They share one name space, since programs disagree about which of them has what. */
export interface BuiltinLibraries {
  /** Whether a file name, such as "libc.a", is one of them. */
  provides(file: string): boolean;
  /** Whether few or none of such a file's functions are here, so that a copy that the user has is better. */
  lacks?(file: string): boolean;
  /** Loads whatever code `resolve` will need for these names. */
  prepare?(names: string[]): Promise<void> | undefined;
  resolve(name: string, bits: 32 | 64): BuiltinSymbol | undefined;
  /** What is bound in place of a function that `resolve` does not know. */
  missing(name: string, library: string): HostFunction;
  /** What is bound in place of an imported function, whoever supplies it. `original` is the address of its descriptor. */
  interpose?(name: string, original: Address, bits: 32 | 64): HostFunction | undefined;
}

type Routine = Exclude<BuiltinSymbol, { kind: "data" }>;

interface NamedCode {
  readonly name: string;
  readonly address: Address;
  readonly size: number;
}

/** A function of the built-in libraries, with the index of its routine and the address of its code. */
interface BoundFunction {
  readonly name: string;
  readonly index: number;
  readonly address: Address;
}

const WORD = 4;
const CHUNK_SIZE = 16 * PAGE_SIZE;
const BRANCH_ABSOLUTE = 0x4800_0002;
/** Millicode entries can be one instruction apart, so longer routines go here, where AIX has none. */
const MILLICODE_BODIES = 0x4000;

/** No library handles this call: stopping at it is how the kernel learns that a callback has returned. */
export const RETURN_CALL = 0;

function encode(words: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(words.length * WORD));
  for (const [index, word] of words.entries()) view.setUint32(index * WORD, word);
  return new Uint8Array(view.buffer);
}

/** Gives the built-in libraries' functions and variables their places in one image, each when it is first wanted. */
export class BuiltinBindings {
  /** By the index in their host-call instructions. */
  readonly routines: (HostRoutine | undefined)[];
  readonly #image: Image;
  readonly #addresses: Map<string, Address>;
  readonly #code: NamedCode[];
  readonly #bound: BoundFunction[];
  readonly #missingVariables: Map<bigint, string>;
  readonly #free: Record<"read" | "write", { next: Address; end: Address }>;
  #nextMillicodeBody: Address;
  #returnPoint: bigint | undefined;

  constructor(image: Image, parent?: BuiltinBindings) {
    this.#image = image;
    this.routines = parent ? [...parent.routines] : [undefined];
    this.#addresses = new Map(parent ? parent.#addresses : []);
    this.#code = parent ? [...parent.#code] : [];
    this.#bound = parent ? [...parent.#bound] : [];
    this.#missingVariables = new Map(parent ? parent.#missingVariables : []);
    this.#free = parent ? structuredClone(parent.#free) : { read: { next: 0, end: 0 }, write: { next: 0, end: 0 } };
    this.#nextMillicodeBody = parent ? parent.#nextMillicodeBody : MILLICODE_BODIES;
    this.#returnPoint = parent ? parent.#returnPoint : undefined;
  }

  /** Where guest code that the host has called returns to. */
  get returnPoint(): bigint {
    this.#returnPoint ??= this.#image.memory.valueOf(
      this.#placeCode("the library", [hostCallInstruction(RETURN_CALL)]),
    );
    return this.#returnPoint;
  }

  /** The address of a variable, or of a function's descriptor. */
  find(name: string): Address | undefined {
    const known = this.#addresses.get(name);
    if (known !== undefined) return known;
    const symbol = this.#resolve(name);
    if (symbol === undefined) return undefined;
    const address = symbol.kind === "data" ? this.allocate(symbol.size) : this.define(name, symbol);
    this.#addresses.set(name, address);
    if (symbol.kind === "function") this.#noteBound(name);
    if (symbol.kind === "data") symbol.initialize?.(this.#image, address);
    return address;
  }

  /** What an import is bound to, given the value that was found for it. */
  interposed(name: string, value: bigint): bigint {
    const { kernel, memory, bits } = this.#image;
    const call = value === 0n ? undefined : kernel.libraries.interpose?.(name, memory.addressOf(value), bits);
    if (call === undefined) return value;
    // All modules must agree on a function's address.
    const key = `${name} ${value}`;
    const descriptor = this.#addresses.get(key) ?? this.define(name, { kind: "function", call });
    this.#addresses.set(key, descriptor);
    return memory.valueOf(descriptor);
  }

  /** Resolves functions afresh, for libraries that have begun to intercept them while the program runs. */
  rebind(isChanged: (name: string) => boolean): void {
    for (const { name, index, address } of this.#bound.filter(({ name }) => isChanged(name))) {
      const routine = this.#resolve(name) as HostRoutine;
      const hadOwnCode = this.routines[index]?.shortcut ?? this.routines[index]?.intrinsic;
      this.routines[index] = routine;
      if (hadOwnCode && !routine.shortcut && !routine.intrinsic) {
        this.#image.memory.poke(address, encode([hostCallInstruction(index)]));
      }
    }
  }

  /** Makes a descriptor for a routine that no library exports. `name` is for backtraces. */
  define(name: string, routine: Routine): Address {
    const { memory } = this.#image;
    const code = memory.valueOf(this.#placeCode(name, this.#wordsOf(routine)));
    const toc = memory.valueOf((routine.kind === "function" && routine.shortcut?.toc?.(this.#image)) || 0);
    const descriptor = this.#take("read", 3 * memory.pointerSize);
    const halves = (value: bigint): number[] => [Number(value >> 32n), Number(BigInt.asUintN(32, value))];
    memory.poke(descriptor, encode([code, toc].flatMap((value) => halves(value).slice(memory.bits === 32 ? 1 : 0))));
    return descriptor;
  }

  /** Stands in for an import that the libraries lack, so that the program fails only if it uses it. */
  placeholder(name: string, library: string, isFunction: boolean): Address {
    const { kernel, memory, space } = this.#image;
    if (isFunction) return this.define(name, { kind: "function", call: kernel.libraries.missing(name, library) });
    const page = space.reserve(PAGE_SIZE, "none", "libraryData");
    this.#missingVariables.set(memory.valueOf(page), `${name} (${library})`);
    return page;
  }

  missingVariableAt(address: bigint): string | undefined {
    return this.#missingVariables.get(address - (address % BigInt(PAGE_SIZE)));
  }

  /** Puts a routine at the fixed address that a program branches to. Returns false if it cannot go there. */
  placeMillicode(name: string, library: string, address: number): boolean {
    const { kernel, memory } = this.#image;
    const isLow = address >= PAGE_SIZE && address < LOW_MEMORY_SIZE && address % WORD === 0;
    if (!isLow || !memory.isAccessible(memory.addressOf(BigInt(address)), WORD, false)) return false;
    if (this.#code.some((code) => code.address === address)) return true;
    const symbol = this.#resolve(name);
    const known = symbol && symbol.kind !== "data" ? symbol : undefined;
    const words = this.#wordsOf(known ?? { kind: "function", call: kernel.libraries.missing(name, library) });
    const body = words.length > 1 ? this.#nextMillicodeBody : address;
    this.#placeCode(name, words, body);
    if (known?.kind === "function") this.#noteBound(name);
    if (body !== address) {
      this.#nextMillicodeBody += words.length * WORD;
      this.#placeCode(name, [BRANCH_ABSOLUTE | body], address);
    }
    return true;
  }

  /** Zeroed, aligned to 16 bytes, and never freed. */
  allocate(size: number): Address {
    return this.#take("write", size);
  }

  /** The routines that have been placed so far. */
  get code(): readonly NamedCode[] {
    return this.#code;
  }

  /** The built-in routine that an instruction belongs to. */
  codeAt(address: Address): NamedCode | undefined {
    return this.#code.find((code) => address >= code.address && address < code.address + code.size);
  }

  #resolve(name: string): BuiltinSymbol | undefined {
    const { kernel, bits, memory } = this.#image;
    // The kernel itself fills these in, before any library code has run.
    if (name === "errno" || name === "environ") return { kind: "data", size: memory.pointerSize };
    return kernel.libraries.resolve(name, bits);
  }

  /** Notes the routine and the code that were placed last. */
  #noteBound(name: string): void {
    this.#bound.push({ name, index: this.routines.length - 1, address: this.#code[this.#code.length - 1].address });
  }

  #wordsOf(routine: Routine): readonly number[] {
    if (routine.kind === "code") return routine.words;
    if (routine.readsFloatStatus) this.#image.cpu.trackFloatStatus();
    const hostCall = hostCallInstruction(this.routines.push(routine) - 1, routine.intrinsic);
    return routine.shortcut?.words.map((word) => word || hostCall) ?? [hostCall];
  }

  #placeCode(name: string, words: readonly number[], address = this.#take("read", words.length * WORD)): Address {
    this.#image.memory.poke(address, encode(words));
    this.#code.push({ name, address, size: words.length * WORD });
    return address;
  }

  #take(protection: "read" | "write", size: number): Address {
    const free = this.#free[protection];
    const length = alignUp(Math.max(size, 1), 16);
    if (free.next + length > free.end) {
      const chunk = Math.max(length, CHUNK_SIZE);
      free.next = this.#image.space.reserve(chunk, protection, protection === "read" ? "libraryText" : "libraryData");
      free.end = free.next + chunk;
    }
    free.next += length;
    return free.next - length;
  }
}
