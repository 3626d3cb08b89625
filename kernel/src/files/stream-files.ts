// Open files whose other end is outside the machine.
import { ErrnoError, isErrno } from "../errno.ts";
import type { HostStream } from "../host.ts";
import { type Task, WaitQueue, waitUntil } from "../scheduler/task.ts";
import { ByteQueue, NO_BYTES } from "./byte-queue.ts";
import { O_RDONLY, O_WRONLY, POLLHUP, POLLIN, POLLOUT } from "./constants.ts";
import { type FileUser, namelessStatus, OpenFile } from "./open-file.ts";
import type { FileStatus } from "./volume.ts";

/** Of the nameless files, these have the numbers below those that a `FileSystem` gives out. */
export const FIRST_NAMELESS_INODE = 16;

/** One of the host's pipes, FIFOs or devices. */
export class HostStreamFile extends OpenFile {
  readonly description: string;
  readonly #stream: HostStream;
  readonly #status: FileStatus;

  constructor(stream: HostStream, flags: number, status: FileStatus, description: string) {
    super(flags, new WaitQueue("host"));
    this.description = description;
    this.#stream = stream;
    this.#status = status;
    stream.onChange = () => this.changed.wakeAll();
  }

  status(): FileStatus {
    return this.#status;
  }

  override poll(wanted = POLLIN | POLLOUT): number {
    // Asking whether there is input makes the host take some, so that is not done unasked.
    const input = wanted & POLLIN && this.readable && this.#stream.readable();
    return (input ? POLLIN : 0) | (this.writable && this.#stream.writable() ? POLLOUT : 0);
  }

  override available(): number {
    return this.poll(POLLIN) & POLLIN ? 1 : 0;
  }

  override *write(bytes: Uint8Array, user: FileUser): Task<number> {
    const count = yield* super.write(bytes, user);
    if (this.nonBlocking || this.#stream.writable()) return count;
    try {
      // Or a write to standard error could overtake the end of this one, on their way to the same reader.
      yield* waitUntil(() => this.#stream.writable(), {
        reason: `writing to ${this.description}`,
        queues: this.queues,
      });
    } catch (error) {
      if (!isErrno(error, "EINTR")) throw error;
    }
    return count;
  }

  protected override tryRead(length: number): Uint8Array | undefined {
    return this.#stream.read(length);
  }

  protected override tryWrite(bytes: Uint8Array): number {
    return this.#stream.write(bytes);
  }

  protected override close(): void {
    this.#stream.close();
  }
}

/** A pipe that the embedding program writes to. */
export class InputFeed extends OpenFile {
  readonly description = "its input";
  readonly #bytes = new ByteQueue();
  #ended = false;

  constructor() {
    super(O_RDONLY, new WaitQueue("host"));
  }

  push(bytes: Uint8Array): void {
    if (this.#ended) throw new ErrnoError("EPIPE");
    if (!this.closed) this.#bytes.push(bytes);
    this.changed.wakeAll();
  }

  end(): void {
    this.#ended = true;
    this.changed.wakeAll();
  }

  status(): FileStatus {
    return namelessStatus("fifo", 4, this.available());
  }

  override available(): number {
    return this.#bytes.length;
  }

  override poll(): number {
    return (this.available() > 0 ? POLLIN : 0) | (this.#ended ? POLLHUP : 0);
  }

  protected override tryRead(length: number): Uint8Array | undefined {
    if (this.available() > 0) return this.#bytes.take(length);
    return this.#ended ? NO_BYTES : undefined;
  }
}

/** A pipe that the embedding program reads from. `receive` owns the bytes, and may throw an `ErrnoError`. */
export class OutputSink extends OpenFile {
  readonly description = "its output";
  readonly #receive: (bytes: Uint8Array) => void;
  readonly #onClose: (() => void) | undefined;

  constructor(receive: (bytes: Uint8Array) => void, onClose?: () => void) {
    super(O_WRONLY);
    this.#receive = receive;
    this.#onClose = onClose;
  }

  status(): FileStatus {
    return namelessStatus("fifo", 5);
  }

  override poll(): number {
    return POLLOUT;
  }

  protected override tryWrite(bytes: Uint8Array): number {
    this.#receive(new Uint8Array(bytes));
    return bytes.length;
  }

  protected override close(): void {
    this.#onClose?.();
  }
}
