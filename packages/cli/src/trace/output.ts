import { closeSync, openSync, readSync, statSync } from "node:fs";
import { OptionError } from "@pase/machine";
import { complain, reasonOf, writeError, writeWhole } from "../complaints.ts";

export interface Output {
  write(text: string): void;
  /** Returns whether all was written, and says why if it was not. */
  close(): boolean;
}

/** It holds nothing back, so that its lines fall in place among the program's own. */
export const STANDARD_ERROR: Output = { write: writeError, close: () => true };

const BUFFER_SIZE = 1 << 16;
const FLUSH_MILLISECONDS = 100;

/** XCOFF of either width, an archive or a script. */
const PROGRAM_START = /^(01df|01f7|3c6269676166|2321)/;

/** Whoever leaves out an option's file name gives it their program instead. */
function isProgram(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [start, descriptor] = [Buffer.alloc(8), openSync(path, "r")];
  readSync(descriptor, start);
  closeSync(descriptor);
  return PROGRAM_START.test(start.toString("hex"));
}

/** A file that an option names. It is opened at once, so that a wrong name is found before the run. */
export class OutputFile implements Output {
  readonly #description: string;
  readonly #descriptor: number;
  #held = "";
  #timer: NodeJS.Timeout | undefined;
  #failure: unknown;

  constructor(option: string, path: string) {
    this.#description = `${option} ${path}`;
    try {
      if (isProgram(path))
        throw new Error("that is a program, which would be overwritten. Give the name of a file to write.");
      this.#descriptor = openSync(path, "w");
    } catch (error) {
      throw new OptionError(this.#explain(error));
    }
  }

  write(text: string): void {
    this.#held += text;
    if (this.#held.length >= BUFFER_SIZE) this.#flush();
    else this.#flushSoon();
  }

  /** For whoever follows the file while the program is stuck. */
  #flushSoon(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#flush();
    }, FLUSH_MILLISECONDS).unref();
  }

  close(): boolean {
    clearTimeout(this.#timer);
    this.#flush();
    closeSync(this.#descriptor);
    if (this.#failure) complain(this.#explain(this.#failure));
    return !this.#failure;
  }

  #flush(): void {
    try {
      if (!this.#failure) writeWhole(this.#descriptor, this.#held);
    } catch (error) {
      this.#failure = error;
    }
    this.#held = "";
  }

  #explain(error: unknown): string {
    return `${this.#description}: ${reasonOf(error)}`;
  }
}
