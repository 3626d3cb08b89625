import { ErrnoError } from "../errno.ts";
import { NO_BYTES } from "../files/byte-queue.ts";
import { POLLERR, POLLIN, POLLOUT } from "../files/constants.ts";
import type { FileUser } from "../files/open-file.ts";
import type { Path } from "../files/path.ts";
import type { ProcessFiles } from "../files/process-files.ts";
import type { Endpoint, HostDatagramSocket, HostListener } from "../host.ts";
import { awaitHost, type Task, type WaitQueue } from "../scheduler/task.ts";
import { isEndpoint, isIpv4, type SocketAddress, sameAddress } from "./address.ts";
import { SOCKET_BUFFER_SIZE } from "./connection.ts";
import { type Message, releaseAll, Socket, type TransferOptions } from "./socket.ts";

const LONGEST_IPV4_DATAGRAM = 65507;
const LONGEST_IPV6_DATAGRAM = 65527;
/** What a datagram is charged on top of its bytes, so that empty ones fill a buffer too. */
const DATAGRAM_OVERHEAD = 256;

/** A UDP or Unix-domain datagram socket. */
export class DatagramSocket extends Socket {
  readonly type = "datagram";
  readonly #inbox: Message[] = [];
  #inboxSize = 0;
  #host: HostDatagramSocket | undefined;
  /** The Unix-domain socket that it is connected to, and the one whose full inbox last stopped it. */
  #peer: DatagramSocket | undefined;
  #blockedBy: DatagramSocket | undefined;
  #doneReading = false;
  #doneWriting = false;

  protected get reachesHost(): boolean {
    return this.#host !== undefined;
  }

  override get queues(): WaitQueue[] {
    const other = this.#peer ?? this.#blockedBy;
    return other ? [this.changed, other.changed] : super.queues;
  }

  pairWith(other: DatagramSocket): void {
    this.#peer = other;
    other.#peer = this;
    this.remote = other.remote = { path: "" };
  }

  *connect(address: SocketAddress, files: ProcessFiles): Task<void> {
    const to = this.destination(address);
    if (isEndpoint(to)) {
      const port = yield* this.#boundPort();
      const routed = this.#host && (yield* awaitHost(this.#host.connect(to), "connecting a socket"));
      this.local = routed ? { address: routed, port } : this.sourceFor(to);
    } else this.#peer = this.#peerAt(to.path, files);
    this.remote = to;
  }

  disconnect(): void {
    this.#host?.disconnect();
    this.remote = this.#peer = undefined;
  }

