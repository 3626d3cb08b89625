/** The table of processes. GNU programs read their own name from it. */
import { ErrnoError, encodeUtf8 } from "@pase/kernel";
import { cConstants, cFunction, charArray, cStruct, int, orErrno, pointerTo, voidPointer } from "../declare/index.ts";
import { pid_t, uid_t } from "../types/sys-types.ts";

const MAXCOMLEN = 32;

export const commandLimits = cConstants({ MAXCOMLEN });

/** The names are AIX's. The layout is the project's, because no open source gives AIX's. */
const procentry64 = cStruct("struct procentry64", {
  pi_pid: pid_t,
  pi_ppid: pid_t,
  pi_sid: pid_t,
  pi_pgrp: pid_t,
  pi_uid: uid_t,
  pi_suid: uid_t,
  pi_thcount: int,
  pi_comm: charArray(MAXCOMLEN + 1),
});

export const getprocs64 = cFunction(
  {
    entries: pointerTo(procentry64),
    size: int,
    files: voidPointer,
    filesSize: int,
    index: pointerTo(pid_t),
    count: int,
  },
  orErrno(int),
  ({ kernel, memory }, { entries, size, files, index, count }) => {
    if (size !== procentry64.size(memory.bits) || files !== 0 || count <= 0) throw new ErrnoError("EINVAL");
    const first = pid_t.load(memory, index);
    const remaining = kernel.processes.all().filter(({ pid }) => pid >= first);
    const listed = remaining.sort((a, b) => a.pid - b.pid).slice(0, count);
    for (const [n, { pid, parentId, session, group, credentials, threads, name }] of listed.entries()) {
      procentry64.store(memory, entries + n * size, {
        pi_pid: pid,
        pi_ppid: parentId,
        pi_sid: session,
        pi_pgrp: group,
        pi_uid: credentials.uid,
        pi_suid: credentials.savedUid,
        pi_thcount: threads.size,
        pi_comm: encodeUtf8(name).slice(0, MAXCOMLEN),
      });
      pid_t.store(memory, index, pid + 1);
    }
    return listed.length;
  },
  {
    partial:
      "It gives ids, names and thread counts, in the project's own layout. AIX's layout, or a request for open files, gives EINVAL.",
  },
);
