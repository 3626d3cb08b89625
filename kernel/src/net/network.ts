import { ErrnoError } from "../errno.ts";
import { O_RDWR } from "../files/constants.ts";
import type { ProcessFiles } from "../files/process-files.ts";
import type { HostNetwork } from "../host.ts";
import type { Clock } from "../scheduler/clock.ts";
import { WaitQueue } from "../scheduler/task.ts";
import { DatagramSocket } from "./datagram-socket.ts";
import { PortTable } from "./port-table.ts";
import { RawSocket } from "./raw-socket.ts";
import type { Socket, SocketFamily, SocketType } from "./socket.ts";
import { StreamSocket } from "./stream-socket.ts";

const LAST_PROTOCOL = 255;

/**
 * A machine's sockets. Traffic between its own guests never leaves it, so that works, and repeats, with no host
 * network at all. Where there is one, a bound port is taken on the host too, and other traffic goes there.
 */
export class Network {
  readonly host: HostNetwork | undefined;
  readonly clock: Clock;
  readonly ports: Record<SocketType, PortTable<Socket>> = { stream: new PortTable(), datagram: new PortTable() };
  /** The bound Unix-domain sockets, by the identity of their files. */
  readonly unixSockets = new Map<string, Socket>();
  readonly rawSockets = new Set<RawSocket>();
  /** Never woken. Sleeping on it as well says that the host could end the wait. */
  readonly outside = new WaitQueue("host");

  constructor(host: HostNetwork | undefined, clock: Clock) {
    this.host = host;
    this.clock = clock;
  }

  createSocket(family: SocketFamily, type: SocketType, files: ProcessFiles): StreamSocket | DatagramSocket {
    const status = files.fileSystem.newNamelessStatus("socket", files.user);
    return new (type === "stream" ? StreamSocket : DatagramSocket)(this, family, O_RDWR, status);
  }

  createRawSocket(family: SocketFamily, protocol: number, files: ProcessFiles): RawSocket {
    if (files.user.credentials.euid !== 0) throw new ErrnoError("EACCES");
    if (family === "unix" || protocol < 0 || protocol > LAST_PROTOCOL) throw new ErrnoError("EPROTONOSUPPORT");
    return new RawSocket(this, family, O_RDWR, files.fileSystem.newNamelessStatus("socket", files.user), protocol);
  }

  createPair(family: SocketFamily, type: SocketType, files: ProcessFiles): [Socket, Socket] {
    if (family !== "unix") throw new ErrnoError("EOPNOTSUPP");
    const [first, second] = [this.createSocket(family, type, files), this.createSocket(family, type, files)];
    if (first instanceof StreamSocket && second instanceof StreamSocket) first.pairWith(second);
    if (first instanceof DatagramSocket && second instanceof DatagramSocket) first.pairWith(second);
    return [first, second];
  }
}
