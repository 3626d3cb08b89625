// Names of hosts, services and protocols. The guest's files under /etc come first, as on AIX.
import {
  awaitHost,
  byteString,
  decodeUtf8,
  encodeUtf8,
  type GuestThread,
  IPV4_LENGTH,
  IPV6_LENGTH,
  isErrno,
  isLoopback,
  loopbackAddress,
  type Path,
  parseAddress,
  sameAddress,
  type Task,
} from "@pase/kernel";
import { networkOf } from "./sockets.ts";

const LOCAL_NAME = "localhost";

/** For a tree that has no such file. */
const BUILT_IN: Record<Path, string> = {
  "/etc/protocols": "ip 0 IP\nicmp 1 ICMP\ntcp 6 TCP\nudp 17 UDP\nipv6 41 IPv6\nipv6-icmp 58 IPv6-ICMP",
  "/etc/services": `echo 7/tcp\necho 7/udp\nftp 21/tcp\nssh 22/tcp\ntelnet 23/tcp\nsmtp 25/tcp mail\ndomain 53/tcp\ndomain 53/udp
    http 80/tcp www\npop3 110/tcp\nntp 123/udp\nimap 143/tcp\nldap 389/tcp\nhttps 443/tcp\ndrda 446/tcp\nsyslog 514/udp`,
};

/** A line of one of those files. `names` has the official name first. */
export interface Named {
  names: string[];
  number: number;
  protocol?: string;
}

function linesOf({ process }: GuestThread, path: Path): string[][] {
  let text = BUILT_IN[path] ?? "";
  try {
    text = byteString(process.files.readFile(path));
  } catch (error) {
    if (!isErrno(error)) throw error;
  }
  return text
    .split("\n")
    .map((line) => line.split("#")[0].trim().split(/\s+/))
    .filter((words) => words.length >= 2);
}

export function entriesIn(thread: GuestThread, path: "/etc/services" | "/etc/protocols"): Named[] {
  return linesOf(thread, path).flatMap(([name, value, ...aliases]) => {
    const [number, protocol] = value.split("/");
    return /^\d+$/.test(number) ? [{ names: [name, ...aliases], number: Number(number), protocol }] : [];
  });
}

function knownHosts(thread: GuestThread): { names: string[]; address: Uint8Array }[] {
  return linesOf(thread, "/etc/hosts").flatMap(([text, ...names]) => {
    const address = parseAddress(text);
    return address ? [{ names, address }] : [];
  });
}

export const hostName = ({ kernel }: GuestThread): string => encodeUtf8(kernel.host.identity().hostName);

/** None if the name is unknown. A look-up that may work later gives EAGAIN. */
export function* addressesOf(thread: GuestThread, name: string): Task<Uint8Array[]> {
  const wanted = name.toLowerCase();
  const listed = knownHosts(thread).filter(({ names }) => names.some((each) => each.toLowerCase() === wanted));
  if (listed.length > 0) return listed.map(({ address }) => address);
  const { host } = networkOf(thread);
  const isOwn = wanted === LOCAL_NAME || (!host && wanted === hostName(thread).toLowerCase());
  if (isOwn) return [IPV4_LENGTH, IPV6_LENGTH].map(loopbackAddress);
  return host && name !== "" ? yield* awaitHost(host.lookUp(decodeUtf8(name)), `looking up ${name}`) : [];
}

export function* nameOf(thread: GuestThread, address: Uint8Array): Task<string | undefined> {
  const listed = knownHosts(thread).find((each) => sameAddress(each.address, address));
  if (listed || isLoopback(address)) return listed?.names[0] ?? LOCAL_NAME;
  const { host } = networkOf(thread);
  const name = host && (yield* awaitHost(host.nameOf(address), "looking up an address"));
  return name && encodeUtf8(name);
}
