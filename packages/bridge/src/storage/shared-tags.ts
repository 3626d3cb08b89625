import type { Address } from "@pase/emulator";
import type { Image } from "@pase/kernel";
import type { Pointer } from "@pase/runtime";

/** By the object that is mapped, then by offset in it. */
const POINTERS = new WeakMap<object, Map<number, Pointer>>();

/**
 * The pointers that any process has stored in the shared memory at an address, by distance from that address. A process
 * does not see the stores of the others, so one of these holds only for as long as its bytes are unchanged.
 */
export class SharedTags {
  readonly #pointers: Map<number, Pointer>;
  readonly #offset: number;

  private constructor(pointers: Map<number, Pointer>, offset: number) {
    this.#pointers = pointers;
    this.#offset = offset;
  }

  /** Undefined for private memory. */
  static at({ space }: Image, address: Address): SharedTags | undefined {
    const shared = space.sharedObjectAt(address);
    if (!shared) return undefined;
    const pointers = POINTERS.get(shared.object) ?? new Map();
    POINTERS.set(shared.object, pointers);
    return new SharedTags(pointers, shared.offset);
  }

  get(distance: number): Pointer | undefined {
    return this.#pointers.get(this.#offset + distance);
  }

  /** Sets or clears the one at the address itself. */
  put(pointer: Pointer | undefined): void {
    if (pointer) this.#pointers.set(this.#offset, pointer);
    else this.#pointers.delete(this.#offset);
  }
}
