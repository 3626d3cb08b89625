import { WaitQueue } from "../calls/tasks.ts";
import type { Message } from "./message.ts";

/** A full queue wraps: its oldest message goes. */
export const MOST_MESSAGES = 100_000;

/** A named message queue, or a job's log. The log holds the messages of all the job's program queues, and of *EXT. */
export class MessageQueue {
  readonly changed = new WaitQueue();
  readonly #messages = new Map<number, Message>();
  /** A Map's iterator is live, so this one reaches the oldest message without walking over removed ones each time. */
  #oldest: Iterator<number> | undefined;
  #newest = 0;

  get size(): number {
    return this.#messages.size;
  }

  add(message: Message): void {
    this.#messages.set(message.key, message);
    this.#newest = Math.max(this.#newest, message.key);
    if (this.#messages.size > MOST_MESSAGES) {
      this.#oldest ??= this.#messages.keys();
      this.#messages.delete(this.#oldest.next().value);
    }
    this.changed.wakeAll();
  }

  get(key: number): Message | undefined {
    return this.#messages.get(key);
  }

  /** The messages whose keys are above `key`, oldest first. It takes no longer for a long queue. */
  since(key: number): Message[] {
    const count = Math.max(0, this.#newest - key);
    return Array.from({ length: count }, (_, index) => this.#messages.get(key + 1 + index) ?? []).flat();
  }

  remove(message: Message): void {
    this.#messages.delete(message.key);
  }

  /** Oldest first. */
  [Symbol.iterator](): Iterator<Message> {
    return this.#messages.values();
  }
}
