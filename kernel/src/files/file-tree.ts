import { ErrnoError, isErrno } from "../errno.ts";
import { PERMISSION_BITS, R_OK, S_ISGID, W_OK, X_OK } from "./constants.ts";
import { changesOf, type Entry, isReadOnly } from "./entry.ts";
import type { FileSystem, SpecialFile } from "./file-system.ts";
import type { Location } from "./namespace.ts";
import type { FileUser } from "./open-file.ts";
import { DEEPEST_PATH, isWithin, joinPath, PATH_MAX, type Path } from "./path.ts";
import { type Accessor, checkStatusChange, checkSticky, modeAllows } from "./permissions.ts";
import {
  type FileStatus,
  identityOf,
  type Ownership,
  type StatusChange,
  type VolumeChanges,
  type VolumeFile,
} from "./volume.ts";

/** A path, or one that starts at an open directory in place of the working directory. */
export type Place = Path | { start: Entry; path: Path };

export interface LookUp {
  /** Whether a symbolic link at the end is followed, as it is by default. */
  follow?: boolean;
}

const DEFAULT_CCSID = 819;

const isDots = (name: Path): boolean => name === "." || name === "..";

/** The tree as one process sees it, and all that it can do by naming a path. */
export class FileTree {
  readonly fileSystem: FileSystem;
  readonly user: FileUser;
  umask = 0o022;
  /** The CCSID attribute that new files get. */
  ccsid = DEFAULT_CCSID;
  /** Whether a path may be longer than PATH_MAX, as the integrated file system itself allows. */
  takesLongPaths = false;
  protected root: Entry;
  protected cwd: Entry;

  constructor(fileSystem: FileSystem, user: FileUser) {
    this.fileSystem = fileSystem;
    this.user = user;
    this.root = this.cwd = fileSystem.namespace.root;
  }

  locate(place: Place, follow: boolean, who: Accessor = this.user.credentials): Location {
    const { start, path } = typeof place === "string" ? { start: this.cwd, path: place } : place;
    if (path.length > PATH_MAX && !this.takesLongPaths) throw new ErrnoError("ENAMETOOLONG");
    return this.fileSystem.namespace.walk(path, { root: this.root, start, who, follow });
  }

  find(place: Place, { follow = true }: LookUp = {}, who?: Accessor): Entry {
    // A trailing slash asks for the directory behind a link.
    const slash = (typeof place === "string" ? place : place.path).endsWith("/");
    const { entry } = this.locate(place, follow || slash, who);
    if (!entry) throw new ErrnoError("ENOENT");
    return entry;
  }

  status(place: Place, lookUp?: LookUp): FileStatus {
    return this.fileSystem.visibleStatus(this.find(place, lookUp).status);
  }

  exists(place: Place): boolean {
    try {
      return this.locate(place, true).entry !== undefined;
    } catch (error) {
      if (isErrno(error)) return false;
      throw error;
    }
  }

  /** Throws unless the R_OK, W_OK and X_OK bits are all granted. */
  access(place: Place, access: number, who: Accessor = this.user.credentials): void {
    const entry = this.find(place, {}, who);
    const { type } = this.fileSystem.visibleStatus(entry.status);
    if (access & W_OK && isReadOnly(entry.mount) && (type === "file" || type === "directory"))
      throw new ErrnoError("EROFS");
    if (entry.volume.onHost?.allows(entry.volumePath, access) === false) throw new ErrnoError("EACCES");
    this.checkMode(entry, access, who);
  }

  /** The names in a directory, without "." and "..". */
  list(place: Place): Path[] {
    const directory = this.#findDirectory(place);
    this.checkMode(directory, R_OK);
    return this.fileSystem.namespace.list(directory);
  }

  readLink(place: Place): Path {
    const entry = this.find(place, { follow: false });
    if (entry.status.type !== "symlink") throw new ErrnoError("EINVAL");
    return entry.volume.readLink(entry.volumePath);
  }

