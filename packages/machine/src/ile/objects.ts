import { type Bridge, sessionOf } from "@pase/bridge";
import { decodeText, encodeText } from "@pase/ccsid";
import {
  type DataType,
  EscapeMessage,
  findDataArea,
  type Job,
  OBJECT_TYPES,
  parseName,
  type QueueEntry,
  runNow,
  SpacePointer,
  trimBlanks,
} from "@pase/runtime";
import { COUNT, check, NAME, OptionError, oneOf, rule, TEXT } from "../checks.ts";
import { forCaller } from "./failures.ts";
import { logged } from "./job-log.ts";
import type { DataQueue, DataQueueEntry, Objects, StoredValue } from "./object-types.ts";

const DATA_TYPE = rule("a type such as char(10)", (value) => typeof (value as DataType | null)?.read === "function");

/** An exception that has been sent to no one has no text yet. */
function worded<T>(job: Job, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof EscapeMessage) {
      const entry = job.newStack();
      error.send(entry, entry);
    }
    throw forCaller("objects", error);
  }
}

/** The object is looked up afresh each time, since a program may delete it and make another. */
function storedValue(job: Job, locate: () => { at: SpacePointer; type: DataType }): StoredValue<unknown> {
  const using = <T>(work: (type: DataType, at: SpacePointer) => T): T =>
    worded(job, () => {
      const { at, type } = locate();
      return work(type, at);
    });
  using(() => {});
  return {
    read: () => using((type, at) => type.read(at, job.encoding)),
    write: (value) => using((type, at) => type.write(at, value, job.encoding)),
  };
}

function dataQueue(job: Job, name: string, type: DataType | undefined): DataQueue<unknown> {
  const find = () => worded(job, () => job.resolve(name, "*DTAQ").content);
  const { encoding } = job;
  find();

  function encode(value: unknown): Uint8Array {
    if (type === undefined) {
      check(`${name}: the entry`, value, TEXT);
      return encodeText(value as string, encoding.ccsid);
    }
    const bytes = new Uint8Array(type.measure?.(value, encoding.ccsid) ?? type.size);
    const at = job.system.allocate(bytes);
    type.clear?.(at, encoding);
    type.write(at, value, encoding);
    return bytes;
  }

  /** As in a program's own variable, what a short entry does not reach is left empty. */
  function decode(data: Uint8Array): unknown {
    if (type === undefined) return decodeText(data, encoding.ccsid);
    const at = job.system.allocate(Math.max(type.size, data.length));
    type.clear?.(at, encoding);
    at.write(data);
    return type.read(at, encoding);
  }

  const entryOf = ({ data, key }: QueueEntry): DataQueueEntry<unknown> => ({
    data: worded(job, () => decode(data)),
    ...(key.length > 0 && { key: trimBlanks(decodeText(key, encoding.ccsid)) }),
  });

  return {
    send(value, key) {
      const queue = find();
      const { maximumLength, keyLength } = queue.attributes;
      const data = worded(job, () => encode(value));
      if (data.length === 0 || data.length > maximumLength) {
        throw new OptionError(`${name} takes entries of 1 to ${maximumLength} bytes, not ${data.length}`);
      }
      if (keyLength > 0) check(`${name}: the key`, key, TEXT);
      const keyBytes = encodeText((key ?? "").padEnd(keyLength), encoding.ccsid);
      if (keyBytes.length !== keyLength) {
        throw new OptionError(keyLength > 0 ? `${name} takes keys of ${keyLength} bytes` : `${name} is not keyed`);
      }
      const sender = { job: job.name, user: job.user, number: job.number };
      if (!queue.send({ data, key: keyBytes, sender })) throw new RangeError(`${name} is full`);
    },
    receive() {
      const entry = runNow(find().receive(0, true));
      return entry && entryOf(entry);
    },
    entries() {
      const { entries, attributes } = find();
      return (attributes.sequence === "*LIFO" ? entries.toReversed() : entries).map(entryOf);
    },
  };
}

export function objectsOf(bridge: Bridge): Objects {
  const job = sessionOf(bridge);
  const checked = (where: string, name: string, type?: DataType): string => {
    check(`objects.${where}: the name`, name, NAME);
    if (type !== undefined) check(`objects.${where}: the type`, type, DATA_TYPE);
    return name.toUpperCase();
  };
  return {
    exists(name, type) {
      check("objects.exists: the type", type, oneOf(OBJECT_TYPES));
      return job.find(checked("exists", name), type) !== undefined;
    },
    list: (library) =>
      worded(job, () => job.library(checked("list", library)))
        .objects()
        .map(({ library, name, type, owner, text }) => ({ library: library.name, name, type, owner, text })),
    dataArea(name: string, type?: DataType) {
      const qualified = parseName(checked("dataArea", name, type));
      return storedValue(job, () => {
        const { area } = findDataArea(job, qualified, "*USE");
        return { at: area.at, type: type ?? area.type };
      }) as StoredValue<never, unknown>;
    },
    dataQueue: (name: string, type?: DataType) =>
      dataQueue(job, checked("dataQueue", name, type), type) as DataQueue<never, unknown>,
    userSpace(name, type, offset = 0) {
      check("objects.userSpace: the type", type, DATA_TYPE);
      check("objects.userSpace: the offset", offset, COUNT);
      const qualified = checked("userSpace", name);
      const locate = () => ({ at: new SpacePointer(job.resolve(qualified, "*USRSPC").content, offset), type });
      return storedValue(job, locate) as StoredValue<never, unknown>;
    },
    messages: (queue) => [...worded(job, () => job.resolve(checked("messages", queue), "*MSGQ")).content].map(logged),
  };
}
