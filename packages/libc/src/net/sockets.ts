// Making, naming and connecting sockets.
import {
  DatagramSocket,
  ErrnoError,
  formatAddress,
  type GuestThread,
  isEndpoint,
  type Kernel,
  type Local,
  Network,
  Socket,
  type SocketFamily,
  type SocketType,
  StreamSocket,
  type Task,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  constPointerTo,
  int,
  oneOf,
  orErrno,
  pointerTo,
  pointerToMany,
  quote,
  shownAs,
} from "../declare/index.ts";
import { fileAction } from "../files/action.ts";
import { storePair } from "../files/descriptors.ts";
import { gid_t, uid_t } from "../types/sys-types.ts";
import {
  type AddressStyle,
  families,
  familyAt,
  loadAddress,
  returnAddress,
  sa_family_t,
  sockaddr,
  socklen_t,
} from "./addresses.ts";
import { protocols } from "./internet.ts";

export const socketTypes = cConstants({ SOCK_STREAM: 1, SOCK_DGRAM: 2, SOCK_RAW: 3, SOCK_RDM: 4, SOCK_SEQPACKET: 5 });
export const directions = cConstants({ SHUT_RD: 0, SHUT_WR: 1, SHUT_RDWR: 2 });
export const backlogLimit = cConstants({ SOMAXCONN: 1024 });

const { AF_UNSPEC, AF_UNIX, AF_INET, AF_INET6 } = families.values;
const FAMILIES: Record<number, SocketFamily | undefined> = {
  [AF_UNIX]: "unix",
  [AF_INET]: "inet",
  [AF_INET6]: "inet6",
};

const networks: Local<Kernel, { network?: Network }> = { create: () => ({}) };

export function networkOf({ kernel, process }: GuestThread): Network {
  const slot = kernel.local(networks);
  slot.network ??= new Network(process.files.fileSystem.hostNetwork, kernel.clock);
  return slot.network;
}

export function socketOf({ process }: GuestThread, fd: number): Socket {
  const file = process.files.descriptors.get(fd);
  if (!(file instanceof Socket)) throw new ErrnoError("ENOTSOCK");
  return file;
}

function streamSocketOf(thread: GuestThread, fd: number): StreamSocket {
  const socket = socketOf(thread, fd);
  if (!(socket instanceof StreamSocket)) throw new ErrnoError("EOPNOTSUPP");
  return socket;
}

function familyNamed(domain: number): SocketFamily {
  const family = FAMILIES[domain];
  if (!family) throw new ErrnoError("EAFNOSUPPORT");
  return family;
}

function kindOf({
  domain,
  type,
  protocol,
}: {
  domain: number;
  type: number;
  protocol: number;
}): [SocketFamily, SocketType] {
  const { SOCK_STREAM, SOCK_DGRAM } = socketTypes.values;
  const family = familyNamed(domain);
  const usual = type === SOCK_STREAM ? protocols.values.IPPROTO_TCP : protocols.values.IPPROTO_UDP;
  const known =
    (type === SOCK_STREAM || type === SOCK_DGRAM) && (protocol === 0 || (protocol === usual && family !== "unix"));
  if (!known) throw new ErrnoError("EPROTONOSUPPORT");
  return [family, type === SOCK_STREAM ? "stream" : "datagram"];
}

const kind = { domain: oneOf(int, families), type: oneOf(int, socketTypes), protocol: oneOf(int, protocols) };
const shownAddress = shownAs(constPointerTo(sockaddr), (at, memory, siblings) => {
  const address = loadAddress(memory, at, Number(siblings?.length));
  const place = isEndpoint(address) ? `${formatAddress(address.address)}, port ${address.port}` : quote(address.path);
  return `{${sa_family_t.show(familyAt(memory, at), memory)}, ${place}}`;
});
const givenAddress = { fd: int, address: shownAddress, length: socklen_t };
const wantedAddress = { fd: int, address: pointerTo(sockaddr), length: pointerTo(socklen_t) };

