// getaddrinfo and getnameinfo.
import type { Address } from "@pase/emulator";
import {
  formatAddress,
  type GuestThread,
  type Image,
  IPV4_LENGTH,
  IPV6_LENGTH,
  isEndpoint,
  isErrno,
  isIpv4,
  type Local,
  loopbackAddress,
  mapped,
  parseIpv6,
  parseLooseIpv4,
  type Task,
  unmapped,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charPointer,
  constCharPointer,
  constPointerTo,
  cStruct,
  cVoid,
  flagsOf,
  int,
  oneOf,
  optionalString,
  pointerSpelled,
  pointerTo,
  setsErrno,
  size_t,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { encodeAddress, families, familyOf, loadAddress, sockaddr, socklen_t } from "./addresses.ts";
import { protocols } from "./internet.ts";
import { addressesOf, entryIn, nameOf } from "./resolver.ts";
import { socketTypes } from "./sockets.ts";

const FAILURES = {
  EAI_AGAIN: [2, "The name could not be looked up just now"],
  EAI_BADFLAGS: [3, "Invalid flags"],
  EAI_FAIL: [4, "The name could not be looked up"],
  EAI_FAMILY: [5, "Address family not supported"],
  EAI_MEMORY: [6, "Out of memory"],
  EAI_NODATA: [7, "The name has no address"],
  EAI_NONAME: [8, "Name or service not known"],
  EAI_SERVICE: [9, "Service not supported for the socket type"],
  EAI_SOCKTYPE: [10, "Socket type not supported"],
  EAI_SYSTEM: [11, "System error"],
  EAI_OVERFLOW: [13, "The buffer is too small"],
} as const;

const failure = (name: keyof typeof FAILURES): number => FAILURES[name][0];

export const lookUpFailures = cConstants(
  Object.fromEntries(Object.entries(FAILURES).map(([name, [number]]) => [name, number])),
);
export const addressFlags = cConstants({
  AI_CANONNAME: 0x1,
  AI_PASSIVE: 0x2,
  AI_NUMERICHOST: 0x4,
  AI_ADDRCONFIG: 0x8,
  AI_V4MAPPED: 0x10,
  AI_ALL: 0x20,
  AI_NUMERICSERV: 0x40,
});
export const nameFlags = cConstants({
  NI_NOFQDN: 0x1,
  NI_NUMERICHOST: 0x2,
  NI_NAMEREQD: 0x4,
  NI_NUMERICSERV: 0x8,
  NI_DGRAM: 0x10,
});
export const nameLengths = cConstants({ NI_MAXHOST: 1025, NI_MAXSERV: 32, MAXHOSTNAMELEN: 256 });

export const addrinfo = cStruct("struct addrinfo", {
  ai_flags: flagsOf(int, addressFlags),
  ai_family: oneOf(int, families),
  ai_socktype: oneOf(int, socketTypes),
  ai_protocol: int,
  ai_addrlen: size_t,
  ai_canonname: charPointer,
  ai_addr: pointerTo(sockaddr),
  ai_next: pointerSpelled("struct addrinfo *"),
  ai_eflags: int,
});

const { AF_UNSPEC, AF_INET, AF_INET6 } = families.values;
const { AI_CANONNAME, AI_PASSIVE, AI_NUMERICHOST, AI_V4MAPPED, AI_ALL, AI_NUMERICSERV } = addressFlags.values;
const KNOWN_FLAGS = 0xff;
const LAST_PORT = 65535;
const TRANSPORTS = [
  { name: "tcp", ai_socktype: socketTypes.values.SOCK_STREAM, ai_protocol: protocols.values.IPPROTO_TCP },
  { name: "udp", ai_socktype: socketTypes.values.SOCK_DGRAM, ai_protocol: protocols.values.IPPROTO_UDP },
];

function portOf(thread: GuestThread, service: string | undefined, transport: string): number | undefined {
  if (service === undefined || /^\d*$/.test(service))
    return Number(service ?? 0) <= LAST_PORT ? Number(service ?? 0) : undefined;
  return entryIn(thread, "/etc/services", service, transport)?.number;
}

function* candidates(thread: GuestThread, host: string | undefined, flags: number): Task<Uint8Array[]> {
  if (host === undefined)
    return [IPV4_LENGTH, IPV6_LENGTH].map((length) =>
      flags & AI_PASSIVE ? new Uint8Array(length) : loopbackAddress(length),
    );
  const literal = parseLooseIpv4(host) ?? parseIpv6(host);
  return literal ? [literal] : flags & AI_NUMERICHOST ? [] : yield* addressesOf(thread, host);
}

function inFamily(addresses: Uint8Array[], family: number, flags: number): Uint8Array[] {
  const own = addresses.filter((address) => family === AF_UNSPEC || familyOf(address) === family);
  const withMapped = family === AF_INET6 && flags & AI_V4MAPPED && (own.length === 0 || flags & AI_ALL);
  return withMapped ? [...own, ...addresses.filter(isIpv4).map(mapped)] : own;
}

const result = oneOf(int, lookUpFailures);

export const getaddrinfo = cFunction(
  {
    host: optionalString,
    service: optionalString,
    hints: constPointerTo(addrinfo),
    list: pointerTo(pointerTo(addrinfo)),
  },
  setsErrno(result, failure("EAI_SYSTEM")),
  function* (thread, { host, service, hints, list }): Task<number> {
    const { memory, image } = thread;
    const {
      ai_flags = 0,
      ai_family = AF_UNSPEC,
      ai_socktype = 0,
      ai_protocol = 0,
    } = hints === 0 ? {} : addrinfo.load(memory, hints);
    if (host === undefined && service === undefined) return failure("EAI_NONAME");
    if (ai_flags & ~KNOWN_FLAGS) return failure("EAI_BADFLAGS");
    if (ai_family !== AF_UNSPEC && ai_family !== AF_INET && ai_family !== AF_INET6) return failure("EAI_FAMILY");
    if (ai_flags & AI_NUMERICSERV && !/^\d*$/.test(service ?? "")) return failure("EAI_NONAME");
    const transports = TRANSPORTS.filter(
      (each) => [0, each.ai_socktype].includes(ai_socktype) && [0, each.ai_protocol].includes(ai_protocol),
    );
    if (transports.length === 0) return failure("EAI_SOCKTYPE");
    const served = transports.flatMap(({ name, ...kind }) => {
      const port = portOf(thread, service, name);
      return port === undefined ? [] : [{ kind, port }];
    });
    if (served.length === 0) return failure("EAI_SERVICE");
    let addresses: Uint8Array[];
    try {
      addresses = inFamily(yield* candidates(thread, host, ai_flags), ai_family, ai_flags);
    } catch (error) {
      if (isErrno(error, "EAGAIN")) return failure("EAI_AGAIN");
      throw error;
    }
    if (addresses.length === 0) return failure("EAI_NONAME");
    const heap = heapOf(image);
    const answers = addresses.flatMap((address) =>
      served.map(({ kind, port }) => ({ kind, endpoint: { address, port } })),
    );
    const first = answers.reduceRight((ai_next: Address, { kind, endpoint }, index) => {
      const bytes = encodeAddress(endpoint);
      const node = heap.allocate(addrinfo.size(memory.bits) + bytes.length);
      const ai_addr = node + addrinfo.size(memory.bits);
      const ai_canonname = index === 0 && ai_flags & AI_CANONNAME && host !== undefined ? heap.allocateString(host) : 0;
      memory.write(ai_addr, bytes);
      addrinfo.store(memory, node, {
        ...kind,
        ai_flags,
        ai_family: familyOf(endpoint.address),
        ai_addr,
        ai_addrlen: bytes.length,
        ai_canonname,
        ai_next,
      });
      return node;
    }, 0);
    memory.setPointer(list, first);
    return 0;
  },
  { note: "The canonical name is the name that was asked for." },
);

export const freeaddrinfo = cFunction({ list: pointerTo(addrinfo) }, cVoid, ({ memory, image }, { list }) => {
  for (let node = list; node !== 0; ) {
    const { ai_canonname, ai_next } = addrinfo.load(memory, node);
    if (ai_canonname !== 0) heapOf(image).free(ai_canonname);
    heapOf(image).free(node);
    node = ai_next;
  }
});

const lastingStrings: Local<Image, Map<string, Address>> = {
  create: () => new Map(),
  fork: (strings) => new Map(strings),
};

/** One of a few fixed texts, at an address that stays good. */
export function lastingString(image: Image, text: string): Address {
  const strings = image.local(lastingStrings);
  const address = strings.get(text) ?? image.allocate(text.length + 1);
  writeString(image.memory, address, text);
  strings.set(text, address);
  return address;
}

export const gai_strerror = cFunction({ code: result }, constCharPointer, ({ image }, { code }) =>
  lastingString(image, Object.values(FAILURES).find(([number]) => number === code)?.[1] ?? "Unknown look-up error"),
);

export const getnameinfo = cFunction(
  {
    address: constPointerTo(sockaddr),
    length: socklen_t,
    host: charPointer,
    hostSize: socklen_t,
    service: charPointer,
    serviceSize: socklen_t,
    flags: flagsOf(int, nameFlags),
  },
  setsErrno(result, failure("EAI_FAMILY")),
  function* (thread, { address, length, host, hostSize, service, serviceSize, flags }): Task<number> {
    const { NI_NOFQDN, NI_NUMERICHOST, NI_NAMEREQD, NI_NUMERICSERV, NI_DGRAM } = nameFlags.values;
    const { memory } = thread;
    const endpoint = loadAddress(memory, address, length);
    if (!isEndpoint(endpoint)) return failure("EAI_FAMILY");
    if (host !== 0 && hostSize > 0) {
      const name = flags & NI_NUMERICHOST ? undefined : yield* nameOf(thread, unmapped(endpoint.address));
      if (name === undefined && flags & NI_NAMEREQD) return failure("EAI_NONAME");
      const text = (flags & NI_NOFQDN ? name?.split(".")[0] : name) ?? formatAddress(endpoint.address);
      if (text.length >= hostSize) return failure("EAI_OVERFLOW");
      writeString(memory, host, text);
    }
    if (service !== 0 && serviceSize > 0) {
      const transport = flags & NI_DGRAM ? "udp" : "tcp";
      const entry = flags & NI_NUMERICSERV ? undefined : entryIn(thread, "/etc/services", endpoint.port, transport);
      const text = entry?.names[0] ?? String(endpoint.port);
      if (text.length >= serviceSize) return failure("EAI_OVERFLOW");
      writeString(memory, service, text);
    }
    return 0;
  },
);
