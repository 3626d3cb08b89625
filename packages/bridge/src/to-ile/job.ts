/** The job's CCSIDs, error numbers and children. */
import { codeSetOf } from "@pase/ccsid";
import { Errno, ErrnoError, type ErrnoName } from "@pase/kernel";
import { cFunction, int, setsErrno } from "@pase/libc";
import { ileErrnoName } from "@pase/runtime";
import { bridgeFunction } from "./declare.ts";

const UNCHANGED = -1;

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

export const _CVTERRNO = cFunction({ errno: int }, int, (_, { errno }) => Errno[ileErrnoName(errno) as ErrnoName] ?? errno);
