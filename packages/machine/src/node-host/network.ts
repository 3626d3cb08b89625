import type { Socket as DatagramSocket } from "node:dgram";
import fs from "node:fs";
import type { AddressInfo, Server, Socket } from "node:net";
import {
  type DatagramEvents,
  decodeUtf8,
  directoryName,
  type Endpoint,
  ErrnoError,
  encodeUtf8,
  formatAddress,
  type HostAddress,
  type HostConnection,
  type HostDatagramSocket,
  type HostListener,
  type HostNetwork,
  isEndpoint,
  isIpv4,
  isWildcard,
  joinPath,
  mapped,
  type NetworkInterface,
  type Path,
  PENDING_CONNECTION_LIMIT,
} from "@pase/kernel";
import { builtin } from "./builtins.ts";
import { addressOf, NodeConnection } from "./connection.ts";
import { codeOf, toErrno, translating } from "./errors.ts";

/** The shortest `sun_path` among hosts. Node would cut a longer path off, and use another file. */
const LONGEST_SOCKET_PATH = 103;

function socketPath(path: Path): string {
  if (path.length > LONGEST_SOCKET_PATH) throw new ErrnoError("ENAMETOOLONG");
  if (encodeUtf8(decodeUtf8(path)) !== path) throw new ErrnoError("EILSEQ");
  return decodeUtf8(path);
}

/** Settles when `start` says so, or when the emitter fails first. */
function untilReady(emitter: Server | Socket | DatagramSocket, start: (ready: () => void) => void): Promise<void> {
  return new Promise<void>((resolve, reject) => {
    emitter.once("error", reject);
    start(resolve);
  }).catch((error) => Promise.reject(error instanceof ErrnoError ? error : toErrno(error)));
}

export class NodeNetwork implements HostNetwork {
  readonly #connections = new Set<NodeConnection>();
  readonly #attempts = new Set<Socket>();

  async connect(to: HostAddress, from?: Endpoint): Promise<HostConnection> {
    const source = from && {
      localPort: from.port,
      localAddress: isWildcard(from.address) ? undefined : formatAddress(from.address),
    };
    const target = isEndpoint(to)
      ? { host: formatAddress(to.address), port: to.port, ...source }
      : { path: socketPath(to.path) };
    const socket = new (builtin("net").Socket)({ allowHalfOpen: true });
    this.#attempts.add(socket);
    await untilReady(socket, (ready) => socket.connect(target, ready)).finally(() => this.#attempts.delete(socket));
    return this.#track(socket);
  }

  async listen(
    at: HostAddress,
    ipv6Only: boolean,
    accept: (connection: HostConnection) => void,
  ): Promise<HostListener> {
    const server = builtin("net").createServer({ allowHalfOpen: true }, (socket) => accept(this.#track(socket)));
    const common = { exclusive: true, backlog: PENDING_CONNECTION_LIMIT };
    await untilReady(server, (ready) => {
      if (!isEndpoint(at)) return listenAtPath(server, at.path, ready);
      server.listen(
        { ...common, host: formatAddress(at.address), port: at.port, ipv6Only: ipv6Only && !isIpv4(at.address) },
        ready,
      );
    });
    // A failed accept loses only that connection.
    server.on("error", () => {});
    return { port: isEndpoint(at) ? (server.address() as AddressInfo).port : 0, close: () => server.close() };
  }

  async bindDatagrams(at: Endpoint, ipv6Only: boolean, events: DatagramEvents): Promise<HostDatagramSocket> {
    const ipv4 = isIpv4(at.address);
    const socket = builtin("dgram").createSocket({ type: ipv4 ? "udp4" : "udp6", ipv6Only: ipv6Only && !ipv4 });
    const options = { address: formatAddress(at.address), port: at.port, exclusive: true };
    await untilReady(socket, (ready) => socket.bind(options, ready)).catch((error) => {
      socket.close();
      throw error;
    });
    socket.on("message", (bytes, { address, port }) =>
      events.receive(new Uint8Array(bytes), { address: addressOf(address), port }),
    );
    socket.on("error", (error) => events.fail(toErrno(error)));
    return datagramSocket(socket, (address) => formatAddress(ipv4 ? address : mapped(address)));
  }

  async lookUp(name: string): Promise<Uint8Array[]> {
    try {
      const found = await builtin("dns").promises.lookup(name, { all: true });
      return found.map(({ address }) => addressOf(address));
    } catch (error) {
      if (codeOf(error) === "EAI_AGAIN") throw toErrno(error);
      return [];
    }
  }

  nameOf(address: Uint8Array): Promise<string | undefined> {
    return builtin("dns")
      .promises.lookupService(formatAddress(address), 0)
      .then(
        ({ hostname }) => hostname,
        () => undefined,
      );
  }

  interfaces(): NetworkInterface[] {
    return Object.entries(translating(() => builtin("os").networkInterfaces())).map(([name, addresses = []]) => ({
      name,
      loopback: addresses.some(({ internal }) => internal),
      addresses: addresses.map(({ address, netmask }) => ({
        address: addressOf(address),
        netmask: addressOf(netmask),
      })),
    }));
  }

  /** Resolves once what guests wrote has been handed to the host. */
  async close(): Promise<void> {
    for (const socket of this.#attempts) socket.destroy();
    for (const connection of this.#connections) connection.close();
    await Promise.all([...this.#connections].map(({ gone }) => gone));
  }

  #track(socket: Socket): NodeConnection {
    const connection = new NodeConnection(socket);
    this.#connections.add(connection);
    void connection.gone.then(() => this.#connections.delete(connection));
    return connection;
  }
}

/**
 * When a server closes, Node deletes the path that it was given, whatever that has become. So it is given a passing
 * name, and the socket then moves to the real one.
 */
function listenAtPath(server: Server, path: Path, ready: () => void): void {
  const passing = socketPath(joinPath(directoryName(path), `.${builtin("crypto").randomBytes(6).toString("hex")}`));
  const lasting = socketPath(path);
  server.listen({ path: passing, exclusive: true }, ready);
  try {
    if (server.listening) fs.renameSync(passing, lasting);
  } catch (error) {
    server.close();
    throw error;
  }
}

function datagramSocket(socket: DatagramSocket, hostOf: (address: Uint8Array) => string): HostDatagramSocket {
  let connected = false;
  const call = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise<void>((resolve, reject) => start((error) => (error ? reject(error) : resolve()))).catch((error) =>
      Promise.reject(toErrno(error)),
    );
  const disconnect = (): void => {
    if (connected) translating(() => socket.disconnect());
    connected = false;
  };
  return {
    port: socket.address().port,
    connect: async ({ address, port }) => {
      disconnect();
      await call((done) => socket.connect(port, hostOf(address), done));
      connected = true;
      return addressOf(translating(() => socket.address().address));
    },
    disconnect,
    send: (bytes, { address, port }) =>
      call((done) => (connected ? socket.send(bytes, done) : socket.send(bytes, port, hostOf(address), done))),
    setBroadcast: (enabled) => translating(() => socket.setBroadcast(enabled)),
    setMembership: (group, member) =>
      translating(() =>
        member ? socket.addMembership(formatAddress(group)) : socket.dropMembership(formatAddress(group)),
      ),
    close: () => socket.close(),
  };
}
