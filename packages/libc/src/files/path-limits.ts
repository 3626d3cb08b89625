import { DISABLED_CHARACTER, ErrnoError, MAX_INPUT, NAME_MAX, PATH_MAX, PIPE_BUF } from "@pase/kernel";
import { cConstants, cFunction, cString, int, long, oneOf, orErrno } from "../declare/index.ts";

/** Each name's number, and its value. -1 is "not supported". */
const LIMITS = {
  _PC_CHOWN_RESTRICTED: [10, 1],
  _PC_LINK_MAX: [11, 32767],
  _PC_MAX_CANON: [12, MAX_INPUT],
  _PC_MAX_INPUT: [13, MAX_INPUT],
  _PC_NAME_MAX: [14, NAME_MAX],
  _PC_NO_TRUNC: [15, 1],
  _PC_PATH_MAX: [16, PATH_MAX],
  _PC_PIPE_BUF: [17, PIPE_BUF],
  _PC_VDISABLE: [18, DISABLED_CHARACTER],
  _PC_ASYNC_IO: [19, -1],
  _PC_SYNC_IO: [20, 1],
  _PC_PRIO_IO: [21, -1],
  _PC_FILESIZEBITS: [22, 54],
  _PC_SYMLINK_MAX: [25, PATH_MAX],
  _PC_2_SYMLINKS: [31, 1],
};

export const limitNames = cConstants(
  Object.fromEntries(Object.entries(LIMITS).map(([name, [number]]) => [name, number])),
);

const name = oneOf(int, limitNames);

function limitNamed(name: number): number {
  const limit = Object.values(LIMITS).find(([number]) => number === name);
  if (!limit) throw new ErrnoError("EINVAL");
  return limit[1];
}

export const pathconf = cFunction({ path: cString, name }, orErrno(long), ({ process }, { path, name }) => {
  process.files.find(path);
  return limitNamed(name);
});

export const fpathconf = cFunction({ fd: int, name }, orErrno(long), ({ process }, { fd, name }) => {
  process.files.descriptors.get(fd);
  return limitNamed(name);
});
