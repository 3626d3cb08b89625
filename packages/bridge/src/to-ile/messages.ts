/** <os400msg.h>: the message APIs, with C strings in place of blank-padded EBCDIC. */
import { BINARY_CCSID } from "@pase/ccsid";
import type { Address } from "@pase/emulator";
import type { ByteString } from "@pase/kernel";
import {
  type CFunction,
  type CType,
  constVoidPointer,
  cSource,
  cString,
  int,
  pointerTo,
  readString,
  setsErrno,
  voidPointer,
} from "@pase/libc";
import { BLANK_KEY, holdsError, int4, objectName, type SpacePointer } from "@pase/runtime";
import type { PaseEntry } from "../jobs/entries.ts";
import { bridgeFunction, observed, toJobCcsid } from "./declare.ts";

const BLANK = 0x40;
const [ID, FORMAT, NAME, QUALIFIED] = [7, 8, objectName.size, 2 * objectName.size];
/** No API takes a longer list of queues, or name of a call stack entry. */
const LONGEST_FIELD = 4102;

type Given = Readonly<Record<string, unknown>>;

/** A parameter in C, and the storage that it becomes. That is undefined for a string that is too long. */
interface Parameter {
  readonly type: CType;
  place(entry: PaseEntry, value: never, api: string, given: Given): SpacePointer | null | undefined;
}

function padded(entry: PaseEntry, api: string, text: ByteString, length: number): SpacePointer | undefined {
  const bytes = toJobCcsid(entry, api, text);
  // A length that makes no sense is for the API to report.
  const isAbsurd = length < 1 || length > LONGEST_FIELD;
  if (bytes.length > length && !isAbsurd) return undefined;
  const field = entry.job.system.allocate(new Uint8Array(isAbsurd ? bytes.length : length).fill(BLANK));
  field.write(bytes);
  return field;
}

function integer({ job }: PaseEntry, value: number): SpacePointer {
  const at = job.system.allocate(int4.size);
  int4.write(at, value, job.encoding);
  return at;
}

const number: Parameter = { type: int, place: integer };

const text = (length: number | ((given: Given) => number)): Parameter => ({
  type: cString,
  place: (entry, value: ByteString, api, given) =>
    padded(entry, api, value, typeof length === "number" ? length : length(given)),
});

/** Passed as it is. NULL stands for four bytes that hold `otherwise`. */
const memory = (type: CType, otherwise: number): Parameter => ({
  type,
  place: (entry, address: Address) => (address === 0 ? integer(entry, otherwise) : entry.teraspace.at(address)),
});

const entryName = (given: Given): number => (given.entryLength as number | undefined) ?? NAME;

/** A string, unless the caller says that it is a pointer. */
const untypedText = (length: (given: Given) => number): Parameter => ({
  type: constVoidPointer,
  place: (entry, address: Address, api, given) =>
    (given.entryType as string | undefined)?.trim() === "*PTR"
      ? entry.teraspace.at(address)
      : padded(entry, api, readString(entry.thread.memory, address), length(given)),
});

type Parameters = Readonly<Record<string, Parameter>>;

/** A function with its `own` parameters that calls an API with `all` of them, the rest by their defaults. */
function messageFunction(api: string, own: Parameters, all: Parameters, defaultCcsid: "pase" | "none"): CFunction {
  const types = Object.fromEntries(Object.entries(own).map(([name, { type }]) => [name, type]));
  return bridgeFunction(types, setsErrno(int), function* (entry, args) {
    const ccsid = defaultCcsid === "pase" ? entry.thread.process.files.ccsid : BINARY_CCSID;
    const given: Given = {
      entryLength: NAME,
      qualifier: "*NONE     *NONE",
      displayWait: 0,
      entryType: "*CHAR",
      ccsid,
      ...args,
    };
    const names = Object.keys(all);
    const places = names.map((name) => (own[name] ?? all[name]).place(entry, given[name] as never, api, given));
    if (!places.every((place) => place !== undefined)) return -1;
    const target = `QSYS/${api}`;
    yield* observed(entry, { to: "ile", through: api, target }, () => entry.invokeWith(target, { places }));
    return holdsError(places[names.indexOf("errorCode")] as SpacePointer) ? -1 : 0;
  });
}

const errorCode = memory(voidPointer, 0);
const key = memory(pointerTo(int), BLANK_KEY);
const MESSAGE = {
  id: text(ID),
  file: text(QUALIFIED),
  data: memory(constVoidPointer, 0),
  length: number,
  type: text(NAME),
};
const RECEIVER = { receiver: memory(voidPointer, 0), length: number, format: text(FORMAT) };
const SELECTION = { type: text(NAME), key, wait: number, action: text(NAME), errorCode };
const ENTRY = { entry: text(entryName), counter: number };
const ENTRY_DETAILS = { entryLength: number, qualifier: text(QUALIFIED) };
const ENTRY_TYPE = { entry: untypedText(entryName), entryType: text(NAME), ccsid: number };

const queues = text(({ count }) => (count as number) * QUALIFIED);
const SEND = { ...MESSAGE, queues, count: number, replyQueue: text(QUALIFIED), key, errorCode };
const SEND1 = { ...SEND, ccsid: number };
export const QMHSNDM = messageFunction("QMHSNDM", SEND, SEND1, "pase");
export const QMHSNDM1 = messageFunction("QMHSNDM", SEND1, SEND1, "pase");

const RECEIVE = { ...RECEIVER, queue: untypedText(() => QUALIFIED), ...SELECTION };
const RECEIVE1 = { ...RECEIVE, ccsid: number };
export const QMHRCVM = messageFunction("QMHRCVM", RECEIVE, RECEIVE1, "none");
export const QMHRCVM1 = messageFunction("QMHRCVM", RECEIVE1, RECEIVE1, "none");

const SEND_PROGRAM = { ...MESSAGE, ...ENTRY, key, errorCode };
const SEND_PROGRAM1 = { ...SEND_PROGRAM, ...ENTRY_DETAILS, displayWait: number };
const SEND_PROGRAM2 = { ...SEND_PROGRAM1, ...ENTRY_TYPE };
export const QMHSNDPM = messageFunction("QMHSNDPM", SEND_PROGRAM, SEND_PROGRAM2, "pase");
export const QMHSNDPM1 = messageFunction("QMHSNDPM", SEND_PROGRAM1, SEND_PROGRAM2, "pase");
export const QMHSNDPM2 = messageFunction("QMHSNDPM", SEND_PROGRAM2, SEND_PROGRAM2, "pase");

const RECEIVE_PROGRAM = { ...RECEIVER, ...ENTRY, ...SELECTION };
const RECEIVE_PROGRAM1 = { ...RECEIVE_PROGRAM, ...ENTRY_DETAILS };
const RECEIVE_PROGRAM2 = { ...RECEIVE_PROGRAM1, ...ENTRY_TYPE };
export const QMHRCVPM = messageFunction("QMHRCVPM", RECEIVE_PROGRAM, RECEIVE_PROGRAM2, "none");
export const QMHRCVPM1 = messageFunction("QMHRCVPM", RECEIVE_PROGRAM1, RECEIVE_PROGRAM2, "none");
export const QMHRCVPM2 = messageFunction("QMHRCVPM", RECEIVE_PROGRAM2, RECEIVE_PROGRAM2, "none");

/** Programs for real systems count on this. */
export const companion = cSource("#include <as400_types.h>");
