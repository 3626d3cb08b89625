import { ErrnoError } from "../errno.ts";
import type { Process } from "../process/process.ts";
import { INIT_PID } from "../process/process-table.ts";
import type { Thread } from "../process/thread.ts";
import { checkSignal } from "./actions.ts";
import { defaultAction, Signal } from "./numbers.ts";
import type { PendingSignals, SignalDetails, SignalInfo } from "./pending.ts";
import { signalSet } from "./signal-set.ts";

const STOPPING = signalSet(Signal.SIGSTOP, Signal.SIGTSTP, Signal.SIGTTIN, Signal.SIGTTOU);

/** Adds a signal to `pending`, which is the process's own or one of its threads'. */
export function post(process: Process, pending: PendingSignals, info: SignalInfo): void {
  if (!process.isAlive) return;
  if (info.signal === Signal.SIGCONT) {
    process.discardSignals(STOPPING);
    process.resume();
  } else if (defaultAction(info.signal) === "stop") {
    process.discardSignals(signalSet(Signal.SIGCONT));
  }
  pending.add(info);
  process.signalPosted.wakeAll();
  for (const thread of process.threads) {
    if (offerSignals(thread) && pending === process.pending && thread.accepts(info.signal)) break;
  }
}

/**
 * Acts at once on the pending signals that the thread does not block and that have no handler. If others have one,
 * alerts the thread and returns true.
 */
export function offerSignals(thread: Thread): boolean {
  const { process } = thread;
  if (thread.pending.all.length + process.pending.all.length === 0) return false;
  const uncaught = ~thread.signalMask & ~process.actions.caught;
  for (let info = thread.takeSignal(uncaught); info; info = thread.takeSignal(uncaught))
    takeDefaultAction(thread, info);
  if (!thread.hasSignal(~thread.signalMask)) return false;
  thread.alert();
  return true;
}

function takeDefaultAction(thread: Thread, info: SignalInfo): void {
  const { process, kernel } = thread;
  const { launch } = process;
  const { signal } = info;
  if (process.actions.ignores(signal)) return;
  kernel.observer?.signalDelivered?.(thread, info);
  if (defaultAction(signal) === "terminate") process.end({ kind: "killed", signal });
  else if (signal === Signal.SIGTSTP && launch.options.leadsGroup && process.group === launch.root.pid) {
    process.stop(signal);
    launch.suspend();
  } else if (signal === Signal.SIGSTOP || !kernel.processes.isOrphaned(process.group)) process.stop(signal);
}

function maySignal({ credentials: from, session }: Process, target: Process, signal: number): boolean {
  const { uid, savedUid } = target.credentials;
  if (signal === Signal.SIGCONT && session === target.session) return true;
  return from.euid === 0 || [from.uid, from.euid].some((id) => id === uid || id === savedUid);
}

/** The `kill` call, with its meanings of 0, -1 and other negative numbers. Signal 0 only checks. */
export function kill(sender: Process, pid: number, signal: number, details?: SignalDetails): void {
  if (signal !== 0) checkSignal(signal);
  // The parent outside the machine exists, but no signal leaves the machine.
  const { launch, credentials } = sender;
  if (signal === 0 && (pid === launch.origin || (pid === INIT_PID && credentials.euid === 0))) return;
  if (pid === launch.origin || pid === INIT_PID) throw new ErrnoError("EPERM");
  const { processes } = sender.kernel;
  let targets: Process[];
  if (pid > 0) targets = [processes.get(pid)].filter((target) => target !== undefined);
  else if (pid === -1) targets = processes.all().filter((target) => target !== sender);
  else targets = processes.group(pid === 0 ? sender.group : -pid);
  if (targets.length === 0) throw new ErrnoError("ESRCH");
  const permitted = targets.filter((target) => maySignal(sender, target, signal));
  if (permitted.length === 0) throw new ErrnoError("EPERM");
  if (signal === 0) return;
  for (const target of permitted) target.signal(signal, { pid: sender.pid, uid: credentials.uid, ...details });
}
