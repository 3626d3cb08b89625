import type { System } from "../jobs/system.ts";
import { escapeMessage } from "../messages/escape.ts";
import { ByteSpace } from "../storage/space.ts";

export const LARGEST_USER_SPACE = 16_776_704;
/** The most that the user spaces of one system hold together. */
export const USER_SPACE_STORAGE = 2 ** 30;

/** The machine gives a space whole pages. */
const PAGE_SIZE = 4096;
const pagesFor = (size: number): number => Math.min(Math.ceil(size / PAGE_SIZE) * PAGE_SIZE, LARGEST_USER_SPACE);

const storageAccount = () => ({ used: 0 });

export class UserSpace extends ByteSpace {
  initialValue: number;
  isExtendable = false;
  readonly #account: { used: number };

  constructor(system: System, size: number, initialValue: number) {
    super(system.nextAddress(), new Uint8Array(0));
    this.#account = system.local(storageAccount);
    this.initialValue = initialValue;
    this.resize(size);
  }

  override resize(size: number): void {
    const growth = pagesFor(size) - this.size;
    if (this.#account.used + growth > USER_SPACE_STORAGE) throw escapeMessage("MCH2803", USER_SPACE_STORAGE);
    this.#account.used += growth;
    super.resize(pagesFor(size), this.initialValue);
  }

  override destroy(): void {
    this.#account.used -= this.size;
    super.destroy("a user space that has been deleted");
  }

  override check(offset: number, length: number, write: boolean): void {
    const end = offset + length;
    if (this.isExtendable && !this.isDestroyed && end > this.size && end <= LARGEST_USER_SPACE) {
      // Growing by a share of the size keeps a run of appends linear.
      this.resize(Math.max(end, this.size * 1.25));
    }
    super.check(offset, length, write);
  }
}
