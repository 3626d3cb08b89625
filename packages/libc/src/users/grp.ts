import { ErrnoError } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  cString,
  cStruct,
  int,
  orErrno,
  pointerTo,
  setsErrno,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { gid_t } from "../types/sys-types.ts";
import { findAccount, groupsOf, usersOf } from "./accounts.ts";
import { declareLookUps, environmentOfThread } from "./look-ups.ts";
import { HIDDEN_PASSWORD } from "./pwd.ts";

export const group = cStruct("struct group", {
  gr_name: charPointer,
  gr_passwd: charPointer,
  gr_gid: gid_t,
  gr_mem: pointerTo(charPointer),
});

const WIDEST_POINTER = 8;

export const {
  byName: getgrnam,
  byId: getgrgid,
  byNameInto: getgrnam_r,
  byIdInto: getgrgid_r,
  next: getgrent,
  rewind: setgrent,
} = declareLookUps({
  record: group,
  id: gid_t,
  all: groupsOf,
  sizeOf: ({ name, members }) =>
    (members.length + 1) * WIDEST_POINTER + [name, HIDDEN_PASSWORD, ...members, ""].join("\0").length,
  pack: ({ name, id, members }, packer) => ({
    gr_mem: packer.list(members),
    gr_name: packer.string(name),
    gr_passwd: packer.string(HIDDEN_PASSWORD),
    gr_gid: id,
  }),
});

export const [endgrent, _posix_getgrnam_r, _posix_getgrgid_r] = [setgrent, getgrnam_r, getgrgid_r];

export const initgroups = cFunction({ user: cString, first: gid_t }, orErrno(int), (thread, { user, first }) => {
  const { credentials } = thread.process;
  if (credentials.euid !== 0) throw new ErrnoError("EPERM");
  const joined = groupsOf(thread.process, environmentOfThread(thread)).filter(({ members }) => members.includes(user));
  credentials.groups = [...new Set([first, ...joined.map(({ id }) => id)])];
  return 0;
});

export const getgrset = cFunction({ user: cString }, setsErrno(charPointer), (thread, { user }) => {
  const { process, image, memory } = thread;
  const environment = environmentOfThread(thread);
  const account = findAccount(usersOf(process, environment), user);
  if (!account) throw new ErrnoError("ENOENT");
  const joined = groupsOf(process, environment).filter(({ members }) => members.includes(user));
  const text = [...new Set([account.group, ...joined.map(({ id }) => id)])].join(",");
  const address = heapOf(image).allocate(text.length + 1);
  writeString(memory, address, text);
  return address;
});
