import type { Address } from "@pase/emulator";
import type { Region } from "./address-space.ts";
import type { ObjectView } from "./object-view.ts";

const BLOCK_SIZE = 2 ** 18;

function* blocksOf({ address, size }: Region): Generator<number> {
  for (let block = Math.floor(address / BLOCK_SIZE); block * BLOCK_SIZE < address + size; block++) yield block;
}

/** A process's views of files and shared memory, filed by address so that finding one does not look at all. */
export class Views {
  readonly #all = new Set<ObjectView>();
  readonly #byBlock = new Map<number, Set<ObjectView>>();

  get all(): ReadonlySet<ObjectView> {
    return this.#all;
  }

  add(view: ObjectView): void {
    this.#all.add(view);
    for (const block of blocksOf(view.region))
      this.#byBlock.set(block, (this.#byBlock.get(block) ?? new Set()).add(view));
  }

  /** Those that still map some part of a range. */
  within(address: Address, size: number): ObjectView[] {
    if (this.#all.size === 0) return [];
    const near = new Set([...blocksOf({ address, size })].flatMap((block) => [...(this.#byBlock.get(block) ?? [])]));
    return [...near].filter((view) => view.overlaps(address, size));
  }

  unmap(address: Address, size: number): void {
    for (const view of this.within(address, size)) {
      if (view.unmap(address, size)) continue;
      this.#all.delete(view);
      for (const block of blocksOf(view.region)) this.#byBlock.get(block)?.delete(view);
    }
  }
}
