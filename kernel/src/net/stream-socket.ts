import { ErrnoError, isErrno } from "../errno.ts";
import { concatenate, NO_BYTES } from "../files/byte-queue.ts";
import { O_RDWR, POLLERR, POLLHUP, POLLIN, POLLOUT } from "../files/constants.ts";
import type { FileUser } from "../files/open-file.ts";
import type { Path } from "../files/path.ts";
import type { ProcessFiles } from "../files/process-files.ts";
import type { FileStatus } from "../files/volume.ts";
import type { Endpoint, HostAddress, HostConnection, HostListener } from "../host.ts";
import { awaitHost, type Task } from "../scheduler/task.ts";
import { Signal } from "../signals/numbers.ts";
import { isEndpoint, type SocketAddress } from "./address.ts";
import { type Connection, GuestConnection, OutsideConnection } from "./connection.ts";
import { type Message, Socket, type TransferOptions } from "./socket.ts";

/** How many connections can wait to be accepted, whatever backlog was asked for. */
export const PENDING_CONNECTION_LIMIT = 4096;

/** A TCP or Unix-domain stream socket. */
export class StreamSocket extends Socket {
  readonly type = "stream";
  /** Says who made the other end, if a guest did. */
  peerStatus: FileStatus | undefined;
  #connection: Connection | undefined;
  #connecting = false;
  /** Present once it listens. */
  #pending: StreamSocket[] | undefined;
  /** Node cannot bind without listening, so the host listens from `bind` on, and early callers are turned away. */
  #hostListener: HostListener | undefined;
  #doneReading = false;
  #doneWriting = false;

  get listening(): boolean {
    return this.#pending !== undefined;
  }

  protected get reachesHost(): boolean {
    return this.#connecting || (this.#connection?.reachesHost ?? this.#hostListener !== undefined);
  }

  pairWith(other: StreamSocket): void {
    const [near, far] = GuestConnection.pair(false);
    this.#attach(near, undefined, { path: "" });
    other.#attach(far, undefined, { path: "" });
    this.peerStatus = other.peerStatus = this.status();
  }

