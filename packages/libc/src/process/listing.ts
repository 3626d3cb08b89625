/** `<procinfo.h>`. GNU's programs find their own name with it. */
import { type ByteString, bytesOf, ErrnoError, encodeUtf8, type GuestThread, type Process } from "@pase/kernel";
import {
  byteArray,
  type CFunction,
  cConstants,
  cFunction,
  charArray,
  charPointer,
  cStruct,
  int,
  orErrno,
  pointerTo,
  uint,
  voidPointer,
} from "../declare/index.ts";
import { environmentOf } from "../stdlib/environment-list.ts";
import { pid_t, uid_t } from "../types/sys-types.ts";
import { processOf } from "./identity.ts";

export const commandLimits = cConstants({ MAXCOMLEN: 32 });

export const states = cConstants({ SZOMB: 5, SSTOP: 6, SACTIVE: 7 });

const { SZOMB, SSTOP, SACTIVE } = states.values;

/** The offsets and the size are those that programs built for AIX 7 use. */
export const procentry64 = cStruct("struct procentry64", {
  pi_pid: pid_t,
  pi_ppid: pid_t,
  pi_sid: pid_t,
  pi_pgrp: pid_t,
  pi_uid: uid_t,
  pi_suid: uid_t,
  _terminal: byteArray(28),
  pi_state: uint,
  _flags: byteArray(8),
  pi_thcount: uint,
  _scheduling: byteArray(32),
  pi_comm: charArray(commandLimits.values.MAXCOMLEN + 1),
  _after: byteArray(4891),
});

export const getprocs64 = cFunction(
  { entries: voidPointer, size: int, files: voidPointer, fileSize: int, cursor: pointerTo(pid_t), count: int },
  orErrno(int),
  ({ kernel, memory, bits }, { entries, size, files, cursor, count }) => {
    if (files !== 0 || count <= 0 || (entries !== 0 && size < procentry64.offsetOf("_after", bits)))
      throw new ErrnoError("EINVAL");
    const first = memory.i32(cursor);
    const remaining = kernel.processes.all().filter(({ pid }) => pid >= first);
    const listed = remaining.sort((a, b) => a.pid - b.pid).slice(0, count);
    for (const [index, { pid, parentId, session, group, credentials, name, threads, isAlive, isStopped }] of entries
      ? listed.entries()
      : []) {
      memory.fill(entries + index * size, 0, size);
      procentry64.update(memory, entries + index * size, {
        pi_pid: pid,
        pi_ppid: parentId,
        pi_sid: session,
        pi_pgrp: group,
        pi_uid: credentials.uid,
        pi_suid: credentials.savedUid,
        pi_state: isStopped ? SSTOP : isAlive ? SACTIVE : SZOMB,
        pi_thcount: threads.size,
        pi_comm: encodeUtf8(name),
      });
    }
    memory.setU32(cursor, (listed.at(-1)?.pid ?? first) + 1);
    return listed.length;
  },
  {
    partial:
      "It gives the ids, state, name and number of threads of each of the machine's processes, zeroes for the rest, and no files.",
  },
);

/** Strings that are cut to fit, and always end with an empty one. */
function listing(stringsOf: (process: Process) => readonly ByteString[]): CFunction {
  const body = (thread: GuestThread, { entry, buffer, size }: Record<"entry" | "buffer" | "size", number>): number => {
    if (size < 2) throw new ErrnoError("EINVAL");
    const strings = stringsOf(processOf(thread, thread.memory.i32(entry)));
    thread.memory.write(buffer, bytesOf(`${strings.join("\0").slice(0, size - 2)}\0\0`));
    return 0;
  };
  return cFunction({ entry: voidPointer, entrySize: int, buffer: charPointer, size: int }, orErrno(int), body);
}

export const getargs = listing(({ argv }) => argv);
export const getevars = listing(({ image }) => (image ? environmentOf(image) : []));
