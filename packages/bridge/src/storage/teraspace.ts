import { type Address, type Memory, MemoryFault } from "@pase/emulator";
import { alignDown, alignUp, type Image, type Local, PAGE_SIZE } from "@pase/kernel";
import {
  hexAddress,
  machineException,
  POINTER_SIZE,
  type Pointer,
  pointerBytes,
  Space,
  SpacePointer,
  Tags,
} from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import type { Snapshot } from "../events.ts";
import { SharedTags } from "./shared-tags.ts";

/** PASE's own addresses end here. Single-level storage lies above. */
const END_OF_TERASPACE = 1n << 60n;
/** A page whose last tag has gone is watched for this many more stores, since argument lists are soon tagged again. */
const IDLE_STORES = 64;

/**
 * The memory of a PASE program as ILE code sees it. An offset is a guest's address, and so is a teraspace address.
 * Only pages that hold a tag are watched for stores, so code that uses no tagged pointers pays nothing.
 */
export class Teraspace extends Space {
  protected override tags = new Tags();
  readonly #image: Image;
  readonly #memory: Memory;
  readonly #bridge: Bridge;
  /** For each watched page, how many tags it has, and how many stores it has taken with none. */
  readonly #pages = new Map<Address, { tags: number; idleStores: number }>();
  #isGone = false;

  constructor(image: Image) {
    super();
    this.#image = image;
    this.#memory = image.memory;
    this.#bridge = Bridge.of(image.kernel);
    this.#memory.onDiscard = (address, length) => this.#discard(address, length);
  }

  static of(image: Image): Teraspace {
    return image.local(TERASPACE);
  }

  /** A pointer to a PASE address, which need not be mapped. Null for NULL, and for what cannot be PASE memory. */
  at(address: Address): SpacePointer | null {
    const isBeyond = address > 0xffff_ffff && this.#memory.valueOf(address) >= END_OF_TERASPACE;
    return address === 0 || isBeyond ? null : new SpacePointer(this, address);
  }