  *listen(): Task<void> {
    if (this.#connection || this.#connecting || (!this.local && this.family === "unix")) throw new ErrnoError("EINVAL");
    if (!this.local) yield* this.bindPort(this.wildcard());
    this.#pending ??= [];
  }

  *accept(): Task<StreamSocket> {
    const sleep = this.waiter("accepting on", this.options.receiveTimeout);
    for (;;) {
      if (!this.#pending) throw new ErrnoError("EINVAL");
      const socket = this.#pending.shift();
      if (socket) return socket;
      yield* sleep();
    }
  }

  *connect(address: SocketAddress, files: ProcessFiles): Task<void> {
    if (this.listening) throw new ErrnoError("EOPNOTSUPP");
    if (this.#connection) throw new ErrnoError("EISCONN");
    if (this.#connecting) throw new ErrnoError("EALREADY");
    this.throwPendingError();
    const to = this.destination(address);
    if (isEndpoint(to)) this.#connectToPort(to);
    else this.#connectToPath(to.path, files);
    if (this.nonBlocking && (this.#connecting || isEndpoint(to))) throw new ErrnoError("EINPROGRESS");
    while (this.#connecting) yield* this.block("connecting");
    this.throwPendingError();
  }

  *send({ bytes, rights }: Message, options: TransferOptions, user: FileUser): Task<number> {
    if (rights?.length && this.family !== "unix") throw new ErrnoError("EINVAL");
    const sleep = this.waiter("writing to", this.options.sendTimeout, options);
    let sent = 0;
    try {
      do {
        const connection = this.#established();
        this.throwPendingError();
        if (this.#doneWriting || connection?.broken) throw new ErrnoError("EPIPE");
        if (connection && bytes.length === 0) break;
        const count = connection?.write(bytes.subarray(sent), sent === 0 ? rights : undefined) ?? 0;
        sent += count;
        if (count === 0) yield* sleep();
      } while (sent < bytes.length);
    } catch (error) {
      if (sent > 0 && isErrno(error)) return sent;
      if (isErrno(error, "EPIPE") && !options.noSignal) user.raise(Signal.SIGPIPE);
      throw error;
    }
    return sent;
  }

  *receive(length: number, options: TransferOptions): Task<Message> {
    const sleep = this.waiter("reading", this.options.receiveTimeout, options);
    const first = yield* this.#receiveSome(length, options.peek === true, sleep);
    if (!options.waitAll || options.peek) return first;
    const parts = [first.bytes];
    let last = first;
    try {
      for (let count = last.bytes.length; count < length && last.bytes.length > 0 && !last.rights; ) {
        last = yield* this.#receiveSome(length - count, false, sleep);
        parts.push(last.bytes);
        count += last.bytes.length;
      }
    } catch (error) {
      if (!isErrno(error)) throw error;
    }
    return { bytes: concatenate(parts), rights: last.rights };
  }

  shutDown(reading: boolean, writing: boolean): void {
    if (this.listening && reading) this.#stopListening();
    else if (!this.#connection) throw new ErrnoError("ENOTCONN");
    if (writing && !this.#doneWriting) this.#connection?.shutDown();
    this.#doneReading ||= reading;
    this.#doneWriting ||= writing;
    this.changed.wakeAll();
  }

  applyOptions(): void {
    this.#connection?.setKeepAlive(this.options.keepAlive);
  }

  override available(): number {
    return this.#connection?.available() ?? 0;
  }

  override poll(): number {
    if (this.#pending) return this.#pending.length > 0 ? POLLIN : 0;
    if (this.#connecting) return 0;
    const connection = this.#connection;
    const input = this.available() > 0 || connection?.ended || this.#doneReading || this.error;
    const output = !connection || connection.broken || this.#doneWriting || connection.writable();
    const over = !connection || connection.broken || (connection.ended && this.#doneWriting);
    return (input ? POLLIN : 0) | (output ? POLLOUT : 0) | (over ? POLLHUP : 0) | (this.error ? POLLERR : 0);
  }

  protected override close(): void {
    super.close();
    this.#stopListening();
    this.#connection?.close(this.options.linger === 0);
  }

  protected bindOnHost(at: HostAddress): Promise<HostListener> | undefined {
    const listening = this.network.host?.listen(at, this.options.ipv6Only, (connection) => this.#welcome(connection));
    return listening?.then((listener) => {
      if (this.closed) listener.close();
      else this.#hostListener = listener;
      return listener;
    });
  }

  /** Among the host's files the name is a real socket where it can be, so that host programs can connect. */
  protected override *makeName(path: Path, files: ProcessFiles): Task<FileStatus> {
    const placeholder = yield* super.makeName(path, files);
    const { volume, volumePath } = files.find(path);
    if (!volume.onHost || !this.network.host) return placeholder;
    files.unlink(path);
    try {
      const listening = this.bindOnHost({ path: volume.onHost.hostPath(volumePath) });
      if (listening) yield* awaitHost(listening, "binding a socket");
      files.setStatus(path, { permissions: placeholder.permissions });
      return files.status(path);
    } catch (error) {
      if (!isErrno(error)) throw error;
      return yield* super.makeName(path, files);
    }
  }

  /** Undefined while it is still connecting. */
  #established(): Connection | undefined {
    if (this.#connection || this.#connecting) return this.#connection;
    throw this.takeError() ?? new ErrnoError("ENOTCONN");
  }

  *#receiveSome(length: number, peek: boolean, sleep: () => Task<void>): Task<Message> {
    for (;;) {
      const connection = this.#established();
      if (connection && connection.available() > 0) return connection.read(length, peek);
      this.throwPendingError();
      if (connection?.ended || this.#doneReading || length === 0) return { bytes: NO_BYTES };
      yield* sleep();
    }
  }

  #connectToPort(to: Endpoint): void {
    const owners = this.network.ports.stream.owners(to);
    const listener = owners.find((owner) => owner instanceof StreamSocket && owner.listening);
    const hostHasIt = owners.some((owner) => owner instanceof StreamSocket && owner.#hostListener);
    if (listener || hostHasIt || !this.network.host) this.#connectToGuest(listener, to);
    else this.#connectToHost(to, to);
  }

  #connectToPath(path: Path, files: ProcessFiles): void {
    const listener = this.socketAt(path, files);
    const { volume, volumePath, status } = files.find(path);
    if (!listener && status.type === "socket" && volume.onHost && this.network.host) {
      this.#connectToHost({ path: volume.onHost.hostPath(volumePath) }, { path });
    } else this.#connectToGuest(listener, (listener instanceof StreamSocket && listener.local) || { path });
  }

  #connectToGuest(listener: Socket | undefined, to: SocketAddress): void {
    if (!(listener instanceof StreamSocket) || !listener.#hasRoom()) {
      this.error = new ErrnoError("ECONNREFUSED");
      return;
    }
    if (!this.local && isEndpoint(to)) this.claimPort(this.wildcard());
    const from = this.sourceFor(to);
    const [near, far] = GuestConnection.pair(isEndpoint(to));
    this.#attach(near, from, to);
    this.peerStatus = listener.status();
    listener.#enqueue(far, to, from).peerStatus = this.status();
  }

  #connectToHost(hostAddress: HostAddress, to: SocketAddress): void {
    this.#stopListening();
    this.#connecting = true;
    const settle = (): void => {
      this.#connecting = false;
      this.changed.wakeAll();
    };
    this.network.host?.connect(hostAddress, this.local && isEndpoint(this.local) ? this.local : undefined).then(
      (connection) => {
        if (this.closed) connection.close();
        else this.#attach(new OutsideConnection(connection), connection.local ?? this.local, to);
        settle();
      },
      (error) => {
        this.error = isErrno(error) ? error : new ErrnoError("EIO");
        settle();
      },
    );
  }

  #hasRoom(): boolean {
    return this.#pending !== undefined && this.#pending.length < PENDING_CONNECTION_LIMIT;
  }

  #welcome(connection: HostConnection): void {
    if (!this.#hasRoom()) connection.reset();
    else
      this.#enqueue(
        new OutsideConnection(connection),
        connection.local ?? this.local,
        connection.remote ?? { path: "" },
      );
  }

  #enqueue(connection: Connection, local: SocketAddress | undefined, remote: SocketAddress): StreamSocket {
    const socket = new StreamSocket(this.network, this.family, O_RDWR, this.status());
    Object.assign(socket.options, this.options);
    for (const [name, value] of this.hints) socket.hints.set(name, value);
    socket.#attach(connection, local, remote);
    this.#pending?.push(socket);
    this.changed.wakeAll();
    return socket;
  }

  #attach(connection: Connection, local: SocketAddress | undefined, remote: SocketAddress): void {
    this.#connection = connection;
    this.local = local;
    this.remote = remote;
    connection.onChange = () => this.changed.wakeAll();
    connection.onError = (error) => {
      this.error = error;
    };
    if (this.options.keepAlive) this.applyOptions();
  }

  #stopListening(): void {
    this.#hostListener?.close();
    for (const socket of this.#pending ?? []) socket.#connection?.close(true);
    this.#hostListener = this.#pending = undefined;
  }
}
