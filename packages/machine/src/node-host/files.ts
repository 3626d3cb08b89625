import fs from "node:fs";
import type { FileStatus, FileType, StatusChange, VolumeFile } from "@pase/kernel";
import { PERMISSION_BITS } from "@pase/kernel";
import { translating } from "./errors.ts";

/** A read that asks for more than this looks at the file's size before it makes a buffer. */
const MODEST_READ = 65536;
/** Node takes no more in one call. */
const LONGEST_TRANSFER = 2 ** 30;
/** To chown, this means "leave it". */
const SAME_OWNER = -1;

const { S_IFMT, S_IFDIR, S_IFLNK, S_IFIFO, S_IFSOCK, S_IFCHR, S_IFBLK } = fs.constants;
const FILE_TYPES: Record<number, FileType> = {
  [S_IFDIR]: "directory",
  [S_IFLNK]: "symlink",
  [S_IFIFO]: "fifo",
  [S_IFSOCK]: "socket",
  [S_IFCHR]: "characterDevice",
  [S_IFBLK]: "blockDevice",
};

export function toFileStatus(stats: fs.BigIntStats): FileStatus {
  const mode = Number(stats.mode);
  return {
    type: FILE_TYPES[mode & S_IFMT] ?? "file",
    permissions: mode & PERMISSION_BITS,
    device: stats.dev,
    inode: stats.ino,
    links: Number(stats.nlink),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    size: Number(stats.size),
    blocks: Number(stats.blocks),
    accessed: stats.atimeNs,
    modified: stats.mtimeNs,
    changed: stats.ctimeNs,
  };
}

export const statusOfDescriptor = (fd: number): FileStatus =>
  toFileStatus(translating(() => fs.fstatSync(fd, { bigint: true })));

/**
 * Node sets times to the microsecond, cutting off the rest, so half of one keeps rounding from losing a whole one.
 * It takes a negative number to mean "now", but not a negative string.
 */
const toSeconds = (nanoseconds: bigint): string => String((Number(nanoseconds / 1000n) + 0.5) / 1e6);

/** The three calls that change a file, by path or by descriptor. */
export interface StatusSetters {
  status(): FileStatus;
  chown(uid: number, gid: number): void;
  chmod(permissions: number): void;
  utimes(accessed: string, modified: string): void;
}

export function applyStatusChange(
  { uid, gid, permissions, accessed, modified }: StatusChange,
  file: StatusSetters,
): void {
  translating(() => {
    if (uid !== undefined || gid !== undefined) file.chown(uid ?? SAME_OWNER, gid ?? SAME_OWNER);
    if (permissions !== undefined) file.chmod(permissions);
    if (accessed === undefined && modified === undefined) return;
    file.utimes(toSeconds(accessed ?? file.status().accessed), toSeconds(modified ?? file.status().modified));
  });
}

/** A null position is the descriptor's own offset. */
export function readDescriptor(fd: number, length: number, position: number | null): Uint8Array {
  const buffer = Buffer.allocUnsafe(length);
  return new Uint8Array(buffer.buffer, buffer.byteOffset, fs.readSync(fd, buffer, 0, length, position));
}

/** One of the host's open files. */
export class NodeFile implements VolumeFile {
  protected readonly fd: number;
  readonly #reopenForAppending: (() => number | undefined) | undefined;
  #appendingFd: number | undefined;

  constructor(fd: number, reopenForAppending?: () => number | undefined) {
    this.fd = fd;
    this.#reopenForAppending = reopenForAppending;
  }

  read(position: number | null, length: number): Uint8Array {
    const left = length > MODEST_READ ? Math.max(MODEST_READ, this.status().size - (position ?? 0)) : length;
    return translating(() => readDescriptor(this.fd, Math.min(length, left, LONGEST_TRANSFER), position));
  }

  write(position: number | null, bytes: Uint8Array, fd = this.fd): number {
    return translating(() => fs.writeSync(fd, bytes, 0, Math.min(bytes.length, LONGEST_TRANSFER), position));
  }

  /** Node cannot turn O_APPEND on and off, so appending has a descriptor of its own. */
  append(bytes: Uint8Array): number {
    this.#appendingFd ??= this.#reopenForAppending?.();
    return this.#appendingFd === undefined
      ? this.write(this.status().size, bytes)
      : this.write(null, bytes, this.#appendingFd);
  }

  truncate(size: number): void {
    translating(() => fs.ftruncateSync(this.fd, size));
  }

  status(): FileStatus {
    return statusOfDescriptor(this.fd);
  }

  setStatus(change: StatusChange): void {
    applyStatusChange(change, {
      status: () => this.status(),
      chown: (uid, gid) => fs.fchownSync(this.fd, uid, gid),
      chmod: (permissions) => fs.fchmodSync(this.fd, permissions),
      utimes: (accessed, modified) => fs.futimesSync(this.fd, accessed, modified),
    });
  }

  sync(): void {
    translating(() => fs.fsyncSync(this.fd));
  }

  close(): void {
    for (const fd of [this.fd, this.#appendingFd]) if (fd !== undefined) translating(() => fs.closeSync(fd));
  }
}

/**
 * A file whose offset other programs share, as after `{ a; pase run b; c; } > log`, or a device that has none. Node
 * cannot seek, so this moves the shared offset for as long as the guest goes straight on, and otherwise leaves it.
 */
export class SequentialFile extends NodeFile {
  offset: number;
  readonly #owned: boolean;

  constructor(fd: number, offset: number, owned: boolean) {
    super(fd);
    this.offset = offset;
    this.#owned = owned;
  }

  override read(position: number, length: number): Uint8Array {
    if (position !== this.offset) return super.read(position, length);
    const bytes = super.read(null, length);
    this.offset += bytes.length;
    return bytes;
  }

  override write(position: number, bytes: Uint8Array): number {
    if (position !== this.offset) return super.write(position, bytes);
    const count = super.write(null, bytes);
    this.offset += count;
    return count;
  }

  override close(): void {
    if (this.#owned) super.close();
  }
}
