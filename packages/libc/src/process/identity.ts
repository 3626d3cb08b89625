/** Process ids, groups and sessions. */
import { ErrnoError, type GuestThread, type Process } from "@pase/kernel";
import { cFunction, int, long, orErrno } from "../declare/index.ts";
import { pid_t } from "../types/sys-types.ts";

/** 0 stands for the caller. */
export function processOf({ process, kernel }: GuestThread, pid: number): Process {
  const found = pid === 0 ? process : kernel.processes.get(pid);
  if (found === undefined) throw new ErrnoError("ESRCH");
  return found;
}

export const getpid = cFunction({}, pid_t, ({ process }) => process.pid);
export const getppid = cFunction({}, pid_t, ({ process }) => process.parentId);
export const getpgrp = cFunction({}, pid_t, ({ process }) => process.group);
export const getpgid = cFunction({ pid: pid_t }, orErrno(pid_t), (thread, { pid }) => processOf(thread, pid).group);
export const getsid = cFunction({ pid: pid_t }, orErrno(pid_t), (thread, { pid }) => processOf(thread, pid).session);
export const thread_self = cFunction({}, long, (thread) => thread.id, { header: "sys/thread.h" });

export function joinGroup(caller: Process, target: Process, group: number): void {
  if (group < 0) throw new ErrnoError("EINVAL");
  if (target !== caller && target.parent !== caller) throw new ErrnoError("ESRCH");
  if (target.session !== caller.session || target.session === target.pid) throw new ErrnoError("EPERM");
  if (target !== caller && target.hasExecuted) throw new ErrnoError("EACCES");
  const isOwn = group === 0 || group === target.pid;
  if (
    !isOwn &&
    group !== caller.session &&
    !caller.kernel.processes.group(group).some(({ session }) => session === caller.session)
  )
    throw new ErrnoError("EPERM");
  target.group = group || target.pid;
}

export const setpgid = cFunction({ pid: pid_t, group: pid_t }, orErrno(int), (thread, { pid, group }) => {
  joinGroup(thread.process, processOf(thread, pid), group);
  return 0;
});

export const setpgrp = cFunction({}, pid_t, ({ process }) => {
  process.group = process.pid;
  return process.group;
});

export const setsid = cFunction({}, orErrno(pid_t), ({ process, kernel }) => {
  if (kernel.processes.group(process.pid).length > 0) throw new ErrnoError("EPERM");
  process.session = process.pid;
  process.group = process.pid;
  return process.pid;
});
