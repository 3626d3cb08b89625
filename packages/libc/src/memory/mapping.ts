/** `mmap` and its kin. */
import type { Address, Protection } from "@pase/emulator";
import {
  alignDown,
  ErrnoError,
  type GuestThread,
  MappedFile,
  type MapRequest,
  PAGE_SIZE,
  RegularFile,
  SharedMemory,
} from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cConstants,
  cFunction,
  charPointer,
  constVoidPointer,
  flagsOf,
  int,
  oneOf,
  opaquePointer,
  orErrno,
  orErrorNumber,
  size_t,
  voidPointer,
} from "../declare/index.ts";
import { off_t, off64_t } from "../types/sys-types.ts";
import { pointerOrMinusOne } from "./results.ts";

export const protections = cConstants({ PROT_NONE: 0, PROT_READ: 1, PROT_WRITE: 2, PROT_EXEC: 4 });
export const mapFlags = cConstants({ MAP_SHARED: 1, MAP_PRIVATE: 2, MAP_ANON: 0x10, MAP_FIXED: 0x100 });
export const mapNames = cConstants({
  MAP_FILE: 0,
  MAP_VARIABLE: 0,
  MAP_ANONYMOUS: mapFlags.values.MAP_ANON,
  MAP_TYPE: 0xf0,
  MAP_FAILED: "((void *)-1)",
});

const { PROT_NONE, PROT_READ, PROT_WRITE, PROT_EXEC } = protections.values;
const { MAP_SHARED, MAP_PRIVATE, MAP_ANON, MAP_FIXED } = mapFlags.values;
const access = flagsOf(int, protections);

/** Whatever can be read can be run. */
function protectionOf(access: number): Protection {
  if (access & ~(PROT_READ | PROT_WRITE | PROT_EXEC)) throw new ErrnoError("EINVAL");
  return access & PROT_WRITE ? "write" : access === PROT_NONE ? "none" : "read";
}

function zeroes(shared: boolean): MapRequest["source"] {
  return shared ? { object: new SharedMemory(), offset: 0, shared, mayWrite: true } : undefined;
}

function fileSource(
  { process, kernel }: GuestThread,
  fd: number,
  offset: number,
  shared: boolean,
  protection: Protection,
): MapRequest["source"] {
  const file = process.files.descriptors.get(fd);
  const mayWrite = !shared || file.writable;
  if (!file.readable || (protection === "write" && !mayWrite)) throw new ErrnoError("EACCES");
  if (file instanceof RegularFile) return { object: MappedFile.of(kernel, file), offset, shared, mayWrite };
  if (file.description === "/dev/zero") return zeroes(shared);
  throw new ErrnoError("ENODEV");
}

const isAligned = (value: bigint): boolean => value % BigInt(PAGE_SIZE) === 0n;

function mapping(offset: CType<number>): CFunction {
  return cFunction(
    { at: opaquePointer, length: size_t, access, flags: flagsOf(int, mapFlags), fd: int, offset },
    pointerOrMinusOne,
    (thread, { at, length, access, flags, fd, offset }) => {
      const [shared, fixed, protection] = [(flags & MAP_SHARED) !== 0, (flags & MAP_FIXED) !== 0, protectionOf(access)];
      const isMisplaced = offset < 0 || offset % PAGE_SIZE !== 0 || (fixed && !isAligned(at));
      if (length === 0 || isMisplaced || shared === ((flags & MAP_PRIVATE) !== 0)) throw new ErrnoError("EINVAL");
      const source = flags & MAP_ANON ? zeroes(shared) : fileSource(thread, fd, offset, shared, protection);
      return thread.image.space.map({ length, protection, at, fixed, source });
    },
    { note: "All readable memory can be run." },
  );
}

export const mmap = mapping(off_t);
export const mmap64 = mapping(off64_t);

export const munmap = cFunction(
  { start: opaquePointer, length: size_t },
  orErrno(int),
  ({ image }, { start, length }) => {
    if (length === 0 || !isAligned(start)) throw new ErrnoError("EINVAL");
    image.space.unmap(start, length);
    return 0;
  },
);

