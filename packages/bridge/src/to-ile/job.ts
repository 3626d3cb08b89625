/** The job's CCSIDs, error numbers and children. */
import { BINARY_CCSID, codeSetOf } from "@pase/ccsid";
import { Errno, ErrnoError, type ErrnoName } from "@pase/kernel";
import {
  type CFunction,
  cFunction,
  cString,
  f_fork,
  fork,
  int,
  optionalString,
  orErrno,
  pid_t,
  setsErrno,
  settled,
  uint,
} from "@pase/libc";
import { ileErrnoName, isValidName } from "@pase/runtime";
import { jobOf } from "../jobs/membership.ts";
import { bridgeFunction } from "./declare.ts";

const UNCHANGED = -1;
const LARGEST_RESOURCE_ID = 2 ** 31 - 1;

export const isPaseCcsid = (ccsid: number): boolean => codeSetOf(ccsid)?.family === "ascii";

export const Qp2paseCCSID = cFunction({}, int, ({ process }) => process.files.ccsid);
export const Qp2jobCCSID = bridgeFunction({}, int, ({ pase }) => pase.jobCcsid);

export const _SETCCSID = bridgeFunction({ ccsid: int }, int, ({ pase, job }, { ccsid }) => {
  const { files } = pase.process;
  const previous = files.ccsid;
  if (ccsid === UNCHANGED) return previous;
  if (!isPaseCcsid(ccsid)) return -1;
  files.ccsid = ccsid;
  pase.jobCcsid = job.defaultCcsid;
  return previous;
});

export const _OPEN_CCSID = cFunction(
  { path: cString, flags: int, mode: uint, ccsid: int },
  orErrno(int),
  function* ({ process: { files } }, { path, flags, mode, ccsid }) {
    if (ccsid < 0 || ccsid > BINARY_CCSID) throw new ErrnoError("EINVAL");
    const isNew = !files.exists(path);
    const fd = yield* settled(files.open(path, flags, mode));
    if (isNew && ccsid !== 0) files.setCcsid(path, ccsid);
    return fd;
  },
);

export const SQLOverrideCCSID400 = bridgeFunction(
  { ccsid: int },
  setsErrno(int),
  ({ pase }, { ccsid }) => {
    if (!codeSetOf(ccsid)) throw new ErrnoError("EINVAL");
    pase.sqlCcsid = ccsid;
    return 0;
  },
  { partial: "It records the CCSID. There is no Db2, so the SQL functions that would use it fail by name." },
);

export const _CVTERRNO = cFunction(
  { errno: int },
  int,
  (_, { errno }) => Errno[ileErrnoName(errno) as ErrnoName] ?? errno,
);

const naming = (plainFork: CFunction<Record<string, never>, number>): CFunction =>
  cFunction(
    { name: optionalString, resourceId: uint },
    orErrno(pid_t),
    function* (thread, { name = "", resourceId }) {
      if (resourceId > LARGEST_RESOURCE_ID) throw new ErrnoError("EINVAL");
      // The child's job is made as it is copied only if this one exists by then.
      jobOf(thread.process);
      const pid = yield* settled(plainFork.body(thread, {}));
      const child = thread.kernel.processes.get(pid);
      if (child && isValidName(name)) jobOf(child).name = name;
      return pid;
    },
    { note: "There are no processors to keep a job near, so the resources affinity identifier has no effect." },
  );

export const fork400 = naming(fork);
export const f_fork400 = naming(f_fork);
