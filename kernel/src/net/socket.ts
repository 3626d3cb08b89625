import { ErrnoError, isErrno } from "../errno.ts";
import { NO_BYTES } from "../files/byte-queue.ts";
import { W_OK } from "../files/constants.ts";
import { type FileUser, OpenFile } from "../files/open-file.ts";
import type { Path } from "../files/path.ts";
import type { ProcessFiles } from "../files/process-files.ts";
import { type FileStatus, identityOf } from "../files/volume.ts";
import type { Endpoint, HostListener } from "../host.ts";
import { awaitHost, type Task, type WaitQueue } from "../scheduler/task.ts";
import {
  IPV4_LENGTH,
  IPV6_LENGTH,
  isEndpoint,
  isIpv4,
  isLoopback,
  isWildcard,
  loopbackAddress,
  mapped,
  type SocketAddress,
  unmapped,
} from "./address.ts";
import type { Network } from "./network.ts";
import type { PortBinding } from "./port-table.ts";

export type SocketFamily = "unix" | "inet" | "inet6";
export type SocketType = "stream" | "datagram";

export interface Message {
  bytes: Uint8Array;
  /** Where it goes, or where it came from. */
  address?: SocketAddress;
  /** Open files that travel with it. Whoever receives them releases them. */
  rights?: OpenFile[];
  /** A datagram was longer than the buffer. */
  truncated?: boolean;
}

export interface TransferOptions {
  dontWait?: boolean;
  peek?: boolean;
  waitAll?: boolean;
  noSignal?: boolean;
}

/** The options that change what a socket does. Times are in milliseconds, and 0 means no limit. */
export interface SocketOptions {
  reuseAddress: boolean;
  reusePort: boolean;
  keepAlive: boolean;
  broadcast: boolean;
  ipv6Only: boolean;
  /** In seconds. With 0, closing resets the connection. */
  linger: number | undefined;
  receiveTimeout: number;
  sendTimeout: number;
}

export const releaseAll = (files: readonly OpenFile[] | undefined): void => {
  for (const file of files ?? []) file.release();
};

export abstract class Socket extends OpenFile {
  abstract readonly type: SocketType;
  readonly description = "a socket";
  readonly family: SocketFamily;
  readonly options: SocketOptions = {
    reuseAddress: false,
    reusePort: false,
    keepAlive: false,
    broadcast: false,
    ipv6Only: false,
    linger: undefined,
    receiveTimeout: 0,
    sendTimeout: 0,
  };
  /** Options that are only remembered, by name. */
  readonly hints = new Map<string, number>();
  protected readonly network: Network;
  /** In these two an IPv4 address has 4 bytes, whatever the socket's family. */
  protected local: SocketAddress | undefined;
  protected remote: SocketAddress | undefined;
  /** Reported once, by the next call that can. */
  protected error: ErrnoError | undefined;
  readonly #status: FileStatus;
  #unbind: (() => void) | undefined;

  constructor(network: Network, family: SocketFamily, flags: number, status: FileStatus) {
    super(flags);
    this.network = network;
    this.family = family;
    this.#status = status;
  }

  abstract connect(address: SocketAddress, files: ProcessFiles): Task<void>;
  abstract send(message: Message, options: TransferOptions, user: FileUser, files?: ProcessFiles): Task<number>;
  abstract receive(length: number, options: TransferOptions): Task<Message>;
  abstract shutDown(reading: boolean, writing: boolean): void;
  /** Passes changed `options` on to the host. */
  abstract applyOptions(): void;
  /** Whether the host can make something happen to it. */
  protected abstract get reachesHost(): boolean;
  /** Takes a port on the host, which stays taken until the socket closes. */
  protected abstract bindOnHost(at: Endpoint): Promise<HostListener> | undefined;

  override get queues(): WaitQueue[] {
    return this.reachesHost ? [this.changed, this.network.outside] : [this.changed];
  }

  status(): FileStatus {
    return this.#status;
  }

  localAddress(): SocketAddress {
    return this.shown(this.local ?? this.unspecifiedAddress());
  }

  remoteAddress(): SocketAddress {
    if (!this.remote) throw new ErrnoError("ENOTCONN");
    return this.shown(this.remote);
  }

  takeError(): ErrnoError | undefined {
    const { error } = this;
    this.error = undefined;
    return error;
  }

  *bind(address: SocketAddress, files: ProcessFiles): Task<void> {
    if (this.local) throw new ErrnoError("EINVAL");
    const own = this.checked(address);
    if (isEndpoint(own)) yield* this.bindPort(own);
    else {
      const identity = identityOf(yield* this.makeName(own.path, files));
      this.local = own;
      this.network.unixSockets.set(identity, this);
      this.#unbind = () => this.network.unixSockets.get(identity) === this && this.network.unixSockets.delete(identity);
    }
  }

