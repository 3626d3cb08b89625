// `stat` in all its forms.
import type { Address } from "@pase/emulator";
import { ErrnoError, type FileStatus, type FileType, type GuestThread, S_ISGID, S_ISUID, S_ISVTX } from "@pase/kernel";
import {
  arrayOf,
  type CStruct,
  cConstants,
  cFunction,
  cSource,
  cString,
  cStruct,
  exactUlong,
  exactUlongLong,
  int,
  longLong,
  orErrno,
  pointerTo,
  uint,
  ushort,
} from "../declare/index.ts";
import {
  blkcnt_t,
  blksize_t,
  dev_t,
  gid_t,
  ino_t,
  mode_t,
  nlink_t,
  off_t,
  off64_t,
  time_t,
  uid_t,
} from "../types/sys-types.ts";
import { time64_t } from "../types/time.ts";
import { LARGEST_32_BIT_OFFSET } from "./descriptors.ts";
import { atFlag, directory, hasAtFlag } from "./opening.ts";

export const fileTypes = cConstants({
  S_IFMT: 0o170000,
  S_IFIFO: 0o010000,
  S_IFCHR: 0o020000,
  S_IFDIR: 0o040000,
  S_IFBLK: 0o060000,
  S_IFREG: 0o100000,
  S_IFLNK: 0o120000,
  S_IFSOCK: 0o140000,
});

export const permissionBits = cConstants({
  S_ISUID,
  S_ISGID,
  S_ISVTX,
  S_IRWXU: 0o700,
  S_IRUSR: 0o400,
  S_IWUSR: 0o200,
  S_IXUSR: 0o100,
  S_IRWXG: 0o70,
  S_IRGRP: 0o40,
  S_IWGRP: 0o20,
  S_IXGRP: 0o10,
  S_IRWXO: 0o7,
  S_IROTH: 0o4,
  S_IWOTH: 0o2,
  S_IXOTH: 0o1,
  S_IREAD: 0o400,
  S_IWRITE: 0o200,
  S_IEXEC: 0o100,
});

export const statusMacros = cSource(`#define S_ISFIFO(m) (((m) & S_IFMT) == S_IFIFO)
#define S_ISCHR(m) (((m) & S_IFMT) == S_IFCHR)
#define S_ISDIR(m) (((m) & S_IFMT) == S_IFDIR)
#define S_ISBLK(m) (((m) & S_IFMT) == S_IFBLK)
#define S_ISREG(m) (((m) & S_IFMT) == S_IFREG)
#define S_ISLNK(m) (((m) & S_IFMT) == S_IFLNK)
#define S_ISSOCK(m) (((m) & S_IFMT) == S_IFSOCK)
#define S_TYPEISMQ(status) 0
#define S_TYPEISSEM(status) 0
#define S_TYPEISSHM(status) 0
#define st_atime st_atim.tv_sec
#define st_mtime st_mtim.tv_sec
#define st_ctime st_ctim.tv_sec
#define st_atime_n st_atim.tv_nsec
#define st_mtime_n st_mtim.tv_nsec
#define st_ctime_n st_ctim.tv_nsec`);

const TYPE_BITS: Record<FileType, number> = {
  file: fileTypes.values.S_IFREG,
  directory: fileTypes.values.S_IFDIR,
  symlink: fileTypes.values.S_IFLNK,
  fifo: fileTypes.values.S_IFIFO,
  socket: fileTypes.values.S_IFSOCK,
  characterDevice: fileTypes.values.S_IFCHR,
  blockDevice: fileTypes.values.S_IFBLK,
};

const BLOCK_SIZE = 4096;
const LINK_MAX = 32767;
export const NANOSECONDS_PER_SECOND = 1_000_000_000n;

/** A host's inode numbers can need all 64 bits, which a JavaScript number does not hold. */
export const exactIno = { ...exactUlong, declare: ino_t.declare, uses: [ino_t] };
const exactDev = { ...exactUlong, declare: dev_t.declare, uses: [dev_t] };

export const st_timespec_t = cStruct("st_timespec_t", { tv_sec: time_t, tv_nsec: int });
export const timespec64 = cStruct("struct timespec64", { tv_sec: time64_t, tv_nsec: int, tv_pad: int });

