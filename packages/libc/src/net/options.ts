import type { Address, Memory } from "@pase/emulator";
import {
  DatagramSocket,
  ErrnoError,
  IPV4_LENGTH,
  IPV6_LENGTH,
  RawSocket,
  SOCKET_BUFFER_SIZE,
  type Socket,
  StreamSocket,
  type Task,
} from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  constVoidPointer,
  cStruct,
  int,
  oneOf,
  orErrno,
  pointerTo,
  uchar,
  voidPointer,
} from "../declare/index.ts";
import { fileAction } from "../files/action.ts";
import { timeval } from "../types/time.ts";
import { socklen_t } from "./addresses.ts";
import { ipOptions, ipv6Options, protocols, tcpOptions } from "./internet.ts";
import { socketOf, socketTypes } from "./sockets.ts";

export const levels = cConstants({ SOL_SOCKET: 0xffff });
export const socketOptions = cConstants({
  SO_DEBUG: 0x1,
  SO_ACCEPTCONN: 0x2,
  SO_REUSEADDR: 0x4,
  SO_KEEPALIVE: 0x8,
  SO_DONTROUTE: 0x10,
  SO_BROADCAST: 0x20,
  SO_LINGER: 0x80,
  SO_OOBINLINE: 0x100,
  SO_REUSEPORT: 0x200,
  SO_SNDBUF: 0x1001,
  SO_RCVBUF: 0x1002,
  SO_SNDLOWAT: 0x1003,
  SO_RCVLOWAT: 0x1004,
  SO_SNDTIMEO: 0x1005,
  SO_RCVTIMEO: 0x1006,
  SO_ERROR: 0x1007,
  SO_TYPE: 0x1008,
});
export const linger = cStruct("struct linger", { l_onoff: int, l_linger: int });

/** The guest's buffer for an option's value. */
interface Value {
  memory: Memory;
  address: Address;
  length: number;
}

interface Option {
  /** Returns the length that it stored. */
  get?(socket: Socket, value: Value): number;
  set?(socket: Socket, value: Value): Task<void> | undefined;
}

function load<In, Out>(type: CType<In, Out>, { memory, address, length }: Value): In {
  if (length < type.size(memory.bits)) throw new ErrnoError("EINVAL");
  return type.load(memory, address);
}

function store<Out>(type: CType<unknown, Out>, { memory, address, length }: Value, value: Out): number {
  if (length < type.size(memory.bits)) throw new ErrnoError("EINVAL");
  type.store(memory, address, value);
  return type.size(memory.bits);
}

function typed<In, Out>(
  type: CType<In, Out>,
  get: (socket: Socket) => Out,
  set?: (socket: Socket, value: In) => void,
): Option {
  return {
    get: (socket, value) => store(type, value, get(socket)),
    set: set && ((socket, value) => void set(socket, load(type, value))),
  };
}

const flag = (name: "reuseAddress" | "reusePort" | "keepAlive" | "broadcast" | "ipv6Only"): Option =>
  typed(
    int,
    ({ options }) => Number(options[name]),
    (socket, value) => {
      socket.options[name] = value !== 0;
      socket.applyOptions();
    },
  );

const timeout = (name: "receiveTimeout" | "sendTimeout"): Option =>
  typed(
    timeval,
    ({ options }) => ({ tv_sec: Math.floor(options[name] / 1000), tv_usec: Math.round((options[name] % 1000) * 1000) }),
    ({ options }, { tv_sec, tv_usec }) => {
      if (tv_sec < 0 || tv_usec < 0 || tv_usec >= 1e6) throw new ErrnoError("EDOM");
      options[name] = tv_sec * 1000 + tv_usec / 1000;
    },
  );

/** A tuning that is only remembered. Some take one byte as well as an int. */
function hint(name: string, initial = 0): Option {
  const typeFor = ({ length }: Value): CType<number> => (length === 1 ? uchar : int);
  return {
    get: ({ hints }, value) => store(typeFor(value), value, hints.get(name) ?? initial),
    set: ({ hints }, value) => void hints.set(name, load(typeFor(value), value)),
  };
}

const membership = (groupLength: number, member: boolean): Option => ({
  set(socket, { memory, address, length }) {
    if (!(socket instanceof DatagramSocket) || length < groupLength) throw new ErrnoError("EINVAL");
    return socket.setMembership(memory.read(address, groupLength), member);
  },
});

