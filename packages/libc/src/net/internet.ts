// The constants and structs of the Internet protocols.
import { IPV6_LENGTH, loopbackAddress } from "@pase/kernel";
import { cConstants, cFunction, cSource, cStruct, cVariable, uint, ushort } from "../declare/index.ts";
import { in_addr, in6_addr } from "./addresses.ts";

export { in_addr, in_addr_t, in_port_t, in6_addr, sockaddr_in, sockaddr_in6 } from "./addresses.ts";

export const protocols = cConstants({
  IPPROTO_IP: 0,
  IPPROTO_ICMP: 1,
  IPPROTO_TCP: 6,
  IPPROTO_UDP: 17,
  IPPROTO_IPV6: 41,
  IPPROTO_ICMPV6: 58,
  IPPROTO_RAW: 255,
});
export const specialAddresses = cConstants({
  INADDR_ANY: "0x00000000U",
  INADDR_LOOPBACK: "0x7f000001U",
  INADDR_BROADCAST: "0xffffffffU",
  INADDR_NONE: "0xffffffffU",
  INET_ADDRSTRLEN: 16,
  INET6_ADDRSTRLEN: 46,
});
export const ipOptions = cConstants({
  IP_TOS: 3,
  IP_TTL: 4,
  IP_MULTICAST_IF: 9,
  IP_MULTICAST_TTL: 10,
  IP_MULTICAST_LOOP: 11,
  IP_ADD_MEMBERSHIP: 12,
  IP_DROP_MEMBERSHIP: 13,
});
export const ipv6Options = cConstants({
  IPV6_UNICAST_HOPS: 4,
  IPV6_MULTICAST_IF: 9,
  IPV6_MULTICAST_HOPS: 10,
  IPV6_MULTICAST_LOOP: 11,
  IPV6_JOIN_GROUP: 12,
  IPV6_LEAVE_GROUP: 13,
  IPV6_V6ONLY: 37,
  IPV6_TCLASS: 43,
});
export const tcpOptions = cConstants({
  TCP_NODELAY: 1,
  TCP_MAXSEG: 2,
  TCP_RFC1323: 4,
  TCP_KEEPIDLE: 17,
  TCP_KEEPINTVL: 18,
  TCP_KEEPCNT: 19,
  TCP_NODELAYACK: 20,
});

export const ip_mreq = cStruct("struct ip_mreq", { imr_multiaddr: in_addr, imr_interface: in_addr });
export const ipv6_mreq = cStruct("struct ipv6_mreq", { ipv6mr_multiaddr: in6_addr, ipv6mr_interface: uint });

export const in6addr_any = cVariable("in6addr_any", in6_addr);
export const in6addr_loopback = cVariable("in6addr_loopback", in6_addr, {
  initialize: ({ memory }, address) => memory.write(address, loopbackAddress(IPV6_LENGTH)),
});

export const addressMacros = cSource(String.raw`#define IN6ADDR_ANY_INIT {{0}}
#define IN6ADDR_LOOPBACK_INIT {{[15] = 1}}
#define IN6_ARE_ADDR_EQUAL(a, b) (__builtin_memcmp((a), (b), 16) == 0)
#define IN6_IS_ADDR_UNSPECIFIED(a) IN6_ARE_ADDR_EQUAL(a, &in6addr_any)
#define IN6_IS_ADDR_LOOPBACK(a) IN6_ARE_ADDR_EQUAL(a, &in6addr_loopback)
#define IN6_IS_ADDR_V4MAPPED(a) (__builtin_memcmp((a), "\0\0\0\0\0\0\0\0\0\0\xff\xff", 12) == 0)
#define IN6_IS_ADDR_MULTICAST(a) ((a)->s6_addr[0] == 0xff)
#define IN6_IS_ADDR_LINKLOCAL(a) ((a)->s6_addr[0] == 0xfe && ((a)->s6_addr[1] & 0xc0) == 0x80)
#define IN6_IS_ADDR_SITELOCAL(a) ((a)->s6_addr[0] == 0xfe && ((a)->s6_addr[1] & 0xc0) == 0xc0)
#define IN6_IS_ADDR_V4COMPAT(a) \
  (__builtin_memcmp((a), &in6addr_any, 12) == 0 && !IN6_IS_ADDR_UNSPECIFIED(a) && !IN6_IS_ADDR_LOOPBACK(a))
#define __IN6_HAS_SCOPE(a, scope) (IN6_IS_ADDR_MULTICAST(a) && ((a)->s6_addr[1] & 0xf) == (scope))
#define IN6_IS_ADDR_MC_NODELOCAL(a) __IN6_HAS_SCOPE(a, 1)
#define IN6_IS_ADDR_MC_LINKLOCAL(a) __IN6_HAS_SCOPE(a, 2)
#define IN6_IS_ADDR_MC_SITELOCAL(a) __IN6_HAS_SCOPE(a, 5)
#define IN6_IS_ADDR_MC_ORGLOCAL(a) __IN6_HAS_SCOPE(a, 8)
#define IN6_IS_ADDR_MC_GLOBAL(a) __IN6_HAS_SCOPE(a, 14)
#define IN_LOOPBACKNET 127
#define IN_CLASSA_NET 0xff000000U
#define IN_CLASSB_NET 0xffff0000U
#define IN_CLASSC_NET 0xffffff00U
#define IN_CLASSA(a) (((a) & 0x80000000U) == 0)
#define IN_CLASSB(a) (((a) & 0xc0000000U) == 0x80000000U)
#define IN_CLASSC(a) (((a) & 0xe0000000U) == 0xc0000000U)
#define IN_CLASSD(a) (((a) & 0xf0000000U) == 0xe0000000U)
#define IN_MULTICAST(a) IN_CLASSD(a)`);

// PowerPC's byte order is the network's.
export const htonl = cFunction({ value: uint }, uint, (_thread, { value }) => value);
export const htons = cFunction({ value: ushort }, ushort, (_thread, { value }) => value);
export const ntohl = htonl;
export const ntohs = htons;
