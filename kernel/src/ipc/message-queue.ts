import { ErrnoError } from "../errno.ts";
import type { Task } from "../scheduler/task.ts";
import { type IpcCreation, IpcObject } from "./table.ts";

/** The most that one message, and one queue, can hold. */
export const QUEUE_BYTES_LIMIT = 4 * 2 ** 20;
const QUEUE_MESSAGES_LIMIT = 8192;
/** What all of a machine's queues can hold together. */
const ALL_QUEUES_LIMIT = 256 * 2 ** 20;

export interface QueuedMessage {
  type: bigint;
  bytes: Uint8Array;
}

export interface MessageRequest {
  /** 0 takes any, a positive type only its like, and a negative one the lowest up to its magnitude. */
  type: bigint;
  room: number;
  /** A longer message is cut short, where it would otherwise be E2BIG. */
  truncate: boolean;
}

export class MessageQueue extends IpcObject {
  bytes = 0;
  capacity = QUEUE_BYTES_LIMIT;
  lastSend = { pid: 0, time: 0 };
  lastReceive = { pid: 0, time: 0 };
  readonly #messages: QueuedMessage[] = [];
  readonly #allQueues: { bytes: number };

  constructor(creation: IpcCreation, allQueues: { bytes: number }) {
    super(creation);
    this.#allQueues = allQueues;
  }

  get length(): number {
    return this.#messages.length;
  }

  *send(message: QueuedMessage, pid: number, blocking: boolean): Task<void> {
    const { length } = message.bytes;
    if (message.type < 1n) throw new ErrnoError("EINVAL");
    while (this.bytes + length > this.capacity || this.length >= QUEUE_MESSAGES_LIMIT) {
      if (!blocking) throw new ErrnoError("EAGAIN");
      yield* this.awaitChange("sending to a full message queue");
    }
    if (this.#allQueues.bytes + length > ALL_QUEUES_LIMIT) throw new ErrnoError("ENOMEM");
    this.#messages.push(message);
    this.#count(length);
    this.lastSend = { pid, time: this.now() };
  }

  *receive({ type, room, truncate }: MessageRequest, pid: number, blocking: boolean): Task<QueuedMessage> {
    let index = this.#indexOf(type);
    for (; index < 0; index = this.#indexOf(type)) {
      if (!blocking) throw new ErrnoError("ENOMSG");
      yield* this.awaitChange("waiting on a message queue");
    }
    if (this.#messages[index].bytes.length > room && !truncate) throw new ErrnoError("E2BIG");
    const [message] = this.#messages.splice(index, 1);
    this.#count(-message.bytes.length);
    this.lastReceive = { pid, time: this.now() };
    return { type: message.type, bytes: message.bytes.subarray(0, room) };
  }

  override remove(): void {
    this.#count(-this.bytes);
    super.remove();
  }

  #indexOf(wanted: bigint): number {
    if (wanted >= 0n) return this.#messages.findIndex(({ type }) => wanted === 0n || type === wanted);
    let lowest = -wanted;
    for (const { type } of this.#messages) if (type < lowest) lowest = type;
    return this.#indexOf(lowest);
  }

  #count(bytes: number): void {
    this.bytes += bytes;
    this.#allQueues.bytes += bytes;
    this.changed.wakeAll();
  }
}
