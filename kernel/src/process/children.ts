import { ErrnoError } from "../errno.ts";
import { type Task, type WaitOptions, wait } from "../scheduler/task.ts";
import { ActionFlag } from "../signals/actions.ts";
import { Signal } from "../signals/numbers.ts";
import { SignalCode, type SignalDetails } from "../signals/pending.ts";
import type { Process, Usage } from "./process.ts";
import type { ProcessStatus } from "./status.ts";
import type { Thread } from "./thread.ts";

export interface ChildChange {
  readonly pid: number;
  readonly uid: number;
  readonly status: ProcessStatus;
  /** The child's own, and that of the children it has waited for. */
  readonly usage: Usage;
}

export interface ChildWaitOptions extends Pick<WaitOptions, "onSignal"> {
  noHang?: boolean;
  /** The changes to report. Only `ended` is on by default. */
  ended?: boolean;
  stopped?: boolean;
  continued?: boolean;
  /** Leaves the change to be waited for again. */
  peek?: boolean;
}

const hasEnded = ({ kind }: ProcessStatus): boolean => kind === "exited" || kind === "killed";

/** A child's change of state, as `siginfo_t` tells it. */
export function childDetails({ pid, uid, status }: Omit<ChildChange, "usage">): SignalDetails {
  switch (status.kind) {
    case "exited":
      return { pid, uid, code: SignalCode.CLD_EXITED, status: status.code };
    case "killed":
      return { pid, uid, code: SignalCode.CLD_KILLED, status: status.signal };
    case "stopped":
      return { pid, uid, code: SignalCode.CLD_STOPPED, status: status.signal };
    case "continued":
      return { pid, uid, code: SignalCode.CLD_CONTINUED, status: Signal.SIGCONT };
  }
}

function forget(child: Process): void {
  child.parent?.children.delete(child);
  child.kernel.processes.remove(child);
}

export function tellParent(child: Process, status: ProcessStatus): void {
  const { parent, pid, credentials } = child;
  child.unreported = status;
  const action = parent?.actions.get(Signal.SIGCHLD);
  const wantsNoZombies = action === undefined || action.handler === "ignore" || action.flags & ActionFlag.SA_NOCLDWAIT;
  if (hasEnded(status) && wantsNoZombies) forget(child);
  if (parent === undefined || action === undefined) return;
  parent.childChanged.wakeAll();
  if (hasEnded(status) || !(action.flags & ActionFlag.SA_NOCLDSTOP)) {
    parent.signal(Signal.SIGCHLD, childDetails({ pid, uid: credentials.uid, status }));
  }
}

/** Orphans the children of a process that has ended. Returns the groups that this leaves stopped for good. */
export function releaseChildren({ children, kernel }: Process): Set<number> {
  const stoppedGroups = [...children].filter((child) => child.isStopped).map((child) => child.group);
  for (const child of children) {
    if (child.unreported && hasEnded(child.unreported)) forget(child);
    child.parent = undefined;
  }
  children.clear();
  return new Set(stoppedGroups.filter((group) => kernel.processes.isOrphaned(group)));
}

function combined(first: Usage, second: Usage): Usage {
  return {
    processorTime: first.processorTime + second.processorTime,
    peakMemory: Math.max(first.peakMemory, second.peakMemory),
  };
}

function collect(parent: Process, child: Process, status: ProcessStatus, peek: boolean | undefined): ChildChange {
  const usage = combined(child.usage(), child.childUsage);
  if (!peek) child.unreported = undefined;
  if (!peek && hasEnded(status)) {
    Object.assign(parent.childUsage, combined(parent.childUsage, usage));
    forget(child);
  }
  return { pid: child.pid, uid: child.credentials.uid, status, usage };
}

/** `pid` chooses the children as it does for `waitpid`. Returns undefined only under `noHang`. */
export function* waitForChild(
  { process }: Thread,
  pid: number,
  options: ChildWaitOptions = {},
): Task<ChildChange | undefined> {
  const { ended = true, stopped, continued, onSignal } = options;
  const wanted = { exited: ended, killed: ended, stopped, continued };
  const matches = (child: Process): boolean =>
    pid > 0 ? child.pid === pid : pid === -1 || child.group === (-pid || process.group);
  const reason = pid > 0 ? `waiting for process ${pid}` : "waiting for a child process";
  for (;;) {
    const candidates = [...process.children].filter(matches);
    if (candidates.length === 0) throw new ErrnoError("ECHILD");
    for (const child of candidates) {
      const status = child.unreported;
      if (status && wanted[status.kind]) return collect(process, child, status, options.peek);
    }
    if (options.noHang) return undefined;
    yield* wait({ reason, queues: [process.childChanged], onSignal });
  }
}