export const socket = cFunction(
  kind,
  orErrno(int),
  (thread, args) => {
    const { files } = thread.process;
    const network = networkOf(thread);
    files.descriptors.nextFree();
    return files.descriptors.add(
      args.type === socketTypes.values.SOCK_RAW
        ? network.createRawSocket(familyNamed(args.domain), args.protocol, files)
        : network.createSocket(...kindOf(args), files),
    );
  },
  { partial: "The Unix, IPv4 and IPv6 domains. A raw socket reaches only the machine's own loopback." },
);

export const socketpair = cFunction({ ...kind, fds: pointerToMany(int, 2) }, orErrno(int), (thread, args) => {
  const { files } = thread.process;
  return storePair(thread, args.fds, () =>
    files.descriptors.addPair(networkOf(thread).createPair(...kindOf(args), files)),
  );
});

export const bind = cFunction(givenAddress, orErrno(int), function* (thread, { fd, address, length }): Task<number> {
  yield* socketOf(thread, fd).bind(loadAddress(thread.memory, address, length), thread.process.files);
  return 0;
});

export const connect = cFunction(givenAddress, orErrno(int), function* (thread, { fd, address, length }): Task<number> {
  const socket = socketOf(thread, fd);
  if (socket instanceof DatagramSocket && familyAt(thread.memory, address) === AF_UNSPEC) socket.disconnect();
  else yield* socket.connect(loadAddress(thread.memory, address, length), thread.process.files);
  return 0;
});

export const listen = cFunction(
  { fd: int, backlog: int },
  orErrno(int),
  function* (thread, { fd }): Task<number> {
    yield* streamSocketOf(thread, fd).listen();
    return 0;
  },
  { note: "4,096 connections can wait, whatever the backlog." },
);

const acceptWith = (style: AddressStyle) =>
  cFunction(wantedAddress, orErrno(int), function* (thread, { fd, address, length }): Task<number> {
    const { descriptors } = thread.process.files;
    const listener = streamSocketOf(thread, fd);
    descriptors.nextFree();
    const socket = (yield* listener.accept()).retain();
    try {
      returnAddress(thread.memory, address, length, socket.remoteAddress(), style);
      return descriptors.add(socket);
    } finally {
      socket.release();
    }
  });

const nameOf = (end: "localAddress" | "remoteAddress", style: AddressStyle) =>
  fileAction(wantedAddress, (_files, { fd, address, length }, thread) =>
    returnAddress(thread.memory, address, length, socketOf(thread, fd)[end](), style),
  );

export const accept = acceptWith("withoutLength");
export const naccept = acceptWith("withLength");
export const getsockname = nameOf("localAddress", "withoutLength");
export const ngetsockname = nameOf("localAddress", "withLength");
export const getpeername = nameOf("remoteAddress", "withoutLength");
export const ngetpeername = nameOf("remoteAddress", "withLength");

export const shutdown = fileAction({ fd: int, how: oneOf(int, directions) }, (_files, { fd, how }, thread) => {
  const { SHUT_RD, SHUT_WR, SHUT_RDWR } = directions.values;
  const socket = socketOf(thread, fd);
  if (how < SHUT_RD || how > SHUT_RDWR) throw new ErrnoError("EINVAL");
  socket.shutDown(how !== SHUT_WR, how !== SHUT_RD);
});

export const sockatmark = fileAction({ fd: int }, (_files, { fd }, thread) => socketOf(thread, fd), {
  note: "No urgent data is delivered, so there is never a mark.",
});

export const getpeereid = fileAction(
  { fd: int, uid: pointerTo(uid_t), gid: pointerTo(gid_t) },
  (_files, { fd, uid, gid }, thread) => {
    const socket = streamSocketOf(thread, fd);
    socket.remoteAddress();
    if (socket.family !== "unix" || !socket.peerStatus) throw new ErrnoError("EOPNOTSUPP");
    uid_t.store(thread.memory, uid, socket.peerStatus.uid);
    gid_t.store(thread.memory, gid, socket.peerStatus.gid);
  },
  { partial: "Node cannot say who a host program is, so such a peer gives EOPNOTSUPP." },
);
