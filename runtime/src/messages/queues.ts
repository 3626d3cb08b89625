import { WaitQueue } from "../calls/tasks.ts";
import type { Message } from "./message.ts";

/** A queue that has more messages than this, or more bytes of text and data, wraps: its oldest messages go. */
export const MOST_MESSAGES = 100_000;
export const MOST_MESSAGE_BYTES = 64 * 2 ** 20;

interface Link {
  readonly message: Message;
  older: Link | undefined;
  newer: Link | undefined;
}

const weightOf = ({ text, help, data }: Message): number => text.length + help.length + data.length;

/** A named message queue, or a job's log. The log holds the messages of all the job's program queues, and of *EXT. */
export class MessageQueue {
  readonly changed = new WaitQueue();
  readonly #links = new Map<number, Link>();
  #oldest: Link | undefined;
  #newest: Link | undefined;
  /** All that come before this one have been received. */
  #firstNew: Link | undefined;
  #weight = 0;

  get size(): number {
    return this.#links.size;
  }

  add(message: Message): void {
    if (this.#links.has(message.key)) return;
    const link: Link = { message, older: this.#newest, newer: undefined };
    if (this.#newest) this.#newest.newer = link;
    this.#newest = link;
    this.#oldest ??= link;
    this.#firstNew ??= link;
    this.#links.set(message.key, link);
    this.#weight += weightOf(message);
    while (this.#oldest && (this.size > MOST_MESSAGES || this.#weight > MOST_MESSAGE_BYTES))
      this.remove(this.#oldest.message);
    this.changed.wakeAll();
  }

  get(key: number): Message | undefined {
    return this.#links.get(key)?.message;
  }

  /** The messages at the end whose keys are above `key`, oldest first. */
  since(key: number): Message[] {
    const messages: Message[] = [];
    for (let link = this.#newest; link && link.message.key > key; link = link.older) messages.push(link.message);
    return messages.reverse();
  }

  remove(message: Message): void {
    const link = this.#links.get(message.key);
    if (!link) return;
    const { older, newer } = link;
    if (older) older.newer = newer;
    else this.#oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    if (this.#firstNew === link) this.#firstNew = newer;
    this.#links.delete(message.key);
    this.#weight -= weightOf(message);
  }

  /** From the oldest, or from the one after the message that has `key`. */
  *forwards(key?: number): Generator<Message> {
    for (let link = key === undefined ? this.#oldest : this.#links.get(key)?.newer; link; link = link.newer)
      yield link.message;
  }

  /** From the newest, or from the one before the message that has `key`. */
  *backwards(key?: number): Generator<Message> {
    for (let link = key === undefined ? this.#newest : this.#links.get(key)?.older; link; link = link.older)
      yield link.message;
  }

  /** Those that have not been received, oldest first. */
  *unreceived(): Generator<Message> {
    while (this.#firstNew && !this.#firstNew.message.isNew) this.#firstNew = this.#firstNew.newer;
    for (let link = this.#firstNew; link; link = link.newer) if (link.message.isNew) yield link.message;
  }

  [Symbol.iterator](): Iterator<Message> {
    return this.forwards();
  }
}
