import { ErrnoError, SignalCode, kill as send } from "@pase/kernel";
import { cFunction, int, orErrno } from "../declare/index.ts";
import { pid_t } from "../types/sys-types.ts";
import { sigval } from "./information.ts";
import { checkedSignal, signalNumber } from "./sets.ts";

/** Queued signals take the host's memory, which no limit of the guest's counts. */
export const MAX_QUEUED_SIGNALS = 1024;

export const kill = cFunction(
  { pid: pid_t, signal: signalNumber },
  orErrno(int),
  (thread, { pid, signal }) => {
    send(thread.process, pid, signal && checkedSignal(thread, signal));
    return 0;
  },
  { note: "It reaches only the processes of the same machine, never the host's." },
);

export const killpg = cFunction({ group: pid_t, signal: signalNumber }, orErrno(int), (thread, { group, signal }) => {
  if (group < 0 || group === 1) throw new ErrnoError("EINVAL");
  return kill.body(thread, { pid: -group, signal });
});

export const raise = cFunction({ signal: signalNumber }, orErrno(int), (thread, { signal }) => {
  const { pid, credentials } = thread.process;
  if (signal !== 0) thread.signal(checkedSignal(thread, signal), { pid, uid: credentials.uid });
  return 0;
});

export const sigqueue = cFunction(
  { pid: pid_t, signal: signalNumber, value: sigval },
  orErrno(int),
  (thread, { pid, signal, value }) => {
    const target = thread.kernel.processes.get(pid);
    if (target === undefined) throw new ErrnoError("ESRCH");
    if (target.pending.all.length >= MAX_QUEUED_SIGNALS) throw new ErrnoError("EAGAIN");
    send(thread.process, pid, signal && checkedSignal(thread, signal), { code: SignalCode.SI_QUEUE, value });
    return 0;
  },
);