const HINT_DEFAULTS: Record<string, number> = {
  SO_SNDBUF: SOCKET_BUFFER_SIZE,
  SO_RCVBUF: SOCKET_BUFFER_SIZE,
  SO_SNDLOWAT: 1,
  SO_RCVLOWAT: 1,
  TCP_MAXSEG: 1460,
  IP_TTL: 64,
  IP_MULTICAST_TTL: 1,
  IP_MULTICAST_LOOP: 1,
  IPV6_UNICAST_HOPS: 64,
  IPV6_MULTICAST_HOPS: 1,
  IPV6_MULTICAST_LOOP: 1,
};

/** The options that do something. Each of the others that has a constant is a hint. */
const EFFECTIVE: Record<string, () => Option> = {
  SO_REUSEADDR: () => flag("reuseAddress"),
  SO_REUSEPORT: () => flag("reusePort"),
  SO_KEEPALIVE: () => flag("keepAlive"),
  SO_BROADCAST: () => flag("broadcast"),
  IPV6_V6ONLY: () => flag("ipv6Only"),
  SO_RCVTIMEO: () => timeout("receiveTimeout"),
  SO_SNDTIMEO: () => timeout("sendTimeout"),
  SO_ERROR: () => typed(int, (socket) => socket.takeError()?.errno ?? 0),
  SO_TYPE: () =>
    typed(
      int,
      (socket) =>
        socketTypes.values[
          socket.type === "stream" ? "SOCK_STREAM" : socket instanceof RawSocket ? "SOCK_RAW" : "SOCK_DGRAM"
        ],
    ),
  SO_ACCEPTCONN: () => typed(int, (socket) => Number(socket instanceof StreamSocket && socket.listening)),
  SO_LINGER: () =>
    typed(
      linger,
      ({ options }) => ({ l_onoff: Number(options.linger !== undefined), l_linger: options.linger ?? 0 }),
      ({ options }, { l_onoff, l_linger }) => {
        options.linger = l_onoff ? l_linger : undefined;
      },
    ),
  IP_ADD_MEMBERSHIP: () => membership(IPV4_LENGTH, true),
  IP_DROP_MEMBERSHIP: () => membership(IPV4_LENGTH, false),
  IPV6_JOIN_GROUP: () => membership(IPV6_LENGTH, true),
  IPV6_LEAVE_GROUP: () => membership(IPV6_LENGTH, false),
};

function optionsAt(level: number, { family, type }: Socket): Readonly<Record<string, number>> {
  const { IPPROTO_IP, IPPROTO_IPV6, IPPROTO_TCP } = protocols.values;
  if (level === levels.values.SOL_SOCKET) return socketOptions.values;
  if (level === IPPROTO_IP && family !== "unix") return ipOptions.values;
  if (level === IPPROTO_IPV6 && family === "inet6") return ipv6Options.values;
  return level === IPPROTO_TCP && family !== "unix" && type === "stream" ? tcpOptions.values : {};
}

function optionOf(socket: Socket, level: number, number: number): Option {
  const name = Object.entries(optionsAt(level, socket)).find(([, value]) => value === number)?.[0];
  return name === undefined ? {} : (EFFECTIVE[name]?.() ?? hint(name, HINT_DEFAULTS[name]));
}

const named = { fd: int, level: oneOf(int, levels), name: int };
const HINTS = {
  partial:
    "Tunings (buffer sizes, TTL, TOS, TCP timers, multicast interface) are only remembered. TCP_NODELAY is always in effect.",
};

export const getsockopt = fileAction(
  { ...named, address: voidPointer, length: pointerTo(socklen_t) },
  (_files, { fd, level, name, address, length }, thread) => {
    const { memory } = thread;
    const socket = socketOf(thread, fd);
    const { get } = optionOf(socket, level, name);
    if (!get) throw new ErrnoError("ENOPROTOOPT");
    socklen_t.store(memory, length, get(socket, { memory, address, length: socklen_t.load(memory, length) }));
  },
  HINTS,
);

export const setsockopt = cFunction(
  { ...named, address: constVoidPointer, length: socklen_t },
  orErrno(int),
  function* (thread, { fd, level, name, address, length }): Task<number> {
    const socket = socketOf(thread, fd);
    const { set } = optionOf(socket, level, name);
    if (!set) throw new ErrnoError("ENOPROTOOPT");
    yield* set(socket, { memory: thread.memory, address, length }) ?? [];
    return 0;
  },
  HINTS,
);
