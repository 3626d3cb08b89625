// Permissions, and the files that are made with them.
import { ErrnoError, O_CREAT, O_EXCL, O_WRONLY, PERMISSION_BITS, type Place, type ProcessFiles } from "@pase/kernel";
import { cFunction, cString, int } from "../declare/index.ts";
import { dev_t, mode_t } from "../types/sys-types.ts";
import { fileAction } from "./action.ts";
import { atFlag, directory, hasAtFlag } from "./opening.ts";
import { fileTypes } from "./status.ts";

const AMONG_GUESTS = { note: "A FIFO works among the guests of one machine. The host sees an empty file." };
const NO_DEVICES = { partial: "Makes FIFOs and regular files. A device gives EPERM." };

export const umask = cFunction({ mask: mode_t }, mode_t, ({ process: { files } }, { mask }) => {
  const previous = files.umask;
  files.umask = mask & 0o777;
  return previous;
});

export const chmod = fileAction({ path: cString, mode: mode_t }, (files, { path, mode }) =>
  files.setStatus(path, { permissions: mode & PERMISSION_BITS }),
);

export const fchmod = fileAction({ fd: int, mode: mode_t }, (files, { fd, mode }) =>
  files.setStatusOf(fd, { permissions: mode & PERMISSION_BITS }),
);

export const fchmodat = fileAction(
  { directory, path: cString, mode: mode_t, flags: atFlag("AT_SYMLINK_NOFOLLOW") },
  (files, { directory, path, mode, flags }) =>
    files.setStatus(
      files.at(directory, path),
      { permissions: mode & PERMISSION_BITS },
      { follow: !hasAtFlag(flags, "AT_SYMLINK_NOFOLLOW") },
    ),
);

export const mkdir = fileAction({ path: cString, mode: mode_t }, (files, { path, mode }) =>
  files.makeDirectory(path, mode),
);

export const mkdirat = fileAction({ directory, path: cString, mode: mode_t }, (files, { directory, path, mode }) =>
  files.makeDirectory(files.at(directory, path), mode),
);

export const mkfifo = fileAction(
  { path: cString, mode: mode_t },
  (files, { path, mode }) => files.makeFifo(path, mode),
  AMONG_GUESTS,
);

export const mkfifoat = fileAction(
  { directory, path: cString, mode: mode_t },
  (files, { directory, path, mode }) => files.makeFifo(files.at(directory, path), mode),
  AMONG_GUESTS,
);

function makeNode(files: ProcessFiles, place: Place, mode: number): void {
  const { S_IFMT, S_IFIFO, S_IFREG } = fileTypes.values;
  const type = mode & S_IFMT || S_IFREG;
  if (type === S_IFIFO) files.makeFifo(place, mode);
  else if (type === S_IFREG) files.openRegular(place, O_WRONLY | O_CREAT | O_EXCL, mode).release();
  else throw new ErrnoError("EPERM");
}

export const mknod = fileAction(
  { path: cString, mode: mode_t, device: dev_t },
  (files, { path, mode }) => makeNode(files, path, mode),
  NO_DEVICES,
);

export const mknodat = fileAction(
  { directory, path: cString, mode: mode_t, device: dev_t },
  (files, { directory, path, mode }) => makeNode(files, files.at(directory, path), mode),
  NO_DEVICES,
);
