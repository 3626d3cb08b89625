import { ErrnoError, isErrno } from "../errno.ts";
import type { Entry } from "./entry.ts";
import type { Namespace } from "./namespace.ts";
import { OpenFile } from "./open-file.ts";
import type { Path } from "./path.ts";
import { seekTarget } from "./regular-file.ts";
import type { FileStatus } from "./volume.ts";

export interface DirectoryEntry {
  name: Path;
  inode: bigint;
  /** Where the entry after this one is. */
  nextOffset: number;
}

/** An open directory. Its offset counts entries, in a listing that is taken when it is read from the start. */
export class DirectoryFile extends OpenFile {
  readonly entry: Entry;
  readonly #namespace: Namespace;
  #names: Path[] | undefined;
  #offset = 0;

  constructor(namespace: Namespace, entry: Entry, flags: number) {
    super(flags);
    this.#namespace = namespace;
    this.entry = entry;
  }

  get description(): string {
    return this.entry.path;
  }

  status(): FileStatus {
    return this.entry.isCurrent() ? this.entry.status : { ...this.entry.status, links: 0 };
  }

  override seek(offset: number, whence: number): number {
    this.#offset = seekTarget(offset, whence, this.#offset, () => this.#names?.length ?? 0);
    if (this.#offset === 0) this.#names = undefined;
    return this.#offset;
  }

  /** The next entries, for as long as `fits` accepts their names. None at the end. */
  readEntries(fits: (name: Path) => boolean): DirectoryEntry[] {
    if (!this.readable) throw new ErrnoError("EBADF");
    if (!this.entry.isCurrent()) return [];
    this.#names ??= [".", "..", ...this.#namespace.list(this.entry)];
    const entries: DirectoryEntry[] = [];
    for (; this.#offset < this.#names.length; this.#offset++) {
      const name = this.#names[this.#offset];
      const inode = this.#inodeOf(name);
      if (inode === undefined) continue;
      if (!fits(name)) {
        if (entries.length === 0) throw new ErrnoError("EINVAL");
        break;
      }
      entries.push({ name, inode, nextOffset: this.#offset + 1 });
    }
    return entries;
  }

  protected override tryRead(): never {
    throw new ErrnoError("EISDIR");
  }

  /** Undefined for a name that has gone since the listing. */
  #inodeOf(name: Path): bigint | undefined {
    if (name === ".") return this.entry.status.inode;
    if (name === "..") return (this.entry.parent ?? this.entry).status.inode;
    try {
      return this.#namespace.exactChild(this.entry, name)?.status.inode;
    } catch (error) {
      if (!isErrno(error)) throw error;
      // A directory may be readable and not searchable. Programs skip an entry whose number is 0.
      return 1n;
    }
  }
}
