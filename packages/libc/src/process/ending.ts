import { exitProcess, type GuestThread, neverReturn, runHandlers, Signal, signalSet, type Task } from "@pase/kernel";
import { cFunction, int, noReturn } from "../declare/index.ts";

export const _exit = cFunction({ status: int }, noReturn, (thread, { status }) => exitProcess(thread, status), {
  header: "unistd.h",
});
export const _Exit = cFunction(_exit.parameters, noReturn, _exit.body);

export const abort = cFunction({}, noReturn, function* (thread: GuestThread): Task<void> {
  thread.signalMask &= ~signalSet(Signal.SIGABRT);
  thread.signal(Signal.SIGABRT);
  yield* runHandlers(thread);
  thread.process.end({ kind: "killed", signal: Signal.SIGABRT });
  yield* neverReturn();
});
