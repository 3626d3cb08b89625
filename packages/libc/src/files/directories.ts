// Reading directories. A `DIR` holds only a descriptor and room for one entry: the position is the descriptor's.
import type { Address, Memory } from "@pase/emulator";
import {
  type DirectoryEntry,
  DirectoryFile,
  ErrnoError,
  type GuestThread,
  NAME_MAX,
  O_CLOEXEC,
  O_DIRECTORY,
  O_RDONLY,
  SEEK_CUR,
  SEEK_SET,
  type Task,
} from "@pase/kernel";
import {
  type CStruct,
  cConstants,
  cFunction,
  charArray,
  cString,
  cStruct,
  cVoid,
  exactUlongLong,
  int,
  long,
  orErrno,
  orErrorNumber,
  outputBuffer,
  pointerTo,
  setsErrno,
  size_t,
  ulong,
  ulongLong,
  ushort,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { off64_t } from "../types/sys-types.ts";
import { exactIno } from "./status.ts";

export const nameLimits = cConstants({ MAXNAMLEN: NAME_MAX });

const naming = { d_reclen: ushort, d_namlen: ushort, d_name: charArray(NAME_MAX + 1) };
const entryFields = { d_offset: ulong, d_ino: exactIno, ...naming };

export const dirent = cStruct("struct dirent", entryFields);
export const dirent64 = cStruct("struct dirent64", { d_offset: ulongLong, d_ino: exactUlongLong, ...naming });
export const DIR = cStruct("DIR", { dd_fd: int, _entry: dirent64 });

export type EntryLayout = typeof dirent | typeof dirent64;

const stream = pointerTo(DIR);
const descriptorOf = DIR.field("dd_fd");

export function recordLength(layout: EntryLayout, { name }: DirectoryEntry, { bits }: Memory): number {
  const alignment = layout.alignment(bits);
  return Math.ceil((layout.offsetOf("d_name", bits) + name.length + 1) / alignment) * alignment;
}

/** Stores the next entry, which `peekEntry` gave, and moves past it. It writes no more than `recordLength` bytes. */
export function storeEntry(
  memory: Memory,
  layout: EntryLayout,
  record: Address,
  file: DirectoryFile,
  entry: DirectoryEntry,
): Address {
  writeString(memory, record + layout.offsetOf("d_name", memory.bits), entry.name);
  const lengths = { d_reclen: recordLength(layout, entry, memory), d_namlen: entry.name.length };
  (layout as CStruct<typeof entryFields>).update(memory, record, {
    d_offset: file.advance(),
    d_ino: entry.inode,
    ...lengths,
  });
  return record;
}

export function directoryFile({ process }: GuestThread, fd: number): DirectoryFile {
  const file = process.files.descriptors.get(fd);
  if (!(file instanceof DirectoryFile)) throw new ErrnoError("ENOTDIR");
  return file;
}

const fileOf = (thread: GuestThread, stream: Address): DirectoryFile => directoryFile(thread, dirfdOf(thread, stream));

function dirfdOf({ memory }: GuestThread, stream: Address): number {
  if (stream === 0) throw new ErrnoError("EBADF");
  return descriptorOf.get(memory, stream);
}

function newStream(thread: GuestThread, fd: number): Address {
  const stream = heapOf(thread.image).allocate(DIR.size(thread.bits));
  descriptorOf.set(thread.memory, stream, fd);
  return stream;
}

export const opendir = cFunction({ path: cString }, orErrno(stream), function* (thread, { path }): Task<Address> {
  return newStream(thread, yield* thread.process.files.open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC));
});

export const fdopendir = cFunction({ fd: int }, orErrno(stream), (thread, { fd }) => {
  directoryFile(thread, fd);
  return newStream(thread, fd);
});

export const closedir = cFunction({ stream }, setsErrno(int), (thread, { stream }) => {
  const fd = dirfdOf(thread, stream);
  heapOf(thread.image).free(stream);
  thread.process.files.close(fd);
  return 0;
});

export const dirfd = cFunction({ stream }, setsErrno(int), (thread, { stream }) => dirfdOf(thread, stream));

function readInto(thread: GuestThread, layout: EntryLayout, stream: Address, record: Address): Address {
  const file = fileOf(thread, stream);
  const entry = file.peekEntry();
  return entry ? storeEntry(thread.memory, layout, record, file, entry) : 0;
}

const readEntry = (layout: EntryLayout) =>
  cFunction({ stream }, setsErrno(pointerTo(layout)), (thread, { stream }) =>
    readInto(thread, layout, stream, stream + DIR.offsetOf("_entry", thread.bits)),
  );

const readEntryReentrantly = (layout: EntryLayout) =>
  cFunction(
    { stream, record: pointerTo(layout), found: pointerTo(pointerTo(layout)) },
    orErrorNumber(int),
    (thread, args) => {
      thread.memory.setPointer(args.found, readInto(thread, layout, args.stream, args.record));
      return 0;
    },
  );

export const readdir = readEntry(dirent);
export const readdir64 = readEntry(dirent64);
export const readdir_r = readEntryReentrantly(dirent);
export const readdir64_r = readEntryReentrantly(dirent64);

export const rewinddir = cFunction(
  { stream },
  setsErrno(cVoid),
  (thread, { stream }) => void fileOf(thread, stream).seek(0, SEEK_SET),
);

export const telldir = cFunction({ stream }, setsErrno(long), (thread, { stream }) =>
  fileOf(thread, stream).seek(0, SEEK_CUR),
);
export const telldir64 = cFunction({ stream }, setsErrno(off64_t), telldir.body);

export const seekdir = cFunction({ stream, offset: long }, setsErrno(cVoid), (thread, { stream, offset }) => {
  fileOf(thread, stream).seek(offset, SEEK_SET);
});
export const seekdir64 = cFunction({ stream, offset: off64_t }, setsErrno(cVoid), seekdir.body);

export const opendir64 = opendir;
export const fdopendir64 = fdopendir;
export const closedir64 = closedir;
export const rewinddir64 = rewinddir;

const readEntries = (layout: EntryLayout) =>
  cFunction({ fd: int, buffer: outputBuffer, size: size_t }, orErrno(int), (thread, { fd, buffer, size }) => {
    const file = directoryFile(thread, fd);
    let used = 0;
    for (let entry = file.peekEntry(); entry; entry = file.peekEntry()) {
      const length = recordLength(layout, entry, thread.memory);
      if (used === 0 && length > size) throw new ErrnoError("EINVAL");
      if (used + length > size) break;
      storeEntry(thread.memory, layout, buffer + used, file, entry);
      used += length;
    }
    return used;
  });

export const getdirent = readEntries(dirent);
export const getdirent64 = readEntries(dirent64);
