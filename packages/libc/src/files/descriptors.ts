// Reading, writing and duplicating descriptors.
import type { Address, Memory } from "@pase/emulator";
import {
  DirectoryFile,
  ErrnoError,
  type GuestThread,
  O_WRONLY,
  type OpenFile,
  RegularFile,
  SEEK_CUR,
  SEEK_END,
  SEEK_SET,
  type Task,
} from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  cString,
  cVoid,
  inputBuffer,
  int,
  oneOf,
  orErrno,
  outputBuffer,
  pointerToMany,
  size_t,
  ssize_t,
} from "../declare/index.ts";
import { off_t, off64_t } from "../types/sys-types.ts";

/** A longer write is cut short, as POSIX allows. */
const LONGEST_WRITE = 2 ** 30;
/** A non-blocking stream takes no more at once, so copying more out of the guest would be wasted. */
const LONGEST_NON_BLOCKING_WRITE = 2 ** 20;
export const LARGEST_32_BIT_OFFSET = 2 ** 31 - 1;

export const standardDescriptors = cConstants({ STDIN_FILENO: 0, STDOUT_FILENO: 1, STDERR_FILENO: 2 });
export const seekOrigins = cConstants({ SEEK_SET, SEEK_CUR, SEEK_END });
export const syncKinds = cConstants({ FDATASYNC: 0x40_0000, FFILESYNC: 0x10 });

/** How many of `count` bytes to offer a file in one write. */
export const writeLength = (file: OpenFile, count: number): number =>
  Math.min(count, file.nonBlocking && !(file instanceof RegularFile) ? LONGEST_NON_BLOCKING_WRITE : LONGEST_WRITE);

/** The start of a guest's buffer, as much of it as `writeLength` says. */
export function outgoingBytes(memory: Memory, file: OpenFile, buffer: Address, count: number): Uint8Array {
  memory.check(buffer, writeLength(file, count), false);
  return memory.read(buffer, writeLength(file, count));
}

/** So that a plainly bad buffer loses no input. Programs do pass counts larger than their buffers, so only its start counts. */
export function checkBufferStart({ memory }: GuestThread, buffer: Address, count: number): void {
  if (count > 0) memory.check(buffer, 1, true);
}

export function seekableFile({ process }: GuestThread, fd: number): RegularFile {
  const file = process.files.descriptors.get(fd);
  if (file instanceof RegularFile) return file;
  throw new ErrnoError(file instanceof DirectoryFile ? "EISDIR" : "ESPIPE");
}

export const close = cFunction({ fd: int }, orErrno(int), ({ process }, { fd }) => {
  process.files.close(fd);
  return 0;
});

export const read = cFunction(
  { fd: int, buffer: outputBuffer, count: size_t },
  orErrno(ssize_t),
  function* (thread, { fd, buffer, count }): Task<number> {
    const file = thread.process.files.descriptors.get(fd);
    checkBufferStart(thread, buffer, count);
    const bytes = yield* file.read(count, thread.process);
    thread.memory.write(buffer, bytes);
    return bytes.length;
  },
);

export const write = cFunction(
  { fd: int, buffer: inputBuffer("count"), count: size_t },
  orErrno(ssize_t),
  ({ process, memory }, { fd, buffer, count }) => {
    const file = process.files.descriptors.get(fd);
    return file.write(outgoingBytes(memory, file, buffer, count), process);
  },
);

const positionalRead = (offset: CType<number>) =>
  cFunction(
    { fd: int, buffer: outputBuffer, count: size_t, offset },
    orErrno(ssize_t),
    (thread, { fd, buffer, count, offset }) => {
      const bytes = seekableFile(thread, fd).readAt(offset, count);
      thread.memory.write(buffer, bytes);
      return bytes.length;
    },
  );

const positionalWrite = (offset: CType<number>) =>
  cFunction({ fd: int, buffer: inputBuffer("count"), count: size_t, offset }, orErrno(ssize_t), (thread, args) => {
    const file = seekableFile(thread, args.fd);
    const bytes = outgoingBytes(thread.memory, file, args.buffer, args.count);
    return file.writeAt(args.offset, bytes, thread.process.limits.get("FSIZE").soft);
  });

