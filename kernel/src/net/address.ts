// Internet addresses as bytes and as text.

import type { Path } from "../files/path.ts";
import type { Endpoint } from "../host.ts";

export type SocketAddress = Endpoint | { path: Path };

export const IPV4_LENGTH = 4;
export const IPV6_LENGTH = 16;

const MAPPED_PREFIX = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff];
const LOOPBACK_NETWORK = 127;
const IPV6_GROUPS = 8;

export const isEndpoint = (address: SocketAddress): address is Endpoint => "port" in address;

export const isIpv4 = (address: Uint8Array): boolean => address.length === IPV4_LENGTH;

export const sameAddress = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, index) => byte === b[index]);

export const isWildcard = (address: Uint8Array): boolean => address.every((byte) => byte === 0);

export function loopbackAddress(length: number): Uint8Array {
  if (length === IPV4_LENGTH) return Uint8Array.of(LOOPBACK_NETWORK, 0, 0, 1);
  return new Uint8Array(IPV6_LENGTH).fill(1, IPV6_LENGTH - 1);
}

export const isLoopback = (address: Uint8Array): boolean =>
  isIpv4(address) ? address[0] === LOOPBACK_NETWORK : sameAddress(address, loopbackAddress(IPV6_LENGTH));

/** An IPv4 address as an IPv6 socket shows it: ::ffff:a.b.c.d. */
export const mapped = (address: Uint8Array): Uint8Array =>
  isIpv4(address) ? Uint8Array.of(...MAPPED_PREFIX, ...address) : address;

export const unmapped = (address: Uint8Array): Uint8Array =>
  MAPPED_PREFIX.every((byte, index) => byte === address[index]) ? address.slice(MAPPED_PREFIX.length) : address;

/** Four decimal numbers, with no leading zeros. */
export function parseIpv4(text: string): Uint8Array | undefined {
  const parts = text.split(".");
  const valid =
    parts.length === IPV4_LENGTH && parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256);
  return valid ? Uint8Array.from(parts, Number) : undefined;
}

/** What `inet_aton` takes: one to four C numbers, of which the last fills the bytes that are left. */
export function parseLooseIpv4(text: string): Uint8Array | undefined {
  const parts = text.split(".");
  if (parts.length > IPV4_LENGTH || !parts.every((part) => /^(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.test(part)))
    return undefined;
  const numbers = parts.map((part) => (/^0\d/.test(part) ? Number.parseInt(part, 8) : Number(part)));
  const last = numbers.pop() ?? 0;
  if (numbers.some((number) => number > 255) || last >= 256 ** (IPV4_LENGTH - numbers.length)) return undefined;
  return Uint8Array.from(
    { length: IPV4_LENGTH },
    (_, index) => numbers[index] ?? last >>> (8 * (IPV4_LENGTH - 1 - index)),
  );
}

export function parseIpv6(text: string): Uint8Array | undefined {
  const halves = text.split("::");
  if (halves.length > 2) return undefined;
  const [head, tail] = halves.map((half, index) => parseGroups(half, index === halves.length - 1));
  if (!head) return undefined;
  if (halves.length === 1) return head.length === IPV6_LENGTH ? Uint8Array.from(head) : undefined;
  if (!tail || head.length + tail.length >= IPV6_LENGTH) return undefined;
  return Uint8Array.of(...head, ...new Uint8Array(IPV6_LENGTH - head.length - tail.length), ...tail);
}

function parseGroups(text: string, endsAddress: boolean): number[] | undefined {
  const bytes: number[] = [];
  const groups = text === "" ? [] : text.split(":");
  for (const [index, group] of groups.entries()) {
    const dotted = endsAddress && index === groups.length - 1 && parseIpv4(group);
    if (dotted) bytes.push(...dotted);
    else if (!/^[\da-f]{1,4}$/i.test(group)) return undefined;
    else bytes.push(Number.parseInt(group, 16) >> 8, Number.parseInt(group, 16) & 0xff);
  }
  return bytes;
}

export const parseAddress = (text: string): Uint8Array | undefined => parseIpv4(text) ?? parseIpv6(text);

/** IPv6 addresses take the form of RFC 5952: the first longest run of two or more zero groups becomes "::". */
export function formatAddress(address: Uint8Array): string {
  if (isIpv4(address)) return address.join(".");
  if (isIpv4(unmapped(address))) return `::ffff:${unmapped(address).join(".")}`;
  const groups = Array.from({ length: IPV6_GROUPS }, (_, index) => (address[2 * index] << 8) | address[2 * index + 1]);
  const text = groups.map((group) => group.toString(16)).join(":");
  const runs = [...text.matchAll(/\b0(:0)+\b/g)];
  if (runs.length === 0) return text;
  const longest = runs.reduce((best, run) => (run[0].length > best[0].length ? run : best));
  return `${text.slice(0, longest.index).replace(/:$/, "")}::${text.slice(longest.index + longest[0].length + 1)}`;
}
