import {
  ErrnoError,
  type FileStatus,
  namelessStatus,
  type OpenMode,
  type Path,
  type Volume,
  type VolumeChanges,
  type VolumeFile,
  type VolumeUsage,
} from "@pase/kernel";
import { EscapeMessage, type IbmObject, isValidName, type Job, type Library, type ObjectType } from "@pase/runtime";
import type { Bridge } from "../bridge.ts";
import { sessionOf } from "../jobs/hosting.ts";
import { jobOf } from "../jobs/membership.ts";

const BLOCK_SIZE = 512;
const SEGMENT_BITS = 24n;
const PERMISSIONS = [
  ["*CHANGE", 0o777],
  ["*USE", 0o555],
] as const;

const unsupported = (): never => {
  throw new ErrnoError("ENOTSUP");
};

function splitName(file: string): { name: string; type: ObjectType } {
  const dot = file.lastIndexOf(".");
  return {
    name: file.slice(0, Math.max(dot, 0)).toUpperCase(),
    type: `*${file.slice(dot + 1).toUpperCase()}` as ObjectType,
  };
}

/** What a path below /QSYS.LIB names, in any letter case. QTEMP is a library that no object stands for. */
export function findByPath(job: Job, path: Path): { object?: IbmObject; library?: Library } | undefined {
  const { qsys } = job.system;
  let found: { object?: IbmObject; library?: Library } = { object: qsys.find("QSYS", "*LIB"), library: qsys };
  for (const { name, type } of path.split("/").filter(Boolean).map(splitName)) {
    const object: IbmObject | undefined = found.library?.find(name, type);
    if (found.library === qsys && name === "QTEMP" && type === "*LIB") found = { library: job.temporaryLibrary };
    else if (!object || object.content === qsys) return undefined;
    else found = { object, library: object.is("*LIB") ? object.content : undefined };
  }
  return found;
}

/** The libraries as a file system. Only a user space can be opened; any object can be listed and deleted. */
export class QsysVolume implements Volume {
  readonly #bridge: Bridge;
  readonly #root: FileStatus;

  constructor(bridge: Bridge, root: FileStatus) {
    this.#bridge = bridge;
    this.#root = root;
  }

  readonly changes: VolumeChanges = {
    makeDirectory: (path) => {
      const { name, type } = splitName(path.slice(1));
      if (type !== "*LIB" || !isValidName(name)) throw new ErrnoError("EINVAL");
      this.#bridge.system.createLibrary(name, { owner: this.#job.user });
    },
    removeDirectory: (path) => {
      if (this.list(path).length > 0) throw new ErrnoError("ENOTEMPTY");
      this.changes.unlink(path);
    },
    unlink: (path) => {
      const object = findByPath(this.#job, path)?.object;
      if (!object || !this.#job.isAuthorized(object, "*ALL")) throw new ErrnoError("EACCES");
      object.library.delete(object);
    },
    makeSymlink: unsupported,
    link: unsupported,
    rename: unsupported,
    setStatus: unsupported,
  };

  status(path: Path): FileStatus | undefined {
    if (path === "/") return this.#root;
    const job = this.#job;
    const found = findByPath(job, path);
    return found && this.#statusOf(job, found.object);
  }

  list(path: Path): Path[] {
    const { qsys } = this.#bridge.system;
    const library = findByPath(this.#job, path)?.library;
    const objects = library?.objects().filter(({ content }) => content !== qsys) ?? [];
    return [...objects.map(({ name, type }) => `${name}.${type.slice(1)}`), ...(library === qsys ? ["QTEMP.LIB"] : [])];
  }

  open(path: Path, { create }: OpenMode): VolumeFile {
    const job = this.#job;
    const object = findByPath(job, path)?.object;
    if (create || !object?.is("*USRSPC")) return unsupported();
    const space = object.content;
    const write = (position: number, bytes: Uint8Array): number => {
      try {
        space.write(position, bytes);
        return bytes.length;
      } catch (error) {
        throw error instanceof EscapeMessage ? new ErrnoError("ENOSPC") : error;
      }
    };
    return {
      read: (position, length) =>
        position < space.size ? space.read(position, Math.min(length, space.size - position)) : new Uint8Array(0),
      write,
      append: (bytes) => write(space.size, bytes),
      truncate: unsupported,
      status: () => this.#statusOf(job, object),
      setStatus: unsupported,
      sync() {},
      close() {},
    };
  }

  readLink(): Path {
    throw new ErrnoError("EINVAL");
  }

  usage(): VolumeUsage {
    return { blockSize: BLOCK_SIZE, blocks: 0, freeBlocks: 0, files: 0, freeFiles: 0 };
  }

  /** QTEMP and authority depend on who asks. */
  get #job(): Job {
    const thread = this.#bridge.runningThread;
    return thread ? jobOf(thread.process) : sessionOf(this.#bridge);
  }

  #statusOf(job: Job, object: IbmObject | undefined): FileStatus {
    const size = object?.is("*USRSPC") ? object.content.size : 0;
    const time = BigInt(Math.floor(object?.created ?? job.started)) * 1_000_000n;
    return {
      ...namelessStatus(!object || object.is("*LIB") ? "directory" : "file", 0, size),
      device: this.#root.device,
      inode: object ? BigInt.asUintN(31, object.pointer.address >> SEGMENT_BITS) + 2n : 2n,
      permissions: PERMISSIONS.find(([needed]) => !object || job.isAuthorized(object, needed))?.[1] ?? 0,
      blocks: size / BLOCK_SIZE,
      ...{ accessed: time, modified: time, changed: time },
    };
  }
}
