/** The `wait` family. */
import {
  type ChildWaitOptions,
  childDetails,
  ErrnoError,
  Signal,
  signalName,
  waitForChild,
  waitStatus,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cSource,
  enumeration,
  flagsOf,
  hex,
  int,
  orErrno,
  pointerTo,
  shownAs,
} from "../declare/index.ts";
import { siginfo_t, storeInformation } from "../signal/information.ts";
import { id_t, pid_t } from "../types/sys-types.ts";
import { rusage, storeUsage } from "./resources.ts";

export const waitFlags = cConstants({
  WNOHANG: 0x1,
  WUNTRACED: 0x2,
  WEXITED: 0x4,
  WNOWAIT: 0x10,
  WSTOPPED: 0x40,
  WCONTINUED: 0x100_0000,
});

export const statusMacros = cSource(`#define WIFEXITED(status) (((status) & 0xff) == 0)
#define WIFSTOPPED(status) (((status) & (WCONTINUED | WSTOPPED)) == WSTOPPED)
#define WIFCONTINUED(status) (((status) & WCONTINUED) != 0)
#define WIFSIGNALED(status) (!WIFEXITED(status) && !((status) & WSTOPPED))
#define WEXITSTATUS(status) ((int)((unsigned)(status) >> 8 & 0xff))
#define WSTOPSIG(status) WEXITSTATUS(status)
#define WTERMSIG(status) ((int)((unsigned)(status) >> 16 & 0xff))
#define WCOREDUMP(status) ((status) & 0x80)`);

const { WNOHANG, WUNTRACED, WEXITED, WNOWAIT, WSTOPPED, WCONTINUED } = waitFlags.values;

function optionsOf(flags: number): ChildWaitOptions {
  if (flags & ~(WNOHANG | WUNTRACED | WEXITED | WNOWAIT | WSTOPPED | WCONTINUED)) throw new ErrnoError("EINVAL");
  const has = (flag: number): boolean => (flags & flag) !== 0;
  return {
    noHang: has(WNOHANG),
    ended: has(WEXITED),
    stopped: has(WUNTRACED | WSTOPPED),
    continued: has(WCONTINUED),
    peek: has(WNOWAIT),
  };
}

const shownStatus = shownAs(int, (word, memory) => {
  if (word & WCONTINUED) return "continued";
  if (word & WSTOPPED) return `stopped by ${signalName((word >> 8) & 0xff)}`;
  if ((word & 0xff) !== 0) return `killed by ${signalName((word >> 16) & 0xff)}`;
  return word >> 16 === 0 ? `exited with ${word >> 8}` : hex(int).show(word, memory);
});

const [status, flags, usage] = [pointerTo(shownStatus), flagsOf(int, waitFlags), pointerTo(rusage)];

export const wait4 = cFunction(
  { pid: pid_t, status, flags, usage },
  orErrno(pid_t),
  function* (thread, { pid, status, flags, usage }) {
    const change = yield* waitForChild(thread, pid, optionsOf(flags | WEXITED));
    if (change === undefined) return 0;
    if (status !== 0) int.store(thread.memory, status, waitStatus(change.status));
    if (usage !== 0) storeUsage(thread.memory, usage, change.usage);
    return change.pid;
  },
);

const ANY = -1;

export const wait3 = cFunction({ status, flags, usage }, orErrno(pid_t), (thread, args) =>
  wait4.body(thread, { ...args, pid: ANY }),
);
export const waitpid = cFunction({ pid: pid_t, status, flags }, orErrno(pid_t), (thread, args) =>
  wait4.body(thread, { ...args, usage: 0 }),
);
export const wait = cFunction({ status }, orErrno(pid_t), (thread, { status }) =>
  wait4.body(thread, { pid: ANY, status, flags: 0, usage: 0 }),
);

export const idtype_t = enumeration("idtype_t", ["P_ALL", "P_PID", "P_PGID"]);

export const waitid = cFunction(
  { kind: idtype_t, id: id_t, information: pointerTo(siginfo_t), flags },
  orErrno(int),
  function* (thread, { kind, id, information, flags }) {
    const pid = [ANY, id || undefined, -id][kind];
    if (pid === undefined || !(flags & (WEXITED | WSTOPPED | WUNTRACED | WCONTINUED))) throw new ErrnoError("EINVAL");
    const change = yield* waitForChild(thread, pid, optionsOf(flags));
    if (information !== 0)
      storeInformation(
        thread.memory,
        information,
        change ? { ...childDetails(change), signal: Signal.SIGCHLD } : { signal: 0 },
      );
    return 0;
  },
);
