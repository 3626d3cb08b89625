import { ErrnoError } from "../errno.ts";
import { baseName, componentsOf, directoryName, type Path } from "./path.ts";
import { SparseBytes } from "./sparse-bytes.ts";
import type {
  FileStatus,
  OpenMode,
  Ownership,
  StatusChange,
  Volume,
  VolumeChanges,
  VolumeFile,
  VolumeUsage,
} from "./volume.ts";

export const MEMORY_VOLUME_CAPACITY = 2 ** 30;

const BLOCK = 4096;
/** What a name is charged, so that empty files cannot fill the host's memory either. */
const NAME_COST = 1024;
const LINK_MAX = 32767;

type Content =
  | { type: "file"; bytes: SparseBytes }
  | { type: "directory"; children: Map<Path, Inode> }
  | { type: "symlink"; target: Path };

type Inode = Content & Omit<FileStatus, "type" | "device" | "size" | "blocks"> & { opens: number };

export interface MemoryVolumeOptions {
  /** Nanoseconds since 1970 began. */
  now(): bigint;
  /** Tells this volume's files from those of others. */
  device: bigint;
  /** In bytes. Past it, writing gives ENOSPC. */
  capacity?: number;
}

/** Files that live as long as their machine. */
export class MemoryVolume implements Volume, VolumeChanges {
  readonly changes: VolumeChanges = this;
  readonly #now: () => bigint;
  readonly #device: bigint;
  readonly #capacity: number;
  readonly #root: Inode;
  #used = 0;
  #lastInode = 1n;

  constructor({ now, device, capacity = MEMORY_VOLUME_CAPACITY }: MemoryVolumeOptions) {
    this.#now = now;
    this.#device = device;
    this.#capacity = capacity;
    this.#root = this.#newInode({ type: "directory", children: new Map() }, { permissions: 0o777, uid: 0, gid: 0 });
    this.#root.links = 2;
  }

  status(path: Path): FileStatus | undefined {
    const inode = this.#find(path);
    return inode && this.#statusOf(inode);
  }

