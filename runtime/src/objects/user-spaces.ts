import { ByteSpace } from "../storage/space.ts";

export const LARGEST_USER_SPACE = 16_776_704;

/** The machine gives a space whole pages. */
const PAGE_SIZE = 4096;
const pagesFor = (size: number): number => Math.min(Math.ceil(size / PAGE_SIZE) * PAGE_SIZE, LARGEST_USER_SPACE);

export class UserSpace extends ByteSpace {
  initialValue: number;
  isExtendable = false;

  constructor(address: bigint, size: number, initialValue: number) {
    super(address, new Uint8Array(pagesFor(size)).fill(initialValue));
    this.initialValue = initialValue;
  }

  override resize(size: number): void {
    super.resize(pagesFor(size), this.initialValue);
  }

  override destroy(): void {
    super.destroy("a user space that has been deleted");
  }

  override check(offset: number, length: number, write: boolean): void {
    const end = offset + length;
    if (this.isExtendable && !this.isDestroyed && end > this.size && end <= LARGEST_USER_SPACE) this.resize(end);
    super.check(offset, length, write);
  }
}
