import { Signal } from "../signals/numbers.ts";
import { signalSet } from "../signals/signal-set.ts";
import type { Process } from "./process.ts";
import type { Thread } from "./thread.ts";

const FROM_OUTSIDE = signalSet(Signal.SIGHUP, Signal.SIGINT, Signal.SIGTERM);
const MOST_LINES = 20;

function expectsSignal({ waitingFor, process, signalMask }: Thread): boolean {
  if (waitingFor?.forSignal || process.isStopped) return true;
  return waitingFor?.onSignal !== "resume" && (process.actions.caught & ~signalMask & FROM_OUTSIDE) !== 0n;
}

function describe(thread: Thread): string {
  const { name, pid } = thread.process;
  const callers = thread.backtrace().slice(0, 3).join(", from ");
  return `  ${name} (process ${pid}) thread ${thread.id} is ${thread.waitingFor?.reason}${callers && `\n    at ${callers}`}`;
}

/** Given that no thread can run and no timer or host event is to come, ends them all and says who waited for what. */
export function endDeadlock(processes: Process[]): void {
  const launches = new Set(processes.map(({ launch }) => launch));
  const threads = processes.flatMap((process) => [...process.threads]);
  if ([...launches].some(({ options }) => options.openEnded) || threads.some(expectsSignal)) return;
  for (const launch of launches) {
    const stuck = threads.filter(({ process }) => process.launch === launch);
    if (stuck.some(({ waitingFor }) => waitingFor?.isIdle)) continue;
    const lines = stuck.slice(0, MOST_LINES).map(describe);
    if (stuck.length > MOST_LINES) lines.push(`  and ${stuck.length - MOST_LINES} more`);
    const message = ["deadlock: every thread is waiting, and nothing can wake one", ...lines].join("\n");
    // What a finished program has left behind can do no more work, and its end is not the program's failure.
    if (launch.root.isAlive) launch.fail({ reason: "deadlock", message });
    else launch.kill();
  }
}
