import { type Task, WaitQueue, waitUntil } from "../calls/tasks.ts";

export interface QueueEntry {
  readonly data: Uint8Array;
  readonly key: Uint8Array;
  readonly sender: { readonly job: string; readonly user: string; readonly number: string };
}

export interface DataQueueAttributes {
  readonly maximumLength: number;
  readonly sequence: "*FIFO" | "*LIFO" | "*KEYED";
  readonly keyLength: number;
  readonly keepsSender: boolean;
  readonly mostEntries?: number;
}

/** How the key of a wanted entry compares with a given key. */
export const KEY_ORDERS: Record<string, (comparison: number) => boolean> = {
  EQ: (comparison) => comparison === 0,
  NE: (comparison) => comparison !== 0,
  GT: (comparison) => comparison > 0,
  GE: (comparison) => comparison >= 0,
  LT: (comparison) => comparison < 0,
  LE: (comparison) => comparison <= 0,
};

export const LONGEST_ENTRY = 64_512;

/** The most that one queue holds, counting `ENTRY_OVERHEAD` for each entry. */
export const DATA_QUEUE_CAPACITY = 16 * 2 ** 20;
const ENTRY_OVERHEAD = 16;

export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const index = a.findIndex((byte, at) => byte !== b[at]);
  return index < 0 || index >= b.length ? a.length - b.length : a[index] - b[index];
}

const weight = ({ data, key }: QueueEntry): number => data.length + key.length + ENTRY_OVERHEAD;

export class DataQueue {
  readonly attributes: DataQueueAttributes;
  readonly #changed = new WaitQueue();
  /** In the order of arrival or, in a keyed queue, of keys. Those before `#first` have been taken. */
  #entries: QueueEntry[] = [];
  #first = 0;
  #weight = 0;
  #isDestroyed = false;

  constructor(attributes: DataQueueAttributes) {
    this.attributes = attributes;
  }

  get entries(): readonly QueueEntry[] {
    return this.#entries.slice(this.#first);
  }

  /** False when the queue is full. */
  send(entry: QueueEntry): boolean {
    if (this.#weight + weight(entry) > DATA_QUEUE_CAPACITY) return false;
    if (this.#entries.length - this.#first === this.attributes.mostEntries) return false;
    this.#weight += weight(entry);
    this.#entries.splice(
      this.#firstWhere(({ key }) => compareBytes(key, entry.key) > 0),
      0,
      entry,
    );
    this.#changed.wakeAll();
    return true;
  }

  /** The next entry; in a keyed queue, the lowest whose key stands to `key` as `order` says. */
  *receive(
    milliseconds: number,
    remove: boolean,
    order = "GE",
    key: Uint8Array = new Uint8Array(0),
  ): Task<QueueEntry | undefined> {
    yield* waitUntil(this.#changed, () => this.#isDestroyed || this.#next(order, key) >= 0, milliseconds);
    const index = this.#next(order, key);
    const entry = this.#entries[index];
    if (entry && remove) this.#remove(index);
    return entry;
  }

  clear(): void {
    this.#entries = [];
    this.#first = 0;
    this.#weight = 0;
  }

  destroy(): void {
    this.clear();
    this.#isDestroyed = true;
    this.#changed.wakeAll();
  }

  /** A binary search, for a test that is false and then true along the queue. */
  #firstWhere(holds: (entry: QueueEntry) => boolean): number {
    let [low, high] = [this.#first, this.#entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (holds(this.#entries[middle])) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  #next(order: string, key: Uint8Array): number {
    const candidates =
      this.attributes.sequence === "*LIFO"
        ? [Math.max(this.#first, this.#entries.length - 1)]
        : [
            this.#first,
            ...["GE", "GT"].map((bound) =>
              this.#firstWhere((entry) => KEY_ORDERS[bound](compareBytes(entry.key, key))),
            ),
          ];
    return (
      candidates.find(
        (index) => index < this.#entries.length && KEY_ORDERS[order](compareBytes(this.#entries[index].key, key)),
      ) ?? -1
    );
  }

  #remove(index: number): void {
    this.#weight -= weight(this.#entries[index]);
    if (index > this.#first) this.#entries.splice(index, 1);
    else if (++this.#first * 2 > this.#entries.length) {
      this.#entries = this.#entries.slice(this.#first);
      this.#first = 0;
    }
  }
}
