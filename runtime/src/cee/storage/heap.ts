/** Heaps. Each block is a space of its own, so any use past its end, or after it is freed, is an exception. */
import type { ActivationGroup } from "../../calls/activation.ts";
import { alignUp } from "../../data/composite.ts";
import { type Pointer, SpacePointer } from "../../storage/pointers.ts";
import { ByteSpace } from "../../storage/space.ts";
import { CeeFailure, refuse, within } from "../failure.ts";
import { DEFAULT_STRATEGY, type Strategy, StrategyFlag } from "./strategy.ts";

/** What all the heaps of one job may hold, counting `OVERHEAD` for each block and mark. */
export const HEAP_CAPACITY = 2 ** 30;
export const MOST_HEAPS = 65_535;
export const DEFAULT_HEAP = 0;
const OVERHEAD = 512;

const usage = () => ({ bytes: 0 });

/** A block, or as one of no size a mark. */
class Block extends ByteSpace {
  readonly heap: Heap;
  /** How many marks were set when it was first allocated. */
  readonly level: number;

  constructor(heap: Heap, level: number, size: number) {
    super(heap.group.job.system.nextAddress(), new Uint8Array(size));
    this.heap = heap;
    this.level = level;
  }
}

export class Heap {
  readonly group: ActivationGroup;
  readonly #strategy: Strategy;
  /** The blocks from before the first mark, then each mark with the blocks from after it. */
  readonly #levels: Set<Block>[] = [new Set()];

  constructor(group: ActivationGroup, strategy: Strategy) {
    this.group = group;
    this.#strategy = strategy;
  }

  /** Fails with CEE0808 or CEE0813. */
  allocate(size: number, level = this.#levels.length - 1): SpacePointer {
    const { largestAllocation, boundary, flags, initialValue } = this.#strategy;
    const rounded = alignUp(within(size, 1, largestAllocation, "CEE0808"), boundary);
    const at = this.#add(level, rounded);
    if (flags & StrategyFlag.initialize) at.fill(initialValue, rounded);
    return at;
  }

  mark(): SpacePointer {
    refuse((this.#strategy.flags & StrategyFlag.noMark) !== 0, "CEE0850");
    return this.#add(this.#levels.length, 0);
  }

  remove(block: Block): void {
    this.#levels[block.level]?.delete(block);
    this.group.job.local(usage).bytes -= block.size + OVERHEAD;
    block.destroy("freed heap storage");
  }

  /** Frees the blocks of a level and of all later ones. */
  release(level: number): void {
    for (const blocks of this.#levels.splice(level)) for (const block of blocks) this.remove(block);
  }

  #add(level: number, size: number): SpacePointer {
    checkRoom(this.group, size);
    this.group.job.local(usage).bytes += size + OVERHEAD;
    const block = new Block(this, level, size);
    this.#levels[level] ??= new Set();
    this.#levels[level].add(block);
    return new SpacePointer(block);
  }
}

function checkRoom({ job }: ActivationGroup, size: number): void {
  refuse(job.local(usage).bytes + size + OVERHEAD > HEAP_CAPACITY, "CEE0813", size);
}

function blockAt(pointer: Pointer | null): Block {
  if (pointer?.kind !== "space")
    throw new CeeFailure("CEE0810", pointer ? `it is a ${pointer.kind} pointer` : "it is null");
  const { space, offset } = pointer;
  if (!(space instanceof Block)) throw new CeeFailure("CEE0810", space.untaggedBecause ?? "it points into no heap");
  refuse(space.isDestroyed, "CEE0810", "the block has been freed");
  refuse(space.size === 0, "CEE0810", "it is a mark");
  refuse(offset !== 0, "CEE0810", `it is ${offset} bytes from the start`);
  return space;
}

/** Frees a block of any heap. Fails with CEE0810. */
export function freeBlock(pointer: Pointer | null): void {
  const block = blockAt(pointer);
  block.heap.remove(block);
}

/** Moves a block, with its pointers and its place among the marks, to one of a new size. If that fails, it stays. */
export function resizeBlock(pointer: Pointer | null, size: number): SpacePointer {
  const block = blockAt(pointer);
  const moved = block.heap.allocate(size, block.level);
  new SpacePointer(block).copyWithTags(moved, Math.min(block.size, (moved.space as Block).size));
  block.heap.remove(block);
  return moved;
}

export function releaseToMark(mark: Pointer | null): void {
  const space = mark?.kind === "space" && mark.offset === 0 ? mark.space : undefined;
  if (!(space instanceof Block) || space.isDestroyed || space.size > 0) throw new CeeFailure("CEE0807");
  space.heap.release(space.level);
}

/** The heaps of a group, by id, and the last id given out. */
const heapTable = () => ({ heaps: new Map<number, Heap>(), lastId: DEFAULT_HEAP });

function heapsOf(group: ActivationGroup): Map<number, Heap> {
  const { heaps } = group.local(heapTable);
  if (heaps.size === 0) {
    heaps.set(DEFAULT_HEAP, new Heap(group, DEFAULT_STRATEGY));
    group.cleanups.push(() => {
      for (const heap of heaps.values()) heap.release(0);
    });
  }
  return heaps;
}

export function heapOf(group: ActivationGroup, id: number = DEFAULT_HEAP): Heap {
  const heap = heapsOf(group).get(id);
  if (!heap) throw new CeeFailure("CEE0803", id);
  return heap;
}

export function createHeap(group: ActivationGroup, strategy: Strategy): number {
  const heaps = heapsOf(group);
  refuse(heaps.size > MOST_HEAPS, "CEE0809");
  checkRoom(group, strategy.creationSize);
  const id = ++group.local(heapTable).lastId;
  heaps.set(id, new Heap(group, strategy));
  return id;
}

export function discardHeap(group: ActivationGroup, id: number): void {
  heapOf(group, id).release(0);
  heapsOf(group).delete(id);
}
