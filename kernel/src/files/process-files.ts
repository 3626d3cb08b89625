import { ErrnoError, isErrno } from "../errno.ts";
import type { StandardStream } from "../host.ts";
import { type Task, wait } from "../scheduler/task.ts";
import { concatenate } from "./byte-queue.ts";
import {
  AT_FDCWD,
  O_ACCMODE,
  O_CLOEXEC,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_LARGEFILE,
  O_NDELAY,
  O_NOCTTY,
  O_NOFOLLOW,
  O_NONBLOCK,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  R_OK,
  STATUS_FLAGS,
  W_OK,
} from "./constants.ts";
import { DescriptorTable } from "./descriptor-table.ts";
import { DirectoryFile } from "./directory-file.ts";
import { changesOf, type Entry, type Mount } from "./entry.ts";
import { FileTree, type Place } from "./file-tree.ts";
import type { Location } from "./namespace.ts";
import type { FileUser, OpenFile } from "./open-file.ts";
import { joinPath, type Path } from "./path.ts";
import { checkStatusChange } from "./permissions.ts";
import { Pipe, PipeEnd } from "./pipe.ts";
import { RegularFile } from "./regular-file.ts";
import { HostStreamFile } from "./stream-files.ts";
import { Console } from "./terminal/console.ts";
import { type Terminal, TerminalFile } from "./terminal/terminal.ts";
import { type FileStatus, identityOf, type OpenMode, type StatusChange, type VolumeFile } from "./volume.ts";

/** The flags that an open file keeps. */
const KEPT_FLAGS = O_ACCMODE | STATUS_FLAGS | O_LARGEFILE;
/** How much `readFile` asks for at once. */
const READ_CHUNK = 2 ** 28;
const FIFO_RETRY_MILLISECONDS = 50;

function modeOf(flags: number): OpenMode {
  const access = flags & O_ACCMODE;
  if (access === (O_WRONLY | O_RDWR)) throw new ErrnoError("EINVAL");
  return { read: access !== O_WRONLY, write: access === O_WRONLY || access === O_RDWR || (flags & O_TRUNC) !== 0 };
}

/** A process's files: its view of the tree, and its descriptors. */
export class ProcessFiles extends FileTree {
  readonly descriptors = new DescriptorTable(
    () => this.user.limits.get("NOFILE").soft,
    (file) => {
      // Closing any descriptor of a file drops all the locks that the process has on it.
      if (file instanceof RegularFile) this.fileSystem.locks.unlock(file.identity, this.user.pid);
    },
  );
  /** Gives the terminal that the process inherited or adopted. The host's is looked for only when it is wanted. */
  terminal: () => Terminal | undefined = () => undefined;

  fork(child: FileUser): ProcessFiles {
    const files = new ProcessFiles(this.fileSystem, child);
    files.root = this.root;
    files.cwd = this.cwd;
    files.umask = this.umask;
    files.ccsid = this.ccsid;
    files.takesLongPaths = this.takesLongPaths;
    files.terminal = this.terminal;
    files.descriptors.inherit(this.descriptors);
    return files;
  }

  closeOnExec(): void {
    for (const fd of this.descriptors.numbers()) if (this.descriptors.closesOnExec(fd)) this.close(fd);
  }

  closeAll(): void {
    for (const fd of this.descriptors.numbers()) this.close(fd);
  }

  /** A path as the `*at` functions take it. */
  at(fd: number, path: Path): Place {
    if (fd === AT_FDCWD || path.startsWith("/")) return path;
    const file = this.descriptors.get(fd);
    if (!(file instanceof DirectoryFile)) throw new ErrnoError("ENOTDIR");
    return { start: file.entry, path };
  }

