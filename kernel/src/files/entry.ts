import { ErrnoError } from "../errno.ts";
import { foldCase, joinPath, type Path } from "./path.ts";
import type { FileStatus, Volume, VolumeChanges } from "./volume.ts";

export interface MountOptions {
  readOnly?: boolean;
  /** Names are passed to the volume as they are, even in a part of the tree that ignores letter case. */
  caseSensitive?: boolean;
  /** The mount point's own name is found in any letter case, even in a tree that honours case. */
  anyCase?: boolean;
}

export interface Mount extends MountOptions {
  /** Where the volume's root appears. */
  readonly path: Path;
  readonly volume: Volume;
  /** It is the root of a machine that is not confined, so there is no outside for a link to lead to. */
  readonly boundless?: boolean;
}

export const isReadOnly = (mount: Mount): boolean => mount.readOnly === true || !mount.volume.changes;

/** The only way to change anything on a mount. */
export function changesOf(mount: Mount): VolumeChanges {
  if (mount.readOnly || !mount.volume.changes) throw new ErrnoError("EROFS");
  return mount.volume.changes;
}

/** A file at its place in the tree. A directory has one `Entry`, which follows it when it is renamed. */
export class Entry {
  parent: Entry | undefined;
  name: Path;
  /** From the machine's root, with no symbolic link in it. */
  path: Path;
  readonly mount: Mount;
  /** As of the last look-up. */
  status: FileStatus;
  #subdirectories: Map<Path, Entry> | undefined;
  #removed = false;
  /** This directory's names by their folded form, as of the change time `stamp`. */
  #spellings: { stamp: bigint; names: Map<Path, Path> } | undefined;

  constructor(parent: Entry | undefined, name: Path, mount: Mount, status: FileStatus) {
    this.parent = parent;
    this.name = name;
    this.path = parent ? joinPath(parent.path, name) : "/";
    this.mount = mount;
    this.status = status;
  }

  get volume(): Volume {
    return this.mount.volume;
  }

  get volumePath(): Path {
    return this.mount.path === "/" ? this.path : this.path.slice(this.mount.path.length) || "/";
  }

  get isDirectory(): boolean {
    return this.status.type === "directory";
  }

  /** The entry for a file that was just seen in this directory. */
  child(name: Path, mount: Mount, status: FileStatus): Entry {
    if (status.type !== "directory") return new Entry(this, name, mount, status);
    this.#subdirectories ??= new Map();
    let entry = this.#subdirectories.get(name);
    if (entry?.mount === mount && entry.status.inode === status.inode) entry.status = status;
    else {
      entry?.remove();
      entry = new Entry(this, name, mount, status);
      this.#subdirectories.set(name, entry);
    }
    return entry;
  }

  /**
   * Whether this directory's path still leads to it, through directories only. Volumes are addressed by path, so a
   * directory that was held on to must pass this before use: a link may since have taken the place of an ancestor.
   */
  isCurrent(): boolean {
    if (this.#removed || (this.parent && !this.mount.boundless && !this.parent.isCurrent())) return false;
    const status = this.volume.status(this.volumePath);
    if (status?.type !== "directory" || status.inode !== this.status.inode) return false;
    this.status = status;
    return true;
  }

  remove(): void {
    this.#removed = true;
    if (this.parent) this.parent.#subdirectories?.delete(this.name);
  }

  moveTo(parent: Entry, name: Path): void {
    if (!this.isDirectory) return;
    if (this.parent) this.parent.#subdirectories?.delete(this.name);
    this.parent = parent;
    this.name = name;
    parent.#subdirectories ??= new Map();
    parent.#subdirectories.set(name, this);
    this.#updatePaths(parent);
  }

  /** The name in this directory that differs from `name` only in letter case. It may have gone since. */
  spellingOf(name: Path, list: () => Path[]): Path | undefined {
    if (this.#spellings?.stamp !== this.status.changed) {
      this.#spellings = { stamp: this.status.changed, names: new Map(list().map((each) => [foldCase(each), each])) };
    }
    return this.#spellings.names.get(foldCase(name));
  }

  /** Records a change that the machine made to this directory, so that filling one does not list it each time. */
  noteName(name: Path, present: boolean): void {
    if (!this.#spellings) return;
    if (present) this.#spellings.names.set(foldCase(name), name);
    else this.#spellings.names.delete(foldCase(name));
    this.status = this.volume.status(this.volumePath) ?? this.status;
    this.#spellings.stamp = this.status.changed;
  }

  #updatePaths(parent: Entry): void {
    this.path = joinPath(parent.path, this.name);
    for (const entry of this.#subdirectories?.values() ?? []) entry.#updatePaths(this);
  }
}