const RANGE = { start: voidPointer, length: size_t };

export const mprotect = cFunction({ ...RANGE, access }, orErrno(int), ({ image }, { start, length, access }) => {
  image.space.protect(start, length, protectionOf(access));
  return 0;
});

export const syncFlags = cConstants({ MS_ASYNC: 0x10, MS_SYNC: 0x20, MS_INVALIDATE: 0x40 });

export const msync = cFunction(
  { ...RANGE, flags: flagsOf(int, syncFlags) },
  orErrno(int),
  ({ image }, { start, length, flags }) => {
    const { MS_ASYNC, MS_SYNC, MS_INVALIDATE } = syncFlags.values;
    if (![0, MS_ASYNC, MS_SYNC].includes(flags & ~MS_INVALIDATE)) throw new ErrnoError("EINVAL");
    image.space.synchronize(start, length, (flags & MS_SYNC) !== 0);
    return 0;
  },
);

export const advice = cConstants({
  MADV_NORMAL: 0,
  MADV_RANDOM: 1,
  MADV_SEQUENTIAL: 2,
  MADV_WILLNEED: 3,
  MADV_DONTNEED: 4,
  MADV_SPACEAVAIL: 5,
});

export const madvise = cFunction(
  { ...RANGE, how: oneOf(int, advice) },
  orErrno(int),
  ({ image }, { start, length, how }) => {
    if (how < 0 || how > advice.values.MADV_SPACEAVAIL) throw new ErrnoError("EINVAL");
    if (how === advice.values.MADV_DONTNEED) image.space.discard(start, length);
    else image.space.checkMapped(start, length);
    return 0;
  },
  { note: "MADV_DONTNEED frees anonymous pages, which then read as zeroes." },
);

export const posixAdvice = cConstants({
  POSIX_MADV_NORMAL: 1,
  POSIX_MADV_SEQUENTIAL: 2,
  POSIX_MADV_RANDOM: 3,
  POSIX_MADV_WILLNEED: 4,
  POSIX_MADV_DONTNEED: 5,
});

export const posix_madvise = cFunction(
  { ...RANGE, how: oneOf(int, posixAdvice) },
  orErrorNumber(int),
  ({ image }, { start, length, how }) => {
    if (!Object.values<number>(posixAdvice.values).includes(how)) throw new ErrnoError("EINVAL");
    image.space.checkMapped(start, length);
    return 0;
  },
);

export const lockFlags = cConstants({ MCL_CURRENT: 0x100, MCL_FUTURE: 0x200 });

const HOST_PAGES = { partial: "The arguments are checked, but the host may still page the memory out." };

function checkRange({ image }: GuestThread, { start, length }: { start: Address; length: number }): number {
  image.space.checkMapped(alignDown(start, PAGE_SIZE), length + (start % PAGE_SIZE));
  return 0;
}

export const mlock = cFunction({ start: constVoidPointer, length: size_t }, orErrno(int), checkRange, HOST_PAGES);
export const munlock = mlock;

export const mlockall = cFunction(
  { flags: flagsOf(int, lockFlags) },
  orErrno(int),
  (_, { flags }) => {
    if (flags === 0 || flags & ~(lockFlags.values.MCL_CURRENT | lockFlags.values.MCL_FUTURE))
      throw new ErrnoError("EINVAL");
    return 0;
  },
  HOST_PAGES,
);
export const munlockall = cFunction({}, int, () => 0, HOST_PAGES);

export const mincore = cFunction(
  { ...RANGE, result: charPointer },
  orErrno(int),
  ({ image, memory }, { start, length, result }) => {
    memory.fill(result, 1, image.space.checkMapped(start, length) / PAGE_SIZE);
    return 0;
  },
  { partial: "Every mapped page is said to be in memory." },
);

export const disclaim = cFunction(
  { ...RANGE, flag: int },
  orErrno(int),
  ({ memory }, { start, length }) => {
    memory.fill(start, 0, length);
    return 0;
  },
  { header: null, partial: "The range is zeroed, but its pages are not given back." },
);