const ownership = { st_mode: mode_t, st_nlink: nlink_t, st_flag: ushort, st_uid: uid_t, st_gid: gid_t };
const leading = { st_dev: exactDev, st_ino: exactIno, ...ownership, st_rdev: dev_t };
const volumeKind = { st_vfstype: int, st_vfs: uint, st_type: uint, st_gen: uint };
const trailing = {
  st_atim: st_timespec_t,
  st_mtim: st_timespec_t,
  st_ctim: st_timespec_t,
  st_blksize: blksize_t,
  st_blocks: blkcnt_t,
  ...volumeKind,
};
const large = { ...leading, st_ssize: int, ...trailing, _reserved: arrayOf(uint, 10), st_size: off64_t };

export const statRecord = cStruct(
  "struct stat",
  { ...leading, st_size: off_t, ...trailing, _reserved: arrayOf(uint, 9) },
  { ...large, st_size: off_t },
);
export const stat64Record = cStruct("struct stat64", large);
export const stat64xRecord = cStruct("struct stat64x", {
  st_dev: exactUlongLong,
  st_ino: exactUlongLong,
  ...ownership,
  st_rdev: longLong,
  st_size: off64_t,
  st_atim: timespec64,
  st_mtim: timespec64,
  st_ctim: timespec64,
  st_blksize: longLong,
  st_blocks: longLong,
  ...volumeKind,
  _reserved: arrayOf(uint, 11),
});

type StatusLayout = typeof statRecord | typeof stat64Record | typeof stat64xRecord;

function timeOf(nanoseconds: bigint): { tv_sec: number; tv_nsec: number } {
  const fraction = ((nanoseconds % NANOSECONDS_PER_SECOND) + NANOSECONDS_PER_SECOND) % NANOSECONDS_PER_SECOND;
  return { tv_sec: Number((nanoseconds - fraction) / NANOSECONDS_PER_SECOND), tv_nsec: Number(fraction) };
}

export function storeStatus(
  { memory }: GuestThread,
  layout: StatusLayout,
  record: Address,
  status: FileStatus,
): number {
  if (layout === statRecord && memory.bits === 32 && status.size > LARGEST_32_BIT_OFFSET)
    throw new ErrnoError("EOVERFLOW");
  (layout as CStruct<typeof large>).store(memory, record, {
    st_dev: status.device,
    st_ino: status.inode,
    st_mode: TYPE_BITS[status.type] | status.permissions,
    st_nlink: Math.min(status.links, LINK_MAX),
    st_uid: status.uid,
    st_gid: status.gid,
    st_size: status.size,
    st_ssize: Math.min(status.size, LARGEST_32_BIT_OFFSET),
    st_atim: timeOf(status.accessed),
    st_mtim: timeOf(status.modified),
    st_ctim: timeOf(status.changed),
    st_blksize: BLOCK_SIZE,
    st_blocks: status.blocks,
  });
  return 0;
}

const byPath = (layout: StatusLayout, follow: boolean) =>
  cFunction({ path: cString, record: pointerTo(layout) }, orErrno(int), (thread, { path, record }) =>
    storeStatus(thread, layout, record, thread.process.files.status(path, { follow })),
  );

const byDescriptor = (layout: StatusLayout) =>
  cFunction({ fd: int, record: pointerTo(layout) }, orErrno(int), (thread, { fd, record }) =>
    storeStatus(thread, layout, record, thread.process.files.statusOf(fd)),
  );

const byDirectory = (layout: StatusLayout) =>
  cFunction(
    { directory, path: cString, record: pointerTo(layout), flags: atFlag("AT_SYMLINK_NOFOLLOW") },
    orErrno(int),
    (thread, args) => {
      const { files } = thread.process;
      const follow = !hasAtFlag(args.flags, "AT_SYMLINK_NOFOLLOW");
      return storeStatus(thread, layout, args.record, files.status(files.at(args.directory, args.path), { follow }));
    },
  );

export const stat = byPath(statRecord, true);
export const stat64 = byPath(stat64Record, true);
export const stat64x = byPath(stat64xRecord, true);
export const lstat = byPath(statRecord, false);
export const lstat64 = byPath(stat64Record, false);
export const lstat64x = byPath(stat64xRecord, false);
export const fstat = byDescriptor(statRecord);
export const fstat64 = byDescriptor(stat64Record);
export const fstat64x = byDescriptor(stat64xRecord);
export const fstatat = byDirectory(statRecord);
export const stat64at = byDirectory(stat64Record);
