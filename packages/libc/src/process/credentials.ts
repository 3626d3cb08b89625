/** User and group ids. Changing them changes what the machine allows, and never what the host does. */
import { type Credentials, ErrnoError, type GuestThread } from "@pase/kernel";
import {
  arrayOf,
  type CFunction,
  type CType,
  cConstants,
  cFunction,
  constPointerTo,
  int,
  orErrno,
  pointerTo,
} from "../declare/index.ts";
import { systemLimits } from "../types/limits.ts";
import { gid_t, uid_t } from "../types/sys-types.ts";

/** `(uid_t)-1`, which leaves an id as it is. */
const UNCHANGED = 0xffff_ffff;

export const idKinds = cConstants({ ID_EFFECTIVE: 1, ID_REAL: 2, ID_SAVED: 4, ID_LOGIN: 8 });

type Id = Exclude<keyof Credentials, "groups">;

export const isPrivileged = ({ process }: GuestThread): boolean => process.credentials.euid === 0;

/** Users and groups follow the same rules. */
function idFunctions(
  type: CType<number>,
  real: Id,
  effective: Id,
  saved: Id,
): Record<"get" | "getEffective" | "getAny" | "set" | "setEffective" | "setBoth", CFunction> {
  const require = (thread: GuestThread, id: number, ...allowed: Id[]): void => {
    if (!isPrivileged(thread) && !allowed.some((name) => thread.process.credentials[name] === id))
      throw new ErrnoError("EPERM");
  };
  const setting = (alsoIfPrivileged: Id[], allowed: Id[]): CFunction =>
    cFunction({ id: type }, orErrno(int), (thread, { id }) => {
      if (id === UNCHANGED) throw new ErrnoError("EINVAL");
      require(thread, id, ...allowed);
      for (const name of [effective, ...(isPrivileged(thread) ? alsoIfPrivileged : [])])
        thread.process.credentials[name] = id;
      return 0;
    });
  const { ID_EFFECTIVE, ID_REAL, ID_SAVED, ID_LOGIN } = idKinds.values;
  const kinds: Record<number, Id | undefined> = {
    [ID_EFFECTIVE]: effective,
    [ID_REAL]: real,
    [ID_SAVED]: saved,
    [ID_LOGIN]: real,
  };
  return {
    get: cFunction({}, type, ({ process }) => process.credentials[real]),
    getEffective: cFunction({}, type, ({ process }) => process.credentials[effective]),
    getAny: cFunction({ kind: int }, orErrno(type), ({ process }, { kind }) => {
      const name = kinds[kind];
      if (name === undefined) throw new ErrnoError("EINVAL");
      return process.credentials[name];
    }),
    set: setting([real, saved], [real, saved]),
    setEffective: setting([], [real, effective, saved]),
    setBoth: cFunction({ newReal: type, newEffective: type }, orErrno(int), (thread, { newReal, newEffective }) => {
      const { credentials } = thread.process;
      if (newReal !== UNCHANGED) require(thread, newReal, real, effective);
      if (newEffective !== UNCHANGED) require(thread, newEffective, real, effective, saved);
      const saves = newReal !== UNCHANGED || (newEffective !== UNCHANGED && newEffective !== credentials[real]);
      if (newReal !== UNCHANGED) credentials[real] = newReal;
      if (newEffective !== UNCHANGED) credentials[effective] = newEffective;
      if (saves) credentials[saved] = credentials[effective];
      return 0;
    }),
  };
}

export const {
  get: getuid,
  getEffective: geteuid,
  getAny: getuidx,
  set: setuid,
  setEffective: seteuid,
  setBoth: setreuid,
} = idFunctions(uid_t, "uid", "euid", "savedUid");
export const {
  get: getgid,
  getEffective: getegid,
  getAny: getgidx,
  set: setgid,
  setEffective: setegid,
  setBoth: setregid,
} = idFunctions(gid_t, "gid", "egid", "savedGid");

export const getgroups = cFunction(
  { size: int, list: pointerTo(gid_t) },
  orErrno(int),
  ({ process, memory }, { size, list }) => {
    const { groups } = process.credentials;
    if (size !== 0 && size < groups.length) throw new ErrnoError("EINVAL");
    if (size !== 0) arrayOf(gid_t, groups.length).store(memory, list, groups);
    return groups.length;
  },
);

export const setgroups = cFunction(
  { size: int, list: constPointerTo(gid_t) },
  orErrno(int),
  (thread, { size, list }) => {
    if (!isPrivileged(thread)) throw new ErrnoError("EPERM");
    if (size < 0 || size > systemLimits.values.NGROUPS_MAX) throw new ErrnoError("EINVAL");
    thread.process.credentials.groups = arrayOf(gid_t, size).load(thread.memory, list);
    return 0;
  },
);

export const issetugid = cFunction({}, int, () => 0, { note: "No program gains rights from its file's mode." });