  list(path: Path): Path[] {
    return [...this.#directory(path).children.keys()];
  }

  readLink(path: Path): Path {
    const inode = this.#get(path);
    if (inode.type !== "symlink") throw new ErrnoError("EINVAL");
    return inode.target;
  }

  usage(): VolumeUsage {
    const free = this.#capacity - this.#used;
    const [blocks, freeBlocks, files, freeFiles] = [BLOCK, NAME_COST].flatMap((unit) =>
      [this.#capacity, free].map((bytes) => Math.floor(bytes / unit)),
    );
    return { blockSize: BLOCK, blocks, freeBlocks, files, freeFiles };
  }

  open(path: Path, { create }: OpenMode): VolumeFile {
    if (create) this.#addName(path, this.#newInode({ type: "file", bytes: new SparseBytes() }, create));
    const inode = this.#get(path);
    if (inode.type !== "file") throw new ErrnoError(inode.type === "directory" ? "EISDIR" : "ELOOP");
    const { bytes } = inode;
    const write = (position: number, data: Uint8Array): number => {
      this.#charge(bytes.growthFor(position, data.length));
      bytes.write(position, data);
      this.#touch(inode);
      return data.length;
    };
    inode.opens++;
    return {
      read: (position, length) => bytes.read(position, length),
      write,
      append: (data) => write(bytes.size, data),
      truncate: (size) => {
        this.#used -= bytes.stored;
        bytes.truncate(size);
        this.#used += bytes.stored;
        this.#touch(inode);
      },
      status: () => this.#statusOf(inode),
      setStatus: (change) => this.#change(inode, change),
      sync: () => {},
      close: () => {
        inode.opens--;
        this.#freeIfUnused(inode);
      },
    };
  }

  makeDirectory(path: Path, ownership: Ownership): void {
    const inode = this.#newInode({ type: "directory", children: new Map() }, ownership);
    inode.links = 1;
    this.#addName(path, inode);
  }

  makeSymlink(path: Path, target: Path, ownership: Ownership): void {
    this.#addName(path, this.#newInode({ type: "symlink", target }, ownership));
  }

  link(existing: Path, path: Path): void {
    const inode = this.#get(existing);
    if (inode.links >= LINK_MAX) throw new ErrnoError("EMLINK");
    this.#addName(path, inode);
  }

  unlink(path: Path): void {
    if (this.#get(path).type === "directory") throw new ErrnoError("EPERM");
    this.#freeIfUnused(this.#removeName(path));
  }

  removeDirectory(path: Path): void {
    if (this.#directory(path).children.size > 0) throw new ErrnoError("ENOTEMPTY");
    this.#removeName(path);
  }

  rename(from: Path, to: Path): void {
    const replaced = this.#find(to);
    if (replaced === this.#get(from)) return;
    if (replaced?.type === "directory") this.removeDirectory(to);
    else if (replaced) this.unlink(to);
    this.#addName(to, this.#removeName(from));
  }

  setStatus(path: Path, change: StatusChange): void {
    this.#change(this.#get(path), change);
  }

  #newInode(content: Content, { permissions, uid, gid }: Ownership): Inode {
    const now = this.#now();
    const times = { accessed: now, modified: now, changed: now };
    return { permissions, uid, gid, inode: ++this.#lastInode, links: 0, opens: 0, ...times, ...content };
  }

  #statusOf(node: Inode): FileStatus {
    const { type, permissions, inode, links, uid, gid, accessed, modified, changed } = node;
    const size = node.type === "file" ? node.bytes.size : node.type === "symlink" ? node.target.length : BLOCK;
    const blocks = Math.ceil((node.type === "file" ? node.bytes.stored : size) / 512);
    return {
      type,
      permissions,
      device: this.#device,
      inode,
      links,
      uid,
      gid,
      size,
      blocks,
      accessed,
      modified,
      changed,
    };
  }

  #find(path: Path): Inode | undefined {
    let inode: Inode | undefined = this.#root;
    for (const name of componentsOf(path)) inode = inode?.type === "directory" ? inode.children.get(name) : undefined;
    return inode;
  }

  #get(path: Path): Inode {
    const inode = this.#find(path);
    if (!inode) throw new ErrnoError("ENOENT");
    return inode;
  }

  #directory(path: Path): Inode & { type: "directory" } {
    const inode = this.#get(path);
    if (inode.type !== "directory") throw new ErrnoError("ENOTDIR");
    return inode;
  }

  #addName(path: Path, inode: Inode): void {
    const directory = this.#directory(directoryName(path));
    if (directory.children.has(baseName(path))) throw new ErrnoError("EEXIST");
    this.#charge(NAME_COST);
    directory.children.set(baseName(path), inode);
    this.#countLink(directory, inode, 1);
  }

  #removeName(path: Path): Inode {
    const directory = this.#directory(directoryName(path));
    const inode = this.#get(path);
    directory.children.delete(baseName(path));
    this.#used -= NAME_COST;
    this.#countLink(directory, inode, -1);
    return inode;
  }

  #countLink(directory: Inode, inode: Inode, change: 1 | -1): void {
    inode.links += change;
    if (inode.type === "directory") directory.links += change;
    this.#touch(directory);
    inode.changed = directory.changed;
  }

  #change(inode: Inode, change: StatusChange): void {
    const given = Object.entries(change).filter(([, value]) => value !== undefined);
    Object.assign(inode, Object.fromEntries(given), { changed: this.#now() });
  }

  #touch(inode: Inode): void {
    inode.modified = inode.changed = this.#now();
  }

  #charge(bytes: number): void {
    if (this.#used + bytes > this.#capacity) throw new ErrnoError("ENOSPC");
    this.#used += bytes;
  }

  #freeIfUnused(inode: Inode): void {
    if (inode.type === "file" && inode.links + inode.opens === 0) this.#used -= inode.bytes.stored;
  }
}
