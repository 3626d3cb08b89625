import { ErrnoError } from "../errno.ts";
import { type Task, WaitQueue, waitUntil } from "../scheduler/task.ts";
import { ByteQueue, NO_BYTES } from "./byte-queue.ts";
import { PIPE_BUF, POLLERR, POLLHUP, POLLIN, POLLOUT } from "./constants.ts";
import { OpenFile } from "./open-file.ts";
import type { FileStatus } from "./volume.ts";

const CAPACITY = 2 * PIPE_BUF;

/** What the ends of a pipe or FIFO share. */
export class Pipe {
  readonly bytes = new ByteQueue();
  readonly changed = new WaitQueue();
  readers = 0;
  writers = 0;
  /** Counts that never fall, so that a peer which came and went is still noticed. */
  readersEver = 0;
  writersEver = 0;
}

export class PipeEnd extends OpenFile {
  readonly description: string;
  readonly #pipe: Pipe;
  readonly #status: FileStatus;
  /** How many writers had come and gone before this end was opened. */
  readonly #pastWriters: number;

  constructor(pipe: Pipe, flags: number, status: FileStatus, description = "a pipe") {
    super(flags, pipe.changed);
    this.description = description;
    this.#pipe = pipe;
    this.#status = status;
    this.#pastWriters = pipe.writersEver - pipe.writers;
    pipe.readers += Number(this.readable);
    pipe.readersEver += Number(this.readable);
    pipe.writers += Number(this.writable);
    pipe.writersEver += Number(this.writable);
    pipe.changed.wakeAll();
  }

  /** Opening a FIFO waits for the other end. */
  *meetPeer(): Task<void> {
    const pipe = this.#pipe;
    const pastReaders = pipe.readersEver - pipe.readers;
    const met = (): boolean => pipe.readersEver > pastReaders && pipe.writersEver > this.#pastWriters;
    if (!this.nonBlocking) yield* waitUntil(met, { reason: `opening ${this.description}`, queues: this.queues });
    else if (pipe.readers === 0) throw new ErrnoError("ENXIO");
  }

  status(): FileStatus {
    return { ...this.#status, size: this.available() };
  }

  override available(): number {
    return this.#pipe.bytes.length;
  }

  override poll(): number {
    const { bytes, readers, writers, writersEver } = this.#pipe;
    let events = 0;
    if (this.readable && bytes.length > 0) events |= POLLIN;
    if (this.readable && writers === 0 && writersEver > this.#pastWriters) events |= POLLHUP;
    if (this.writable && CAPACITY - bytes.length >= PIPE_BUF) events |= POLLOUT;
    if (this.writable && readers === 0) events |= POLLERR;
    return events;
  }

  protected override tryRead(length: number): Uint8Array | undefined {
    const pipe = this.#pipe;
    if (pipe.bytes.length === 0) return pipe.writers === 0 ? NO_BYTES : undefined;
    pipe.changed.wakeAll();
    return pipe.bytes.take(length);
  }

  protected override tryWrite(bytes: Uint8Array): number {
    const pipe = this.#pipe;
    if (pipe.readers === 0) throw new ErrnoError("EPIPE");
    const count = Math.min(bytes.length, CAPACITY - pipe.bytes.length);
    // A write of up to PIPE_BUF bytes is never interleaved with another.
    if (count === 0 || (count < bytes.length && bytes.length <= PIPE_BUF)) return 0;
    pipe.bytes.push(bytes.subarray(0, count));
    pipe.changed.wakeAll();
    return count;
  }

  protected override close(): void {
    const pipe = this.#pipe;
    pipe.readers -= Number(this.readable);
    pipe.writers -= Number(this.writable);
    if (pipe.readers + pipe.writers === 0) pipe.bytes.clear();
  }
}
