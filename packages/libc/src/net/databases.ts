// The older look-ups, which return a record that the next call overwrites.
import type { Address } from "@pase/emulator";
import { bytesOf, ErrnoError, type GuestThread, isErrno, parseIpv6, parseLooseIpv4, type Task } from "@pase/kernel";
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
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { lastingString } from "./address-info.ts";
import { addressLength, families, familyOf, socklen_t } from "./addresses.ts";
import { addressesOf, entriesIn, hostName, type Named, nameOf } from "./resolver.ts";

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
export const firstAddress = cSource("#define h_addr h_addr_list[0]");

export const h_errno = cVariable("h_errno", int);
export const h_errno_which = cFunction({}, pointerTo(int), ({ image }) => h_errno.address(image), {
  note: "All threads share one.",
});

const lastHost = cStatic(voidPointer);
const lastService = cStatic(voidPointer);
const lastProtocol = cStatic(voidPointer);

/** Makes a block for a record and the NULL-ended lists that follow it, in place of the last of its kind. */
function newRecord(
  { image, memory }: GuestThread,
  last: typeof lastHost,
  size: number,
  lists: Uint8Array[][],
): [Address, ...Address[]] {
  const { pointerSize } = memory;
  const padded = (length: number): number => Math.ceil(length / pointerSize) * pointerSize;
  const total = lists
    .flat()
    .reduce((sum, item) => sum + pointerSize + padded(item.length), size + lists.length * pointerSize);
  const record = heapOf(image).allocateZeroed(total);
  if (last.get(image) !== 0) heapOf(image).free(last.get(image));
  last.set(image, record);
  let free = record + size;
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

function returnHost(thread: GuestThread, name: string | undefined, addresses: Uint8Array[]): Address {
  const { image, memory } = thread;
  if (name === undefined || addresses.length === 0) {
    h_errno.set(image, hostFailures.values.HOST_NOT_FOUND);
    return 0;
  }
  const [record, names, h_addr_list] = newRecord(thread, lastHost, hostent.size(memory.bits), [
    strings([name]),
    addresses,
  ]);
  const kind = { h_addrtype: familyOf(addresses[0]), h_length: addresses[0].length };
  hostent.store(memory, record, {
    h_name: memory.pointer(names),
    h_aliases: names + memory.pointerSize,
    ...kind,
    h_addr_list,
  });
  return record;
}

const family = oneOf(int, families);

export const gethostbyname2 = cFunction(
  { name: cString, family },
  setsErrno(pointerTo(hostent)),
  function* (thread, { name, family }): Task<Address> {
    const length = addressLength(family);
    const literal = parseLooseIpv4(name) ?? parseIpv6(name);
    try {
      const addresses = literal ? [literal] : yield* addressesOf(thread, name);
      return returnHost(
        thread,
        name,
        addresses.filter((address) => address.length === length),
      );
    } catch (error) {
      if (isErrno(error, "EAGAIN")) h_errno.set(thread.image, hostFailures.values.TRY_AGAIN);
      throw error;
    }
  },
);

export const gethostbyname = cFunction({ name: cString }, setsErrno(pointerTo(hostent)), (thread, { name }) =>
  gethostbyname2.body(thread, { name, family: families.values.AF_INET }),
);

export const gethostbyaddr = cFunction(
  { address: constVoidPointer, length: socklen_t, family },
  setsErrno(pointerTo(hostent)),
  function* (thread, { address, length, family }): Task<Address> {
    if (length !== addressLength(family)) throw new ErrnoError("EINVAL");
    const bytes = thread.memory.read(address, length);
    return returnHost(thread, yield* nameOf(thread, bytes), [bytes]);
  },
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

function findService(
  thread: GuestThread,
  protocol: string | undefined,
  matches: (entry: Named, index: number) => boolean,
): Address {
  const { memory } = thread;
  const entry = entriesIn(thread, "/etc/services").find(
    (each, index) => matches(each, index) && (protocol ?? each.protocol) === each.protocol,
  );
  if (!entry) return 0;
  const [record, names, protocols] = newRecord(thread, lastService, servent.size(memory.bits), [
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
  (thread, { name, protocol }) => findService(thread, protocol, ({ names }) => names.includes(name)),
);

export const getservbyport = cFunction(
  { port: int, protocol: optionalString },
  setsErrno(pointerTo(servent)),
  (thread, { port, protocol }) => findService(thread, protocol, ({ number }) => number === port),
);

function findProtocol(thread: GuestThread, matches: (entry: Named, index: number) => boolean): Address {
  const { memory } = thread;
  const entry = entriesIn(thread, "/etc/protocols").find(matches);
  if (!entry) return 0;
  const [record, names] = newRecord(thread, lastProtocol, protoent.size(memory.bits), [strings(entry.names)]);
  protoent.store(memory, record, {
    p_name: memory.pointer(names),
    p_aliases: names + memory.pointerSize,
    p_proto: entry.number,
  });
  return record;
}

export const getprotobyname = cFunction({ name: cString }, setsErrno(pointerTo(protoent)), (thread, { name }) =>
  findProtocol(thread, ({ names }) => names.includes(name)),
);

export const getprotobynumber = cFunction({ wanted: int }, setsErrno(pointerTo(protoent)), (thread, { wanted }) =>
  findProtocol(thread, ({ number }) => number === wanted),
);

/** The `get`, `set` and `end` functions that go through a database in order. */
function enumeration(
  record: CType,
  find: (thread: GuestThread, matches: (entry: Named, index: number) => boolean) => Address,
) {
  const position = cStatic(int);
  const rewind = ({ image }: GuestThread): void => position.set(image, 0);
  const next = cFunction({}, setsErrno(pointerTo(record)), (thread) => {
    const wanted = position.get(thread.image);
    position.set(thread.image, wanted + 1);
    return find(thread, (_entry, index) => index === wanted);
  });
  return [next, cFunction({ stayOpen: int }, cVoid, rewind), cFunction({}, cVoid, rewind)] as const;
}

export const [getservent, setservent, endservent] = enumeration(servent, (thread, matches) =>
  findService(thread, undefined, matches),
);
export const [getprotoent, setprotoent, endprotoent] = enumeration(protoent, findProtocol);

const KEEPS_NOTHING = { note: "Each look-up reads its file afresh, so there is nothing to keep open." };
export const sethostent = cFunction({ stayOpen: int }, cVoid, () => {}, KEEPS_NOTHING);
export const endhostent = cFunction({}, cVoid, () => {}, KEEPS_NOTHING);

export const gethostname = cFunction(
  { buffer: charPointer, size: size_t },
  orErrno(int),
  (thread, { buffer, size }) => {
    if (size > 0) writeString(thread.memory, buffer, hostName(thread).slice(0, size - 1));
    return 0;
  },
  { header: "unistd.h" },
);
