/** The ways in which a command ends early. None is an `Error`: scripts provoke them often, and want no stack. */
import { type ByteString, type ErrnoError, encodeUtf8 } from "@pase/kernel";

/** A fault that is reported in one line. It ends a utility, and ends a script unless an ordinary built-in raised it. */
export class Failure {
  readonly message: string;
  readonly status: number;

  constructor(message: string, status = 2) {
    this.message = message;
    this.status = status;
  }
}

export class LoopJump {
  readonly kind: "break" | "continue";
  /** How many more enclosing loops it reaches. */
  levels: number;

  constructor(kind: "break" | "continue", levels: number) {
    this.kind = kind;
    this.levels = levels;
  }
}

/** Leaves a function or dot script, the whole shell, or the command that was typed at the prompt. */
export class Departure {
  readonly kind: "return" | "exit" | "interrupt";
  readonly status: number;

  constructor(kind: Departure["kind"], status: number) {
    this.kind = kind;
    this.status = status;
  }
}

export const NOT_EXECUTABLE = 126;
export const NOT_FOUND = 127;
/** A command that a signal ended has this status plus the signal's number. */
export const SIGNALLED = 128;

/** "path: why". The kernel's own words may name the path already. */
export function explain(path: ByteString, { message }: ErrnoError): ByteString {
  const why = encodeUtf8(message);
  return why.startsWith(`${path}: `) ? why : `${path}: ${why}`;
}
