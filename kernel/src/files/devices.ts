import { ErrnoError } from "../errno.ts";
import { NO_BYTES } from "./byte-queue.ts";
import { OpenFile } from "./open-file.ts";
import type { Path } from "./path.ts";
import type { FileStatus } from "./volume.ts";

/** The most that one read of an endless device gives. */
const LONGEST_READ = 2 ** 25;

/** `/dev/null`, and what the other endless devices have in common with it. */
export class NullDevice extends OpenFile {
  readonly description: Path;
  readonly #status: FileStatus;

  constructor(path: Path, status: FileStatus, flags: number) {
    super(flags);
    this.description = path;
    this.#status = status;
  }

  status(): FileStatus {
    return this.#status;
  }

  override seek(): number {
    return 0;
  }

  protected override tryRead(_length: number): Uint8Array {
    return NO_BYTES;
  }

  protected override tryWrite(bytes: Uint8Array): number {
    return bytes.length;
  }
}

export class ZeroDevice extends NullDevice {
  protected override tryRead(length: number): Uint8Array {
    return new Uint8Array(Math.min(length, LONGEST_READ));
  }
}

/** AIX has no `/dev/full`, but it is the easiest way to test what a program does about a full disk. */
export class FullDevice extends ZeroDevice {
  protected override tryWrite(): never {
    throw new ErrnoError("ENOSPC");
  }
}

export class RandomDevice extends NullDevice {
  readonly #fill: (into: Uint8Array) => void;

  constructor(path: Path, status: FileStatus, flags: number, fill: (into: Uint8Array) => void) {
    super(path, status, flags);
    this.#fill = fill;
  }

  protected override tryRead(length: number): Uint8Array {
    const bytes = new Uint8Array(Math.min(length, LONGEST_READ));
    this.#fill(bytes);
    return bytes;
  }
}
