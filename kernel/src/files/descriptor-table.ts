import { ErrnoError } from "../errno.ts";
import type { OpenFile } from "./open-file.ts";

/** No process has more, whatever its own limit says. It is also the size of an `fd_set`. */
export const OPEN_MAX = 65534;

interface Descriptor {
  file: OpenFile;
  closeOnExec: boolean;
}

/** A process's descriptors. It retains the files that it is given. */
export class DescriptorTable {
  readonly #descriptors: (Descriptor | undefined)[] = [];
  readonly #softLimit: () => number;
  readonly #onClose: (file: OpenFile) => void;
  /** Every descriptor below this is in use. */
  #lowestFree = 0;

  constructor(softLimit: () => number, onClose: (file: OpenFile) => void) {
    this.#softLimit = softLimit;
    this.#onClose = onClose;
  }

  get limit(): number {
    return Math.min(this.#softLimit(), OPEN_MAX);
  }

  find(fd: number): OpenFile | undefined {
    return this.#descriptors[fd]?.file;
  }

  get(fd: number): OpenFile {
    return this.#descriptor(fd).file;
  }

  numbers(): number[] {
    return this.#descriptors.flatMap((descriptor, fd) => (descriptor ? [fd] : []));
  }

  /** The descriptor that `add` would give. */
  nextFree(lowest = 0): number {
    while (this.#descriptors[this.#lowestFree]) this.#lowestFree++;
    let fd = Math.max(lowest, this.#lowestFree);
    while (this.#descriptors[fd]) fd++;
    if (fd >= this.limit) throw new ErrnoError("EMFILE");
    return fd;
  }

  /** When the table is full, a file that nothing else holds is closed. */
  add(file: OpenFile, closeOnExec = false, lowest = 0): number {
    file.retain();
    try {
      const fd = this.nextFree(lowest);
      this.set(fd, file, closeOnExec);
      return fd;
    } finally {
      file.release();
    }
  }

  /** Adds both files or neither. */
  addPair([first, second]: readonly [OpenFile, OpenFile]): [number, number] {
    this.nextFree(this.nextFree() + 1);
    return [this.add(first), this.add(second)];
  }

  /** Closes whatever `fd` was before. */
  set(fd: number, file: OpenFile, closeOnExec = false): void {
    if (fd < 0 || fd >= this.limit) throw new ErrnoError("EBADF");
    const previous = this.find(fd);
    this.#descriptors[fd] = { file: file.retain(), closeOnExec };
    if (previous) this.#drop(previous);
  }

  close(fd: number): void {
    const file = this.get(fd);
    this.#descriptors[fd] = undefined;
    this.#lowestFree = Math.min(this.#lowestFree, fd);
    this.#drop(file);
  }

  closesOnExec(fd: number): boolean {
    return this.#descriptor(fd).closeOnExec;
  }

  setCloseOnExec(fd: number, closeOnExec: boolean): void {
    this.#descriptor(fd).closeOnExec = closeOnExec;
  }

  inherit(parent: DescriptorTable): void {
    parent.#descriptors.forEach((descriptor, fd) => {
      if (descriptor) this.#descriptors[fd] = { ...descriptor, file: descriptor.file.retain() };
    });
  }

  #descriptor(fd: number): Descriptor {
    const descriptor = this.#descriptors[fd];
    if (!descriptor) throw new ErrnoError("EBADF");
    return descriptor;
  }

  #drop(file: OpenFile): void {
    this.#onClose(file);
    file.release();
  }
}