  realPath(place: Place): Path {
    const { path } = this.find(place);
    return this.root.parent && isWithin(path, this.root.path) ? path.slice(this.root.path.length) || "/" : path;
  }

  /** Undefined for a file that no guest of this machine made. */
  ccsidOf(place: Place): number | undefined {
    return this.fileSystem.ccsids.get(identityOf(this.find(place).status));
  }

  setCcsid(place: Place, ccsid: number): void {
    this.fileSystem.ccsids.set(identityOf(this.find(place).status), ccsid);
  }

  workingDirectory(): Path {
    return this.realPath(".");
  }

  changeDirectory(place: Place): void {
    const directory = this.#findDirectory(place);
    this.access(place, X_OK);
    this.cwd = directory;
  }

  changeRoot(place: Place): void {
    const directory = this.#findDirectory(place);
    if (this.user.credentials.euid !== 0) throw new ErrnoError("EPERM");
    this.root = directory;
  }

  setStatus(place: Place, change: StatusChange, lookUp?: LookUp): void {
    const entry = this.find(place, lookUp);
    const changes = changesOf(entry.mount);
    if (!entry.volume.onHost) checkStatusChange(entry.status, change, this.user.credentials);
    changes.setStatus(entry.volumePath, change);
  }

  makeDirectory(place: Place, permissions = 0o777): void {
    this.#addName({ ...this.locate(place, false), trailingSlash: false }, (changes, path, directory) =>
      changes.makeDirectory(path, this.#ownership(directory, permissions & ~this.umask)),
    );
  }

  /** Makes a directory and its missing ancestors. */
  makeDirectories(path: Path, permissions = 0o777): void {
    const names = path.split("/");
    for (let count = 1; count <= names.length; count++) {
      const ancestor = names.slice(0, count).join("/");
      if (ancestor !== "" && !this.exists(`${ancestor}/`)) this.makeDirectory(ancestor, permissions);
    }
  }

  symlink(target: Path, place: Place): void {
    if (target === "") throw new ErrnoError("ENOENT");
    if (target.length > PATH_MAX) throw new ErrnoError("ENAMETOOLONG");
    this.#addName(this.locate(place, false), (changes, path, directory) =>
      changes.makeSymlink(path, target, this.#ownership(directory, 0o777)),
    );
  }