  override *read(length: number): Task<Uint8Array> {
    if (length === 0) return NO_BYTES;
    const { bytes, rights } = yield* this.receive(length, {});
    releaseAll(rights);
    return bytes;
  }

  override write(bytes: Uint8Array, user: FileUser): Task<number> {
    return this.send({ bytes }, {}, user);
  }

  protected override close(): void {
    this.#unbind?.();
  }

  protected *bindPort(at: Endpoint): Task<void> {
    const ports = this.network.ports[this.type];
    const binding = this.#binding(at);
    if (!this.network.host && !isLoopback(at.address) && !isWildcard(at.address)) throw new ErrnoError("EADDRNOTAVAIL");
    // Of sockets that share a port, only the first has it on the host.
    const onHost = ports.sharers(binding).length === 0 ? this.bindOnHost(at) : undefined;
    const port = onHost ? (yield* awaitHost(onHost, "binding a socket")).port : at.port;
    if (this.closed) throw new ErrnoError("EBADF");
    this.claimPort({ address: at.address, port });
  }

  /** Takes a port within the machine only. */
  protected claimPort({ address, port }: Endpoint): void {
    const ports = this.network.ports[this.type];
    const local = { address, port: port || ports.freePort() };
    this.local = local;
    this.#unbind = ports.add(this.#binding(local));
  }

  /** Makes the file that names a Unix-domain socket. */
  // biome-ignore lint/correctness/useYield: a stream socket's has to wait for the host
  protected *makeName(path: Path, files: ProcessFiles): Task<FileStatus> {
    try {
      return files.makeSpecial(path, 0o777, { type: "socket" });
    } catch (error) {
      throw isErrno(error, "EEXIST") ? new ErrnoError("EADDRINUSE") : error;
    }
  }

  /** The guest's socket that a path names, if there is one. */
  protected socketAt(path: Path, files: ProcessFiles): Socket | undefined {
    const status = files.status(path);
    if (status.type !== "socket") throw new ErrnoError("ENOTSOCK");
    files.access(path, W_OK);
    const socket = this.network.unixSockets.get(identityOf(status));
    if (socket && socket.type !== this.type) throw new ErrnoError("EPROTOTYPE");
    return socket;
  }

  protected unspecifiedAddress(): SocketAddress {
    return this.family === "unix" ? { path: "" } : this.wildcard();
  }

  protected wildcard(): Endpoint {
    return { address: new Uint8Array(this.family === "inet" ? IPV4_LENGTH : IPV6_LENGTH), port: 0 };
  }

  /** An address from the guest, in the form that is used inside. */
  protected checked(address: SocketAddress): SocketAddress {
    const family = isEndpoint(address) ? (isIpv4(address.address) ? "inet" : "inet6") : "unix";
    if (family !== this.family) throw new ErrnoError("EAFNOSUPPORT");
    return isEndpoint(address) ? { address: unmapped(address.address), port: address.port } : address;
  }

  /** As `checked`. As a destination, the wildcard means this host. */
  protected destination(address: SocketAddress): SocketAddress {
    const own = this.checked(address);
    if (!isEndpoint(own)) return own;
    const to = isWildcard(own.address) ? { address: loopbackAddress(own.address.length), port: own.port } : own;
    if (!this.network.host && !isLoopback(to.address)) throw new ErrnoError("ENETUNREACH");
    return to;
  }

  /** The address that a guest at `to` sees this socket's traffic come from. */
  protected sourceFor(to: SocketAddress): SocketAddress {
    const local = this.local ?? this.unspecifiedAddress();
    if (!isEndpoint(local) || !isEndpoint(to) || !isWildcard(local.address)) return local;
    return { address: isLoopback(to.address) ? loopbackAddress(to.address.length) : to.address, port: local.port };
  }

  protected shown(address: SocketAddress): SocketAddress {
    return this.family === "inet6" && isEndpoint(address) ? { ...address, address: mapped(address.address) } : address;
  }

  protected throwPendingError(): void {
    const error = this.takeError();
    if (error) throw error;
  }

  /** A function that sleeps until the socket changes, within one call's time limit. */
  protected waiter(activity: string, timeout: number, { dontWait }: TransferOptions = {}): () => Task<void> {
    const deadline = timeout > 0 ? this.network.clock.monotonic() + timeout : undefined;
    return () => {
      if (dontWait) throw new ErrnoError("EAGAIN");
      return this.block(activity, deadline);
    };
  }

  #binding(at: Endpoint): PortBinding<Socket> {
    const { ipv6Only, reuseAddress, reusePort } = this.options;
    return { ...at, owner: this, ipv6Only, shareable: reusePort || (reuseAddress && this.type === "datagram") };
  }
}
