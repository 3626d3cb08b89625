// Scattered reads and gathered writes.
import type { Address, Memory } from "@pase/emulator";
import { concatenate, ErrnoError, type Task } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  int,
  orErrno,
  size_t,
  ssize_t,
  type ValueOf,
  voidPointer,
} from "../declare/index.ts";
import { off64_t } from "../types/sys-types.ts";
import { seekableFile, writeLength } from "./descriptors.ts";

export const iovec = cStruct("struct iovec", { iov_base: voidPointer, iov_len: size_t });
export const vectorLimits = cConstants({ UIO_MAXIOV: 1024 });

/** The buffers that an array of `iovec` describes. */
export class Buffers {
  readonly length: number;
  readonly #memory: Memory;
  readonly #parts: ValueOf<typeof iovec>[];

  constructor(memory: Memory, vectors: Address, count: number, direction: "in" | "out") {
    if (count < 0 || count > vectorLimits.values.UIO_MAXIOV) throw new ErrnoError("EINVAL");
    this.#memory = memory;
    this.#parts = Array.from({ length: count }, (_, index) =>
      iovec.load(memory, vectors + index * iovec.size(memory.bits)),
    );
    this.length = this.#parts.reduce((sum, { iov_len }) => sum + iov_len, 0);
    if (this.length >= 2 ** (memory.bits - 1)) throw new ErrnoError("EINVAL");
    for (const { iov_base, iov_len } of this.#parts) memory.check(iov_base, iov_len, direction === "in");
  }

  gather(limit: number): Uint8Array {
    let left = limit;
    return concatenate(
      this.#parts.map(({ iov_base, iov_len }) => {
        const bytes = this.#memory.read(iov_base, Math.min(iov_len, left));
        left -= bytes.length;
        return bytes;
      }),
    );
  }

  /** Returns how many bytes it stored, which is all of them. */
  scatter(bytes: Uint8Array): number {
    let done = 0;
    for (const { iov_base, iov_len } of this.#parts) {
      this.#memory.write(iov_base, bytes.subarray(done, done + iov_len));
      done += iov_len;
    }
    return bytes.length;
  }
}

const vectored = { fd: int, vectors: constPointerTo(iovec), count: int };

export const readv = cFunction(
  vectored,
  orErrno(ssize_t),
  function* ({ process, memory }, { fd, vectors, count }): Task<number> {
    const buffers = new Buffers(memory, vectors, count, "in");
    return buffers.scatter(yield* process.files.read(fd, buffers.length));
  },
);

export const writev = cFunction(vectored, orErrno(ssize_t), ({ process, memory }, { fd, vectors, count }) => {
  const file = process.files.descriptors.get(fd);
  const buffers = new Buffers(memory, vectors, count, "out");
  return file.write(buffers.gather(writeLength(file, buffers.length)), process);
});

export const preadv = cFunction(
  { ...vectored, offset: off64_t },
  orErrno(ssize_t),
  (thread, { fd, vectors, count, offset }) => {
    const buffers = new Buffers(thread.memory, vectors, count, "in");
    return buffers.scatter(seekableFile(thread, fd).readAt(offset, buffers.length));
  },
);

export const pwritev = cFunction(
  { ...vectored, offset: off64_t },
  orErrno(ssize_t),
  (thread, { fd, vectors, count, offset }) => {
    const file = seekableFile(thread, fd);
    const buffers = new Buffers(thread.memory, vectors, count, "out");
    return file.writeAt(
      offset,
      buffers.gather(writeLength(file, buffers.length)),
      thread.process.limits.get("FSIZE").soft,
    );
  },
);
