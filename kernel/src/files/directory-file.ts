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
}

/** An open directory. Its offset counts entries, in a listing that is taken when it is read from the start. */
export class DirectoryFile extends OpenFile {
  readonly entry: Entry;
  readonly #namespace: Namespace;
  #listing: DirectoryEntry[] | undefined;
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
    this.#offset = seekTarget(offset, whence, this.#offset, () => this.#listing?.length ?? 0);
    if (this.#offset === 0) this.#listing = undefined;
    return this.#offset;
  }

  /** The next entry, which stays the next until `advance`. Undefined at the end. */
  peekEntry(): DirectoryEntry | undefined {
    if (!this.readable) throw new ErrnoError("EBADF");
    this.#listing ??= this.#list();
    return this.#listing[this.#offset];
  }

  /** Returns the new offset. */
  advance(): number {
    return ++this.#offset;
  }

  /** Makes the names in it last, as `fsync` does. */
  sync(): void {
    if (this.entry.isCurrent()) this.entry.volume.onHost?.syncDirectory(this.entry.volumePath);
  }

  protected override tryRead(): never {
    throw new ErrnoError("EISDIR");
  }

  #list(): DirectoryEntry[] {
    if (!this.entry.isCurrent()) return [];
    return [".", "..", ...this.#namespace.list(this.entry)].flatMap((name) => {
      const inode = this.#inodeOf(name);
      return inode === undefined ? [] : [{ name, inode }];
    });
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
