import { fork as copyProcess, type GuestThread, isErrno, Register, type Task } from "@pase/kernel";
import { cFunction, orErrno, rawRoutine } from "../declare/index.ts";
import { runForkHandlers } from "../threads/at-fork.ts";
import { pid_t } from "../types/sys-types.ts";

export const f_fork = cFunction({}, orErrno(pid_t), function* (thread) {
  return (yield* copyProcess(thread)).process.pid;
});

export const vfork = cFunction({}, orErrno(pid_t), f_fork.body, { note: "The child has its own copy of memory." });

function* beginChild(thread: GuestThread): Task<void> {
  yield* runForkHandlers(thread, "child");
  thread.cpu.setGprNumber(Register.result, 0);
}

/** Where the child of a `fork` starts, since it cannot go on with its parent's task. */
export const __fork_child = rawRoutine(() => ({ kind: "function", call: beginChild }), { header: null });

export const fork = cFunction({}, orErrno(pid_t), function* (thread) {
  const start = thread.memory.word(thread.image.symbolAddress("__fork_child"));
  yield* runForkHandlers(thread, "prepare");
  try {
    const { pid } = (yield* copyProcess(thread, start)).process;
    yield* runForkHandlers(thread, "parent");
    return pid;
  } catch (error) {
    if (isErrno(error)) yield* runForkHandlers(thread, "parent");
    throw error;
  }
});
