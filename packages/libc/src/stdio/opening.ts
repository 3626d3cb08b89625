import type { Address } from "@pase/emulator";
import {
  type ByteString,
  ErrnoError,
  type GuestThread,
  isErrno,
  O_APPEND,
  O_CLOEXEC,
  O_CREAT,
  O_EXCL,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  SEEK_END,
  type Task,
} from "@pase/kernel";
import {
  cFunction,
  charPointer,
  cStatic,
  cString,
  int,
  optionalString,
  orErrno,
  pointerTo,
  setsErrno,
  size_t,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { stringLength } from "../string/strings.ts";
import { memoryFile } from "./devices.ts";
import { FILE, Flag, filePointer } from "./file.ts";
import { isLockedByAnother } from "./locks.ts";
import { Stream, standardStream } from "./stream.ts";

/** Every `FILE` that was ever made, linked by `__next`. Closed ones stay, linked by `__memory` too, to be used again. */
const newestFile = cStatic(voidPointer);
const spareFile = cStatic(voidPointer);
const nextFile = FILE.field("__next");
const nextSpare = FILE.field("__memory");

/** `_file` is a `short` in 32-bit programs. */
const LAST_DESCRIPTOR = 32767;

function parseMode(mode: ByteString): { open: number; flags: number } {
  const how = { r: 0, w: O_CREAT | O_TRUNC, a: O_CREAT | O_APPEND }[mode.charAt(0)];
  if (how === undefined) throw new ErrnoError("EINVAL");
  const [access, direction] = mode.includes("+")
    ? [O_RDWR, Flag.update]
    : mode[0] === "r"
      ? [O_RDONLY, Flag.reading]
      : [O_WRONLY, Flag.writing];
  return {
    open: how | access | (mode.includes("x") ? O_EXCL : 0) | (mode.includes("e") ? O_CLOEXEC : 0),
    flags: direction | (how & O_APPEND ? Flag.appending : 0),
  };
}

function newFile({ image, memory }: GuestThread): Address {
  const spare = spareFile.get(image);
  if (spare !== 0) {
    spareFile.set(image, nextSpare.get(memory, spare));
    return spare;
  }
  const file = heapOf(image).allocate(FILE.size(memory.bits));
  FILE.store(memory, file, { __next: newestFile.get(image) });
  newestFile.set(image, file);
  return file;
}

function attach({ memory }: GuestThread, file: Address, fd: number, flags: number, state = 0): Address {
  FILE.store(memory, file, { _file: fd, _flag: flags, __memory: state, __next: nextFile.get(memory, file) });
  return file;
}

/** Makes a `FILE` for an open descriptor. `mode` is as for `fopen`. */
export function openStream(thread: GuestThread, fd: number, mode: ByteString): Address {
  const { flags } = parseMode(mode);
  if (fd > LAST_DESCRIPTOR) throw new ErrnoError("EMFILE");
  return attach(thread, newFile(thread), fd, flags);
}

/** Writes what is left and closes the device, even if the first fails. */
function* detach(stream: Stream): Task<void> {
  let failure: ErrnoError | undefined;
  try {
    if (stream.unwritten > 0) yield* stream.flush();
  } catch (error) {
    if (!isErrno(error)) throw error;
    failure = error;
  }
  const { device } = stream;
  stream.dropBuffer();
  stream.change(0, ~Flag.locked);
  device.close();
  if (failure) throw failure;
}

function retire(thread: GuestThread, file: Address): void {
  if (file >= standardStream(thread, 0) && file <= standardStream(thread, 2)) return;
  nextSpare.set(thread.memory, file, spareFile.get(thread.image));
  spareFile.set(thread.image, file);
}

export function* closeStream(thread: GuestThread, file: Address): Task<void> {
  const stream = new Stream(thread, file);
  if (!stream.isOpen) throw new ErrnoError("EBADF");
  try {
    yield* stream.locked(detach(stream));
  } finally {
    if (!stream.isOpen) retire(thread, file);
  }
}

/** Writes out every stream. At exit, one that another thread holds is not waited for. Throws the last failure. */
export function* flushAll(thread: GuestThread, { waits }: { waits: boolean }): Task<void> {
  const files = new Set([standardStream(thread, 0), standardStream(thread, 1), standardStream(thread, 2)]);
  for (let file = newestFile.get(thread.image); file && !files.has(file); file = nextFile.get(thread.memory, file)) {
    files.add(file);
  }
  let failure: ErrnoError | undefined;
  for (const file of files) {
    const stream = new Stream(thread, file);
    if (stream.unwritten === 0) continue;
    try {
      yield* !waits && isLockedByAnother(thread, file) ? stream.flush() : stream.locked(stream.flush());
    } catch (error) {
      if (!isErrno(error)) throw error;
      failure = error;
    }
  }
  if (failure) throw failure;
}

function* openDescriptor({ process: { files } }: GuestThread, path: ByteString, mode: ByteString): Task<number> {
  const fd = yield* files.open(path, parseMode(mode).open);
  try {
    if (mode[0] === "a" && !mode.includes("+")) files.seek(fd, 0, SEEK_END);
  } catch (error) {
    if (!isErrno(error, "ESPIPE")) throw error;
  }
  return fd;
}

export const fopen = cFunction(
  { path: cString, mode: cString },
  orErrno(filePointer),
  function* (thread, { path, mode }) {
    const fd = yield* openDescriptor(thread, path, mode);
    try {
      return openStream(thread, fd, mode);
    } catch (error) {
      thread.process.files.close(fd);
      throw error;
    }
  },
);

function adoptDescriptor({ process }: GuestThread, fd: number, mode: ByteString): void {
  const { flags } = parseMode(mode);
  const open = process.files.descriptors.get(fd);
  const refused = (!(flags & Flag.writing) && !open.readable) || (!(flags & Flag.reading) && !open.writable);
  if (refused) throw new ErrnoError("EINVAL");
  if (flags & Flag.appending) open.flags |= O_APPEND;
}

export const fdopen = cFunction({ fd: int, mode: cString }, setsErrno(filePointer), (thread, { fd, mode }) => {
  adoptDescriptor(thread, fd, mode);
  return openStream(thread, fd, mode);
});

export const freopen = cFunction(
  { path: optionalString, mode: cString, file: filePointer },
  setsErrno(filePointer),
  function* (thread, { path, mode, file }) {
    const { files } = thread.process;
    const stream = new Stream(thread, file);
    const { flags, open } = parseMode(mode);
    const { descriptor, isOpen } = stream;
    if (path === undefined) {
      yield* stream.locked(stream.flush());
      adoptDescriptor(thread, descriptor, mode);
      stream.dropBuffer();
      return attach(thread, file, descriptor, flags);
    }
    try {
      if (isOpen) yield* stream.locked(detach(stream));
    } catch (error) {
      if (!isErrno(error)) throw error;
    }
    let fd = yield* openDescriptor(thread, path, mode);
    // Children and `write(1, ...)` must find the new file where the old one was.
    if (isOpen && descriptor >= 0 && files.descriptors.find(descriptor) === undefined) {
      files.descriptors.set(descriptor, files.descriptors.get(fd), (open & O_CLOEXEC) !== 0);
      files.close(fd);
      fd = descriptor;
    }
    const unbuffered = file === standardStream(thread, 2) ? Flag.unbuffered | Flag.bufferingChosen : 0;
    return attach(thread, file, fd, flags | unbuffered);
  },
);

export const fclose = cFunction({ file: filePointer }, setsErrno(int), function* (thread, { file }) {
  yield* closeStream(thread, file);
  return 0;
});

function openMemory(thread: GuestThread, flags: number, state: Parameters<typeof memoryFile.store>[2]): Address {
  const address = heapOf(thread.image).allocate(memoryFile.size(thread.memory.bits));
  memoryFile.store(thread.memory, address, state);
  return attach(thread, newFile(thread), -1, flags, address);
}

export const fmemopen = cFunction(
  { buffer: voidPointer, size: size_t, mode: cString },
  setsErrno(filePointer),
  (thread, { buffer, size, mode }) => {
    const { memory, image } = thread;
    const { flags } = parseMode(mode);
    const data = buffer || heapOf(image).allocateZeroed(size);
    const appends = mode[0] === "a";
    const length = mode[0] === "r" ? size : appends ? stringLength(memory, data, size) : 0;
    if (mode[0] === "w" && size > 0) memory.setU8(data, 0);
    const position = appends ? length : 0;
    return openMemory(thread, flags, { data, capacity: size, length, position, ownsData: +!buffer, appends: +appends });
  },
);

export const open_memstream = cFunction(
  { reportData: pointerTo(charPointer), reportLength: pointerTo(size_t) },
  setsErrno(filePointer),
  (thread, { reportData, reportLength }) => {
    if (reportData === 0 || reportLength === 0) throw new ErrnoError("EINVAL");
    const data = heapOf(thread.image).allocateZeroed(1);
    thread.memory.setPointer(reportData, data);
    thread.memory.setSize(reportLength, 0);
    return openMemory(thread, Flag.writing, { data, capacity: 1, reportData, reportLength });
  },
);

export const fopen64 = fopen;
export const freopen64 = freopen;
