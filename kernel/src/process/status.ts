export type EndStatus = { kind: "exited"; code: number } | { kind: "killed"; signal: number };

export type ProcessStatus = EndStatus | { kind: "stopped"; signal: number } | { kind: "continued" };

/** The statuses with which the emulator itself ends a process. */
export const ExitStatus = { failure: 125, notRunnable: 126, notFound: 127 } as const;

const STOPPED = 0x7f;
const CONTINUED = 0x0100_0000;
/** The low byte must be neither zero, which means an exit, nor have 0x40 set, which means a stop. */
const KILLED_LOW_BITS = 0x3f;
const SIGNAL_BASE = 128;

/** The word that AIX's `wait` stores. */
export function waitStatus(status: ProcessStatus): number {
  switch (status.kind) {
    case "exited":
      return status.code << 8;
    case "killed":
      return (status.signal << 16) | Math.min(status.signal, KILLED_LOW_BITS);
    case "stopped":
      return (status.signal << 8) | STOPPED;
    case "continued":
      return CONTINUED | STOPPED;
  }
}

/** The number that a shell shows as `$?`. */
export function shellStatus(status: EndStatus): number {
  return status.kind === "exited" ? status.code : Math.min(SIGNAL_BASE + status.signal, 255);
}

/**
 * Ends the calling process, and tells the user why. The message follows the program's name: "called x, which ...".
 * A handler for the signal runs first, and may jump out.
 */
export class FatalError extends Error {
  readonly ending: { signal: number } | { status: number };
  /** What the user can do about it, shown after the backtrace. */
  readonly advice: string | undefined;

  constructor(message: string, ending: FatalError["ending"], advice?: string) {
    super(message);
    this.ending = ending;
    this.advice = advice;
  }
}
