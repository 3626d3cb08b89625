import { Signal, signalSet, waitStatus } from "@pase/kernel";
import { cFunction, int, optionalString, setsErrno } from "../declare/index.ts";
import { awaitShell, startShell } from "./shell-child.ts";

/** The terminal's signals are for the command, while it runs. */
const LEFT_TO_COMMAND = [Signal.SIGINT, Signal.SIGQUIT];

export const system = cFunction(
  { command: optionalString },
  setsErrno(int),
  function* (thread, { command }) {
    if (command === undefined) return 1;
    const [{ pid }, { actions }, { signalMask }] = [startShell(thread, ["-c", "--", command]), thread.process, thread];
    // Another thread's `system` may have ignored them already, and will put them back itself.
    const caught = LEFT_TO_COMMAND.map((signal) => ({ signal, action: actions.get(signal) })).filter(
      ({ action }) => action.handler !== "ignore",
    );
    for (const { signal } of caught) actions.set(signal, { handler: "ignore" });
    thread.signalMask |= signalSet(Signal.SIGCHLD);
    try {
      return waitStatus(yield* awaitShell(thread, pid));
    } finally {
      for (const { signal, action } of caught) actions.set(signal, action);
      thread.signalMask = signalMask;
    }
  },
  { note: "As on PASE, the command is the shell's. `systemCL` runs CL." },
);
