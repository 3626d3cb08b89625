// Links, owners, access and the working directory.
import type { Address } from "@pase/emulator";
import {
  type Accessor,
  bytesOf,
  ErrnoError,
  F_OK,
  type GuestThread,
  PATH_MAX,
  type Place,
  R_OK,
  type StatusChange,
  W_OK,
  X_OK,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charPointer,
  cString,
  flagsOf,
  int,
  orErrno,
  setsErrno,
  size_t,
  ssize_t,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { gid_t, uid_t } from "../types/sys-types.ts";
import { fileAction } from "./action.ts";
import { atFlag, directory, hasAtFlag } from "./opening.ts";

export const accessKinds = cConstants({ F_OK, R_OK, W_OK, X_OK });

/** As an owner or group, (uid_t)-1 means "leave it". */
const UNCHANGED = 0xffff_ffff;
const mode = flagsOf(int, accessKinds);

function checkAccess({ process }: GuestThread, place: Place, mode: number, effective: boolean): void {
  if (mode & ~(R_OK | W_OK | X_OK)) throw new ErrnoError("EINVAL");
  const { credentials } = process;
  const real: Accessor = { euid: credentials.uid, egid: credentials.gid, groups: credentials.groups };
  process.files.access(place, mode, effective ? credentials : real);
}

export const access = fileAction({ path: cString, mode }, (_files, { path, mode }, thread) =>
  checkAccess(thread, path, mode, false),
);

export const faccessat = fileAction(
  { directory, path: cString, mode, flags: atFlag("AT_EACCESS") },
  (files, { directory, path, mode, flags }, thread) =>
    checkAccess(thread, files.at(directory, path), mode, hasAtFlag(flags, "AT_EACCESS")),
);

export const accessors = cConstants({ ACC_SELF: 0, ACC_INVOKER: 1 });

export const accessx = fileAction(
  { path: cString, mode, who: int },
  (_files, { path, mode, who }, thread) => {
    if (who >>> 0 > accessors.values.ACC_INVOKER) throw new ErrnoError("EINVAL");
    checkAccess(thread, path, mode, who === accessors.values.ACC_SELF);
  },
  { partial: "It asks only for the caller: ACC_OTHERS and ACC_ALL give EINVAL." },
);

const owners = { uid: uid_t, gid: gid_t };

const ownerChange = ({ uid, gid }: { uid: number; gid: number }): StatusChange => ({
  uid: uid === UNCHANGED ? undefined : uid,
  gid: gid === UNCHANGED ? undefined : gid,
});

export const chown = fileAction({ path: cString, ...owners }, (files, args) =>
  files.setStatus(args.path, ownerChange(args)),
);

export const lchown = fileAction({ path: cString, ...owners }, (files, args) =>
  files.setStatus(args.path, ownerChange(args), { follow: false }),
);

export const fchown = fileAction({ fd: int, ...owners }, (files, args) =>
  files.setStatusOf(args.fd, ownerChange(args)),
);

export const fchownat = fileAction(
  { directory, path: cString, ...owners, flags: atFlag("AT_SYMLINK_NOFOLLOW") },
  (files, args) =>
    files.setStatus(files.at(args.directory, args.path), ownerChange(args), {
      follow: !hasAtFlag(args.flags, "AT_SYMLINK_NOFOLLOW"),
    }),
);

export const link = fileAction({ existing: cString, path: cString }, (files, { existing, path }) =>
  files.link(existing, path),
);

export const linkat = fileAction(
  { from: directory, existing: cString, to: directory, path: cString, flags: atFlag("AT_SYMLINK_FOLLOW") },
  (files, args) =>
    files.link(files.at(args.from, args.existing), files.at(args.to, args.path), {
      follow: hasAtFlag(args.flags, "AT_SYMLINK_FOLLOW"),
    }),
);

export const symlink = fileAction({ target: cString, path: cString }, (files, { target, path }) =>
  files.symlink(target, path),
);

export const symlinkat = fileAction(
  { target: cString, directory, path: cString },
  (files, { target, directory, path }) => files.symlink(target, files.at(directory, path)),
);

/** Where other systems cut a link's text short, AIX fails. */
function storeLink({ process, memory }: GuestThread, place: Place, buffer: Address, size: number): number {
  const target = process.files.readLink(place);
  if (target.length > size) throw new ErrnoError("ERANGE");
  memory.write(buffer, bytesOf(target));
  return target.length;
}

export const readlink = cFunction(
  { path: cString, buffer: charPointer, size: size_t },
  orErrno(ssize_t),
  (thread, { path, buffer, size }) => storeLink(thread, path, buffer, size),
);

export const readlinkat = cFunction(
  { directory, path: cString, buffer: charPointer, size: size_t },
  orErrno(ssize_t),
  (thread, args) => storeLink(thread, thread.process.files.at(args.directory, args.path), args.buffer, args.size),
);

export const unlink = fileAction({ path: cString }, (files, { path }) => files.unlink(path));
export const rmdir = fileAction({ path: cString }, (files, { path }) => files.removeDirectory(path));

export const unlinkat = fileAction(
  { directory, path: cString, flags: atFlag("AT_REMOVEDIR") },
  (files, { directory, path, flags }) => {
    if (hasAtFlag(flags, "AT_REMOVEDIR")) files.removeDirectory(files.at(directory, path));
    else files.unlink(files.at(directory, path));
  },
);

export const rename = fileAction({ from: cString, to: cString }, (files, { from, to }) => files.rename(from, to), {
  header: "stdio.h",
});

export const renameat = fileAction(
  { fromDirectory: directory, from: cString, toDirectory: directory, to: cString },
  (files, args) => files.rename(files.at(args.fromDirectory, args.from), files.at(args.toDirectory, args.to)),
  { header: "stdio.h" },
);

export const chdir = fileAction({ path: cString }, (files, { path }) => files.changeDirectory(path));
export const chroot = fileAction({ path: cString }, (files, { path }) => files.changeRoot(path));

export const fchdir = fileAction({ fd: int }, (files, { fd }) => {
  files.descriptors.get(fd);
  files.changeDirectory(files.at(fd, "."));
});

/** Stores a path in the caller's buffer, or if that is NULL in a new block of at least `size` bytes. */
function returnPath({ image, memory }: GuestThread, path: string, buffer: Address, size: number): Address {
  const target = buffer || heapOf(image).allocate(Math.max(size, path.length + 1));
  writeString(memory, target, path);
  return target;
}

export const getcwd = cFunction(
  { buffer: charPointer, size: size_t },
  orErrno(charPointer),
  (thread, { buffer, size }) => {
    if (buffer !== 0 && size === 0) throw new ErrnoError("EINVAL");
    const path = thread.process.files.workingDirectory();
    if (size !== 0 && path.length >= size) throw new ErrnoError("ERANGE");
    return returnPath(thread, path, buffer, size);
  },
);

export const getwd = cFunction({ buffer: charPointer }, orErrno(charPointer), (thread, { buffer }) =>
  getcwd.body(thread, { buffer, size: PATH_MAX + 1 }),
);

export const realpath = cFunction(
  { path: cString, buffer: charPointer },
  setsErrno(charPointer),
  (thread, { path, buffer }) => {
    const resolved = thread.process.files.realPath(path);
    if (resolved.length > PATH_MAX) throw new ErrnoError("ENAMETOOLONG");
    return returnPath(thread, resolved, buffer, 0);
  },
  { header: "stdlib.h" },
);
