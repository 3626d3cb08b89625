// Network interfaces.
import type { Address } from "@pase/emulator";
import {
  bytesOf,
  ErrnoError,
  type GuestThread,
  IPV4_LENGTH,
  IPV6_LENGTH,
  isIpv4,
  loopbackAddress,
  type NetworkInterface,
} from "@pase/kernel";
import {
  byteArray,
  cConstants,
  cFunction,
  charArray,
  charPointer,
  cSource,
  cString,
  cStruct,
  cUnion,
  cVoid,
  int,
  longLong,
  orErrno,
  pointerTo,
  setsErrno,
  short,
  uchar,
  uint,
  ushort,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { encodeAddress, families, sockaddr } from "./addresses.ts";
import { networkOf } from "./sockets.ts";

const IFNAMSIZ = 16;

export const interfaceLimits = cConstants({ IFNAMSIZ, IF_NAMESIZE: IFNAMSIZ });
export const interfaceFlags = cConstants({
  IFF_UP: 0x1,
  IFF_BROADCAST: 0x2,
  IFF_LOOPBACK: 0x8,
  IFF_RUNNING: 0x40,
  IFF_MULTICAST: 0x8_0000,
});
export const interfaceRequests = cConstants({
  SIOCGIFFLAGS: 0xc028_6911,
  SIOCGIFADDR: 0xc028_6921,
  SIOCGIFNETMASK: 0xc028_6925,
  SIOCGIFMTU: 0xc028_6956,
});

export const nameIndex = cStruct("struct if_nameindex", { if_index: uint, if_name: charPointer });
const requestValue = cUnion("union __ifr_ifru", {
  ifru_addr: sockaddr,
  ifru_flags: int,
  ifru_mtu: int,
  _room: byteArray(24),
});
export const ifreq = cStruct("struct ifreq", { ifr_name: charArray(IFNAMSIZ), ifr_ifru: requestValue });
export const requestMembers = cSource(`#define ifr_addr ifr_ifru.ifru_addr
#define ifr_flags ifr_ifru.ifru_flags
#define ifr_mtu ifr_ifru.ifru_mtu`);

/** What a machine with no host network has. */
const onlyLoopback = (): NetworkInterface => ({
  name: "lo0",
  loopback: true,
  addresses: [
    { address: loopbackAddress(IPV4_LENGTH), netmask: Uint8Array.of(255, 0, 0, 0) },
    { address: loopbackAddress(IPV6_LENGTH), netmask: new Uint8Array(IPV6_LENGTH).fill(255) },
  ],
});

/** An interface's index is its place here, counted from 1. */
const interfacesOf = (thread: GuestThread): NetworkInterface[] =>
  (networkOf(thread).host?.interfaces() ?? [onlyLoopback()]).map((each) => ({
    ...each,
    name: each.name.slice(0, IFNAMSIZ - 1),
  }));

function flagsFor({ loopback }: NetworkInterface): number {
  const { IFF_UP, IFF_RUNNING, IFF_LOOPBACK, IFF_BROADCAST, IFF_MULTICAST } = interfaceFlags.values;
  return IFF_UP | IFF_RUNNING | (loopback ? IFF_LOOPBACK : IFF_BROADCAST | IFF_MULTICAST);
}

export const if_nametoindex = cFunction(
  { name: cString },
  uint,
  (thread, { name }) => interfacesOf(thread).findIndex((each) => each.name === name) + 1,
);

export const if_indextoname = cFunction(
  { index: uint, buffer: charPointer },
  setsErrno(charPointer),
  (thread, { index, buffer }) => {
    const found = interfacesOf(thread)[index - 1];
    if (!found) throw new ErrnoError("ENXIO");
    writeString(thread.memory, buffer, found.name);
    return buffer;
  },
);

export const if_nameindex = cFunction({}, setsErrno(pointerTo(nameIndex)), (thread) => {
  const interfaces = interfacesOf(thread);
  const size = nameIndex.size(thread.bits);
  const list = heapOf(thread.image).allocateZeroed((interfaces.length + 1) * (size + IFNAMSIZ));
  for (const [index, { name }] of interfaces.entries()) {
    const if_name = list + (interfaces.length + 1) * size + index * IFNAMSIZ;
    writeString(thread.memory, if_name, name);
    nameIndex.store(thread.memory, list + index * size, { if_index: index + 1, if_name });
  }
  return list;
});

export const if_freenameindex = cFunction({ list: pointerTo(nameIndex) }, cVoid, ({ image }, { list }) =>
  heapOf(image).free(list),
);

/** Node does not tell an interface's MTU, so these are the usual ones. */
const USUAL_MTU = { loopback: 16896, other: 1500 };

/** Answers one of `interfaceRequests`. */
export function describeInterface(thread: GuestThread, request: number, record: Address): void {
  const { memory } = thread;
  const { SIOCGIFFLAGS, SIOCGIFADDR, SIOCGIFMTU } = interfaceRequests.values;
  const name = ifreq.field("ifr_name").get(memory, record);
  const found = interfacesOf(thread).find((each) => each.name === name);
  if (!found) throw new ErrnoError("ENXIO");
  const value = record + ifreq.offsetOf("ifr_ifru", memory.bits);
  const ipv4 = found.addresses.find(({ address }) => isIpv4(address));
  if (request === SIOCGIFFLAGS) int.store(memory, value, flagsFor(found));
  else if (request === SIOCGIFMTU) int.store(memory, value, USUAL_MTU[found.loopback ? "loopback" : "other"]);
  else if (!ipv4) throw new ErrnoError("EADDRNOTAVAIL");
  else memory.write(value, encodeAddress({ address: request === SIOCGIFADDR ? ipv4.address : ipv4.netmask, port: 0 }));
}

const KINFO_RT_IFLIST = 0x103;
/** Set by 64-bit callers. */
const KINFO_WIDE = 1 << 30;
const [RTM_VERSION, RTM_NEWADDR, RTM_IFINFO] = [2, 0xc, 0xe];
const [RTA_NETMASK, RTA_IFP, RTA_IFA] = [0x4, 0x10, 0x20];

const if_msghdr = cStruct("struct if_msghdr", {
  ifm_msglen: ushort,
  ifm_version: uchar,
  ifm_type: uchar,
  ifm_addrs: int,
  ifm_flags: int,
  ifm_index: ushort,
  _padding: short,
});
const LINK_ADDRESS_SIZE = 8 + IFNAMSIZ;

/** A routing message for each interface, followed by one for each of its addresses. */
function routingMessages(thread: GuestThread) {
  return interfacesOf(thread).flatMap((each, position) => {
    const common = { ifm_version: RTM_VERSION, ifm_index: position + 1 };
    const link = new Uint8Array(LINK_ADDRESS_SIZE);
    link.set([link.length, families.values.AF_LINK, 0, position + 1, 0, each.name.length, 0, 0, ...bytesOf(each.name)]);
    return [
      { header: { ...common, ifm_type: RTM_IFINFO, ifm_addrs: RTA_IFP, ifm_flags: flagsFor(each) }, body: link },
      ...each.addresses.map(({ address, netmask }) => ({
        header: { ...common, ifm_type: RTM_NEWADDR, ifm_addrs: RTA_NETMASK | RTA_IFA },
        body: Uint8Array.of(...encodeAddress({ address: netmask, port: 0 }), ...encodeAddress({ address, port: 0 })),
      })),
    ];
  });
}

export const getkerninfo = cFunction(
  { operation: int, buffer: voidPointer, size: pointerTo(int), argument: longLong },
  orErrno(int),
  (thread, { operation, buffer, size }) => {
    const { memory } = thread;
    if ((operation & ~KINFO_WIDE) !== KINFO_RT_IFLIST) throw new ErrnoError("EINVAL");
    const room = buffer === 0 || size === 0 ? 0 : int.load(memory, size);
    let needed = 0;
    for (const { header, body } of routingMessages(thread)) {
      const ifm_msglen = if_msghdr.size(memory.bits) + body.length;
      if (needed + ifm_msglen <= room) {
        if_msghdr.store(memory, buffer + needed, { ...header, ifm_msglen });
        memory.write(buffer + needed + if_msghdr.size(memory.bits), body);
        int.store(memory, size, needed + ifm_msglen);
      }
      needed += ifm_msglen;
    }
    return needed;
  },
  { partial: "Only KINFO_RT_IFLIST, the list of network interfaces. Other operations give EINVAL." },
);