  *open(place: Place, flags: number, permissions = 0o666): Task<number> {
    // A full table must not leave a file created or emptied.
    this.descriptors.nextFree();
    const file = (yield* this.#openPatiently(place, flags, permissions)).retain();
    try {
      if (file instanceof PipeEnd && !file.shared) yield* file.meetPeer();
      return this.descriptors.add(file, (flags & O_CLOEXEC) !== 0);
    } finally {
      file.release();
    }
  }

  /** Opens a regular file without a descriptor. The caller releases it. */
  openRegular(place: Place, flags = O_RDONLY, permissions = 0o666): RegularFile {
    const file = this.#open(place, flags, permissions, true).retain();
    if (file instanceof RegularFile) return file;
    file.release();
    throw new ErrnoError("EISDIR");
  }

  readFile(place: Place): Uint8Array {
    const file = this.openRegular(place);
    try {
      const parts: Uint8Array[] = [];
      // Files such as those in /proc hold more than their size says.
      for (let position = 0, length = file.status().size + 1; ; length = READ_CHUNK) {
        const part = file.readAt(position, Math.min(length, READ_CHUNK));
        if (part.length === 0) return concatenate(parts);
        parts.push(part);
        position += part.length;
      }
    } finally {
      file.release();
    }
  }

  writeFile(place: Place, bytes: Uint8Array, permissions = 0o666): void {
    const file = this.openRegular(place, O_WRONLY | O_CREAT | O_TRUNC, permissions);
    try {
      for (let position = 0; position < bytes.length; ) position += file.writeAt(position, bytes.subarray(position));
    } finally {
      file.release();
    }
  }

  close(fd: number): void {
    this.descriptors.close(fd);
  }

  /** The reading end comes first. */
  pipe(): [number, number] {
    const pipe = new Pipe();
    const status = this.fileSystem.newNamelessStatus("fifo", this.user);
    return this.descriptors.addPair([new PipeEnd(pipe, O_RDONLY, status), new PipeEnd(pipe, O_WRONLY, status)]);
  }

  makeFifo(place: Place, permissions: number): void {
    this.makeSpecial(place, permissions, { type: "fifo", pipe: new Pipe() });
  }

  read(fd: number, length: number): Task<Uint8Array> {
    return this.descriptors.get(fd).read(length, this.user);
  }

  write(fd: number, bytes: Uint8Array): Task<number> {
    return this.descriptors.get(fd).write(bytes, this.user);
  }

  seek(fd: number, offset: number, whence: number): number {
    return this.descriptors.get(fd).seek(offset, whence);
  }

  statusOf(fd: number): FileStatus {
    return this.descriptors.get(fd).status();
  }

  setStatusOf(fd: number, change: StatusChange): void {
    const file = this.descriptors.get(fd);
    if (file instanceof DirectoryFile) {
      this.setStatus({ start: file.entry, path: "." }, change);
      return;
    }
    if (!(file instanceof RegularFile)) throw new ErrnoError("EINVAL");
    if (file.mount) changesOf(file.mount);
    if (file.mount && !file.mount.volume.onHost) checkStatusChange(file.status(), change, this.user.credentials);
    file.content.setStatus(change);
  }

  isTerminal(fd: number): boolean {
    return this.descriptors.find(fd) instanceof TerminalFile;
  }

  controllingTerminal(): Terminal | undefined {
    const terminal = this.terminal();
    return terminal?.session === this.user.session ? terminal : undefined;
  }

  adoptTerminal(terminal: Terminal): void {
    terminal.control(this.user);
    this.terminal = () => terminal;
  }

  /** An open file for something that the host has opened. */
  wrapHostStream(stream: StandardStream, flags: number, status: FileStatus, description: string): OpenFile {
    if (stream.kind === "pipe") return new HostStreamFile(stream.stream, flags, status, description);
    if (stream.kind === "terminal")
      return new TerminalFile(new Console(stream.terminal), flags, status, this.fileSystem.clock);
    const file = this.#regularFile(stream.file, stream.file.status(), flags, description);
    file.offset = stream.offset;
    return file;
  }

  /** Node cannot wait for a FIFO of the host's to get a reader, so opening one for writing is tried until it has. */
  *#openPatiently(place: Place, flags: number, permissions: number): Task<OpenFile> {
    for (;;) {
      try {
        return this.#open(place, flags, permissions);
      } catch (error) {
        if (!isErrno(error, "ENXIO") || flags & (O_NONBLOCK | O_NDELAY) || this.status(place).type !== "fifo")
          throw error;
      }
      yield* wait({ reason: "opening a FIFO", deadline: this.fileSystem.clock.monotonic() + FIFO_RETRY_MILLISECONDS });
    }
  }

