/** The standard streams and the stream files of ILE code, which are those of the job's process. */
import { convert, decodeText, StreamConverter } from "@pase/ccsid";
import {
  ErrnoError,
  encodeUtf8,
  type FileStatus,
  type FileUser,
  isErrno,
  OpenFile,
  type Process,
  type Task,
  type WaitQueue,
} from "@pase/kernel";
import type { Job, StreamFileStatus } from "@pase/runtime";
import { Bridge } from "../bridge.ts";
import type { PaseSide } from "./pase-side.ts";

export const STANDARD_DESCRIPTORS = [0, 1, 2] as const;
const [DIRECTORY_MODE, FILE_MODE] = [0o040000, 0o100000];

/**
 * Whether the job's text goes to its descriptors as it is, in EBCDIC. Otherwise it goes to a display, and the machine's
 * streams stand for that: they show it as text.
 */
export const usesDescriptors = (job: Job, side: PaseSide): boolean =>
  !side.isOnTerminal && /^[YI]$/.test(job.environment.get("QIBM_USE_DESCRIPTOR_STDIO") ?? "");

export function attachStreams(job: Job, side: PaseSide): void {
  const process = (): Process => {
    if (!side.process) throw new ErrnoError("EBADF");
    return side.process;
  };
  const outerCcsid = (fd: number): number => {
    if (side.filters?.[fd]) return process().files.ccsid;
    return side.filters?.[fd] === false || usesDescriptors(job, side)
      ? job.defaultCcsid
      : Bridge.of(process().kernel).ccsid;
  };
  job.streams = {
    *read(length) {
      try {
        return convert(yield* process().files.read(0, length), outerCcsid(0), job.defaultCcsid);
      } catch (error) {
        if (!isErrno(error)) throw error;
        return new Uint8Array(0);
      }
    },
    *write(fd, bytes) {
      try {
        yield* process().files.write(fd, convert(bytes, job.defaultCcsid, outerCcsid(fd)));
      } catch (error) {
        if (!isErrno(error)) throw error;
      }
    },
  };
  const withErrors = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw isErrno(error) ? Object.assign(new Error(error.message), { code: error.code }) : error;
    }
  };
  const ccsidOf = (path: string): number =>
    process().files.ccsidOf(encodeUtf8(path)) ?? Bridge.of(process().kernel).ccsid;
  job.streamFiles = {
    status: (path) => withErrors(() => describe(process().files.status(encodeUtf8(path)), ccsidOf(path))),
    readText: (path) => withErrors(() => decodeText(process().files.readFile(encodeUtf8(path)), ccsidOf(path))),
  };
}

function describe(status: FileStatus, ccsid: number): StreamFileStatus {
  const { type, permissions, inode, links, uid, gid, size } = status;
  const seconds = (time: bigint): number => Number(time / 1_000_000_000n);
  const isDirectory = type === "directory";
  return {
    ...{ links, uid, gid, size, isDirectory, ccsid },
    mode: permissions | (isDirectory ? DIRECTORY_MODE : FILE_MODE),
    inode: Number(BigInt.asUintN(32, inode)),
    accessed: seconds(status.accessed),
    modified: seconds(status.modified),
    changed: seconds(status.changed),
  };
}

/** A standard stream of a PASE program, whose other end has text in another CCSID. */
export class ConvertedFile extends OpenFile {
  readonly description: string;
  readonly #file: OpenFile;
  readonly #incoming: StreamConverter;
  readonly #outgoing: StreamConverter;
  #unread: Uint8Array = new Uint8Array(0);

  constructor(file: OpenFile, inner: number, outer: number) {
    super(file.flags, file.changed);
    this.description = file.description;
    this.#file = file.retain();
    this.#incoming = new StreamConverter(outer, inner);
    this.#outgoing = new StreamConverter(inner, outer);
  }

  override get queues(): WaitQueue[] {
    return this.#file.queues;
  }

  status(): FileStatus {
    return { ...this.#file.status(), type: "fifo" };
  }

  override poll(wanted?: number): number {
    return this.#unread.length > 0 ? super.poll() : this.#file.poll(wanted);
  }

  override *read(length: number, user: FileUser): Task<Uint8Array> {
    while (this.#unread.length === 0 && length > 0) {
      const bytes = yield* this.#file.read(length, user);
      this.#unread = bytes.length > 0 ? this.#incoming.write(bytes) : this.#incoming.end();
      if (bytes.length === 0) break;
    }
    const taken = this.#unread.subarray(0, length);
    this.#unread = this.#unread.subarray(length);
    return taken;
  }

  override *write(bytes: Uint8Array, user: FileUser): Task<number> {
    yield* this.#file.write(this.#outgoing.write(bytes), user);
    return bytes.length;
  }

  protected override close(): void {
    this.#file.release();
  }
}
