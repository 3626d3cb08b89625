import { ErrnoError, formatAddress, parseIpv4, parseIpv6, parseLooseIpv4 } from "@pase/kernel";
import {
  cFunction,
  charArray,
  charPointer,
  constCharPointer,
  constVoidPointer,
  cStatic,
  cString,
  int,
  oneOf,
  pointerTo,
  setsErrno,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { addressLength, families, in_addr, in_addr_t, ipv4Bytes, ipv4Number, socklen_t } from "./addresses.ts";

const INADDR_NONE = 0xffff_ffff;
const dottedText = cStatic(charArray(16));
const family = oneOf(int, families);

/** Anything may follow the address, after white space. */
const parseLeading = (text: string): Uint8Array | undefined => parseLooseIpv4(text.split(/\s/)[0]);

export const inet_addr = cFunction({ text: cString }, in_addr_t, (_thread, { text }) => {
  const address = parseLeading(text);
  return address ? ipv4Number(address) : INADDR_NONE;
});

export const inet_aton = cFunction(
  { text: cString, result: pointerTo(in_addr) },
  int,
  ({ memory }, { text, result }) => {
    const address = parseLeading(text);
    if (address && result !== 0) memory.write(result, address);
    return Number(address !== undefined);
  },
);

export const inet_ntoa = cFunction({ address: in_addr }, charPointer, ({ image }, { address }) => {
  dottedText.set(image, formatAddress(ipv4Bytes(address.s_addr)));
  return dottedText.address(image);
});

export const inet_pton = cFunction(
  { family, text: cString, result: voidPointer },
  setsErrno(int),
  ({ memory }, { family, text, result }) => {
    const address = addressLength(family) === in_addr.size(memory.bits) ? parseIpv4(text) : parseIpv6(text);
    if (address) memory.write(result, address);
    return Number(address !== undefined);
  },
);

export const inet_ntop = cFunction(
  { family, address: constVoidPointer, buffer: charPointer, size: socklen_t },
  setsErrno(constCharPointer),
  ({ memory }, { family, address, buffer, size }) => {
    const text = formatAddress(memory.read(address, addressLength(family)));
    if (text.length >= size) throw new ErrnoError("ENOSPC");
    writeString(memory, buffer, text);
    return buffer;
  },
);

/** How many bits name the host, in the class A, B or C network of an address. */
const hostBits = (address: number): number => (address < 0x8000_0000 ? 24 : address < 0xc000_0000 ? 16 : 8);

export const inet_netof = cFunction(
  { address: in_addr },
  in_addr_t,
  (_thread, { address: { s_addr } }) => s_addr >>> hostBits(s_addr),
);

export const inet_lnaof = cFunction(
  { address: in_addr },
  in_addr_t,
  (_thread, { address: { s_addr } }) => s_addr % 2 ** hostBits(s_addr),
);

export const inet_makeaddr = cFunction(
  { network: in_addr_t, host: in_addr_t },
  in_addr,
  (_thread, { network, host }) => {
    const bits = network < 2 ** 7 ? 24 : network < 2 ** 16 ? 16 : network < 2 ** 24 ? 8 : 0;
    return { s_addr: ((network << bits) | (bits === 0 ? host : host % 2 ** bits)) >>> 0 };
  },
);

export const inet_network = cFunction({ text: cString }, in_addr_t, (_thread, { text }) => {
  const parts = text.split(".").map((part) => ipv4Number(parseLooseIpv4(part) ?? ipv4Bytes(INADDR_NONE)));
  return parts.length > 4 || parts.some((part) => part > 255) ? INADDR_NONE : ipv4Number(Uint8Array.from(parts));
});
