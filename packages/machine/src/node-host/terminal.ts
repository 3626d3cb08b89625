import fs from "node:fs";
import type { SocketConstructorOpts } from "node:net";
import type { ReadStream, WriteStream } from "node:tty";
import { type HostTerminal, NO_BYTES } from "@pase/kernel";
import { builtin } from "./builtins.ts";
import { codeOf, toErrno } from "./errors.ts";

const LONGEST_LINE = 4096;
const RETRY_MILLISECONDS = 2;

/** The terminal that this process runs on. Node itself puts its mode back if the process ends abruptly. */
export class NodeTerminal implements HostTerminal {
  onChange?: () => void;
  readonly #openInput: () => number;
  readonly #outputFd: number;
  /** What each read of the host's gave. An empty one is an end of file, after which a terminal goes on. */
  readonly #chunks: Uint8Array[] = [];
  #keyboard: ReadStream | undefined;
  #screen: WriteStream | undefined;
  #raw = false;

  constructor(openInput: () => number, outputFd: number) {
    this.#openInput = openInput;
    this.#outputFd = outputFd;
  }

  read(limit: number): Uint8Array | undefined {
    if (!this.readable()) return undefined;
    const [chunk] = this.#chunks.splice(0, 1);
    if (chunk.length > limit) this.#chunks.unshift(chunk.subarray(limit));
    return chunk.subarray(0, limit);
  }

  readable(): boolean {
    if (this.#chunks.length === 0) this.#input().resume();
    return this.#chunks.length > 0;
  }

  write(bytes: Uint8Array): number {
    for (;;) {
      try {
        return fs.writeSync(this.#outputFd, bytes);
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw toErrno(error);
        // Another program left the terminal non-blocking. Output to a terminal always waits, as in Node itself.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
      }
    }
  }

  writable(): boolean {
    return true;
  }

  setRaw(raw: boolean): void {
    this.#raw = raw;
    this.#input().setRawMode(raw);
  }

  /** Gives the terminal its first mode back while `action` runs. */
  lend(action: () => void): void {
    const wasRaw = this.#raw;
    if (wasRaw) this.setRaw(false);
    action();
    if (wasRaw) this.setRaw(true);
  }

  size(): { rows: number; columns: number } {
    this.#screen ??= new (builtin("tty").WriteStream)(this.#outputFd);
    // Node refreshes the size only of process.stdout, by this method.
    (this.#screen as WriteStream & { _refreshSize?(): void })._refreshSize?.();
    return { rows: this.#screen.rows, columns: this.#screen.columns };
  }

  close(): void {
    if (this.#raw) this.setRaw(false);
    this.#keyboard?.destroy();
    this.#keyboard = undefined;
  }

  #input(): ReadStream {
    if (this.#keyboard) return this.#keyboard;
    const buffer = new Uint8Array(LONGEST_LINE);
    const deliver = (chunk: Uint8Array): boolean => {
      this.#chunks.push(chunk);
      // One line at a time: what is typed ahead stays with the terminal, for whoever reads next.
      this.#keyboard?.pause();
      this.onChange?.();
      return true;
    };
    const onread = { buffer, callback: (length: number) => deliver(buffer.slice(0, length)) };
    const keyboard = new (builtin("tty").ReadStream)(this.#openInput(), { onread } as SocketConstructorOpts);
    const end = (): void => {
      if (this.#keyboard !== keyboard) return;
      this.#keyboard = undefined;
      keyboard.destroy();
      deliver(NO_BYTES);
    };
    this.#keyboard = keyboard;
    return keyboard.on("end", end).on("error", end);
  }
}
