import { ErrnoError } from "../errno.ts";
import { S_ISVTX, W_OK, X_OK } from "./constants.ts";
import type { FileStatus, Ownership, StatusChange } from "./volume.ts";

/** Whom an access is checked for. */
export interface Accessor {
  euid: number;
  egid: number;
  groups: readonly number[];
}

const ANY_EXECUTE = 0o111;

const isInGroup = (who: Accessor, gid: number): boolean => who.egid === gid || who.groups.includes(gid);

/** Whether the mode bits grant all the R_OK, W_OK and X_OK bits of `access`. */
export function modeAllows(file: Ownership & { type?: string }, who: Accessor, access: number): boolean {
  if (who.euid === 0) return !(access & X_OK) || file.type === "directory" || (file.permissions & ANY_EXECUTE) !== 0;
  const shift = who.euid === file.uid ? 6 : isInGroup(who, file.gid) ? 3 : 0;
  return ((file.permissions >> shift) & access) === access;
}

/** In a sticky directory, only a file's owner or the directory's may take its name away. */
export function checkSticky(directory: FileStatus, file: FileStatus, who: Accessor): void {
  if (directory.permissions & S_ISVTX && ![0, directory.uid, file.uid].includes(who.euid))
    throw new ErrnoError("EPERM");
}

export function checkStatusChange(file: FileStatus, change: StatusChange, who: Accessor): void {
  if (who.euid === 0) return;
  const onlyTimes = change.permissions === undefined && change.uid === undefined && change.gid === undefined;
  const allowed =
    who.euid === file.uid
      ? (change.uid ?? file.uid) === file.uid &&
        ((change.gid ?? file.gid) === file.gid || isInGroup(who, change.gid ?? 0))
      : onlyTimes && modeAllows(file, who, W_OK);
  if (!allowed) throw new ErrnoError("EPERM");
}
