import { writeSync } from "node:fs";
import { diagnostic } from "@pase/machine";

/** The exit status for the emulator's own failure, a limit, or a wrong command line. */
export const FAILURE = 125;

const STANDARD_ERROR = 2;
const RETRY_MILLISECONDS = 5;

/** The command line has been dealt with, by printing help or what is wrong with it. */
export class UsageError extends Error {
  readonly status: number;

  constructor(status: number) {
    super("the command line was not run");
    this.status = status;
  }
}

/** Writes all of `text`, and waits for a reader that is slow. */
export function writeWhole(descriptor: number, text: string): void {
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** Writes without `process.stderr`, which would change the mode of a descriptor that guests share. */
export function writeError(text: string): void {
  try {
    writeWhole(STANDARD_ERROR, text);
  } catch {
    // There is nowhere left to say so.
  }
}

/** With PASE_DEBUG set, shows the JavaScript stack behind an internal error. */
export function showCause(cause: unknown): void {
  if (process.env.PASE_DEBUG && cause instanceof Error) writeError(`${cause.stack}\n`);
}

export function complain(message: string, cause?: unknown): void {
  writeError(diagnostic(message));
  showCause(cause);
}

/** What one of Node's file errors says, without its code, call and path. */
export const reasonOf = (error: unknown): string => (error as Error).message.replace(/^E[A-Z]+: ([^,]*),.*/s, "$1");
