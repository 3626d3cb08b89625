import type { StandardStream } from "../host.ts";
import type { Path } from "./path.ts";

export type FileType = "file" | "directory" | "symlink" | "fifo" | "socket" | "characterDevice" | "blockDevice";

/** Times are nanoseconds since 1970 began. */
export interface FileStatus {
  type: FileType;
  /** The low twelve bits of a mode. */
  permissions: number;
  device: bigint;
  inode: bigint;
  links: number;
  uid: number;
  gid: number;
  size: number;
  /** Storage in use, in units of 512 bytes. */
  blocks: number;
  accessed: bigint;
  modified: bigint;
  changed: bigint;
}

export type StatusChange = Partial<Pick<FileStatus, "permissions" | "uid" | "gid" | "accessed" | "modified">>;

export interface Ownership {
  permissions: number;
  uid: number;
  gid: number;
}

export interface OpenMode {
  read: boolean;
  write: boolean;
  /** Makes a new file, and fails with EEXIST if the name is taken. */
  create?: Ownership;
}

export interface VolumeUsage {
  blockSize: number;
  blocks: number;
  freeBlocks: number;
  files: number;
  freeFiles: number;
}

/**
 * A tree of files that can be mounted. `Namespace` does the walking, so a path here starts at the volume's own root,
 * "/", holds no "." or "..", and passes through directories only. A volume never follows a symbolic link.
 */
export interface Volume {
  /** Undefined when there is no such file. */
  status(path: Path): FileStatus | undefined;
  /** The names in a directory, without "." and "..". */
  list(path: Path): Path[];
  open(path: Path, mode: OpenMode): VolumeFile;
  readLink(path: Path): Path;
  usage(): VolumeUsage;
  /** Absent from a volume that can only be read. */
  readonly changes?: VolumeChanges;
  /** Present when the files are the host's own, which also enforces their permissions. */
  readonly onHost?: HostFileAccess;
}

export interface VolumeChanges {
  makeDirectory(path: Path, ownership: Ownership): void;
  makeSymlink(path: Path, target: Path, ownership: Ownership): void;
  link(existing: Path, path: Path): void;
  unlink(path: Path): void;
  removeDirectory(path: Path): void;
  rename(from: Path, to: Path): void;
  setStatus(path: Path, change: StatusChange): void;
}

export interface HostFileAccess {
  hostPath(path: Path): Path;
  /** Whether the host grants the R_OK, W_OK and X_OK bits that are set in `access`. */
  allows(path: Path, access: number): boolean;
  syncDirectory(path: Path): void;
  /** Opens one of the host's FIFOs or devices, without waiting. */
  openSpecial(path: Path, mode: OpenMode): StandardStream;
}

/** An open regular file. It stays usable when its name is gone. */
export interface VolumeFile {
  /** Fewer than `length` bytes only at the end of the file. The caller owns the result. */
  read(position: number, length: number): Uint8Array;
  /** How many bytes were written. */
  write(position: number, bytes: Uint8Array): number;
  /** Writes at the end in one step, even when other programs write to the file too. */
  append(bytes: Uint8Array): number;
  truncate(size: number): void;
  status(): FileStatus;
  setStatus(change: StatusChange): void;
  sync(): void;
  close(): void;
}

/** Equal for two names or descriptors of one file. */
export const identityOf = ({ device, inode }: FileStatus): string => `${device}:${inode}`;
