import type { Pointer } from "./pointers.ts";

/** A pointer takes 16 bytes, and holds its tag only on a boundary of as many. */
export const POINTER_SIZE = 16;

/** How many lost tags a space can still explain. */
const REMEMBERED_LOSSES = 256;

/** The tags of one space: which of its quadwords hold a pointer, and what spoiled those that once did. */
export class Tags {
  readonly #pointers = new Map<number, Pointer>();
  readonly #losses = new Map<number, () => string>();

  get(offset: number): Pointer | undefined {
    return this.#pointers.get(offset);
  }

  set(offset: number, pointer: Pointer): void {
    this.#pointers.set(offset, pointer);
    this.#losses.delete(offset);
  }

  /** The pointers that a range touches, by offset. */
  touching(offset: number, length: number): [number, Pointer][] {
    const first = offset - (offset % POINTER_SIZE);
    const end = offset + length;
    if (length === 0) return [];
    if (length / POINTER_SIZE > this.#pointers.size)
      return [...this.#pointers].filter(([at]) => at >= first && at < end);
    const found: [number, Pointer][] = [];
    for (let at = first; at < end; at += POINTER_SIZE) {
      const pointer = this.#pointers.get(at);
      if (pointer) found.push([at, pointer]);
    }
    return found;
  }

  /** Clears the tag of one quadword. `cause` completes "its tag was cleared by". */
  clear(offset: number, cause: () => string): void {
    this.#pointers.delete(offset);
    this.#losses.delete(offset);
    this.#losses.set(offset, cause);
    if (this.#losses.size > REMEMBERED_LOSSES) this.#losses.delete(this.#losses.keys().next().value as number);
  }

  lossAt(offset: number): string | undefined {
    return this.#losses.get(offset)?.();
  }
}
