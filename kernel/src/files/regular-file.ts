import { ErrnoError } from "../errno.ts";
import { O_APPEND, O_DSYNC, O_SYNC, SEEK_CUR, SEEK_END, SEEK_SET } from "./constants.ts";
import type { Mount } from "./entry.ts";
import { type FileUser, OpenFile } from "./open-file.ts";
import type { FileStatus, VolumeFile } from "./volume.ts";

/** Keeps a shared mapping of a file in step with `read` and `write`. */
export interface FileObserver {
  /** These bytes are about to be read, changed or synced: put what is newer than the file into its `content`. */
  flush(position: number, length: number): void;
  written(position: number, bytes: Uint8Array): void;
  truncated(size: number): void;
}

/** The observers of each file that has any, by its identity. */
export type FileObservers = Map<string, Set<FileObserver>>;

export interface RegularFileSource {
  content: VolumeFile;
  identity: string;
  description: string;
  observers: FileObservers;
  /** Absent for a standard stream. */
  mount?: Mount;
}

export class RegularFile extends OpenFile {
  /** Direct access, which tells no observer. */
  readonly content: VolumeFile;
  /** The same for every open of one file. */
  readonly identity: string;
  readonly description: string;
  readonly mount: Mount | undefined;
  offset = 0;
  readonly #observers: FileObservers;

  constructor(source: RegularFileSource, flags: number) {
    super(flags);
    this.content = source.content;
    this.identity = source.identity;
    this.description = source.description;
    this.mount = source.mount;
    this.#observers = source.observers;
  }

  status(): FileStatus {
    return this.content.status();
  }

  override available(): number {
    return Math.max(0, this.status().size - this.offset);
  }

  override seek(offset: number, whence: number): number {
    this.offset = seekTarget(offset, whence, this.offset, () => this.status().size);
    return this.offset;
  }

  readAt(position: number, length: number): Uint8Array {
    if (!this.readable) throw new ErrnoError("EBADF");
    checkPosition(position);
    this.#tell((observer) => observer.flush(position, length));
    return this.content.read(position, length);
  }

  /** Writes what fits below `sizeLimit`, and gives EFBIG if nothing does. */
  writeAt(position: number, bytes: Uint8Array, sizeLimit = Number.MAX_SAFE_INTEGER): number {
    checkPosition(position);
    return this.#store(position, bytes, sizeLimit, (part) => this.content.write(position, part));
  }

  truncate(size: number): void {
    if (!this.writable) throw new ErrnoError("EINVAL");
    this.resize(size);
  }

  /** As `truncate`, whatever the access mode. */
  resize(size: number): void {
    checkPosition(size);
    this.content.truncate(size);
    this.#tell((observer) => observer.truncated(size));
  }

  sync(): void {
    this.#tell((observer) => observer.flush(0, this.status().size));
    this.content.sync();
  }

  /** Holds the file open until the result is called. */
  observe(observer: FileObserver): () => void {
    const observers = this.#observers.get(this.identity) ?? new Set();
    this.#observers.set(this.identity, observers.add(observer));
    this.retain();
    return () => {
      if (!observers.delete(observer)) return;
      if (observers.size === 0) this.#observers.delete(this.identity);
      this.release();
    };
  }

  protected override tryRead(length: number): Uint8Array {
    const bytes = this.readAt(this.offset, length);
    this.offset += bytes.length;
    return bytes;
  }

  protected override tryWrite(bytes: Uint8Array, user: FileUser): number {
    const sizeLimit = user.limits.get("FSIZE").soft;
    const append = (this.flags & O_APPEND) !== 0;
    if (append) this.offset = this.status().size;
    const count = append
      ? this.#store(this.offset, bytes, sizeLimit, (part) => this.content.append(part))
      : this.writeAt(this.offset, bytes, sizeLimit);
    this.offset += count;
    return count;
  }

  protected override close(): void {
    this.content.close();
  }

  #store(position: number, bytes: Uint8Array, sizeLimit: number, put: (part: Uint8Array) => number): number {
    if (!this.writable) throw new ErrnoError("EBADF");
    if (bytes.length === 0) return 0;
    const room = Math.min(sizeLimit, Number.MAX_SAFE_INTEGER) - position;
    if (room <= 0) throw new ErrnoError("EFBIG");
    const count = put(bytes.length > room ? bytes.subarray(0, room) : bytes);
    if (count === 0) throw new ErrnoError("ENOSPC");
    this.#tell((observer) => observer.written(position, bytes.subarray(0, count)));
    if (this.flags & (O_SYNC | O_DSYNC)) this.content.sync();
    return count;
  }

  #tell(notify: (observer: FileObserver) => void): void {
    if (this.#observers.size > 0) this.#observers.get(this.identity)?.forEach(notify);
  }
}

function checkPosition(position: number): void {
  if (position < 0 || !Number.isSafeInteger(position)) throw new ErrnoError("EINVAL");
}

export function seekTarget(offset: number, whence: number, current: number, size: () => number): number {
  if (whence !== SEEK_SET && whence !== SEEK_CUR && whence !== SEEK_END) throw new ErrnoError("EINVAL");
  const target = offset + (whence === SEEK_SET ? 0 : whence === SEEK_CUR ? current : size());
  checkPosition(target);
  return target;
}
