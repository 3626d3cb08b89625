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

type Database = "/etc/services" | "/etc/protocols" | "/etc/networks";

/** A network's number has up to four parts, and the others have one. */
export function entriesIn(thread: GuestThread, path: Database): Named[] {
  return linesOf(thread, path).flatMap(([name, value, ...aliases]) => {
    const [parts, protocol] = value.split("/");
    const number = parts.split(".").reduce((total, part) => total * 256 + Number(part), 0);
    return /^\d+(\.\d+){0,3}$/.test(parts) ? [{ names: [name, ...aliases], number, protocol }] : [];
  });
}

/** The first entry with this name or number. */
export const entryIn = (
  thread: GuestThread,
  path: Database,
  key: string | number,
  protocol?: string,
): Named | undefined =>
  entriesIn(thread, path).find(
    (entry) =>
      (typeof key === "string" ? entry.names.includes(key) : entry.number === key) &&
      (protocol ?? entry.protocol) === entry.protocol,
  );

export interface KnownHost {
  names: string[];
  addresses: Uint8Array[];
}

export function knownHosts(thread: GuestThread): KnownHost[] {
  return linesOf(thread, "/etc/hosts").flatMap(([text, ...names]) => {
    const address = parseAddress(text);
    return address ? [{ names, addresses: [address] }] : [];
  });
}

export const hostName = ({ kernel }: GuestThread): string => encodeUtf8(kernel.host.identity().hostName);

/** None if the name is unknown. A look-up that may work later gives EAGAIN. */
export function* addressesOf(thread: GuestThread, name: string): Task<Uint8Array[]> {
  const wanted = name.toLowerCase();
  const listed = knownHosts(thread).filter(({ names }) => names.some((each) => each.toLowerCase() === wanted));
  if (listed.length > 0) return listed.flatMap(({ addresses }) => addresses);
  const { host } = networkOf(thread);
  const isOwn = wanted === LOCAL_NAME || (!host && wanted === hostName(thread).toLowerCase());
  if (isOwn) return [IPV4_LENGTH, IPV6_LENGTH].map(loopbackAddress);
  return host && name !== "" ? yield* awaitHost(host.lookUp(decodeUtf8(name)), `looking up ${name}`) : [];
}

export function* nameOf(thread: GuestThread, address: Uint8Array): Task<string | undefined> {
  const listed = knownHosts(thread).find((each) => sameAddress(each.addresses[0], address));
  if (listed || isLoopback(address)) return listed?.names[0] ?? LOCAL_NAME;
  const { host } = networkOf(thread);
  const name = host && (yield* awaitHost(host.nameOf(address), "looking up an address"));
  return name && encodeUtf8(name);
}
