/** `<utmpx.h>`. Nobody logs in to a machine, so its list of logins is empty. */
import {
  arrayOf,
  cConstants,
  cFunction,
  charArray,
  constPointerTo,
  cStruct,
  cVoid,
  int,
  pointerTo,
  short,
} from "../declare/index.ts";
import { pid_t } from "../types/sys-types.ts";
import { timeval } from "../types/time.ts";

export const recordTypes = cConstants({
  EMPTY: 0,
  RUN_LVL: 1,
  BOOT_TIME: 2,
  OLD_TIME: 3,
  NEW_TIME: 4,
  INIT_PROCESS: 5,
  LOGIN_PROCESS: 6,
  USER_PROCESS: 7,
  DEAD_PROCESS: 8,
});

export const utmpx = cStruct("struct utmpx", {
  ut_user: charArray(256),
  ut_id: charArray(14),
  ut_line: charArray(64),
  ut_pid: pid_t,
  ut_type: short,
  ut_tv: timeval,
  ut_host: charArray(256),
  _reserved: arrayOf(int, 9),
});

const NOBODY = { note: "Nobody logs in to a machine, so there are no records." };

export const getutxent = cFunction({}, pointerTo(utmpx), () => 0, NOBODY);
export const getutxid = cFunction({ wanted: constPointerTo(utmpx) }, pointerTo(utmpx), () => 0, NOBODY);
export const getutxline = getutxid;
export const setutxent = cFunction({}, cVoid, () => {}, NOBODY);
export const endutxent = setutxent;
