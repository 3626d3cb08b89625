import fs from "node:fs";
import type { Socket, SocketConstructorOpts } from "node:net";
import { ByteQueue, concatenate, type ErrnoError, type HostStream, NO_BYTES } from "@pase/kernel";
import { builtin } from "./builtins.ts";
import { codeOf, toErrno } from "./errors.ts";
import { readDescriptor } from "./files.ts";

const LONGEST_READ = 65536;
/** An empty pipe holds this much on every host, so a short run can write it all without loading `node:net`. */
const SURE_TO_FIT = 16384;

/**
 * One of the host's pipes or sockets. Bytes move by plain reads and writes, so the guest takes no more input than it
 * asks for. Node cannot poll, so to learn that the descriptor is ready again, a single byte goes through a `Socket`.
 */
export class DescriptorStream implements HostStream {
  onChange?: () => void;
  readonly #fd: number;
  /** An inherited descriptor blocks until a `Socket` is made for it, and stays open. */
  readonly #origin: "inherited" | "owned";
  readonly #input = new ByteQueue();
  #socket: Socket | undefined;
  #ended = false;
  #error: ErrnoError | undefined;
  #written = 0;
  #leaving: Promise<void> | undefined;
  #closed = false;

  constructor(fd: number, origin: "inherited" | "owned") {
    this.#fd = fd;
    this.#origin = origin;
  }

  read(limit: number): Uint8Array | undefined {
    if (!this.readable()) return undefined;
    if (this.#input.length === 0 && this.#error) throw this.#error;
    const first = this.#input.take(limit);
    return first.length < limit && !this.#ended ? concatenate([first, this.#readNow(limit - first.length)]) : first;
  }

  readable(): boolean {
    // A FIFO that has had no writer yet reads as ended, so for those only the socket can tell.
    if (this.#input.length === 0 && !this.#ended && this.#origin === "inherited") this.#input.push(this.#readNow(1));
    if (this.#input.length > 0 || this.#ended) return true;
    this.#connect(true).resume();
    return false;
  }

  write(bytes: Uint8Array): number {
    if (this.#error) throw this.#error;
    if (this.#leaving) return 0;
    this.#written += bytes.length;
    if (this.#written > SURE_TO_FIT) this.#connect(false);
    try {
      return fs.writeSync(this.#fd, bytes);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw toErrno(error);
    }
    this.#leaving = new Promise((resolve) => {
      this.#connect(false).write(bytes.slice(0, 1), () => {
        this.#leaving = undefined;
        resolve();
        this.onChange?.();
      });
    });
    return 1;
  }

  writable(): boolean {
    return !this.#leaving;
  }

  close(): void {
    if (this.#origin === "owned") void this.finish();
  }

  /** Resolves once all that was written has left, and the descriptor is let go. */
  async finish(): Promise<void> {
    if (this.#leaving) await this.#leaving;
    if (this.#closed) return;
    this.#closed = true;
    if (this.#socket) this.#socket.destroy();
    else if (this.#origin === "owned") fs.closeSync(this.#fd);
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  #readNow(limit: number): Uint8Array {
    this.#connect(true);
    try {
      const bytes = readDescriptor(this.#fd, Math.min(limit, LONGEST_READ), null);
      this.#ended = bytes.length === 0;
      return bytes;
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") this.#end(error);
      return NO_BYTES;
    }
  }

  #connect(reading: boolean): Socket {
    if (this.#socket) return this.#socket;
    const buffer = new Uint8Array(1);
    const callback = (): boolean => {
      this.#input.push(buffer);
      this.onChange?.();
      return false;
    };
    const options = {
      fd: this.#fd,
      readable: reading,
      writable: true,
      allowHalfOpen: true,
      pauseOnCreate: true,
      onread: { buffer, callback },
    };
    this.#socket = new (builtin("net").Socket)(options as SocketConstructorOpts);
    return this.#socket.on("end", () => this.#end()).on("error", (error) => this.#end(error));
  }

  #end(error?: unknown): void {
    this.#ended = true;
    if (error) this.#error = toErrno(error);
    this.onChange?.();
  }
}
