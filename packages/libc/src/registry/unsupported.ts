import {
  Errno,
  type ErrnoName,
  ExitStatus,
  FatalError,
  type GuestThread,
  type HostFunction,
  Signal,
} from "@pase/kernel";
import { environmentValue } from "../stdlib/environment-list.ts";

/** IBM i's own errno for an unsupported system call whose signal was ignored or handled. */
const EUNKNOWN = 3474;
const LARGEST_ERRNO = 127;

/** The errno that PASE_SYSCALL_NOSIGILL gives a system call instead of SIGILL: `ALL:quotactl=EPERM:audit=0`. */
export function quietErrno(setting: string, name: string): number | undefined {
  const entries = setting.split(":").map((entry) => entry.split("="));
  const entry = entries.findLast(([listed]) => listed === name) ?? (entries[0][0] === "ALL" ? entries[0] : undefined);
  if (entry === undefined) return undefined;
  const [, value = ""] = entry;
  if (/^\d+$/.test(value) && Number(value) <= LARGEST_ERRNO) return Number(value);
  return Object.hasOwn(Errno, value) ? Errno[value as ErrnoName] : Errno.ENOSYS;
}

export type Announce = (thread: GuestThread, name: string) => number | undefined;

/** A system call that real PASE lacks. `announce` puts MCH3204 in the job log, and gives its key. */
export function absentOnPase(name: string, announce?: Announce): HostFunction {
  return (thread) => {
    const quiet = quietErrno(environmentValue(thread.image, "PASE_SYSCALL_NOSIGILL") ?? "", name);
    if (quiet === undefined) {
      const messageKey = announce?.(thread, name);
      if (thread.process.actions.get(Signal.SIGILL).handler === "default") {
        const message = `called ${name}, a system call that real PASE does not support either (MCH3204)`;
        throw new FatalError(message, { signal: Signal.SIGILL });
      }
      thread.signal(Signal.SIGILL, { messageKey });
    }
    if (quiet !== 0) thread.errno = quiet ?? EUNKNOWN;
    thread.cpu.setGprNumber(3, quiet === 0 ? 0 : -1);
    return undefined;
  };
}

export function missingHere(name: string, library: string): HostFunction {
  return ({ process }) => {
    const message = `called ${name} (${library}), which this emulator does not have yet`;
    throw new FatalError(
      message,
      { status: ExitStatus.notFound },
      `\`pase check ${process.name}\` lists all that it lacks.`,
    );
  };
}
