/** POSIX shared memory: files in a directory that lives in the machine's memory. */
import { type ByteString, ErrnoError, O_CLOEXEC, O_NOFOLLOW } from "@pase/kernel";
import { cFunction, cString, int, orErrno } from "../declare/index.ts";
import { unlink } from "../files/names.ts";
import { open } from "../files/opening.ts";
import { mode_t } from "../types/sys-types.ts";

function pathOf(name: ByteString): ByteString {
  const bare = name.replace(/^\/+/, "");
  if (["", ".", ".."].includes(bare) || bare.includes("/")) throw new ErrnoError("EINVAL");
  return `/dev/posix-shm/${bare}`;
}

export const shm_open = cFunction(
  { name: cString, flags: open.parameters.flags, mode: mode_t },
  orErrno(int),
  ({ process }, { name, flags, mode }) => process.files.open(pathOf(name), flags | O_CLOEXEC | O_NOFOLLOW, mode),
  { note: "The objects are in /dev/posix-shm, and only the processes of one machine share them." },
);

export const shm_unlink = cFunction({ name: cString }, orErrno(int), (thread, { name }) =>
  unlink.body(thread, { path: pathOf(name) }),
);