  /** As `at`, for a 64-bit value in a program of either width. */
  atValue(value: bigint): SpacePointer | null {
    return value >> BigInt(this.#memory.bits) === 0n ? this.at(this.#memory.addressOf(value)) : null;
  }

  /** As `at`, for the PASE address in a 64-bit field. A 32-bit program may have extended its sign there. */
  storedAt(field: Address): SpacePointer | null {
    try {
      return this.at(this.#memory.pointer(this.#memory.bits === 32 ? field + 4 : field));
    } catch (error) {
      throw this.#exception(error);
    }
  }

  addressOf(offset: number): bigint {
    return this.#memory.valueOf(offset);
  }

  check(offset: number, length: number, write: boolean): void {
    try {
      this.#memory.check(offset, length, write);
    } catch (error) {
      throw this.#exception(error);
    }
  }

  read(offset: number, length: number): Uint8Array {
    this.check(offset, length, false);
    return this.#memory.read(offset, length);
  }

  write(offset: number, bytes: Uint8Array): void {
    this.check(offset, bytes.length, true);
    this.#memory.write(offset, bytes);
  }

  indexOf(offset: number, byte: number, limit: number): number {
    try {
      return this.#memory.indexOf(offset, byte, limit);
    } catch (error) {
      throw this.#exception(error);
    }
  }

  override readUnsigned(offset: number, size: number): number {
    try {
      return size === 4 ? this.#memory.u32(offset) : super.readUnsigned(offset, size);
    } catch (error) {
      throw this.#exception(error);
    }
  }

  override writeInteger(offset: number, size: number, value: number): void {
    try {
      if (size === 4) this.#memory.setU32(offset, value);
      else super.writeInteger(offset, size, value);
    } catch (error) {
      throw this.#exception(error);
    }
  }

  override readPointer(offset: number): Pointer | null {
    this.#catchUp(offset, POINTER_SIZE);
    return super.readPointer(offset);
  }

  override writePointer(offset: number, pointer: Pointer | null): void {
    super.writePointer(offset, pointer);
    SharedTags.at(this.#image, offset)?.put(this.tags.get(offset));
  }

  override pointersWithin(offset: number, length: number): [number, Pointer][] {
    this.#catchUp(offset, length);
    return super.pointersWithin(offset, length);
  }

  /** Undefined if the range is not all there. */
  snapshot(address: Address, length: number): Snapshot | undefined {
    if (!this.#memory.isAccessible(address, length, false)) return undefined;
    const tags = new Map(this.pointersWithin(address, length).map(([at, pointer]) => [at - address, pointer]));
    return { address: this.addressOf(address), bytes: this.#memory.peek(address, length), tags };
  }

  /** What cleared the tag at an address, if it had one and that is still remembered. */
  lossAt(address: Address): string | undefined {
    return this.tags.lossAt(address);
  }

  /** Takes the tags of the parent of a `fork`. Pointers into the parent's memory now lead to the child's. */
  inherit(parent: Teraspace): this {
    for (const [at, pointer] of parent.pointersWithin(0, Number.MAX_SAFE_INTEGER)) {
      const isOwn = pointer.kind === "space" && pointer.space === parent;
      this.setTag(at, isOwn ? new SpacePointer(this, pointer.offset) : pointer);
    }
    return this;
  }

  end(): void {
    this.#isGone = true;
    this.tags = new Tags();
    this.#pages.clear();
  }

  protected override setTag(offset: number, pointer: Pointer): void {
    const start = alignDown(offset, PAGE_SIZE);
    const page = this.#pages.get(start) ?? { tags: 0, idleStores: 0 };
    if (!this.#pages.has(start)) this.#memory.watch(start, PAGE_SIZE, "writes", this.#onStore);
    this.#pages.set(start, page);
    this.#memory.watchAgain(offset);
    page.tags++;
    page.idleStores = 0;
    this.tags.set(offset, pointer);
    this.#bridge.emit?.({ kind: "tag", address: this.addressOf(offset), pointer });
  }

  /** Takes in what other processes have done to the pointers of a range, if it starts in shared memory. */
  #catchUp(address: Address, length: number): void {
    const shared = SharedTags.at(this.#image, address);
    if (!shared || !this.#memory.isAccessible(address, length, false)) return;
    for (let at = alignUp(address, POINTER_SIZE); at + POINTER_SIZE <= address + length; at += POINTER_SIZE) {
      const stored = shared.get(at - address);
      const isIntact = stored && pointerBytes(stored).every((byte, index) => byte === this.#memory.u8(at + index));
      const pointer = isIntact ? stored : undefined;
      if (pointer === this.tags.get(at)) continue;
      this.#clearTags(at, POINTER_SIZE, "a store by another process");
      if (pointer) this.setTag(at, pointer);
    }
  }

  readonly #onStore = (address: Address, length: number): "spare" | undefined => {
    const first = address - (address % POINTER_SIZE);
    const isWithinOne = address + length <= first + POINTER_SIZE;
    const isHarmless = isWithinOne && !this.tags.get(first);
    if (!isHarmless) this.#clearTags(address, length, undefined);
    const start = address - (address % PAGE_SIZE);
    const page = this.#pages.get(start);
    if (page?.tags === 0 && ++page.idleStores > IDLE_STORES) this.#release(start);
    return isHarmless && page?.tags ? "spare" : undefined;
  };

  #clearTags(address: Address, length: number, because: string | undefined): void {
    for (const [at, pointer] of this.tags.touching(address, length)) {
      const { pc } = this.#image.cpu;
      const cause = (): string =>
        because ??
        `a store of ${length} ${length === 1 ? "byte" : "bytes"} at ${this.#image.describe(this.#memory.addressOf(pc))}`;
      this.tags.clear(at, cause);
      if (because === undefined) SharedTags.at(this.#image, at)?.put(undefined);
      (this.#pages.get(alignDown(at, PAGE_SIZE)) as { tags: number }).tags--;
      this.#bridge.emit?.({ kind: "tag", address: this.addressOf(at), pointer, cause: cause() });
    }
  }

  #discard(address: Address, length: number): void {
    this.#clearTags(address, length, "the release of its page");
    for (const start of this.#pages.keys()) if (start >= address && start < address + length) this.#release(start);
  }

  #release(start: Address): void {
    this.#pages.delete(start);
    this.#memory.unwatch(start, PAGE_SIZE, this.#onStore);
  }

  #exception(error: unknown): unknown {
    if (!(error instanceof MemoryFault)) return error;
    if (this.#isGone) return machineException("MCH3402", "the memory of a PASE program that has ended");
    const why = error.mapped ? `is not ${error.write ? "writable" : "readable"}` : "is not mapped";
    return machineException("MCH0601", `PASE address ${hexAddress(error.address)} ${why}`);
  }
}

const TERASPACE: Local<Image, Teraspace> = {
  create: (image) => new Teraspace(image),
  fork: (parent, image) => new Teraspace(image).inherit(parent),
  dispose: (teraspace) => teraspace.end(),
};
