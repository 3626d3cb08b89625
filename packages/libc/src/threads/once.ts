import type { Address } from "@pase/emulator";
import type { GuestThread, Task } from "@pase/kernel";
import { cConstants, cFunction, cVoid, functionPointer, pointerTo } from "../declare/index.ts";
import { invalidUnless, status } from "./attribute-object.ts";
import { pthreadOf } from "./pthread.ts";
import * as shortcuts from "./shortcuts.generated.ts";
import { cell, named, opaqueWords, sleepersOn, sleepOn } from "./waiting.ts";

export const pthread_once_t = opaqueWords("pthread_once_t", "__on_word", { 32: 28, 64: 9 });
export const onceInitializer = cConstants({ PTHREAD_ONCE_INIT: "{ { 0, 0, 0, 0, 0, 2 } }" });
export const plainRoutine = functionPointer({}, cVoid);

const done = cell(0);
/** The thread that is in the routine, and its process. */
const runner = cell(1);
const runnerProcess = cell(2);

/** For shortcuts.c. */
export const onceCells = (): Record<string, number> => ({ ONCE_DONE: done.index });

function* runOnce(thread: GuestThread, control: Address, routine: Address): Task<number> {
  const { memory, image, process } = thread;
  // The routine has forked, and has now returned in the child, which enters this function afresh.
  const inherited = runner.get(memory, control) === thread.id && runnerProcess.get(memory, control) !== process.pid;
  while (!inherited && !done.get(memory, control)) {
    // A runner that was cancelled, or that a `fork` left behind, counts as none.
    const other = image.threads.find(({ id }) => id === runner.get(memory, control));
    if (other === undefined) {
      runner.set(memory, control, thread.id);
      runnerProcess.set(memory, control, process.pid);
      yield* plainRoutine.call(thread, routine, {}, { restartInChild: true });
      break;
    }
    const reason = `waiting for thread ${other.id} to finish the routine of ${named(thread, "pthread_once_t", control)}`;
    yield* sleepOn(thread, control, { reason, queues: [pthreadOf(other).ended] });
  }
  done.set(memory, control, 1);
  sleepersOn(thread, control)?.wakeAll();
  return 0;
}

export const pthread_once = cFunction(
  { control: pointerTo(pthread_once_t), routine: plainRoutine },
  status,
  (thread, { control, routine }) => {
    invalidUnless(control !== 0 && routine !== 0);
    return done.get(thread.memory, control) ? 0 : runOnce(thread, control, routine);
  },
  { shortcut: { code: shortcuts.pthread_once } },
);
