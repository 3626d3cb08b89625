import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cConstants,
  cFunction,
  constPointerTo,
  cTypedef,
  double,
  int,
  oneOf,
  orErrorNumber,
  pointerTo,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";

/** What most functions of the threads library give: 0, or an error's number. */
export const status = orErrorNumber(int);

export const sharing = cConstants({ PTHREAD_PROCESS_SHARED: 0, PTHREAD_PROCESS_PRIVATE: 1 });

export function invalidUnless(condition: boolean): void {
  if (!condition) throw new ErrnoError("EINVAL");
}

/** The values that a setter accepts: those of a group of constants, or those that pass a test. */
type Allowed = { readonly values: Readonly<Record<string, number>> } | ((value: number) => boolean);

export function check(value: number, allowed: Allowed): void {
  invalidUnless(typeof allowed === "function" ? allowed(value) : Object.values(allowed.values).includes(value));
}

const SLOT = double.size(64);

/** On AIX an attribute object is one pointer, to the heap. There it has its own address, and then each value. */
export class AttributeObject<Name extends string> {
  readonly type: CType<Address>;
  readonly #defaults: Readonly<Record<Name, number>>;

  constructor(name: string, defaults: Readonly<Record<Name, number>>) {
    this.type = cTypedef(name, voidPointer);
    this.#defaults = defaults;
  }

  /** NULL stands for the defaults. */
  get(thread: GuestThread, object: Address, name: Name): number {
    return object === 0
      ? this.#defaults[name]
      : thread.memory.f64(this.#blockOf(thread, object) + this.#offsetOf(name));
  }

  set(thread: GuestThread, object: Address, name: Name, value: number): void {
    thread.memory.setF64(this.#blockOf(thread, object) + this.#offsetOf(name), value);
  }

  initialize(thread: GuestThread, object: Address): void {
    const names = Object.keys(this.#defaults) as Name[];
    invalidUnless(object !== 0);
    const block = heapOf(thread.image).allocate(SLOT * (1 + names.length));
    thread.memory.setPointer(object, block);
    thread.memory.setF64(block, block);
    for (const name of names) this.set(thread, object, name, this.#defaults[name]);
  }

  initializer(): CFunction {
    return cFunction({ object: pointerTo(this.type) }, status, (thread, { object }) => {
      this.initialize(thread, object);
      return 0;
    });
  }

  destroyer(): CFunction {
    return cFunction({ object: pointerTo(this.type) }, status, (thread, { object }) => {
      const block = this.#blockOf(thread, object);
      thread.memory.setF64(block, 0);
      thread.memory.setPointer(object, 0);
      heapOf(thread.image).free(block);
      return 0;
    });
  }

  getter(name: Name, type: CType<number> = int): CFunction {
    return cFunction(
      { object: constPointerTo(this.type), value: pointerTo(type) },
      status,
      (thread, { object, value }) => {
        invalidUnless(object !== 0);
        type.store(thread.memory, value, this.get(thread, object, name));
        return 0;
      },
    );
  }

  setter(name: Name, allowed: Allowed, type: CType<number> = int, note?: string): CFunction {
    const shown = typeof allowed === "function" ? type : oneOf(type, cConstants(allowed.values));
    return cFunction(
      { object: pointerTo(this.type), value: shown },
      status,
      (thread, { object, value }) => {
        check(value, allowed);
        this.set(thread, object, name, value);
        return 0;
      },
      { partial: note },
    );
  }

  #offsetOf(name: Name): number {
    return SLOT * (1 + Object.keys(this.#defaults).indexOf(name));
  }

  #blockOf({ memory }: GuestThread, object: Address): Address {
    const block = memory.pointer(object);
    invalidUnless(block !== 0 && memory.isAccessible(block, SLOT, true) && memory.f64(block) === block);
    return block;
  }
}
