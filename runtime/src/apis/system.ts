import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { input } from "../calls/parameters.ts";
import { alignUp, array, structure } from "../data/composite.ts";
import { char, objectName } from "../data/text.ts";
import { bytes, int4, storage, uint8 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { SYSTEM_NAME, SYSTEM_VALUES } from "../jobs/system-values.ts";
import { escapeMessage } from "../messages/escape.ts";
import { bytesOf, chooseFormat, FORMAT, isYes, joinBytes, RECEIVER, record } from "./receivers.ts";

const VALUE_HEADER = structure({ name: objectName, type: char(1), status: char(1), length: int4 });
const MOST_VALUES = 1000;

function valueEntry(job: Job, name: string): Uint8Array {
  if (!Object.hasOwn(SYSTEM_VALUES, name)) throw escapeMessage("CPF1860", name);
  const { length } = SYSTEM_VALUES[name];
  const value = job.system.value(name);
  const data = length === undefined ? bytesOf(job, int4, Number(value)) : bytesOf(job, char(length), value);
  const header = bytesOf(job, VALUE_HEADER, { name, type: length === undefined ? "B" : "C", length: data.length });
  return joinBytes(header, data, new Uint8Array(alignUp(data.length, int4.size) - data.length));
}

export const QWCRSVAL = program(
  { ...RECEIVER, count: input(int4), names: input(storage), errorCode },
  ({ length, count, names }, { job }) => {
    if (count < 1 || count > MOST_VALUES) throw escapeMessage("CPF1862", count);
    const entries = array(objectName, count)
      .read(names, job.encoding)
      .map((name) => valueEntry(job, name));
    const table = array(int4, 1 + count);
    if (length < table.size + VALUE_HEADER.size + int4.size) throw escapeMessage("CPF1861", length);
    let end = table.size;
    const offsets = entries.map((entry) => {
      end += entry.length;
      return end - entry.length;
    });
    const returned = offsets.filter((offset) => offset + VALUE_HEADER.size <= length);
    return { receiver: joinBytes(bytesOf(job, table, [returned.length, ...returned]), ...entries) };
  },
  { summary: "Retrieves system values." },
);

const STATUS_HEADER = { available: int4, returned: int4, time: uint8, systemName: char(8) };
const integers = <Name extends string>(...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, int4])) as Record<Name, typeof int4>;

export const SSTS0100 = structure({
  ...STATUS_HEADER,
  users: array(int4, 5),
  ...integers("batchWaitingForMessages", "batchRunning"),
  batchInOtherStates: array(int4, 7),
});

export const SSTS0200 = structure({
  ...STATUS_HEADER,
  ...{ elapsed: char(6), restricted: char(1), reserved: bytes(1) },
  ...integers("processorUsed", "jobs", "permanentAddresses", "temporaryAddresses", "systemPool", "systemPoolUsed"),
  ...integers("auxiliaryStorage", "unprotectedUsed", "mostUnprotectedUsed", "databaseCapability", "mainStorage"),
  ...integers("partitions", "partition", "reserved2", "capacity"),
  ...{ sharing: char(1), reserved3: bytes(3) },
  ...integers("processors", "activeJobs", "activeThreads", "mostJobs"),
  segmentsUsed: array(int4, 4),
  ...integers("interactivePerformance", "uncappedUsed", "sharedPoolUsed"),
  mainStorageLong: uint8,
});

/** The system's time stamp counts microseconds in its top 52 bits, and is at its midpoint when 2000 starts. */
const timeStamp = (local: Date): bigint =>
  BigInt.asUintN(64, (BigInt(local.getTime() - Date.UTC(2000, 0)) * 1000n + 2n ** 51n) << 12n);

/** The emulated machine has one processor, and as much storage as one process can map. */
const MAIN_STORAGE_KIB = 4 * 2 ** 20;
const NOT_REPORTED = -1;

export const QWCRSSTS = program(
  { ...RECEIVER, ...FORMAT, reset: input(char(10)), errorCode },
  ({ length, format, reset }, { job }) => {
    const { system } = job;
    isYes(reset, "CPF1869");
    const header = { time: timeStamp(system.localTime()), systemName: SYSTEM_NAME };
    const jobs = system.jobs.size;
    const elapsed = new Date(Math.max(0, system.now() - system.started))
      .toISOString()
      .slice(11, 19)
      .replaceAll(":", "");
    const formats = {
      SSTS0100: () => record(job, length, SSTS0100, { ...header, batchRunning: jobs }),
      SSTS0200: () =>
        record(job, length, SSTS0200, {
          ...{ ...header, elapsed, restricted: "0", jobs, activeJobs: jobs, activeThreads: jobs, mostJobs: 163_520 },
          ...{
            mainStorage: MAIN_STORAGE_KIB,
            mainStorageLong: MAIN_STORAGE_KIB,
            partitions: 1,
            partition: 1,
            capacity: 100,
            sharing: "0",
            processors: 1,
          },
          ...{ databaseCapability: NOT_REPORTED, uncappedUsed: NOT_REPORTED, sharedPoolUsed: NOT_REPORTED },
        }),
    };
    return { receiver: chooseFormat(formats, format)() };
  },
  {
    summary: "Retrieves the system's status.",
    partial: "SSTS0100 and SSTS0200. Processor and disk use are not measured, and read as zero.",
  },
);
