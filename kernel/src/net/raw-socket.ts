// Raw IP sockets. Node has none, so they reach the machine's own loopback only, where ICMP echo requests are answered.
import { ErrnoError } from "../errno.ts";
import { concatenate } from "../files/byte-queue.ts";
import type { FileStatus } from "../files/volume.ts";
import type { Endpoint } from "../host.ts";
import type { Task } from "../scheduler/task.ts";
import { isEndpoint, isIpv4, isLoopback, isWildcard, type SocketAddress, sameAddress } from "./address.ts";
import { DatagramSocket } from "./datagram-socket.ts";
import type { Network } from "./network.ts";
import type { Message, SocketFamily } from "./socket.ts";

const ICMP = { protocol: 1, echoRequest: 8, echoReply: 0 };
const ICMPV6 = { protocol: 58, echoRequest: 128, echoReply: 129 };
const ICMP_HEADER_LENGTH = 8;
const ICMP_CHECKSUM_OFFSET = 2;
/** TCP, UDP, and IPPROTO_RAW, with which the sender writes the IP header. The machine's own stack reads no packets. */
const UNSENDABLE_PROTOCOLS = [6, 17, 255];

const IPV4_HEADER_LENGTH = 20;
const IPV4_CHECKSUM_OFFSET = 10;
const VERSION_AND_HEADER_WORDS = 0x45;
const TIME_TO_LIVE = 64;
const LONGEST_PACKET = 65535;

/** RFC 1071. It is 0 for bytes that hold their own checksum. */
function checksum(bytes: Uint8Array): number {
  let sum = bytes.reduce((total, byte, index) => total + (index % 2 === 0 ? byte << 8 : byte), 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

const halfword = (value: number): number[] => [value >> 8, value & 0xff];

function withChecksum(bytes: Uint8Array, offset: number, pseudoHeader: readonly number[] = []): Uint8Array {
  const copy = new Uint8Array(bytes).fill(0, offset, offset + 2);
  copy.set(halfword(checksum(concatenate([Uint8Array.from(pseudoHeader), copy]))), offset);
  return copy;
}

export class RawSocket extends DatagramSocket {
  readonly #protocol: number;

  constructor(network: Network, family: SocketFamily, flags: number, status: FileStatus, protocol: number) {
    super(network, family, flags, status);
    this.#protocol = protocol;
    network.rawSockets.add(this);
  }

  protected override close(): void {
    super.close();
    this.network.rawSockets.delete(this);
  }

  // biome-ignore lint/correctness/useYield: other sockets have to wait for the host
  protected override *bindPort({ address }: Endpoint): Task<void> {
    if (!isLoopback(address) && !isWildcard(address)) throw new ErrnoError("EADDRNOTAVAIL");
    this.local = { address, port: 0 };
  }

  protected override destination(address: SocketAddress): SocketAddress {
    const to = super.destination(address);
    if (!isEndpoint(to) || !isLoopback(to.address)) throw new ErrnoError("ENETUNREACH");
    if (isIpv4(to.address) !== (this.family === "inet")) throw new ErrnoError("EAFNOSUPPORT");
    return { address: to.address, port: 0 };
  }

  // biome-ignore lint/correctness/useYield: other sockets have to wait for the host
  protected override *sendToEndpoint({ bytes }: Message, to: Endpoint): Task<void> {
    if (UNSENDABLE_PROTOCOLS.includes(this.#protocol)) throw new ErrnoError("EOPNOTSUPP");
    if (bytes.length > LONGEST_PACKET - IPV4_HEADER_LENGTH) throw new ErrnoError("EMSGSIZE");
    const from = this.sourceFor(to) as Endpoint;
    this.#transmit(bytes, from, to);
    const ipv4 = this.family === "inet";
    const { protocol, echoRequest, echoReply } = ipv4 ? ICMP : ICMPV6;
    const isEcho = this.#protocol === protocol && bytes.length >= ICMP_HEADER_LENGTH && bytes[0] === echoRequest;
    if (!isEcho || (ipv4 && checksum(bytes) !== 0)) return;
    this.#transmit(withChecksum(new Uint8Array(bytes).fill(echoReply, 0, 1), ICMP_CHECKSUM_OFFSET), to, from);
  }

  /** Every raw socket of the protocol gets a copy, the sender too. */
  #transmit(payload: Uint8Array, from: Endpoint, to: Endpoint): void {
    const packet = this.#packet(payload, [...from.address, ...to.address]);
    for (const socket of this.network.rawSockets) {
      const { address } = (socket.local ?? socket.wildcard()) as Endpoint;
      const listens = isWildcard(address) || sameAddress(address, to.address);
      if (listens && socket.family === this.family && socket.#protocol === this.#protocol)
        socket.deliverIfWanted(packet, from);
    }
  }

  /** A reader gets the header of IPv4. It does not get IPv6's, but ICMPv6 has its checksum filled in (RFC 3542). */
  #packet(payload: Uint8Array, addresses: number[]): Uint8Array {
    const protocol = this.#protocol;
    if (this.family === "inet") {
      const length = halfword(IPV4_HEADER_LENGTH + payload.length);
      const header = [VERSION_AND_HEADER_WORDS, 0, ...length, 0, 0, 0, 0, TIME_TO_LIVE, protocol, 0, 0, ...addresses];
      return concatenate([withChecksum(Uint8Array.from(header), IPV4_CHECKSUM_OFFSET), payload]);
    }
    if (protocol !== ICMPV6.protocol) return new Uint8Array(payload);
    if (payload.length < ICMP_CHECKSUM_OFFSET + 2) throw new ErrnoError("EINVAL");
    return withChecksum(payload, ICMP_CHECKSUM_OFFSET, [...addresses, ...halfword(payload.length), 0, protocol]);
  }
}
