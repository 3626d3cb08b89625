import type { Socket } from "node:net";
import {
  ByteQueue,
  type Endpoint,
  ErrnoError,
  type HostConnection,
  NO_BYTES,
  parseAddress,
  SOCKET_BUFFER_SIZE,
  unmapped,
} from "@pase/kernel";
import { toErrno } from "./errors.ts";

/** How long a closed connection goes on trying to deliver to a peer that takes nothing. */
const LINGER_MILLISECONDS = 10_000;

/** Node writes the zone of a link-local address after a "%". */
export const addressOf = (text: string): Uint8Array => unmapped(parseAddress(text.split("%")[0]) ?? new Uint8Array(4));

const endpointOf = (address?: string, port?: number): Endpoint | undefined =>
  address === undefined || port === undefined ? undefined : { address: addressOf(address), port };

export class NodeConnection implements HostConnection {
  onChange?: () => void;
  readonly local: Endpoint | undefined;
  readonly remote: Endpoint | undefined;
  /** Resolves when the host has closed it. */
  readonly gone: Promise<void>;
  readonly #socket: Socket;
  readonly #input = new ByteQueue();
  #ended = false;
  #error: ErrnoError | undefined;
  #closing = false;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.local = endpointOf(socket.localAddress, socket.localPort);
    this.remote = endpointOf(socket.remoteAddress, socket.remotePort);
    this.gone = new Promise((resolve) => socket.once("close", () => resolve()));
    socket.setNoDelay(true);
    socket.on("data", (bytes) => {
      this.#input.push(bytes);
      if (this.#input.length >= SOCKET_BUFFER_SIZE) socket.pause();
      this.onChange?.();
    });
    socket.on("end", () => this.#end());
    socket.on("error", (error) => this.#end(toErrno(error)));
  }

  read(limit: number): Uint8Array | undefined {
    if (this.#input.length > 0) {
      this.#socket.resume();
      return this.#input.take(limit);
    }
    if (this.#error && this.#error.code !== "EPIPE") throw this.#error;
    return this.#ended ? NO_BYTES : undefined;
  }

  readable(): boolean {
    return this.#input.length > 0 || this.#ended;
  }

  write(bytes: Uint8Array): number {
    if (this.#socket.destroyed || this.#socket.errored) throw new ErrnoError("EPIPE");
    if (!this.writable()) return 0;
    const part = bytes.slice(0, SOCKET_BUFFER_SIZE);
    this.#socket.write(part, () => this.onChange?.());
    return part.length;
  }

  writable(): boolean {
    return this.#socket.destroyed || this.#socket.writableLength === 0;
  }

  shutDown(): void {
    this.#socket.end();
  }

  setKeepAlive(enabled: boolean): void {
    this.#socket.setKeepAlive(enabled);
  }

  close(): void {
    if (this.#closing) return;
    this.#closing = true;
    this.#socket.setTimeout(LINGER_MILLISECONDS, () => this.#socket.destroy());
    this.#socket.destroySoon();
  }

  reset(): void {
    this.#closing = true;
    // Only TCP has resets, and libuv refuses one while a shutdown is under way.
    if (this.remote && !this.#socket.destroyed && !this.#socket.writableEnded) this.#socket.resetAndDestroy();
    else this.#socket.destroy();
  }

  #end(error?: ErrnoError): void {
    this.#ended = true;
    this.#error ??= error;
    this.onChange?.();
  }
}