  *send(message: Message, options: TransferOptions, _user: FileUser, files?: ProcessFiles): Task<number> {
    if (this.#doneWriting) throw new ErrnoError("EPIPE");
    if (message.address && this.remote) throw new ErrnoError("EISCONN");
    const to = message.address ? this.destination(message.address) : this.remote;
    if (!to) throw new ErrnoError("EDESTADDRREQ");
    this.throwPendingError();
    if (isEndpoint(to)) yield* this.sendToEndpoint(message, to);
    else yield* this.#sendToGuest(message, this.#peer ?? this.#peerAt(to.path, files), options);
    return message.bytes.length;
  }

  *receive(length: number, options: TransferOptions): Task<Message> {
    const sleep = this.waiter("reading", this.options.receiveTimeout, options);
    while (this.#inbox.length === 0) {
      this.throwPendingError();
      if (this.#doneReading) return { bytes: NO_BYTES };
      yield* sleep();
    }
    const { bytes, address, rights } = this.#inbox[0];
    const seen = {
      bytes: bytes.subarray(0, length),
      address: address && this.shown(address),
      truncated: bytes.length > length,
    };
    if (options.peek) return seen;
    this.#inbox.shift();
    this.#inboxSize -= bytes.length + DATAGRAM_OVERHEAD;
    this.changed.wakeAll();
    return { ...seen, rights };
  }

  shutDown(reading: boolean, writing: boolean): void {
    if (!this.remote) throw new ErrnoError("ENOTCONN");
    this.#doneReading ||= reading;
    this.#doneWriting ||= writing;
    this.changed.wakeAll();
  }

  applyOptions(): void {
    this.#host?.setBroadcast(this.options.broadcast);
  }

  /** Joins or leaves a multicast group. */
  *setMembership(group: Uint8Array, member: boolean): Task<void> {
    yield* this.#boundPort();
    if (!this.#host) throw new ErrnoError("EADDRNOTAVAIL");
    this.#host.setMembership(group, member);
  }

  override available(): number {
    return this.#inbox[0]?.bytes.length ?? 0;
  }

  override poll(): number {
    const input = this.#inbox.length > 0 || this.#doneReading || this.error;
    const other = this.#peer ?? this.#blockedBy;
    return (input ? POLLIN : 0) | (other === undefined || !other.#isFull() ? POLLOUT : 0) | (this.error ? POLLERR : 0);
  }

  protected override close(): void {
    super.close();
    this.#host?.close();
    this.#inboxSize = 0;
    for (const { rights } of this.#inbox.splice(0)) releaseAll(rights);
  }

  protected bindOnHost(at: Endpoint): Promise<HostListener> | undefined {
    const binding = this.network.host?.bindDatagrams(at, this.options.ipv6Only, {
      receive: (bytes, from) => this.deliverIfWanted(bytes, from),
      fail: (error) => this.#fail(error),
    });
    return binding?.then((socket) => {
      if (this.closed) socket.close();
      else this.#host = socket;
      if (this.options.broadcast) this.applyOptions();
      return socket;
    });
  }

  *#boundPort(): Task<number> {
    if (this.family === "unix") throw new ErrnoError("EOPNOTSUPP");
    if (!this.local) yield* this.bindPort(this.wildcard());
    return this.local && isEndpoint(this.local) ? this.local.port : 0;
  }

  #peerAt(path: Path, files: ProcessFiles | undefined): DatagramSocket {
    const socket = files && this.socketAt(path, files);
    if (!(socket instanceof DatagramSocket)) throw new ErrnoError("ECONNREFUSED");
    return socket;
  }

  protected *sendToEndpoint({ bytes, rights }: Message, to: Endpoint): Task<void> {
    if (rights?.length || to.port === 0) throw new ErrnoError("EINVAL");
    if (bytes.length > (isIpv4(to.address) ? LONGEST_IPV4_DATAGRAM : LONGEST_IPV6_DATAGRAM))
      throw new ErrnoError("EMSGSIZE");
    yield* this.#boundPort();
    const receiver = this.network.ports.datagram.owners(to).at(-1);
    const from = this.sourceFor(to);
    if (receiver instanceof DatagramSocket && isEndpoint(from)) receiver.deliverIfWanted(new Uint8Array(bytes), from);
    else if (this.#host) yield* awaitHost(this.#host.send(bytes, to), "sending a datagram");
    else if (this.remote) this.#fail(new ErrnoError("ECONNREFUSED"));
  }

  /** Unlike UDP, the Unix domain loses nothing: a sender waits for room. */
  *#sendToGuest({ bytes, rights }: Message, receiver: DatagramSocket, options: TransferOptions): Task<void> {
    if (bytes.length > SOCKET_BUFFER_SIZE) throw new ErrnoError("EMSGSIZE");
    const sleep = this.waiter("writing to", this.options.sendTimeout, options);
    this.#blockedBy = receiver;
    while (receiver.#isFull()) yield* sleep();
    this.#blockedBy = undefined;
    if (receiver.closed) throw new ErrnoError("ECONNREFUSED");
    receiver.#deliver({
      bytes: new Uint8Array(bytes),
      address: this.localAddress(),
      rights: rights?.map((file) => file.retain()),
    });
  }

  #isFull(): boolean {
    return this.#inboxSize >= SOCKET_BUFFER_SIZE;
  }

  protected deliverIfWanted(bytes: Uint8Array, from: Endpoint): void {
    const { remote } = this;
    const stranger =
      remote && isEndpoint(remote) && !(remote.port === from.port && sameAddress(remote.address, from.address));
    if (!stranger && !this.#isFull()) this.#deliver({ bytes, address: from });
  }

  #deliver(message: Message): void {
    this.#inbox.push(message);
    this.#inboxSize += message.bytes.length + DATAGRAM_OVERHEAD;
    this.changed.wakeAll();
  }

  #fail(error: ErrnoError): void {
    this.error = error;
    this.changed.wakeAll();
  }
}
