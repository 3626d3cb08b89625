// Advisory locks, in their three spellings.
import type { Address } from "@pase/emulator";
import {
  ErrnoError,
  type GuestThread,
  type LockRange,
  RegularFile,
  SEEK_CUR,
  SEEK_SET,
  seekTarget,
  type Task,
} from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  cStruct,
  flagsOf,
  int,
  oneOf,
  orErrno,
  short,
  uint,
} from "../declare/index.ts";
import { off_t, off64_t, pid_t } from "../types/sys-types.ts";

export const lockTypes = cConstants({ F_RDLCK: 1, F_WRLCK: 2, F_UNLCK: 3 });
export const lockfCommands = cConstants({ F_ULOCK: 0, F_LOCK: 1, F_TLOCK: 2, F_TEST: 3 });
export const flockOperations = cConstants({ LOCK_SH: 1, LOCK_EX: 2, LOCK_NB: 4, LOCK_UN: 8 });

const { F_RDLCK, F_WRLCK, F_UNLCK } = lockTypes.values;
const kind = { l_type: oneOf(short, lockTypes), l_whence: short };
const owner = { l_sysid: uint, l_pid: pid_t, l_vfs: int };

export const flockRecord = cStruct(
  "struct flock",
  { ...kind, l_start: off_t, l_len: off_t, ...owner },
  { ...kind, ...owner, l_start: off_t, l_len: off_t },
);
export const flock64 = cStruct("struct flock64", { ...kind, ...owner, l_start: off64_t, l_len: off64_t });

const WHOLE_FILE: LockRange = { start: 0, end: Number.POSITIVE_INFINITY };
const AMONG_GUESTS = { note: "Locks bind the guests of one machine, and no host program." };

function lockableFile({ process }: GuestThread, fd: number): RegularFile {
  const file = process.files.descriptors.get(fd);
  if (!(file instanceof RegularFile)) throw new ErrnoError("EINVAL");
  return file;
}

/** A length of 0 reaches past the end of the file, and a negative one lies before its offset. */
function rangeOf(file: RegularFile, whence: number, offset: number, length: number): LockRange {
  const from = seekTarget(offset, whence, file.offset, () => file.status().size);
  if (from + length < 0) throw new ErrnoError("EINVAL");
  return length < 0
    ? { start: from + length, end: from }
    : { start: from, end: length === 0 ? WHOLE_FILE.end : from + length };
}

function* changeLock(
  { process }: GuestThread,
  file: RegularFile,
  type: number,
  range: LockRange,
  blocking: boolean,
): Task<number> {
  const { locks } = process.files.fileSystem;
  if (type === F_UNLCK) locks.unlock(file.identity, process.pid, range);
  else yield* locks.lock(file.identity, { ...range, pid: process.pid, exclusive: type === F_WRLCK }, blocking);
  return 0;
}

/** The lock commands of `fcntl`. */
export function* controlLock(
  thread: GuestThread,
  fd: number,
  action: "get" | "set" | "wait",
  layout: typeof flock64,
  record: Address,
): Task<number> {
  const { process, memory } = thread;
  const file = lockableFile(thread, fd);
  const { l_type: type, l_whence, l_start, l_len } = layout.load(memory, record);
  if (type !== F_RDLCK && type !== F_WRLCK && (type !== F_UNLCK || action === "get")) throw new ErrnoError("EINVAL");
  const range = rangeOf(file, l_whence, l_start, l_len);
  if (action !== "get") {
    if ((type === F_RDLCK && !file.readable) || (type === F_WRLCK && !file.writable)) throw new ErrnoError("EBADF");
    return yield* changeLock(thread, file, type, range, action === "wait");
  }
  const [held] = process.files.fileSystem.locks.conflicts(file.identity, {
    ...range,
    pid: process.pid,
    exclusive: type === F_WRLCK,
  });
  if (!held) layout.update(memory, record, { l_type: F_UNLCK });
  else {
    const extent = {
      l_whence: SEEK_SET,
      l_start: held.start,
      l_len: held.end === WHOLE_FILE.end ? 0 : held.end - held.start,
    };
    layout.store(memory, record, { l_type: held.exclusive ? F_WRLCK : F_RDLCK, l_pid: held.pid, ...extent });
  }
  return 0;
}

const lockSection = (length: CType<number>) =>
  cFunction(
    { fd: int, command: oneOf(int, lockfCommands), length },
    orErrno(int),
    (thread, { fd, command, length }) => {
      const { F_ULOCK, F_LOCK, F_TLOCK, F_TEST } = lockfCommands.values;
      const { pid, files } = thread.process;
      const file = lockableFile(thread, fd);
      const range = rangeOf(file, SEEK_CUR, 0, length);
      if (command === F_ULOCK) return changeLock(thread, file, F_UNLCK, range, false);
      if (command === F_TEST) {
        if (files.fileSystem.locks.conflicts(file.identity, { ...range, pid, exclusive: true }).length === 0) return 0;
        throw new ErrnoError("EACCES");
      }
      if (command !== F_LOCK && command !== F_TLOCK) throw new ErrnoError("EINVAL");
      if (!file.writable) throw new ErrnoError("EBADF");
      return changeLock(thread, file, F_WRLCK, range, command === F_LOCK);
    },
    { ...AMONG_GUESTS, header: "unistd.h" },
  );

export const lockf = lockSection(off_t);
export const lockf64 = lockSection(off64_t);

export const flock = cFunction(
  { fd: int, operation: flagsOf(int, flockOperations) },
  orErrno(int),
  (thread, { fd, operation }) => {
    const { LOCK_SH, LOCK_EX, LOCK_UN, LOCK_NB } = flockOperations.values;
    const types: Record<number, number> = { [LOCK_SH]: F_RDLCK, [LOCK_EX]: F_WRLCK, [LOCK_UN]: F_UNLCK };
    const type = types[operation & ~LOCK_NB];
    if (type === undefined) throw new ErrnoError("EINVAL");
    return changeLock(thread, lockableFile(thread, fd), type, WHOLE_FILE, !(operation & LOCK_NB));
  },
  { note: `As on AIX, it is an \`fcntl\` lock on the whole file. ${AMONG_GUESTS.note}` },
);
