// The older look-ups, which return a record that the next call overwrites.
import type { Address } from "@pase/emulator";
import {
  alignUp,
  bytesOf,
  ErrnoError,
  type GuestThread,
  isErrno,
  parseIpv6,
  parseLooseIpv4,
  type Task,
} from "@pase/kernel";
import {
  type CType,
  cConstants,
  cFunction,
  charPointer,
  constCharPointer,
  constVoidPointer,
  cSource,
  cStatic,
  cString,
  cStruct,
  cVariable,
  cVoid,
  int,
  oneOf,
  optionalString,
  orErrno,
  pointerTo,
  setsErrno,
  size_t,
  type Values,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { lastingString } from "./address-info.ts";
import { addressLength, families, familyOf, in_addr_t, socklen_t } from "./addresses.ts";
import {
  addressesOf,
  entriesIn,
  entryIn,
  hostName,
  type KnownHost,
  knownHosts,
  type Named,
  nameOf,
} from "./resolver.ts";

export const hostFailures = cConstants({ HOST_NOT_FOUND: 1, TRY_AGAIN: 2, NO_RECOVERY: 3, NO_DATA: 4, NO_ADDRESS: 4 });
const HOST_FAILURE_TEXTS = [
  "No error",
  "Unknown host",
  "The name could not be looked up just now",
  "The name could not be looked up",
  "The name has no address",
];

const stringArray = pointerTo(charPointer);
export const hostent = cStruct("struct hostent", {
  h_name: charPointer,
  h_aliases: stringArray,
  h_addrtype: int,
  h_length: int,
  h_addr_list: stringArray,
});
export const servent = cStruct("struct servent", {
  s_name: charPointer,
  s_aliases: stringArray,
  s_port: int,
  s_proto: charPointer,
});
export const protoent = cStruct("struct protoent", { p_name: charPointer, p_aliases: stringArray, p_proto: int });
export const netent = cStruct("struct netent", {
  n_name: charPointer,
  n_aliases: stringArray,
  n_addrtype: int,
  n_net: in_addr_t,
});
export const firstAddress = cSource("#define h_addr h_addr_list[0]");

export const h_errno = cVariable("h_errno", int);
export const h_errno_which = cFunction({}, pointerTo(int), ({ image }) => h_errno.address(image), {
  note: "All threads share one.",
});

/** Gives room for a record of `size` bytes and for the `extra` bytes that it points to. */
export type Storage = (thread: GuestThread, size: number, extra: number) => [record: Address, rest: Address];

/** A block on the heap, in place of the last that it gave. */
function overwrittenStorage(): Storage {
  const last = cStatic(voidPointer);
  return ({ image }, size, extra) => {
    const record = heapOf(image).allocateZeroed(size + extra);
    if (last.get(image) !== 0) heapOf(image).free(last.get(image));
    last.set(image, record);
    return [record, record + size];
  };
}

const lastHost = overwrittenStorage();
const lastService = overwrittenStorage();
const lastProtocol = overwrittenStorage();
const lastNetwork = overwrittenStorage();

/** Lays out the NULL-ended lists that a record points to. */
function newRecord(
  thread: GuestThread,
  storage: Storage,
  size: number,
  lists: Uint8Array[][],
): [Address, ...Address[]] {
  const { memory } = thread;
  const { pointerSize } = memory;
  const padded = (length: number): number => alignUp(length, pointerSize);
  const total = lists.flat().reduce((sum, item) => sum + pointerSize + padded(item.length), lists.length * pointerSize);
  const [record, rest] = storage(thread, size, total);
  memory.write(rest, new Uint8Array(total));
  let free = rest;
  const starts = lists.map((items) => {
    const list = free;
    free += (items.length + 1) * pointerSize;
    for (const [index, item] of items.entries()) {
      memory.setPointer(list + index * pointerSize, free);
      memory.write(free, item);
      free += padded(item.length);
    }
    return list;
  });
  return [record, ...starts];
}

const strings = (texts: string[]): Uint8Array[] => texts.map((text) => bytesOf(`${text}\0`));

function returnHost(thread: GuestThread, storage: Storage, { names, addresses }: KnownHost): Address {
  const { image, memory } = thread;
  if (names.length === 0 || addresses.length === 0) {
    h_errno.set(image, hostFailures.values.HOST_NOT_FOUND);
    return 0;
  }
  const [record, list, h_addr_list] = newRecord(thread, storage, hostent.size(memory.bits), [
    strings(names),
    addresses,
  ]);
  const kind = { h_addrtype: familyOf(addresses[0]), h_length: addresses[0].length };
  hostent.store(memory, record, {
    h_name: memory.pointer(list),
    h_aliases: list + memory.pointerSize,
    ...kind,
    h_addr_list,
  });
  return record;
}

export function* hostByName(thread: GuestThread, storage: Storage, name: string, family: number): Task<Address> {
  const length = addressLength(family);
  const literal = parseLooseIpv4(name) ?? parseIpv6(name);
  try {
    const found = literal ? [literal] : yield* addressesOf(thread, name);
    return returnHost(thread, storage, {
      names: [name],
      addresses: found.filter((address) => address.length === length),
    });
  } catch (error) {
    if (isErrno(error, "EAGAIN")) h_errno.set(thread.image, hostFailures.values.TRY_AGAIN);
    throw error;
  }
}

const family = oneOf(int, families);
export const hostAddress = { address: constVoidPointer, length: socklen_t, family };

export function* hostByAddress(
  thread: GuestThread,
  storage: Storage,
  { address, length, family }: Values<typeof hostAddress>,
): Task<Address> {
  if (length !== addressLength(family)) throw new ErrnoError("EINVAL");
  const bytes = thread.memory.read(address, length);
  const name = yield* nameOf(thread, bytes);
  return returnHost(thread, storage, { names: name === undefined ? [] : [name], addresses: [bytes] });
}

export const gethostbyname2 = cFunction(
  { name: cString, family },
  setsErrno(pointerTo(hostent)),
  (thread, { name, family }) => hostByName(thread, lastHost, name, family),
);

export const gethostbyname = cFunction({ name: cString }, setsErrno(pointerTo(hostent)), (thread, { name }) =>
  hostByName(thread, lastHost, name, families.values.AF_INET),
);

export const gethostbyaddr = cFunction(hostAddress, setsErrno(pointerTo(hostent)), (thread, args) =>
  hostByAddress(thread, lastHost, args),
);

const hostFailureText = (code: number): string => HOST_FAILURE_TEXTS[code] ?? "Unknown look-up error";

export const hstrerror = cFunction({ code: oneOf(int, hostFailures) }, constCharPointer, ({ image }, { code }) =>
  lastingString(image, hostFailureText(code)),
);

export const herror = cFunction(
  { prefix: optionalString },
  setsErrno(cVoid),
  function* ({ process, image }, { prefix }): Task<void> {
    yield* process.files.write(2, bytesOf(`${prefix ? `${prefix}: ` : ""}${hostFailureText(h_errno.get(image))}\n`));
  },
);

export function returnService(thread: GuestThread, storage: Storage, entry: Named | undefined): Address {
  const { memory } = thread;
  if (!entry) return 0;
  const [record, names, protocols] = newRecord(thread, storage, servent.size(memory.bits), [
    strings(entry.names),
    strings([entry.protocol ?? ""]),
  ]);
  servent.store(memory, record, {
    s_name: memory.pointer(names),
    s_aliases: names + memory.pointerSize,
    s_port: entry.number,
    s_proto: memory.pointer(protocols),
  });
  return record;
}

export const getservbyname = cFunction(
  { name: cString, protocol: optionalString },
  setsErrno(pointerTo(servent)),
  (thread, { name, protocol }) => returnService(thread, lastService, entryIn(thread, "/etc/services", name, protocol)),
);

export const getservbyport = cFunction(
  { port: int, protocol: optionalString },
  setsErrno(pointerTo(servent)),
  (thread, { port, protocol }) => returnService(thread, lastService, entryIn(thread, "/etc/services", port, protocol)),
);

export function returnProtocol(thread: GuestThread, storage: Storage, entry: Named | undefined): Address {
  const { memory } = thread;
  if (!entry) return 0;
  const [record, names] = newRecord(thread, storage, protoent.size(memory.bits), [strings(entry.names)]);
  protoent.store(memory, record, {
    p_name: memory.pointer(names),
    p_aliases: names + memory.pointerSize,
    p_proto: entry.number,
  });
  return record;
}

export const getprotobyname = cFunction({ name: cString }, setsErrno(pointerTo(protoent)), (thread, { name }) =>
  returnProtocol(thread, lastProtocol, entryIn(thread, "/etc/protocols", name)),
);

export const getprotobynumber = cFunction({ wanted: int }, setsErrno(pointerTo(protoent)), (thread, { wanted }) =>
  returnProtocol(thread, lastProtocol, entryIn(thread, "/etc/protocols", wanted)),
);

function returnNetwork(thread: GuestThread, entry: Named | undefined): Address {
  const { memory } = thread;
  if (!entry) return 0;
  const [record, names] = newRecord(thread, lastNetwork, netent.size(memory.bits), [strings(entry.names)]);
  netent.store(memory, record, {
    n_name: memory.pointer(names),
    n_aliases: names + memory.pointerSize,
    n_addrtype: families.values.AF_INET,
    n_net: entry.number,
  });
  return record;
}

export const getnetbyname = cFunction({ name: cString }, setsErrno(pointerTo(netent)), (thread, { name }) =>
  returnNetwork(thread, entryIn(thread, "/etc/networks", name)),
);

export const getnetbyaddr = cFunction(
  { network: in_addr_t, family },
  setsErrno(pointerTo(netent)),
  (thread, { network, family }) =>
    family === families.values.AF_INET ? returnNetwork(thread, entryIn(thread, "/etc/networks", network)) : 0,
);

/** The `get`, `set` and `end` functions that go through a database in order. */
function enumeration(record: CType, entryAt: (thread: GuestThread, index: number) => Address) {
  const position = cStatic(int);
  const rewind = ({ image }: GuestThread): void => position.set(image, 0);
  const next = cFunction({}, setsErrno(pointerTo(record)), (thread) => {
    const index = position.get(thread.image);
    position.set(thread.image, index + 1);
    return entryAt(thread, index);
  });
  return [next, cFunction({ stayOpen: int }, cVoid, rewind), cFunction({}, cVoid, rewind)] as const;
}

export const [getservent, setservent, endservent] = enumeration(servent, (thread, index) =>
  returnService(thread, lastService, entriesIn(thread, "/etc/services").at(index)),
);
export const [getprotoent, setprotoent, endprotoent] = enumeration(protoent, (thread, index) =>
  returnProtocol(thread, lastProtocol, entriesIn(thread, "/etc/protocols").at(index)),
);
export const [getnetent, setnetent, endnetent] = enumeration(netent, (thread, index) =>
  returnNetwork(thread, entriesIn(thread, "/etc/networks").at(index)),
);
export const [gethostent, sethostent, endhostent] = enumeration(hostent, (thread, index) =>
  returnHost(thread, lastHost, knownHosts(thread).at(index) ?? { names: [], addresses: [] }),
);

export const gethostname = cFunction(
  { buffer: charPointer, size: size_t },
  orErrno(int),
  (thread, { buffer, size }) => {
    if (size > 0) writeString(thread.memory, buffer, hostName(thread).slice(0, size - 1));
    return 0;
  },
  { header: "unistd.h" },
);
