// What a file system holds.
import { DirectoryFile, type GuestThread, isReadOnly, type Mount, NAME_MAX, RegularFile } from "@pase/kernel";
import {
  arrayOf,
  type CStruct,
  type CType,
  cConstants,
  charArray,
  cString,
  cStruct,
  type Fields,
  int,
  pointerTo,
  type StoredValues,
  uint,
  ulong,
  ulongLong,
} from "../declare/index.ts";
import { fileAction } from "./action.ts";

export const fsid_t = cStruct("fsid_t", { val: arrayOf(uint, 2) });
export const fsid64_t = cStruct("fsid64_t", { val: arrayOf(ulongLong, 2) });
export const mountFlags = cConstants({ ST_RDONLY: 0x1, ST_NOSUID: 0x40, ST_NODEV: 0x80 });

const counts = (count: CType<number>) => ({
  f_blocks: count,
  f_bfree: count,
  f_bavail: count,
  f_files: count,
  f_ffree: count,
});

const statfsFields = (count: CType<number>, id: CType) => ({
  f_version: int,
  f_type: int,
  f_bsize: count,
  ...counts(count),
  f_fsid: id,
  f_vfstype: int,
  f_fsize: count,
  f_vfsnumber: int,
  f_vfsoff: int,
  f_vfslen: int,
  f_vfsvers: int,
  f_fname: charArray(32),
  f_fpack: charArray(32),
  f_name_max: int,
});

const statvfsFields = (count: CType<number>, id: CType) => ({
  f_bsize: count,
  f_frsize: count,
  ...counts(count),
  f_favail: count,
  f_fsid: id,
  f_basetype: charArray(16),
  f_flag: ulong,
  f_namemax: ulong,
  f_fstr: charArray(32),
  _filler: arrayOf(ulong, 16),
});

export const statfsRecord = cStruct("struct statfs", statfsFields(ulong, fsid_t), statfsFields(ulong, fsid64_t));
export const statfs64Record = cStruct("struct statfs64", statfsFields(ulongLong, fsid64_t));
export const statvfsRecord = cStruct("struct statvfs", statvfsFields(ulong, fsid_t));
export const statvfs64Record = cStruct("struct statvfs64", statvfsFields(ulongLong, fsid64_t));

/** The members of all four structs. Each takes those that it has. */
function describe(mount: Mount, narrow: boolean): StoredValues<Fields> {
  const usage = mount.volume.usage();
  const fit = (count: number): number => (narrow ? Math.min(count, 2 ** 31 - 1) : count);
  const [size, free, freeFiles] = [usage.blockSize, fit(usage.freeBlocks), fit(usage.freeFiles)];
  return {
    f_bsize: size,
    f_fsize: size,
    f_frsize: size,
    f_blocks: fit(usage.blocks),
    f_bfree: free,
    f_bavail: free,
    f_files: fit(usage.files),
    f_ffree: freeFiles,
    f_favail: freeFiles,
    f_fsid: { val: [Number(mount.volume.status("/")?.device ?? 0), 0] },
    f_fname: mount.path,
    f_basetype: mount.volume.onHost ? "host" : "memory",
    f_name_max: NAME_MAX,
    f_namemax: NAME_MAX,
    f_flag: mountFlags.values.ST_NOSUID | (isReadOnly(mount) ? mountFlags.values.ST_RDONLY : 0),
  };
}

function mountOf({ process: { files } }: GuestThread, fd: number): Mount {
  const file = files.descriptors.get(fd);
  const mount = file instanceof DirectoryFile ? file.entry.mount : file instanceof RegularFile ? file.mount : undefined;
  return mount ?? files.fileSystem.namespace.root.mount;
}

function usageFunctions<F>(layout: CStruct<F>, large: boolean, header: string) {
  const store = ({ memory }: GuestThread, record: number, mount: Mount): void =>
    (layout as CStruct<Fields>).store(memory, record, describe(mount, !large && memory.bits === 32));
  const record = pointerTo(layout);
  return [
    fileAction(
      { path: cString, record },
      (files, { path, record }, thread) => store(thread, record, files.find(path).mount),
      { header },
    ),
    fileAction({ fd: int, record }, (_files, { fd, record }, thread) => store(thread, record, mountOf(thread, fd)), {
      header,
    }),
  ] as const;
}

export const [statfs, fstatfs] = usageFunctions(statfsRecord, false, "sys/statfs.h");
export const [statfs64, fstatfs64] = usageFunctions(statfs64Record, true, "sys/statfs.h");
export const [statvfs, fstatvfs] = usageFunctions(statvfsRecord, false, "sys/statvfs.h");
export const [statvfs64, fstatvfs64] = usageFunctions(statvfs64Record, true, "sys/statvfs.h");
