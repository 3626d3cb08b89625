import { type ByteString, byteString, RegularFile, SEEK_CUR, type Task } from "@pase/kernel";
import type { Invocation } from "../invocation.ts";
import { checkSize, readChunk } from "../streams.ts";

/** The lines of one input. Before it waits for more, it prints what the utility has queued. */
export class Lines {
  readonly #call: Invocation;
  readonly #fd: number;
  #text: ByteString = "";
  #at = 0;
  #hasEnded = false;

  constructor(call: Invocation, fd: number) {
    this.#call = call;
    this.#fd = fd;
  }

  /** With its newline, if it has one. Nothing at the end. */
  *next(): Task<ByteString> {
    for (let line = ""; ; checkSize(line.length, "a line")) {
      const end = this.#text.indexOf("\n", this.#at) + 1;
      line += this.#text.slice(this.#at, end || undefined);
      this.#at = end || this.#text.length;
      if (end > 0 || this.#hasEnded) return line;
      yield* this.#call.print();
      [this.#text, this.#at] = [byteString(yield* readChunk(this.#call.files, this.#fd)), 0];
      this.#hasEnded = this.#text === "";
    }
  }

  /** Gives `work` each line without its newline, until it returns false. */
  *each(work: (line: ByteString) => unknown): Task<void> {
    for (let line = yield* this.next(); line !== ""; line = yield* this.next())
      if (work(withoutNewline(line)) === false) return;
  }

  /** Leaves a file just after the last line that was taken, for the next command to go on from. */
  giveBack(): void {
    const { files } = this.#call;
    if (files.descriptors.get(this.#fd) instanceof RegularFile)
      files.seek(this.#fd, this.#at - this.#text.length, SEEK_CUR);
  }
}

export const withoutNewline = (line: ByteString): ByteString => (line.endsWith("\n") ? line.slice(0, -1) : line);
