import { ErrnoError } from "../errno.ts";
import type { HostNetwork } from "../host.ts";
import type { Clock } from "../scheduler/clock.ts";
import type { MountOptions } from "./entry.ts";
import { LockTable } from "./locks.ts";
import { MemoryVolume } from "./memory-volume.ts";
import { Namespace } from "./namespace.ts";
import { type FileUser, namelessStatus, type OpenFile } from "./open-file.ts";
import { baseName, componentsOf, directoryName, joinPath, type Path } from "./path.ts";
import type { Pipe } from "./pipe.ts";
import { ProcessFiles } from "./process-files.ts";
import type { FileObservers } from "./regular-file.ts";
import { FIRST_NAMELESS_INODE } from "./stream-files.ts";
import { SYSTEM_DEVICES, SYSTEM_DIRECTORIES, SYSTEM_LINKS } from "./system-tree.ts";
import { type FileStatus, type FileType, identityOf, type Volume } from "./volume.ts";

/** Memory volumes count up from here, well clear of a host's device numbers. */
const FIRST_MEMORY_DEVICE = 0x7f00_0000n;
const SYSTEM_OWNER = { uid: 0, gid: 0 };

const ADMINISTRATOR: FileUser = {
  pid: 0,
  group: 0,
  session: 0,
  credentials: { uid: 0, gid: 0, euid: 0, egid: 0, groups: [] },
  limits: { get: () => ({ soft: Number.POSITIVE_INFINITY }) },
  raise: () => {},
  signalGroup: () => {},
};

export type DeviceDriver = (path: Path, status: FileStatus, flags: number, opener: ProcessFiles) => OpenFile;

/** What an empty regular file stands for. Node can make no other kind, so the machine remembers the real one. */
export type SpecialFile =
  { type: "fifo"; pipe: Pipe } | { type: "socket" } | { type: "characterDevice"; open: DeviceDriver };

export interface FileSystemOptions {
  /** By default the root is in memory. */
  root?: Volume;
  /** Names ignore letter case outside /QOpenSys, and the host's devices cannot be opened. */
  confined: boolean;
  clock: Clock;
  random(into: Uint8Array): void;
  /** Without it, sockets reach only the machine's own guests. */
  network?: HostNetwork;
}

/** A machine's integrated file system: its mounts, and all that its guests share through files. */
export class FileSystem {
  readonly namespace: Namespace;
  /** Holds the IBM i directories and what is built in. */
  readonly system: MemoryVolume;
  readonly confined: boolean;
  readonly clock: Clock;
  readonly random: (into: Uint8Array) => void;
  readonly hostNetwork: HostNetwork | undefined;
  readonly locks = new LockTable();
  readonly observers: FileObservers = new Map();
  /** These two are keyed by a file's identity. */
  readonly specialFiles = new Map<string, SpecialFile>();
  readonly ccsids = new Map<string, number>();
  #nextDevice = FIRST_MEMORY_DEVICE;
  #nextInode = FIRST_NAMELESS_INODE;

  constructor({ root, confined, clock, random, network }: FileSystemOptions) {
    this.confined = confined;
    this.clock = clock;
    this.random = random;
    this.hostNetwork = network;
    this.system = this.createMemoryVolume();
    for (const [path, permissions] of SYSTEM_DIRECTORIES)
      this.system.makeDirectory(path, { permissions, ...SYSTEM_OWNER });
    for (const [path, target] of SYSTEM_LINKS)
      this.system.makeSymlink(path, target, { permissions: 0o777, ...SYSTEM_OWNER });
    for (const [path, open] of Object.entries(SYSTEM_DEVICES)) this.addDevice(path, open);
    this.namespace = new Namespace(root ?? this.system, this.system, confined);
  }

  /** Nanoseconds since 1970 began. */
  now(): bigint {
    return BigInt(Math.floor(this.clock.realtime() * 1000)) * 1000n;
  }

  createMemoryVolume(capacity?: number): MemoryVolume {
    return new MemoryVolume({ now: () => this.now(), device: this.#nextDevice++, capacity });
  }

  /** Directories that are missing on the way to `path` are made in memory. */
  mount(path: Path, volume: Volume, options: MountOptions = {}): void {
    const names = componentsOf(path);
    if (!path.startsWith("/") || names.length === 0 || names.includes("..") || names.includes(".")) {
      throw new ErrnoError("EINVAL", "A mount point must be an absolute path below /, with no . or .. in it");
    }
    if (!volume.status("/")) throw new ErrnoError("ENOENT");
    const files = this.administrator();
    let directory = "/";
    for (const name of names.slice(0, -1)) {
      const next = joinPath(directory, name);
      if (!files.exists(next)) this.#makeSystemDirectories(next);
      directory = files.realPath(`${next}/`);
    }
    this.namespace.mount(joinPath(directory, names[names.length - 1]), volume, options);
  }

  /** Adds a built-in file. It shows unless the tree has another of that name. */
  install(path: Path, bytes: Uint8Array, permissions = 0o755): FileStatus {
    this.#makeSystemDirectories(directoryName(path));
    const file = this.system.open(path, { read: false, write: true, create: { permissions, ...SYSTEM_OWNER } });
    file.write(0, bytes);
    file.close();
    return file.status();
  }

  /** Returns a function that removes it again. */
  addDevice(path: Path, open: DeviceDriver): () => void {
    const identity = identityOf(this.install(path, new Uint8Array(0), 0o666));
    this.specialFiles.set(identity, { type: "characterDevice", open });
    return () => {
      this.specialFiles.delete(identity);
      if (this.system.list(directoryName(path)).includes(baseName(path))) this.system.unlink(path);
    };
  }

  specialFile(status: FileStatus): SpecialFile | undefined {
    return status.type === "file" && status.size === 0 ? this.specialFiles.get(identityOf(status)) : undefined;
  }

  /** A volume's status of a file, as guests see it. */
  visibleStatus(status: FileStatus): FileStatus {
    const special = this.specialFile(status);
    return special ? { ...status, type: special.type } : status;
  }

  /** The file has lost its last name, or is new: its inode number may have been another file's. */
  forget(status: FileStatus): void {
    this.specialFiles.delete(identityOf(status));
    this.ccsids.delete(identityOf(status));
  }

  /** The status of a new pipe or socket. */
  newNamelessStatus(type: FileType, { credentials }: FileUser): FileStatus {
    const now = this.now();
    const owner = { uid: credentials.euid, gid: credentials.egid };
    return { ...namelessStatus(type, this.#nextInode++), ...owner, accessed: now, modified: now, changed: now };
  }

  view(user: FileUser): ProcessFiles {
    return new ProcessFiles(this, user);
  }

  /** A view for setting files up and inspecting them. What it creates, any guest may change. */
  administrator(): ProcessFiles {
    const files = this.view(ADMINISTRATOR);
    files.umask = 0;
    return files;
  }

  #makeSystemDirectories(path: Path): void {
    if (this.system.status(path)) return;
    this.#makeSystemDirectories(directoryName(path));
    this.system.makeDirectory(path, { permissions: 0o777, ...SYSTEM_OWNER });
  }
}
