import { ErrnoError, isErrno } from "../errno.ts";
import { type Task, WaitQueue, wait } from "../scheduler/task.ts";
import { Signal } from "../signals/numbers.ts";
import { NO_BYTES } from "./byte-queue.ts";
import { O_ACCMODE, O_NDELAY, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY, POLLIN, POLLOUT } from "./constants.ts";
import type { Accessor } from "./permissions.ts";
import type { FileStatus, FileType } from "./volume.ts";

/** What the file system needs to know of a process. */
export interface FileUser {
  readonly pid: number;
  readonly group: number;
  readonly session: number;
  readonly credentials: Accessor & { uid: number; gid: number };
  readonly limits: { get(resource: "NOFILE" | "FSIZE"): { soft: number } };
  /** Signals the thread that is making the call. */
  raise(signal: number): void;
  signalGroup(group: number, signal: number): void;
  /** For a process in the background that reads its terminal. It ends when the process is continued. */
  stopForInput?(): Task<void>;
}

/** What one `open`, `pipe` or `socket` made. Descriptors, in one process or several, share it. */
export abstract class OpenFile {
  /** The access mode and status flags. */
  flags: number;
  /** For traces and reports: "a pipe", or a path. */
  abstract readonly description: string;
  /** Woken whenever `poll` may give another answer. */
  readonly changed: WaitQueue;
  #references = 0;
  #closed = false;

  constructor(flags: number, changed = new WaitQueue()) {
    this.flags = flags;
    this.changed = changed;
  }

  get readable(): boolean {
    return (this.flags & O_ACCMODE) === O_RDONLY || (this.flags & O_ACCMODE) === O_RDWR;
  }

  get writable(): boolean {
    return (this.flags & O_ACCMODE) === O_WRONLY || (this.flags & O_ACCMODE) === O_RDWR;
  }

  get nonBlocking(): boolean {
    return (this.flags & (O_NONBLOCK | O_NDELAY)) !== 0;
  }

  get closed(): boolean {
    return this.#closed;
  }

  get shared(): boolean {
    return this.#references > 1;
  }

  /** What to sleep on until this file changes. */
  get queues(): WaitQueue[] {
    return [this.changed];
  }

  retain(): this {
    this.#references++;
    return this;
  }

  /** Closes the file once nothing else holds it. */
  release(): void {
    if (--this.#references > 0 || this.#closed) return;
    this.#closed = true;
    this.changed.wakeAll();
    this.close();
  }

  abstract status(): FileStatus;

  /** The POLL* conditions that hold now. Those that are not wanted may be left out. */
  poll(_wanted?: number): number {
    return POLLIN | POLLOUT;
  }

  /** How many bytes can be read at once. */
  available(): number {
    return 0;
  }

  seek(_offset: number, _whence: number): number {
    throw new ErrnoError("ESPIPE");
  }

  /** At most `length` bytes, and none only at the end of the file. */
  *read(length: number, user: FileUser): Task<Uint8Array> {
    if (!this.readable) throw new ErrnoError("EBADF");
    if (length === 0) return NO_BYTES;
    for (;;) {
      const bytes = this.tryRead(length, user);
      if (bytes) return bytes;
      // System V's O_NDELAY, unlike O_NONBLOCK, reports "nothing yet" as no bytes.
      if (this.nonBlocking && !(this.flags & O_NONBLOCK)) return NO_BYTES;
      yield* this.block("reading");
    }
  }

  /** Writes all the bytes, unless the file is non-blocking, or a signal or an error comes after the first. */
  *write(bytes: Uint8Array, user: FileUser): Task<number> {
    if (!this.writable) throw new ErrnoError("EBADF");
    let written = 0;
    try {
      while (written < bytes.length) {
        const count = this.tryWrite(written === 0 ? bytes : bytes.subarray(written), user);
        written += count;
        if (count === 0) yield* this.block("writing to");
      }
    } catch (error) {
      if (isErrno(error, "EPIPE")) user.raise(Signal.SIGPIPE);
      if (written === 0 && isErrno(error, "EFBIG")) user.raise(Signal.SIGXFSZ);
      if (written === 0 || !isErrno(error)) throw error;
    }
    return written;
  }

  /** Undefined when the reader has to wait. */
  protected tryRead(_length: number, _user: FileUser): Uint8Array | undefined {
    throw new ErrnoError("EINVAL");
  }

  /** 0 when the writer has to wait. */
  protected tryWrite(_bytes: Uint8Array, _user: FileUser): number {
    throw new ErrnoError("EINVAL");
  }

  protected close(): void {}

  /** Sleeps until the file changes. Gives EAGAIN instead if it is non-blocking, or once the deadline has passed. */
  protected *block(activity: string, deadline?: number): Task<void> {
    const reason = `${activity} ${this.description}`;
    if (this.nonBlocking || !(yield* wait({ reason, queues: this.queues, deadline }))) throw new ErrnoError("EAGAIN");
    if (this.#closed) throw new ErrnoError("EBADF");
  }
}

/** The status of a file that is in no directory. */
export function namelessStatus(type: FileType, inode: number, size = 0): FileStatus {
  const times = { accessed: 0n, modified: 0n, changed: 0n };
  return {
    type,
    permissions: 0o666,
    device: 0n,
    inode: BigInt(inode),
    links: 1,
    uid: 0,
    gid: 0,
    size,
    blocks: 0,
    ...times,
  };
}
