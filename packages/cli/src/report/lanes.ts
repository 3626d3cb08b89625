import { entriesOf, libcHeaders } from "@pase/libc";
import type { Call } from "../trace/events.ts";
import type { Lane } from "./data.ts";

const UNISTD = new Set<unknown>(
  entriesOf(libcHeaders.filter(({ file }) => file === "unistd.h")).map(({ declaration }) => declaration),
);

/** Who serves a call. A system call is a function that is declared to fail as one, or is in <unistd.h>. */
export function laneOf({ callee }: Call): Lane {
  if (callee.side !== "libc") return callee.side === "ile" ? "ile" : "program";
  if (callee.isBridge) return "bridge";
  return callee.declaration.result.errors?.catchesFaults || UNISTD.has(callee.declaration) ? "kernel" : "library";
}

/** The innermost open call, unless the thread has gone back to the program's code from within it. */
export function runningCall(innermost: Call | undefined): Call | undefined {
  let call = innermost;
  while (call && call.callee.side === "ile") call = call.parent;
  return call && (call.isSuspended || call.callee.side === "pase") ? undefined : innermost;
}
