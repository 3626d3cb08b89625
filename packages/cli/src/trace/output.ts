import { closeSync, openSync } from "node:fs";
import { OptionError } from "@pase/machine";
import { writeError, writeWhole } from "../complaints.ts";

export interface Output {
  write(text: string): void;
  /** Throws `OptionError` if anything could not be written. */
  close(): void;
}

/** It holds nothing back, so that its lines fall in place among the program's own. */
export const STANDARD_ERROR: Output = { write: writeError, close() {} };

const BUFFER_SIZE = 1 << 16;
const FLUSH_MILLISECONDS = 100;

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
      this.#descriptor = openSync(path, "w");
    } catch (error) {
      throw this.#explained(error);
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

  close(): void {
    clearTimeout(this.#timer);
    this.#flush();
    closeSync(this.#descriptor);
    if (this.#failure) throw this.#explained(this.#failure);
  }

  #flush(): void {
    try {
      if (!this.#failure) writeWhole(this.#descriptor, this.#held);
    } catch (error) {
      this.#failure = error;
    }
    this.#held = "";
  }

  #explained(cause: unknown): OptionError {
    const reason = (cause as Error).message.replace(/^E[A-Z]+: ([^,]*),.*/s, "$1");
    return new OptionError(`${this.#description}: ${reason}`, { cause });
  }
}
