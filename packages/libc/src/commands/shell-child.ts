/** The shell that `system`, `popen` and `wordexp` start. */
import {
  type ByteString,
  type EndStatus,
  ExitStatus,
  exec,
  type GuestThread,
  isErrno,
  type Process,
  startChild,
  type Task,
  waitForChild,
} from "@pase/kernel";
import { environmentOf } from "../stdlib/environment-list.ts";
import { SHELL_PATH } from "../users/accounts.ts";

/** The child has not run yet, so the caller may still arrange its descriptors. It copies none of the guest's memory. */
export function startShell(thread: GuestThread, args: ByteString[]): Process {
  const environment = environmentOf(thread.image);
  const child = startChild(thread, function* (own) {
    try {
      return yield* exec(own, SHELL_PATH, ["sh", ...args], environment);
    } catch (error) {
      if (isErrno(error)) return ExitStatus.notFound;
      throw error;
    }
  });
  child.actions.forgetHandlers();
  return child;
}

/** Starts a shell whose descriptor `fd`, 0 or 1, is a pipe. Gives the caller's end, which no later child inherits. */
export function startPipedShell(thread: GuestThread, args: ByteString[], fd: 0 | 1): { child: Process; end: number } {
  const { files } = thread.process;
  const ends = files.pipe();
  const [far, near] = [ends[fd], ends[1 - fd]];
  try {
    for (const end of ends) files.descriptors.setCloseOnExec(end, true);
    const child = startShell(thread, args);
    child.files.descriptors.set(fd, files.descriptors.get(far));
    return { child, end: near };
  } catch (error) {
    files.close(near);
    throw error;
  } finally {
    files.close(far);
  }
}

export function* awaitShell(thread: GuestThread, pid: number): Task<EndStatus> {
  return (yield* waitForChild(thread, pid, { onSignal: "resume" }))?.status as EndStatus;
}
