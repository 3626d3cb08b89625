import { ErrnoError, type GuestThread } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  cStruct,
  int,
  orErrorNumber,
  setsErrno,
  size_t,
  writeString,
} from "../declare/index.ts";
import { constantString } from "../locale/current.ts";
import { gid_t, uid_t } from "../types/sys-types.ts";
import { findAccount, usersOf } from "./accounts.ts";
import { declareLookUps, environmentOfThread } from "./look-ups.ts";

export const passwd = cStruct("struct passwd", {
  pw_name: charPointer,
  pw_passwd: charPointer,
  pw_uid: uid_t,
  pw_gid: gid_t,
  pw_gecos: charPointer,
  pw_dir: charPointer,
  pw_shell: charPointer,
});

/** What AIX shows in place of a password. */
export const HIDDEN_PASSWORD = "!";

export const {
  byName: getpwnam,
  byId: getpwuid,
  byNameInto: getpwnam_r,
  byIdInto: getpwuid_r,
  next: getpwent,
  rewind: setpwent,
} = declareLookUps({
  record: passwd,
  id: uid_t,
  all: usersOf,
  sizeOf: ({ name, description, home, shell }) =>
    [name, HIDDEN_PASSWORD, description, home, shell, ""].join("\0").length,
  pack: (user, packer) => ({
    pw_name: packer.string(user.name),
    pw_passwd: packer.string(HIDDEN_PASSWORD),
    pw_uid: user.id,
    pw_gid: user.group,
    pw_gecos: packer.string(user.description),
    pw_dir: packer.string(user.home),
    pw_shell: packer.string(user.shell),
  }),
});

export const [endpwent, _posix_getpwnam_r, _posix_getpwuid_r] = [setpwent, getpwnam_r, getpwuid_r];

function loginName(thread: GuestThread): string {
  const { uid } = thread.process.launch.options.credentials;
  return usersOf(thread.process, environmentOfThread(thread)).find(({ id }) => id === uid)?.name ?? "";
}

const IN_UNISTD = { header: "unistd.h" };

export const getlogin = cFunction(
  {},
  setsErrno(charPointer),
  (thread) => constantString(thread.image, loginName(thread)),
  IN_UNISTD,
);

export const getlogin_r = cFunction(
  { buffer: charPointer, size: size_t },
  orErrorNumber(int),
  (thread, { buffer, size }) => {
    const name = loginName(thread);
    if (name.length >= size) throw new ErrnoError("ERANGE");
    writeString(thread.memory, buffer, name);
    return 0;
  },
  IN_UNISTD,
);
export const _posix_getlogin_r = getlogin_r;

/** What fits in `L_cuserid` bytes. */
const LONGEST_USER_ID = 8;

export const cuserid = cFunction(
  { buffer: charPointer },
  charPointer,
  (thread, { buffer }) => {
    const { process, image, memory } = thread;
    const user = findAccount(usersOf(process, environmentOfThread(thread)), process.credentials.euid);
    if (buffer === 0) return user ? constantString(image, user.name) : 0;
    writeString(memory, buffer, user?.name.slice(0, LONGEST_USER_ID) ?? "");
    return buffer;
  },
  { header: "stdio.h" },
);