export const pread = positionalRead(off_t);
export const pread64 = positionalRead(off64_t);
export const pwrite = positionalWrite(off_t);
export const pwrite64 = positionalWrite(off64_t);

const whence = oneOf(int, seekOrigins);

export const lseek = cFunction(
  { fd: int, offset: off_t, whence },
  orErrno(off_t),
  ({ process, bits }, { fd, offset, whence }) => {
    const before = bits === 32 ? process.files.seek(fd, 0, SEEK_CUR) : 0;
    const after = process.files.seek(fd, offset, whence);
    if (bits === 64 || after <= LARGEST_32_BIT_OFFSET) return after;
    process.files.seek(fd, before, SEEK_SET);
    throw new ErrnoError("EOVERFLOW");
  },
);

export const lseek64 = cFunction(
  { fd: int, offset: off64_t, whence },
  orErrno(off64_t),
  ({ process }, { fd, offset, whence }) => process.files.seek(fd, offset, whence),
);
export const llseek = lseek64;

export const dup = cFunction({ fd: int }, orErrno(int), ({ process: { files } }, { fd }) =>
  files.descriptors.add(files.descriptors.get(fd)),
);

export const dup2 = cFunction({ fd: int, target: int }, orErrno(int), ({ process: { files } }, { fd, target }) => {
  const file = files.descriptors.get(fd);
  if (fd !== target) files.descriptors.set(target, file);
  return target;
});

export function storePair({ memory }: GuestThread, fds: Address, open: () => [number, number]): number {
  memory.check(fds, 2 * int.size(memory.bits), true);
  for (const [index, fd] of open().entries()) int.store(memory, fds + index * int.size(memory.bits), fd);
  return 0;
}

export const pipe = cFunction({ fds: pointerToMany(int, 2) }, orErrno(int), (thread, { fds }) =>
  storePair(thread, fds, () => thread.process.files.pipe()),
);

export const getdtablesize = cFunction({}, int, ({ process }) => process.files.descriptors.limit);
export const __fd_getdtablesize = getdtablesize;

export const fsync = cFunction({ fd: int }, orErrno(int), ({ process }, { fd }) => {
  const file = process.files.descriptors.get(fd);
  if (!(file instanceof RegularFile || file instanceof DirectoryFile)) throw new ErrnoError("EINVAL");
  file.sync();
  return 0;
});
export const fdatasync = fsync;

export const fsync_range = cFunction(
  { fd: int, how: oneOf(int, syncKinds), start: off_t, length: off_t },
  orErrno(int),
  (thread, { fd }) => fsync.body(thread, { fd }),
  { note: "Syncs the whole file." },
);

export const sync = cFunction(
  {},
  orErrno(cVoid),
  ({ process: { files } }) => {
    for (const file of files.descriptors.numbers().map((fd) => files.descriptors.get(fd))) {
      if (file instanceof RegularFile && file.writable && file.mount) file.sync();
    }
  },
  { partial: "Syncs only the files that the caller has open for writing." },
);

function resize({ process }: GuestThread, file: OpenFile, length: number): number {
  if (!(file instanceof RegularFile)) throw new ErrnoError("EINVAL");
  if (length > process.limits.get("FSIZE").soft) throw new ErrnoError("EFBIG");
  file.truncate(length);
  return 0;
}

const truncateDescriptor = (length: CType<number>) =>
  cFunction({ fd: int, length }, orErrno(int), (thread, { fd, length }) =>
    resize(thread, thread.process.files.descriptors.get(fd), length),
  );

const truncatePath = (length: CType<number>) =>
  cFunction({ path: cString, length }, orErrno(int), (thread, { path, length }) => {
    const file = thread.process.files.openRegular(path, O_WRONLY);
    try {
      return resize(thread, file, length);
    } finally {
      file.release();
    }
  });

export const ftruncate = truncateDescriptor(off_t);
export const ftruncate64 = truncateDescriptor(off64_t);
export const truncate = truncatePath(off_t);
export const truncate64 = truncatePath(off64_t);