  #open(place: Place, flags: number, permissions: number, regularOnly = false): OpenFile {
    const exclusive = (flags & O_CREAT) !== 0 && (flags & O_EXCL) !== 0;
    const location = this.locate(place, !exclusive && !(flags & O_NOFOLLOW));
    const { entry } = location;
    if (exclusive || (!entry && flags & O_CREAT)) return this.#openNew(location, flags, permissions);
    if (!entry) throw new ErrnoError("ENOENT");
    const mode = modeOf(flags);
    const status = this.fileSystem.visibleStatus(entry.status);
    if (status.type === "symlink") throw new ErrnoError("ELOOP");
    if (status.type === "directory" && (mode.write || flags & O_CREAT)) throw new ErrnoError("EISDIR");
    if (status.type !== "directory" && flags & O_DIRECTORY) throw new ErrnoError("ENOTDIR");
    if (status.type === "file" && mode.write) changesOf(entry.mount);
    this.checkMode(entry, (mode.read ? R_OK : 0) | (mode.write ? W_OK : 0));
    if (status.type === "directory") {
      if (entry.volume.onHost?.allows(entry.volumePath, R_OK) === false) throw new ErrnoError("EACCES");
      return new DirectoryFile(this.fileSystem.namespace, entry, flags & KEPT_FLAGS);
    }
    if (status.type === "file") return this.#openExisting(entry, flags, mode);
    if (regularOnly) throw new ErrnoError("EACCES", "Not a regular file");
    return this.#openSpecial(entry, status, flags, mode);
  }

  #openNew(location: Location, flags: number, permissions: number): RegularFile {
    const { directory, name, entry, trailingSlash } = location;
    if (trailingSlash && !entry) throw new ErrnoError("EISDIR");
    const { content, status } = this.create(location, permissions, modeOf(flags).read);
    return this.#regularFile(content, status, flags, joinPath(directory.path, name), directory.mount);
  }

  #openExisting(entry: Entry, flags: number, mode: OpenMode): RegularFile {
    const file = this.#regularFile(
      entry.volume.open(entry.volumePath, mode),
      entry.status,
      flags,
      entry.path,
      entry.mount,
    );
    try {
      if (flags & O_TRUNC) file.resize(0);
      return file;
    } catch (error) {
      file.release();
      throw error;
    }
  }

  #openSpecial(entry: Entry, status: FileStatus, flags: number, mode: OpenMode): OpenFile {
    const special = this.fileSystem.specialFile(entry.status);
    const kept = flags & KEPT_FLAGS;
    if (special?.type === "characterDevice") return special.open(entry.path, status, kept | (flags & O_NOCTTY), this);
    if (special?.type === "fifo") return new PipeEnd(special.pipe, kept, status, `the FIFO ${entry.path}`);
    const { onHost } = entry.volume;
    if (!onHost || status.type === "socket") throw new ErrnoError("EOPNOTSUPP");
    // A device inside a mount leads outside it.
    if (status.type !== "fifo" && this.fileSystem.confined) throw new ErrnoError("EACCES");
    if (mode.write) changesOf(entry.mount);
    return this.wrapHostStream(onHost.openSpecial(entry.volumePath, mode), kept, status, entry.path);
  }

  #regularFile(content: VolumeFile, status: FileStatus, flags: number, description: Path, mount?: Mount): RegularFile {
    const { observers } = this.fileSystem;
    return new RegularFile(
      { content, identity: identityOf(status), description, observers, mount },
      flags & KEPT_FLAGS,
    );
  }
}
