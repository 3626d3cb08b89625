import fs from "node:fs";
import {
  byteString,
  ErrnoError,
  type FileStatus,
  type HostFileAccess,
  identityOf,
  isErrno,
  type OpenMode,
  type Ownership,
  type Path,
  type StandardStream,
  type StatusChange,
  type Volume,
  type VolumeChanges,
  type VolumeFile,
  type VolumeUsage,
} from "@pase/kernel";
import { DescriptorStream } from "./descriptor-stream.ts";
import { codeOf, toErrno, translating } from "./errors.ts";
import { applyStatusChange, NodeFile, SequentialFile, statusOfDescriptor, toFileStatus } from "./files.ts";
import { forNode, reachable } from "./long-paths.ts";

const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, O_NOCTTY } = fs.constants;
const STAT_OPTIONS = { bigint: true, throwIfNoEntry: false } as const;
/** What a shell's `<(command)` names on Linux: a link that leads to a pipe, though its text is no path. */
const DESCRIPTOR_LINK = /^\/proc\/\d+\/fd\/\d+$/;
/** Linux's account of its processes. A guest that probes for /proc/self/exe or /proc/self/maps would be told of Node. */
const PROCESS_DETAIL = /^\/proc\/\d+\/(?!fd(\/|$))/;
/** The bits that a host's umask can take away. */
const ACCESS_BITS = 0o777;

const accessFlags = ({ read, write }: OpenMode): number => (!write ? O_RDONLY : read ? O_RDWR : O_WRONLY);

/** The tree under one of the host's directories. */
export class NodeVolume implements Volume, VolumeChanges, HostFileAccess {
  readonly changes: VolumeChanges = this;
  readonly onHost: HostFileAccess = this;
  readonly #root: Path;
  readonly #adopt: (stream: DescriptorStream) => DescriptorStream;

  constructor(directory: Path, adopt: (stream: DescriptorStream) => DescriptorStream) {
    this.#root = translating(() => fs.realpathSync.native(forNode(directory), "latin1"));
    this.#adopt = adopt;
  }

  hostPath(path: Path): Path {
    return path === "/" ? this.#root : this.#root === "/" ? path : this.#root + path;
  }

  status(path: Path): FileStatus | undefined {
    if (this.#root === "/" && PROCESS_DETAIL.test(path)) return undefined;
    try {
      const stats = fs.lstatSync(this.#name(path), STAT_OPTIONS);
      const target = this.#root === "/" && DESCRIPTOR_LINK.test(path) ? fs.statSync(path, STAT_OPTIONS) : undefined;
      return stats && toFileStatus(target?.isFIFO() ? target : stats);
    } catch (error) {
      if (codeOf(error) === "ENOTDIR") return undefined;
      throw toErrno(error);
    }
  }

  list(path: Path): Path[] {
    return translating(() => fs.readdirSync(this.#name(path), "latin1"));
  }

  readLink(path: Path): Path {
    return byteString(translating(() => fs.readlinkSync(this.#name(path), "buffer")));
  }

  usage(): VolumeUsage {
    const { bsize, blocks, bavail, files, ffree } = translating(() => fs.statfsSync(this.#name("/")));
    return { blockSize: bsize, blocks, freeBlocks: bavail, files, freeFiles: ffree };
  }

  allows(path: Path, access: number): boolean {
    try {
      fs.accessSync(this.#name(path), access);
      return true;
    } catch {
      return false;
    }
  }

  open(path: Path, mode: OpenMode): VolumeFile {
    const name = this.#name(path);
    const { create } = mode;
    const flags = accessFlags(mode) | O_NOFOLLOW | O_NONBLOCK | (create ? O_CREAT | O_EXCL : 0);
    const fd = translating(() => fs.openSync(name, flags, create?.permissions));
    const file = new NodeFile(fd, () => reopenForAppending(() => this.#name(path), fd));
    if (create) undoHostUmask(file.status(), create, (change) => file.setStatus(change));
    return file;
  }

  syncDirectory(path: Path): void {
    const directory = this.open(path, { read: true, write: false });
    try {
      directory.sync();
    } finally {
      directory.close();
    }
  }

  openSpecial(path: Path, mode: OpenMode): StandardStream {
    const fd = translating(() => fs.openSync(this.#name(path), accessFlags(mode) | O_NONBLOCK | O_NOCTTY));
    if (statusOfDescriptor(fd).type !== "fifo")
      return { kind: "file", file: new SequentialFile(fd, 0, true), offset: 0 };
    return { kind: "pipe", stream: this.#adopt(new DescriptorStream(fd, "owned")) };
  }

  makeDirectory(path: Path, ownership: Ownership): void {
    translating(() => fs.mkdirSync(this.#name(path), ownership.permissions));
    undoHostUmask(this.#existing(path), ownership, (change) => this.setStatus(path, change));
  }

  makeSymlink(path: Path, target: Path): void {
    translating(() => fs.symlinkSync(forNode(target), this.#name(path)));
  }

  link(existing: Path, path: Path): void {
    // Some hosts would link to the target of a symbolic link, which may lie anywhere.
    if (process.platform !== "linux" && this.#existing(existing).type === "symlink") throw new ErrnoError("EPERM");
    translating(() => fs.linkSync(this.#name(existing), this.#name(path)));
  }

  unlink(path: Path): void {
    translating(() => fs.unlinkSync(this.#name(path)));
  }

  removeDirectory(path: Path): void {
    translating(() => fs.rmdirSync(this.#name(path)));
  }

  rename(from: Path, to: Path): void {
    translating(() => fs.renameSync(this.#name(from), this.#name(to)));
  }

  setStatus(path: Path, change: StatusChange): void {
    const name = this.#name(path);
    // The host's chmod would follow the link.
    if (change.permissions !== undefined && this.#existing(path).type === "symlink") throw new ErrnoError("EOPNOTSUPP");
    applyStatusChange(change, {
      status: () => this.#existing(path),
      chown: (uid, gid) => fs.lchownSync(name, uid, gid),
      chmod: (permissions) => fs.chmodSync(name, permissions),
      utimes: (accessed, modified) => fs.lutimesSync(name, accessed, modified),
    });
  }

  #name(path: Path): fs.PathLike {
    return reachable(this.hostPath(path));
  }

  #existing(path: Path): FileStatus {
    const status = this.status(path);
    if (!status) throw new ErrnoError("ENOENT");
    return status;
  }
}

/** The guest has a umask of its own, so a new file gets back what the host's took, where the host keeps modes at all. */
function undoHostUmask(created: FileStatus, wanted: Ownership, change: (change: StatusChange) => void): void {
  const missing = wanted.permissions & ~created.permissions & ACCESS_BITS;
  try {
    if (missing !== 0) change({ permissions: created.permissions | missing });
  } catch (error) {
    if (!isErrno(error, "EPERM", "ENOTSUP", "ENOSYS")) throw error;
  }
}

/** Undefined when the name no longer leads to the file that `original` is. */
function reopenForAppending(nameOf: () => fs.PathLike, original: number): number | undefined {
  const isSame = (status: FileStatus): boolean => identityOf(status) === identityOf(statusOfDescriptor(original));
  try {
    const name = nameOf();
    if (!isSame(toFileStatus(fs.lstatSync(name, { bigint: true })))) return undefined;
    return fs.openSync(name, O_WRONLY | O_APPEND | O_NOFOLLOW | O_NONBLOCK);
  } catch {
    return undefined;
  }
}
