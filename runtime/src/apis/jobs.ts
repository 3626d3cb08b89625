import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { input, optional } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { char, objectName as name } from "../data/text.ts";
import { bytes, int4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { timeParts } from "../jobs/system-values.ts";
import { escapeMessage } from "../messages/escape.ts";
import { bytesOf, chooseFormat, FORMAT, RECEIVER, record } from "./receivers.ts";

const JOB_NAME = { name, user: name, number: char(6) };
const internalId = char(16);
const HEADER = {
  returned: int4,
  available: int4,
  ...JOB_NAME,
  internalId,
  status: char(10),
  type: char(1),
  subtype: char(1),
};

export const JOBI0100 = structure({
  ...HEADER,
  reserved: bytes(2),
  priority: int4,
  timeSlice: int4,
  defaultWait: int4,
  purge: char(10),
});

export const JOBI0400 = structure({
  ...HEADER,
  ...{ entered: char(13), started: char(13), accountingCode: char(15), description: name, descriptionLibrary: name },
  ...{ unitOfWork: char(24), mode: char(8), inquiryReply: char(10), logsClPrograms: char(10), breakHandling: char(10) },
  ...{ statusHandling: char(10), deviceRecovery: char(13), ddmConversations: char(10), dateSeparator: char(1) },
  ...{ dateFormat: char(4), printText: char(30), submitter: structure(JOB_NAME), submitterQueue: char(20) },
  ...{ timeSeparator: char(1), ccsid: int4, scheduled: bytes(8), printKey: char(10), sortSequence: char(20) },
  ...{ language: char(3), country: char(2), completion: char(1), signedOn: char(1), switches: char(8) },
  ...{ fullLogAction: char(10), reserved: bytes(1), logSize: int4, defaultCcsid: int4, routingData: char(80) },
  decimalFormat: char(1),
});

export const JOBI0600 = structure({
  ...HEADER,
  ...{ switches: char(8), endStatus: char(1), subsystem: name, subsystemLibrary: name, currentUser: name },
  ...{ doubleByte: char(1), exitKey: char(1), cancelKey: char(1), productReturnCode: int4, userReturnCode: int4 },
  ...{ programReturnCode: int4, specialEnvironment: char(10) },
});

export const JOBI0700 = structure({
  ...HEADER,
  reserved: bytes(2),
  systemCount: int4,
  productCount: int4,
  currentCount: int4,
  userCount: int4,
});

const internalIdOf = (job: Job): string => job.number.padStart(internalId.size, "0");

/** Every job is a batch job that was started at once, as PASE's are. */
const headerOf = (job: Job) => ({
  name: job.name,
  user: job.user,
  number: job.number,
  internalId: internalIdOf(job),
  status: "*ACTIVE",
  type: "B",
  subtype: "D",
});

function attributesOf(job: Job) {
  const { cyymmdd, hhmmss } = timeParts(job.system, job.started);
  const { parent } = job;
  return {
    ...{ entered: cyymmdd + hhmmss, started: cyymmdd + hhmmss, description: "QDFTJOBD", descriptionLibrary: "QGPL" },
    ...{
      inquiryReply: job.settings.inquiryReply,
      logsClPrograms: job.settings.logsClPrograms,
      sortSequence: "*HEX",
      switches: job.settings.switches,
      fullLogAction: "*WRAP",
    },
    ...{
      ccsid: job.ccsid,
      defaultCcsid: job.defaultCcsid,
      language: job.attribute("LANGID"),
      country: job.attribute("CNTRYID"),
    },
    ...{ dateSeparator: job.attribute("DATSEP"), dateFormat: `*${job.attribute("DATFMT")}` },
    ...{ timeSeparator: job.attribute("TIMSEP"), decimalFormat: job.attribute("DECFMT") },
    submitter: parent && { name: parent.name, user: parent.user, number: parent.number },
  };
}

const FORMATS: Record<string, (job: Job, reader: Job, length: number) => Uint8Array> = {
  JOBI0100: (job, reader, length) =>
    record(reader, length, JOBI0100, {
      ...headerOf(job),
      priority: job.settings.priority,
      timeSlice: 5000,
      defaultWait: 30,
      purge: "*YES",
    }),
  JOBI0400: (job, reader, length) => record(reader, length, JOBI0400, { ...headerOf(job), ...attributesOf(job) }),
  JOBI0600: (job, reader, length) =>
    record(reader, length, JOBI0600, {
      ...headerOf(job),
      ...{
        switches: job.settings.switches,
        endStatus: "0",
        subsystem: "QUSRWRK",
        subsystemLibrary: "QSYS",
        currentUser: job.user,
      },
      ...{ doubleByte: "0", exitKey: "0", cancelKey: "0", specialEnvironment: "*NONE" },
      ...{ productReturnCode: job.languageReturnCode, userReturnCode: job.userReturnCode },
    }),
  JOBI0700(job, reader, length) {
    const counts = { systemCount: 1, currentCount: job.currentLibrary ? 1 : 0, userCount: job.userLibraries.length };
    return record(
      reader,
      length,
      JOBI0700,
      { ...headerOf(job), ...counts },
      ...job.libraryList.map((library) => bytesOf(reader, char(11), library)),
    );
  },
};

export const QUSRJOBI = program(
  {
    ...RECEIVER,
    ...FORMAT,
    job: input(structure(JOB_NAME)),
    internalId: input(internalId),
    errorCode: optional(errorCode),
    reset: optional(input(char(1))),
  },
  ({ length, format, job: wanted, internalId }, call) => {
    const build = chooseFormat(FORMATS, format);
    const isWanted = (job: Job): boolean =>
      wanted.name === "*INT"
        ? internalIdOf(job) === internalId
        : job.qualifiedName === `${wanted.number}/${wanted.user}/${wanted.name}`;
    const job = wanted.name === "*" ? call.job : [...call.job.system.jobs].find(isWanted);
    if (!job)
      throw wanted.name === "*INT"
        ? escapeMessage("CPF3C51")
        : escapeMessage("CPF3C53", wanted.name, wanted.user, wanted.number);
    return { receiver: build(job, call.job, length) };
  },
  {
    summary: "Retrieves a job's attributes.",
    partial:
      "JOBI0100 and JOBI0700; JOBI0400 as far as the decimal format, and JOBI0600 as far as the special environment.",
  },
);
