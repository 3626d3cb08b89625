import { machineException } from "../messages/escape.ts";
import { POINTER_MARKS, type Pointer, SpacePointer } from "./pointers.ts";
import { POINTER_SIZE, Tags } from "./tags.ts";

const ADDRESS_OFFSET = 8;

export const hexAddress = (address: bigint): string => address.toString(16).toUpperCase().padStart(16, "0");

export function pointerBytes(pointer: Pointer | null): Uint8Array {
  const bytes = new Uint8Array(POINTER_SIZE);
  if (pointer) {
    bytes[0] = POINTER_MARKS[pointer.kind];
    new DataView(bytes.buffer).setBigUint64(ADDRESS_OFFSET, pointer.address);
  }
  return bytes;
}

/** Storage as ILE code sees it: bytes, and a tag for each quadword. A bad access raises a machine exception. */
export abstract class Space {
  /** Set only for the stand-in space of a pointer that had no tag. */
  readonly untaggedBecause: string | undefined = undefined;
  protected tags: Tags | undefined;

  abstract addressOf(offset: number): bigint;
  abstract check(offset: number, length: number, write: boolean): void;
  abstract read(offset: number, length: number): Uint8Array;
  /** Stores bytes, which clears the tags that they touch. */
  abstract write(offset: number, bytes: Uint8Array): void;
  /** How far from `offset` the first `byte` lies, or -1 when it is not within `limit`. */
  abstract indexOf(offset: number, byte: number, limit: number): number;

  /** A big-endian unsigned integer of 1, 2 or 4 bytes. */
  readUnsigned(offset: number, size: number): number {
    return this.read(offset, size).reduce((value, byte) => value * 256 + byte, 0);
  }

  writeInteger(offset: number, size: number, value: number): void {
    this.write(
      offset,
      new Uint8Array(size).map((_, index) => value >> (8 * (size - 1 - index))),
    );
  }

  readPointer(offset: number): Pointer | null {
    const tagged = this.tags?.get(offset);
    if (tagged) return tagged;
    this.#checkBoundary(offset);
    const bytes = this.read(offset, POINTER_SIZE);
    const address = new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(ADDRESS_OFFSET);
    if (address === 0n && bytes.subarray(1).every((byte) => byte === 0)) return null;
    return new SpacePointer(new Untagged(bytes, address, this.explainMissingTag(offset, address)));
  }

  writePointer(offset: number, pointer: Pointer | null): void {
    this.#checkBoundary(offset);
    if (pointer?.kind === "space" && pointer.space instanceof Untagged) {
      this.write(offset, pointer.space.bytes);
      return;
    }
    this.write(offset, pointerBytes(pointer));
    if (pointer) this.setTag(offset, pointer);
  }

  /** The tagged pointers that lie wholly within a range, by offset. */
  pointersWithin(offset: number, length: number): [number, Pointer][] {
    const touching = this.tags?.touching(offset, length) ?? [];
    return touching.filter(([at]) => at >= offset && at + POINTER_SIZE <= offset + length);
  }

  protected setTag(offset: number, pointer: Pointer): void {
    this.tags ??= new Tags();
    this.tags.set(offset, pointer);
  }

  protected explainMissingTag(offset: number, address: bigint): string {
    const place = `the pointer at ${hexAddress(this.addressOf(offset))}`;
    const loss = this.tags?.lossAt(offset);
    if (loss) return `the tag of ${place} was cleared by ${loss}`;
    const original = this.pointersWithin(0, Number.MAX_SAFE_INTEGER).find(([, pointer]) => pointer.address === address);
    if (!original) return `${place} has no tag: ordinary stores made it, as memcpy or an assignment does`;
    const source = hexAddress(this.addressOf(original[0]));
    return `${place} has no tag: it was copied from ${source} by ordinary stores, such as memcpy's; _MEMCPY_WT keeps tags`;
  }

  #checkBoundary(offset: number): void {
    if (offset % POINTER_SIZE !== 0) throw machineException("MCH0602", hexAddress(this.addressOf(offset)));
  }
}

/** Where a pointer without a tag points: every use says why there is no tag. */
class Untagged extends Space {
  override readonly untaggedBecause: string;
  readonly bytes: Uint8Array;
  readonly #address: bigint;

  constructor(bytes: Uint8Array, address: bigint, because: string) {
    super();
    this.bytes = bytes;
    this.#address = address;
    this.untaggedBecause = because;
  }

  addressOf = (): bigint => this.#address;
  check = (): never => {
    throw machineException("MCH3601", this.untaggedBecause);
  };
  read = this.check;
  write = this.check;
  indexOf = this.check;
}

/** A space in single-level storage: a heap allocation, a user space, or a procedure's static or automatic storage. */
export class ByteSpace extends Space {
  readonly #address: bigint;
  #bytes: Uint8Array;
  #destroyedAs: string | undefined;

  /** The space works on `bytes` itself, not on a copy. */
  constructor(address: bigint, bytes: Uint8Array) {
    super();
    this.#address = address;
    this.#bytes = bytes;
  }

  get size(): number {
    return this.#bytes.length;
  }

  get isDestroyed(): boolean {
    return this.#destroyedAs !== undefined;
  }

  resize(size: number, filler = 0): void {
    const bytes = new Uint8Array(size);
    if (filler !== 0) bytes.fill(filler, this.size);
    bytes.set(this.#bytes.subarray(0, size));
    if (size < this.size) this.#clearTags(size, this.size - size);
    this.#bytes = bytes;
  }

  /** From now on every access raises MCH3402. `what` completes "a pointer refers to", as in "freed heap storage". */
  destroy(what: string): void {
    this.#destroyedAs = what;
    this.#bytes = new Uint8Array(0);
    this.tags = undefined;
  }

  addressOf(offset: number): bigint {
    return this.#address + BigInt(offset);
  }

  check(offset: number, length: number, _write: boolean): void {
    if (this.#destroyedAs !== undefined) throw machineException("MCH3402", this.#destroyedAs);
    if (offset >= 0 && length >= 0 && offset + length <= this.size) return;
    throw machineException("MCH0601", `${length} bytes at offset ${offset} of a space of ${this.size}`);
  }

  read(offset: number, length: number): Uint8Array {
    this.check(offset, length, false);
    return new Uint8Array(this.#bytes.subarray(offset, offset + length));
  }

  write(offset: number, bytes: Uint8Array): void {
    this.check(offset, bytes.length, true);
    this.#clearTags(offset, bytes.length);
    this.#bytes.set(bytes, offset);
  }

  indexOf(offset: number, byte: number, limit: number): number {
    this.check(offset, 0, false);
    const index = this.#bytes.subarray(offset, offset + limit).indexOf(byte);
    if (index < 0) this.check(offset, Math.min(limit, this.size - offset + 1), false);
    return index;
  }

  #clearTags(offset: number, length: number): void {
    if (!this.tags) return;
    for (const [at] of this.tags.touching(offset, length)) this.tags.clear(at, () => `a store of ${length} bytes`);
  }
}
