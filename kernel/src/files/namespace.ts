// The one tree that guests see. Every path is walked here, a name at a time, so that no volume, and so no host, ever
// resolves a ".." or a symbolic link: that is what confines a guest to what is mounted.
import { ErrnoError, isErrno } from "../errno.ts";
import { X_OK } from "./constants.ts";
import { Entry, type Mount, type MountOptions } from "./entry.ts";
import { baseName, componentsOf, directoryName, foldCase, isWithin, joinPath, NAME_MAX, type Path } from "./path.ts";
import { type Accessor, modeAllows } from "./permissions.ts";
import type { Volume } from "./volume.ts";

const SYMLINK_LIMIT = 32;
const CASE_SENSITIVE_TREE = "/QOpenSys";
const DEVICE_DIRECTORY = "/dev";

/** Where a path ends. */
export interface Location {
  directory: Entry;
  /** The last name, as the path spelled it. It is "." for the root. */
  name: Path;
  /** Undefined when the directory has no such name. */
  entry: Entry | undefined;
  /** The path ended in a slash, so it can only mean a directory. */
  trailingSlash: boolean;
}

export interface Walk {
  root: Entry;
  /** Where a relative path begins. */
  start: Entry;
  who: Accessor;
  /** Whether a symbolic link at the very end is followed. */
  follow: boolean;
}

export class Namespace {
  readonly root: Entry;
  /** The IBM i directories. What they hold shows wherever the tree has nothing of that name. */
  readonly #system: Mount;
  readonly #mounts: (Mount & { directory: Path; name: Path })[] = [];
  readonly #ignoresCase: boolean;

  constructor(root: Volume, system: Volume, confined: boolean) {
    this.#system = { path: "/", volume: system };
    this.#ignoresCase = confined;
    const status = root.status("/");
    if (status?.type !== "directory") throw new ErrnoError(status ? "ENOTDIR" : "ENOENT");
    this.root = new Entry(
      undefined,
      "",
      root === system ? this.#system : { path: "/", volume: root, boundless: !confined },
      status,
    );
  }

  /** The root's first, then in the order in which they were made. */
  get mounts(): Mount[] {
    return [this.root.mount, ...this.#mounts.toReversed()];
  }

  /** `path` is absolute, has no link in it, and its parent is in the tree. */
  mount(path: Path, volume: Volume, options: MountOptions): void {
    this.#mounts.unshift({ ...options, path, volume, directory: directoryName(path), name: baseName(path) });
  }

  holdsMount(entry: Entry): boolean {
    return this.#mounts.some((mount) => isWithin(mount.path, entry.path));
  }

  walk(path: Path, { root, start, who, follow }: Walk): Location {
    if (path === "") throw new ErrnoError("ENOENT");
    if (path.includes("\0")) throw new ErrnoError("EINVAL");
    let directory = path.startsWith("/") ? root : start;
    if (!directory.isCurrent()) throw new ErrnoError("ENOENT");
    let trailingSlash = path.endsWith("/");
    const pending = componentsOf(path).reverse();
    for (let links = 0; ; ) {
      const name = pending.pop() ?? ".";
      const last = pending.length === 0;
      if (!directory.volume.onHost && !modeAllows(directory.status, who, X_OK)) throw new ErrnoError("EACCES");
      const entry = name === ".." && directory === root ? root : this.#child(directory, name);
      if (entry?.status.type === "symlink" && (!last || follow)) {
        if (++links > SYMLINK_LIMIT) throw new ErrnoError("ELOOP");
        const target = entry.volume.readLink(entry.volumePath);
        if (target.startsWith("/")) directory = root;
        trailingSlash ||= last && target.endsWith("/");
        pending.push(...componentsOf(target).reverse());
        continue;
      }
      if (entry && !entry.isDirectory && (!last || trailingSlash)) throw new ErrnoError("ENOTDIR");
      if (last) return { directory, name, entry, trailingSlash };
      if (!entry) throw new ErrnoError("ENOENT");
      directory = entry;
    }
  }

  list(directory: Entry): Path[] {
    const own = directory.volume.list(directory.volumePath);
    const added = this.#addedNames(directory);
    return added.length === 0 ? own : [...new Set([...own, ...added])];
  }

  /** The file with just this spelling. */
  exactChild(directory: Entry, name: Path): Entry | undefined {
    const mount = this.#mounts.find(
      (each) =>
        each.directory === directory.path &&
        (each.name === name || (each.anyCase && foldCase(each.name) === foldCase(name))),
    );
    if (mount) return childOn(mount, "/", directory, mount.name);
    const builtIn = (): Entry | undefined => childOn(this.#system, joinPath(directory.path, name), directory, name);
    const own = (): Entry | undefined =>
      childOn(directory.mount, joinPath(directory.volumePath, name), directory, name);
    if (directory.mount === this.#system) return own();
    // The machine's own /dev/tty and /dev/stdout mean something else than the host's.
    return directory.path === DEVICE_DIRECTORY ? (builtIn() ?? own()) : (own() ?? builtIn());
  }

  #child(directory: Entry, name: Path): Entry | undefined {
    if (name === ".") return directory;
    if (name === "..") return directory.parent ?? directory;
    if (name.length > NAME_MAX) throw new ErrnoError("ENAMETOOLONG");
    if (!this.#ignoresCase || directory.mount.caseSensitive || isWithin(directory.path, CASE_SENSITIVE_TREE)) {
      return this.exactChild(directory, name);
    }
    // Mounts come first, or a host that itself ignores case would let another spelling reach what they cover.
    const mount = this.#mounts.find(
      (each) => each.directory === directory.path && foldCase(each.name) === foldCase(name),
    );
    const exact = this.exactChild(directory, mount?.name ?? name);
    if (exact) return exact;
    const spelling = directory.spellingOf(name, () => this.#listIfAllowed(directory));
    return spelling === undefined ? undefined : this.exactChild(directory, spelling);
  }

  #listIfAllowed(directory: Entry): Path[] {
    try {
      return this.list(directory);
    } catch (error) {
      if (isErrno(error, "EACCES")) return [];
      throw error;
    }
  }

  /** What mounts and the system's directories add to a directory. */
  #addedNames(directory: Entry): Path[] {
    const { volume } = this.#system;
    const layered = directory.mount !== this.#system && volume.status(directory.path)?.type === "directory";
    const mounted = this.#mounts.filter((mount) => mount.directory === directory.path).map((mount) => mount.name);
    return layered ? [...volume.list(directory.path), ...mounted] : mounted;
  }
}

function childOn(mount: Mount, volumePath: Path, directory: Entry, name: Path): Entry | undefined {
  const status = mount.volume.status(volumePath);
  return status && directory.child(name, mount, status);
}
