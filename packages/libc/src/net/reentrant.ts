// AIX's own `_r` look-ups, which fill in the caller's record and scratch struct, and return 0 or -1.
import type { Address } from "@pase/emulator";
import { ErrnoError, type Task } from "@pase/kernel";
import {
  arrayOf,
  type CType,
  cFunction,
  cString,
  cStruct,
  int,
  longLong,
  optionalString,
  orErrno,
  pointerTo,
} from "../declare/index.ts";
import { families } from "./addresses.ts";
import {
  hostAddress,
  hostByAddress,
  hostByName,
  hostent,
  protoent,
  returnProtocol,
  returnService,
  type Storage,
  servent,
} from "./databases.ts";
import { entryIn } from "./resolver.ts";

/** To a program these structs are opaque. AIX's are larger than this. */
const SCRATCH_BYTES = 1024;
const scratch = { _opaque: arrayOf(longLong, SCRATCH_BYTES / 8) };
export const hostent_data = cStruct("struct hostent_data", scratch);
export const servent_data = cStruct("struct servent_data", scratch);
export const protoent_data = cStruct("struct protoent_data", scratch);

const into = (record: CType, data: CType) => ({ record: pointerTo(record), data: pointerTo(data) });

const callersStorage =
  ({ record, data }: { record: Address; data: Address }): Storage =>
  (_thread, _size, extra) => {
    if (extra > SCRATCH_BYTES) throw new ErrnoError("ERANGE");
    return [record, data];
  };

const outcome = (record: Address): number => (record === 0 ? -1 : 0);

export const gethostbyname_r = cFunction(
  { name: cString, ...into(hostent, hostent_data) },
  orErrno(int),
  function* (thread, args): Task<number> {
    return outcome(yield* hostByName(thread, callersStorage(args), args.name, families.values.AF_INET));
  },
);

export const gethostbyaddr_r = cFunction(
  { ...hostAddress, ...into(hostent, hostent_data) },
  orErrno(int),
  function* (thread, args): Task<number> {
    return outcome(yield* hostByAddress(thread, callersStorage(args), args));
  },
);

const serviceBy = (key: CType<string | number>) =>
  cFunction({ key, protocol: optionalString, ...into(servent, servent_data) }, orErrno(int), (thread, args) =>
    outcome(returnService(thread, callersStorage(args), entryIn(thread, "/etc/services", args.key, args.protocol))),
  );

export const getservbyname_r = serviceBy(cString);
export const getservbyport_r = serviceBy(int);

const protocolBy = (key: CType<string | number>) =>
  cFunction({ key, ...into(protoent, protoent_data) }, orErrno(int), (thread, args) =>
    outcome(returnProtocol(thread, callersStorage(args), entryIn(thread, "/etc/protocols", args.key))),
  );

export const getprotobyname_r = protocolBy(cString);
export const getprotobynumber_r = protocolBy(int);
