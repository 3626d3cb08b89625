import { BINARY_CCSID, convert, encodeText } from "@pase/ccsid";
import { structure } from "../data/composite.ts";
import { char, objectName as name } from "../data/text.ts";
import { bytes, int4, uint4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { timeParts } from "../jobs/system-values.ts";
import { decodeData, encodeData } from "../messages/files.ts";
import type { Message, MessageType, Substitution } from "../messages/message.ts";
import { MessageQueue } from "../messages/queues.ts";
import { bytesOf, lengthsReturned, record } from "./receivers.ts";

const HEADER = { returned: int4, available: int4, severity: int4, id: char(7), type: char(2), key: uint4 };
const FILE = { file: name, libraryGiven: name, libraryUsed: name };
const SENT_BY = { job: name, user: name, number: char(6) };
const DATA_LENGTHS = { dataReturned: int4, dataAvailable: int4 };
export const TEXT_LENGTHS = { textReturned: int4, textAvailable: int4, helpReturned: int4, helpAvailable: int4 };

export const RCVM0100 = structure({
  ...HEADER,
  reserved: bytes(7),
  dataStatus: int4,
  dataCcsid: int4,
  ...DATA_LENGTHS,
});

export const RCVM0200 = structure({
  ...{ ...HEADER, ...FILE, ...SENT_BY, program: char(12), instruction: char(4), date: char(7), time: char(6) },
  ...{ receiver: name, receiverInstruction: char(4), senderType: char(1), receiverType: char(1), reserved: bytes(1) },
  ...{
    textStatus: int4,
    dataStatus: int4,
    alert: char(9),
    textCcsid: int4,
    dataCcsid: int4,
    ...DATA_LENGTHS,
    ...TEXT_LENGTHS,
  },
});

export const RCVM0300 = structure({
  ...{ ...HEADER, ...FILE, alert: char(9), textStatus: int4, dataStatus: int4, dataCcsid: int4, textCcsid: int4 },
  ...{ ...DATA_LENGTHS, ...TEXT_LENGTHS, senderReturned: int4, senderAvailable: int4 },
});

const SENDER = structure({
  ...{ ...SENT_BY, date: char(7), time: char(6), senderType: char(1), receiverType: char(1) },
  ...{ program: char(12), module: name, procedure: char(256) },
});

const TYPE_CODES: Record<MessageType, string> = {
  ...{ "*COMP": "01", "*DIAG": "02", "*INFO": "04", "*STATUS": "04", "*INQ": "05", "*RQS": "08", "*RPY": "21" },
  ...{ "*NOTIFY": "14", "*ESCAPE": "15" },
};
const UNHANDLED_TYPE_CODES: Partial<typeof TYPE_CODES> = { "*NOTIFY": "16", "*ESCAPE": "17" };

const Conversion = { done: 0, notAsked: 1, nothingToConvert: 2 };
const ILE_PROCEDURE = "1";

/** The data, with its text in `ccsid`. */
function convertedData({ id, data, ccsid: original, file }: Message, ccsid: number): Uint8Array {
  if (ccsid === original || ccsid === BINARY_CCSID) return data;
  const fields = file?.content.get(id)?.fields;
  return fields
    ? encodeData(fields, decodeData(fields, data, original) as Substitution[], ccsid)
    : convert(data, original, ccsid);
}

/** What each format is made from. `ccsid` is the one asked for: 65535 leaves the data as it was sent. */
function partsOf(reader: Job, message: Message, ccsid: number) {
  const { id, type, severity, key, file, sender, queue } = message;
  const textCcsid = ccsid === BINARY_CCSID ? reader.defaultCcsid : ccsid;
  const { cyymmdd: date, hhmmss: time } = timeParts(reader.system, message.time);
  const data = convertedData(message, ccsid);
  const status = ccsid === BINARY_CCSID ? Conversion.notAsked : Conversion.done;
  return {
    tail: [data, encodeText(id ? message.text : "", textCcsid), encodeText(message.help, textCcsid)],
    brief: {
      ...{ severity, id, key, type: (message.isHandled ? undefined : UNHANDLED_TYPE_CODES[type]) ?? TYPE_CODES[type] },
      ...{
        dataStatus: data.length > 0 ? status : Conversion.nothingToConvert,
        dataCcsid: ccsid === BINARY_CCSID ? message.ccsid : ccsid,
      },
    },
    detail: {
      file: file?.name,
      libraryGiven: file?.library.name,
      libraryUsed: file?.library.name,
      alert: "*NO",
      textStatus: status,
      textCcsid,
    },
    origin: {
      job: sender.job.name,
      user: sender.job.user,
      number: sender.job.number,
      date,
      time,
      program: sender.program,
      senderType: ILE_PROCEDURE,
      receiverType: ILE_PROCEDURE,
    },
    receiver: queue instanceof MessageQueue ? "" : queue.programName,
  };
}

/** The fields that count the parts of a tail: `dataReturned`, `dataAvailable` and so on. */
export function countTail(room: number, tail: Record<string, Uint8Array>): Record<string, number> {
  const returned = lengthsReturned(room, ...Object.values(tail));
  const counts = Object.entries(tail).flatMap(([part, { length }], index) => [
    [`${part}Returned`, returned[index]],
    [`${part}Available`, length],
  ]);
  return Object.fromEntries(counts);
}

export const MESSAGE_FORMATS: Record<
  string,
  (reader: Job, length: number, message: Message, ccsid: number) => Uint8Array
> = {
  RCVM0100(reader, length, message, ccsid) {
    const {
      brief,
      tail: [data],
    } = partsOf(reader, message, ccsid);
    return record(reader, length, RCVM0100, { ...brief, ...countTail(length - RCVM0100.size, { data }) }, data);
  },
  RCVM0200(reader, length, message, ccsid) {
    const {
      brief,
      detail,
      origin,
      receiver,
      tail: [data, text, help],
    } = partsOf(reader, message, ccsid);
    const counts = countTail(length - RCVM0200.size, { data, text, help });
    return record(reader, length, RCVM0200, { ...brief, ...detail, ...origin, receiver, ...counts }, data, text, help);
  },
  RCVM0300(reader, length, message, ccsid) {
    const {
      brief,
      detail,
      origin,
      tail: [data, text, help],
    } = partsOf(reader, message, ccsid);
    const sender = bytesOf(reader, SENDER, { ...origin, module: origin.program, procedure: message.sender.procedure });
    const counts = countTail(length - RCVM0300.size, { data, text, help, sender });
    return record(reader, length, RCVM0300, { ...brief, ...detail, ...counts }, data, text, help, sender);
  },
};
