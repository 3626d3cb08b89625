import type { Address } from "@pase/emulator";
import { SectionType, type XcoffFile } from "@pase/xcoff";
import type { Region } from "../memory/address-space.ts";
import { alignDown, alignUp } from "../process/convention.ts";
import type { Image } from "../process/image.ts";
import { type Module, type Segment, spanOf } from "./module.ts";
import { LinkError } from "./search.ts";

/** Where the first thread-local variable lies, relative to the thread pointer, unless the program says otherwise. */
const USUAL_START = -0x7800;
/** Each block's alignment, and the room for `errno` before the first. */
const BLOCK_ALIGNMENT = 256;
/** Room in every thread for the variables of libraries that are loaded while the program runs. */
export const THREAD_LOCAL_SURPLUS = 256 * 1024;

export interface ThreadLocalArea extends Region {
  readonly threadPointer: Address;
}

/** Gives every module's thread-local variables one offset from the thread pointer, the same in all threads. */
export class ThreadLocalLayout {
  #start: number | undefined;
  /** Fixed once the first thread exists. */
  #limit = Infinity;
  /** In order of address. */
  #blocks: readonly Segment[] = [];

  inherit(parent: ThreadLocalLayout): void {
    this.#start = parent.#start;
    this.#limit = parent.#limit;
    this.#blocks = parent.#blocks;
  }

  /** The program comes first, and its variables stay where they were linked, since its code may hold their offsets. */
  add(file: XcoffFile, name: string): Segment {
    const { linkAddress, size } = spanOf(file, SectionType.tdata, SectionType.tbss);
    this.#start ??= size > 0 ? alignDown(linkAddress, BLOCK_ALIGNMENT) : USUAL_START;
    const skew = linkAddress - alignDown(linkAddress, BLOCK_ALIGNMENT);
    const fitsBefore = this.#blocks.findIndex((next, index) => this.#endOf(index) + skew + size <= next.address);
    const index = fitsBefore < 0 ? this.#blocks.length : fitsBefore;
    const address = this.#endOf(index) + skew;
    const block = { address, size, linkAddress, shift: BigInt(address - linkAddress) };
    if (size === 0) return block;
    if (address + size > this.#limit) {
      const most = `${THREAD_LOCAL_SURPLUS / 1024} KiB`;
      throw new LinkError(`${name} would take the thread-local data of late-loaded libraries past ${most}`, "ENOMEM");
    }
    this.#blocks = this.#blocks.toSpliced(index, 0, block);
    return block;
  }

  remove(block: Segment): void {
    this.#blocks = this.#blocks.filter((each) => each !== block);
  }

  /** Where the first `count` blocks end. */
  #endOf(count: number): number {
    const last = this.#blocks[count - 1];
    return last ? alignUp(last.address + last.size, BLOCK_ALIGNMENT) : (this.#start ?? USUAL_START);
  }

  /** Maps and fills one thread's variables. The area's first word is free for its `errno`. */
  createArea(image: Image): ThreadLocalArea {
    const start = this.#start ?? USUAL_START;
    if (this.#limit === Infinity) this.#limit = this.#endOf(this.#blocks.length) + THREAD_LOCAL_SURPLUS;
    const size = BLOCK_ALIGNMENT + this.#limit - start;
    const address = image.space.reserve(size, "write");
    const threadPointer = address + BLOCK_ALIGNMENT - start;
    for (const module of image.modules.all) initializeThreadData(image, module, threadPointer);
    return { address, size, threadPointer };
  }
}

export function initializeThreadData({ memory }: Image, module: Module, threadPointer: Address): void {
  const { address, size } = module.threadData;
  if (size === 0) return;
  // A library that has been unloaded may have had this place.
  memory.fill(threadPointer + address, 0, size);
  memory.poke(threadPointer + address, module.threadImage);
}
