// The `sockaddr` family of structs, and how they cross to the kernel.
import type { Address, Memory } from "@pase/emulator";
import { bytesOf, ErrnoError, IPV4_LENGTH, IPV6_LENGTH, isEndpoint, isIpv4, type SocketAddress } from "@pase/kernel";
import {
  aligned,
  arrayOf,
  byteArray,
  cConstants,
  char,
  charArray,
  cStruct,
  cTypedef,
  longLong,
  oneOf,
  readString,
  uchar,
  uint,
  ushort,
} from "../declare/index.ts";

export const families = cConstants({ AF_UNSPEC: 0, AF_UNIX: 1, AF_INET: 2, AF_ROUTE: 17, AF_LINK: 18, AF_INET6: 24 });
const { AF_UNIX, AF_INET, AF_INET6 } = families.values;
export const familyAliases = cConstants({
  AF_LOCAL: AF_UNIX,
  PF_UNSPEC: 0,
  PF_UNIX: AF_UNIX,
  PF_LOCAL: AF_UNIX,
  PF_INET: AF_INET,
  PF_INET6: AF_INET6,
});

export const socklen_t = cTypedef("socklen_t", uint);
export const sa_family_t = oneOf(cTypedef("sa_family_t", uchar), families);
export const in_port_t = cTypedef("in_port_t", ushort);
export const in_addr_t = cTypedef("in_addr_t", uint);

export const sockaddr = cStruct("struct sockaddr", {
  sa_len: uchar,
  sa_family: sa_family_t,
  sa_data: arrayOf(char, 14),
});
export const sockaddr_storage = cStruct("struct sockaddr_storage", {
  __ss_len: uchar,
  ss_family: sa_family_t,
  __ss_align: longLong,
  __ss_pad: byteArray(1265),
});
export const in_addr = cStruct("struct in_addr", { s_addr: in_addr_t });
export const in6_addr = cStruct("struct in6_addr", { s6_addr: aligned(byteArray(IPV6_LENGTH), 4) });
export const sockaddr_in = cStruct("struct sockaddr_in", {
  sin_len: uchar,
  sin_family: sa_family_t,
  sin_port: in_port_t,
  sin_addr: in_addr,
  sin_zero: byteArray(8),
});
export const sockaddr_in6 = cStruct("struct sockaddr_in6", {
  sin6_len: uchar,
  sin6_family: sa_family_t,
  sin6_port: in_port_t,
  sin6_flowinfo: uint,
  sin6_addr: in6_addr,
  sin6_scope_id: uint,
});
export const sockaddr_un = cStruct("struct sockaddr_un", {
  sun_len: uchar,
  sun_family: sa_family_t,
  sun_path: charArray(1023),
});

/** These layouts are the same in both widths. */
const ANY_WIDTH = 32;
const PATH_OFFSET = 2;
const familyField = sockaddr.field("sa_family");

export const familyAt = (memory: Memory, address: Address): number => familyField.get(memory, address);
export const familyOf = (address: Uint8Array): number => (isIpv4(address) ? AF_INET : AF_INET6);

export function addressLength(family: number): number {
  if (family !== AF_INET && family !== AF_INET6) throw new ErrnoError("EAFNOSUPPORT");
  return family === AF_INET ? IPV4_LENGTH : IPV6_LENGTH;
}

export const ipv4Number = (address: Uint8Array): number => address.reduce((number, byte) => number * 256 + byte, 0);
export const ipv4Bytes = (number: number): Uint8Array =>
  Uint8Array.of(number >>> 24, number >>> 16, number >>> 8, number);

export function loadAddress(memory: Memory, address: Address, length: number): SocketAddress {
  if (length < PATH_OFFSET) throw new ErrnoError("EINVAL");
  const family = familyAt(memory, address);
  if (family === AF_UNIX) {
    return {
      path: readString(memory, address + PATH_OFFSET, Math.min(length, sockaddr_un.size(ANY_WIDTH)) - PATH_OFFSET),
    };
  }
  if (family !== AF_INET && family !== AF_INET6) throw new ErrnoError("EAFNOSUPPORT");
  if (length < (family === AF_INET ? sockaddr_in : sockaddr_in6).size(ANY_WIDTH)) throw new ErrnoError("EINVAL");
  if (family === AF_INET) {
    const { sin_port, sin_addr } = sockaddr_in.load(memory, address);
    return { address: ipv4Bytes(sin_addr.s_addr), port: sin_port };
  }
  const { sin6_port, sin6_addr } = sockaddr_in6.load(memory, address);
  return { address: sin6_addr.s6_addr, port: sin6_port };
}

/** The bytes of the `sockaddr` for an address. A caller's buffer may be too short for all of them. */
export function encodeAddress(address: SocketAddress): Uint8Array {
  if (!isEndpoint(address)) {
    const { path } = address;
    return Uint8Array.of(Math.min(path.length + PATH_OFFSET, 255), AF_UNIX, ...bytesOf(path && `${path}\0`));
  }
  const ipv4 = isIpv4(address.address);
  const bytes = new Uint8Array((ipv4 ? sockaddr_in : sockaddr_in6).size(ANY_WIDTH));
  bytes.set([bytes.length, familyOf(address.address), address.port >> 8, address.port]);
  bytes.set(
    address.address,
    ipv4 ? sockaddr_in.offsetOf("sin_addr", ANY_WIDTH) : sockaddr_in6.offsetOf("sin6_addr", ANY_WIDTH),
  );
  return bytes;
}

/**
 * AIX has two of each call that gives an address. Those that begin with "n" fill in the length byte. The others serve
 * programs whose `sockaddr` begins with a 16-bit family, so they leave it 0.
 */
export type AddressStyle = "withLength" | "withoutLength";

/** Stores as much as fits in `room` bytes, and returns the whole length. */
export function storeAddress(
  memory: Memory,
  target: Address,
  room: number,
  address: SocketAddress | undefined,
  style: AddressStyle,
): number {
  if (!address || target === 0) return 0;
  const bytes = encodeAddress(address);
  if (style === "withoutLength") bytes[0] = 0;
  memory.write(target, bytes.subarray(0, room));
  return bytes.length;
}

/** As `storeAddress`, where `length` points to the room, and is given the whole length. */
export function returnAddress(
  memory: Memory,
  target: Address,
  length: Address,
  address: SocketAddress | undefined,
  style: AddressStyle,
): void {
  if (target !== 0 && length !== 0)
    socklen_t.store(memory, length, storeAddress(memory, target, socklen_t.load(memory, length), address, style));
}
