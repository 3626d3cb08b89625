// The two directions of a connected stream socket.
import { ErrnoError, isErrno } from "../errno.ts";
import { ByteQueue } from "../files/byte-queue.ts";
import type { OpenFile } from "../files/open-file.ts";
import type { HostConnection } from "../host.ts";
import { type Message, releaseAll } from "./socket.ts";

/** How much can be on its way in one direction. */
export const SOCKET_BUFFER_SIZE = 262144;

export abstract class Connection {
  /** No more will come after what is in `#bytes`. */
  ended = false;
  /** Nothing can be sent either. */
  broken = false;
  onChange: () => void = () => {};
  onError: (error: ErrnoError) => void = () => {};
  readonly #bytes = new ByteQueue();
  /** Passed files, each with the place in the stream of the bytes that they came with. */
  #rights: { start: number; end: number; files: OpenFile[] }[] = [];
  #taken = 0;

  abstract readonly reachesHost: boolean;
  /** How many of the bytes were taken. If any were, so were the rights. */
  abstract write(bytes: Uint8Array, rights?: OpenFile[]): number;
  abstract writable(): boolean;
  abstract shutDown(): void;
  protected abstract disconnect(reset: boolean): void;

  setKeepAlive(_enabled: boolean): void {}

  available(): number {
    return this.#bytes.length;
  }

  /** A read never goes past the bytes that files came with, so that it brings one set at most. */
  read(length: number, peek: boolean): Message {
    const next = this.#rights[0];
    const limit = next ? Math.min(length, next.end - this.#taken) : length;
    if (peek) return { bytes: this.#bytes.peek(limit) };
    const bytes = this.#bytes.take(limit);
    this.#taken += bytes.length;
    return { bytes, rights: next && next.start < this.#taken ? this.#rights.shift()?.files : undefined };
  }

  /** As in TCP, closing with input unread resets the connection. */
  close(reset: boolean): void {
    this.disconnect(reset || this.#bytes.length > 0);
    for (const { files } of this.#rights.splice(0)) releaseAll(files);
  }

  protected get room(): number {
    return SOCKET_BUFFER_SIZE - this.#bytes.length;
  }

  protected deliver(bytes: Uint8Array, rights?: OpenFile[]): void {
    const start = this.#taken + this.#bytes.length;
    if (rights?.length)
      this.#rights.push({ start, end: start + bytes.length, files: rights.map((file) => file.retain()) });
    this.#bytes.push(bytes);
  }

  protected fail(error: ErrnoError): void {
    this.ended = this.broken = true;
    this.onError(error);
  }
}

/** One end of a connection between two guests. */
export class GuestConnection extends Connection {
  readonly reachesHost = false;
  readonly #tcp: boolean;
  #peer: GuestConnection | undefined;

  private constructor(tcp: boolean) {
    super();
    this.#tcp = tcp;
  }

  static pair(tcp: boolean): [GuestConnection, GuestConnection] {
    const [first, second] = [new GuestConnection(tcp), new GuestConnection(tcp)];
    first.#peer = second;
    second.#peer = first;
    return [first, second];
  }

  override read(length: number, peek: boolean): Message {
    this.#peer?.onChange();
    return super.read(length, peek);
  }

  write(bytes: Uint8Array, rights?: OpenFile[]): number {
    const peer = this.#peer;
    if (!peer) {
      // TCP learns that its peer has closed only by sending to it.
      this.broken = true;
      return bytes.length;
    }
    const part = bytes.subarray(0, peer.room);
    if (part.length === 0) return 0;
    peer.deliver(part, rights);
    peer.onChange();
    return part.length;
  }

  writable(): boolean {
    return !this.#peer || this.#peer.room > 0;
  }

  shutDown(): void {
    if (this.#peer) this.#peer.ended = true;
    this.#peer?.onChange();
  }

  protected disconnect(reset: boolean): void {
    const peer = this.#peer;
    if (!peer) return;
    this.#peer = peer.#peer = undefined;
    peer.ended = true;
    if (!this.#tcp) peer.broken = true;
    else if (reset) peer.fail(new ErrnoError("ECONNRESET"));
    peer.onChange();
  }
}

/** A connection with something outside the machine. */
export class OutsideConnection extends Connection {
  readonly reachesHost = true;
  readonly #host: HostConnection;

  constructor(host: HostConnection) {
    super();
    this.#host = host;
    host.onChange = () => this.onChange();
  }

  override available(): number {
    try {
      while (!this.ended && this.room > 0) {
        const bytes = this.#host.read(this.room);
        if (!bytes) break;
        this.deliver(bytes);
        this.ended = bytes.length === 0;
      }
    } catch (error) {
      if (!isErrno(error)) throw error;
      this.fail(error);
    }
    return super.available();
  }

  write(bytes: Uint8Array, rights?: OpenFile[]): number {
    if (rights?.length) throw new ErrnoError("EOPNOTSUPP");
    return this.#host.write(bytes);
  }

  writable(): boolean {
    return this.#host.writable();
  }

  shutDown(): void {
    this.#host.shutDown();
  }

  override setKeepAlive(enabled: boolean): void {
    this.#host.setKeepAlive(enabled);
  }

  protected disconnect(reset: boolean): void {
    if (reset) this.#host.reset();
    else this.#host.close();
  }
}