  link(existing: Place, place: Place, lookUp: LookUp = { follow: false }): void {
    const source = this.find(existing, lookUp);
    this.#addName(this.locate(place, false), (changes, path, directory) => {
      if (source.isDirectory) throw new ErrnoError("EPERM");
      if (source.mount !== directory.mount) throw new ErrnoError("EXDEV");
      changes.link(source.volumePath, path);
    });
  }

  /** Makes a FIFO or a socket's name, and returns its status. */
  makeSpecial(place: Place, permissions: number, special: SpecialFile): FileStatus {
    const { content, status } = this.create(this.locate(place, false), permissions, false);
    content.close();
    this.fileSystem.specialFiles.set(identityOf(status), special);
    return status;
  }

  unlink(place: Place): void {
    const { directory, entry } = this.locate(place, false);
    if (!entry) throw new ErrnoError("ENOENT");
    if (entry.isDirectory) throw new ErrnoError("EPERM");
    this.#mayRemove(directory, entry).unlink(entry.volumePath);
    this.#noteRemoval(directory, entry);
  }

  removeDirectory(place: Place): void {
    const { directory, name, entry } = this.locate(place, false);
    if (!entry) throw new ErrnoError("ENOENT");
    if (!entry.isDirectory) throw new ErrnoError("ENOTDIR");
    if (isDots(name)) throw new ErrnoError(!entry.parent ? "EBUSY" : name === "." ? "EINVAL" : "ENOTEMPTY");
    this.#mayRemove(directory, entry).removeDirectory(entry.volumePath);
    this.#noteRemoval(directory, entry);
  }

  rename(from: Place, to: Place): void {
    const source = this.locate(from, false);
    const target = this.locate(to, false);
    const moved = source.entry;
    if (!moved) throw new ErrnoError("ENOENT");
    if (isDots(source.name) || isDots(target.name)) throw new ErrnoError("EINVAL");
    const changes = this.#mayRemove(source.directory, moved);
    if (moved.mount !== (target.entry ?? target.directory).mount) throw new ErrnoError("EXDEV");
    if (target.trailingSlash && !moved.isDirectory) throw new ErrnoError("ENOTDIR");
    if (isWithin(target.directory.path, moved.path)) throw new ErrnoError("EINVAL");
    // Where case is ignored, a file's other spelling leads to the file itself, and renaming respells it.
    const replaced = target.entry?.path === moved.path ? undefined : target.entry;
    if (replaced) {
      if (identityOf(replaced.status) === identityOf(moved.status)) return;
      if (replaced.isDirectory !== moved.isDirectory) throw new ErrnoError(moved.isDirectory ? "ENOTDIR" : "EISDIR");
      this.#mayRemove(target.directory, replaced);
    } else this.checkMode(target.directory, W_OK);
    const name = replaced?.name ?? target.name;
    changes.rename(moved.volumePath, joinPath(target.directory.volumePath, name));
    if (replaced) this.#noteRemoval(target.directory, replaced);
    source.directory.noteName(moved.name, false);
    target.directory.noteName(name, true);
    moved.moveTo(target.directory, name);
  }

  /** Makes an empty regular file, open for writing. */
  protected create(
    location: Location,
    permissions: number,
    read: boolean,
  ): { content: VolumeFile; status: FileStatus } {
    const content = this.#addName(location, (_changes, path, directory) =>
      directory.volume.open(path, { read, write: true, create: this.#ownership(directory, permissions & ~this.umask) }),
    );
    const status = content.status();
    this.fileSystem.forget(status);
    this.fileSystem.ccsids.set(identityOf(status), this.ccsid);
    return { content, status };
  }

  /** The host checks the permissions of its own files, when they are used. */
  protected checkMode(entry: Entry, access: number, who: Accessor = this.user.credentials): void {
    if (!entry.volume.onHost && !modeAllows(entry.status, who, access)) throw new ErrnoError("EACCES");
  }

  #findDirectory(place: Place): Entry {
    const entry = this.find(place);
    if (!entry.isDirectory) throw new ErrnoError("ENOTDIR");
    return entry;
  }

  #ownership({ status }: Entry, permissions: number): Ownership {
    const { euid, egid } = this.user.credentials;
    return {
      permissions: permissions & PERMISSION_BITS,
      uid: euid,
      gid: status.permissions & S_ISGID ? status.gid : egid,
    };
  }

  #addName<T>(location: Location, add: (changes: VolumeChanges, path: Path, directory: Entry) => T): T {
    const { directory, name, entry, trailingSlash } = location;
    if (entry) throw new ErrnoError("EEXIST");
    if (trailingSlash) throw new ErrnoError("ENOENT");
    if (joinPath(directory.path, name).length > DEEPEST_PATH) throw new ErrnoError("ENAMETOOLONG");
    const changes = changesOf(directory.mount);
    this.checkMode(directory, W_OK);
    const result = add(changes, joinPath(directory.volumePath, name), directory);
    directory.noteName(name, true);
    return result;
  }

  #mayRemove(directory: Entry, entry: Entry): VolumeChanges {
    if (this.fileSystem.namespace.holdsMount(entry)) throw new ErrnoError("EBUSY");
    const changes = changesOf(entry.mount);
    // A built-in file that shows through another volume's directory is not that directory's to remove.
    if (entry.mount !== directory.mount) throw new ErrnoError("EBUSY");
    this.checkMode(directory, W_OK);
    if (!entry.volume.onHost) checkSticky(directory.status, entry.status, this.user.credentials);
    return changes;
  }

  #noteRemoval(directory: Entry, entry: Entry): void {
    directory.noteName(entry.name, false);
    if (entry.isDirectory) entry.remove();
    else if (entry.status.links === 1) this.fileSystem.forget(entry.status);
  }
}
