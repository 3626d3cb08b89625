import {
  AT_FDCWD,
  ErrnoError,
  O_ACCMODE,
  O_APPEND,
  O_CLOEXEC,
  O_CREAT,
  O_DIRECTORY,
  O_DSYNC,
  O_EXCL,
  O_LARGEFILE,
  O_NDELAY,
  O_NOCTTY,
  O_NOFOLLOW,
  O_NONBLOCK,
  O_RDONLY,
  O_RDWR,
  O_RSYNC,
  O_SEARCH,
  O_SYNC,
  O_TRUNC,
  O_WRONLY,
} from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  cString,
  flagsOf,
  int,
  oneOf,
  optional,
  orErrno,
  orErrorNumber,
  shownAs,
} from "../declare/index.ts";
import { mode_t, off_t, off64_t } from "../types/sys-types.ts";
import { seekableFile } from "./descriptors.ts";

export const accessModes = cConstants({ O_RDONLY, O_WRONLY, O_RDWR, O_SEARCH, O_EXEC: O_SEARCH });
export const openFlags = cConstants({
  O_NONBLOCK,
  O_APPEND,
  O_SYNC,
  O_CREAT,
  O_TRUNC,
  O_EXCL,
  O_NOCTTY,
  O_NDELAY,
  O_DIRECTORY,
  O_RSYNC,
  O_DSYNC,
  O_CLOEXEC,
  O_NOFOLLOW,
  O_LARGEFILE,
  O_DIRECT: 0x800_0000,
  O_TTY_INIT: 0,
});
export const openMasks = cConstants({ O_ACCMODE, FNDELAY: O_NDELAY, FNONBLOCK: O_NONBLOCK, FAPPEND: O_APPEND });
export const workingDirectory = cConstants({ AT_FDCWD });
export const atFlags = cConstants({ AT_SYMLINK_NOFOLLOW: 1, AT_SYMLINK_FOLLOW: 2, AT_REMOVEDIR: 1, AT_EACCESS: 1 });
export const advice = cConstants({
  POSIX_FADV_NORMAL: 1,
  POSIX_FADV_SEQUENTIAL: 2,
  POSIX_FADV_RANDOM: 3,
  POSIX_FADV_WILLNEED: 4,
  POSIX_FADV_DONTNEED: 5,
  POSIX_FADV_NOREUSE: 6,
});

/** The first parameter of the `*at` functions. */
export const directory = oneOf(int, workingDirectory);

/** The flags of an `*at` function, which knows one of them. Several have the same value. */
export const atFlag = (name: keyof typeof atFlags.values): CType<number> =>
  flagsOf(int, cConstants({ [name]: atFlags.values[name] }));

/** Whether the one flag that an `*at` function knows is set. */
export function hasAtFlag(flags: number, name: keyof typeof atFlags.values): boolean {
  if (flags & ~atFlags.values[name]) throw new ErrnoError("EINVAL");
  return flags !== 0;
}

const flags = flagsOf(int, openFlags, { mask: O_ACCMODE, group: accessModes });
/** Without O_CREAT the program passes none. */
const creationMode = shownAs(optional(mode_t), (mode, memory, siblings) =>
  Number(siblings?.flags) & O_CREAT ? mode_t.show(mode, memory) : "",
);

export const open = cFunction(
  { path: cString, flags, mode: creationMode },
  orErrno(int),
  ({ process }, { path, flags, mode }) => process.files.open(path, flags, mode),
);
export const open64 = open;

export const openat = cFunction(
  { directory, path: cString, flags, mode: creationMode },
  orErrno(int),
  ({ process: { files } }, { directory, path, flags, mode }) => files.open(files.at(directory, path), flags, mode),
);
export const open64at = openat;

export const creat = cFunction({ path: cString, mode: mode_t }, orErrno(int), ({ process }, { path, mode }) =>
  process.files.open(path, O_WRONLY | O_CREAT | O_TRUNC, mode),
);
export const creat64 = creat;

const advise = (offsetType: typeof off_t) =>
  cFunction(
    { fd: int, offset: offsetType, length: offsetType, advice: oneOf(int, advice) },
    orErrorNumber(int),
    (thread, args) => {
      seekableFile(thread, args.fd);
      if (args.length < 0 || !Object.values<number>(advice.values).includes(args.advice))
        throw new ErrnoError("EINVAL");
      return 0;
    },
    { note: "The advice is checked, and changes nothing." },
  );

export const posix_fadvise = advise(off_t);
export const posix_fadvise64 = advise(off64_t);

const allocate = (offsetType: typeof off_t) =>
  cFunction(
    { fd: int, offset: offsetType, length: offsetType },
    orErrorNumber(int),
    (thread, { fd, offset, length }) => {
      const file = seekableFile(thread, fd);
      if (!file.writable) throw new ErrnoError("EBADF");
      if (offset < 0 || length <= 0) throw new ErrnoError("EINVAL");
      if (offset + length > file.status().size) file.truncate(offset + length);
      return 0;
    },
    { partial: "Makes the file long enough, but reserves no storage." },
  );

export const posix_fallocate = allocate(off_t);
export const posix_fallocate64 = allocate(off64_t);
