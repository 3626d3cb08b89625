import { BINARY_CCSID, codeSetOf, decodeText, encodeText } from "@pase/ccsid";
import { raise } from "../calls/conditions.ts";
import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { type Inputs, input, optional, output } from "../calls/parameters.ts";
import { array, structure } from "../data/composite.ts";
import { char } from "../data/text.ts";
import { bytes, int4, storage, uint4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { findMessageFile, word } from "../messages/compose.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { MessageContent, MessageType } from "../messages/message.ts";
import { MessageQueue } from "../messages/queues.ts";
import { sendToQueues } from "../messages/sending.ts";
import { countTail, TEXT_LENGTHS } from "./message-formats.ts";
import { ENTRY, ENTRY_DETAILS, ENTRY_TYPE, findProgramQueue } from "./program-queues.ts";
import { COUNTS_SIZE, chooseFormat, FORMAT, isYes, qualifiedName, RECEIVER, record } from "./receivers.ts";

const MESSAGE = { id: input(char(7)), file: input(qualifiedName), data: input(storage), dataLength: input(int4) };
const [LONGEST_DATA, LONGEST_TEXT, MOST_QUEUES] = [32_767, 6000, 50];

/** A CCSID parameter, in which 0 means the job's. */
export function ccsidFor(job: Job, ccsid: number): number {
  if (ccsid !== 0 && ccsid !== BINARY_CCSID && !codeSetOf(ccsid)) throw escapeMessage("CPF247E", ccsid);
  return ccsid || job.defaultCcsid;
}

function contentOf(job: Job, { id, file, data, dataLength }: Inputs<typeof MESSAGE>, givenCcsid = 0): MessageContent {
  const ccsid = ccsidFor(job, givenCcsid === BINARY_CCSID ? 0 : givenCcsid);
  if (dataLength < (id ? 0 : 1) || dataLength > (id ? LONGEST_DATA : LONGEST_TEXT))
    throw escapeMessage("CPF24B6", dataLength);
  if (!id) return { text: decodeText(data.read(dataLength), ccsid), ccsid };
  if (!/^[A-Z][A-Z\d]{2}[\dA-F]{4}$/.test(id)) throw escapeMessage("CPF2499", id);
  return { id, file: findMessageFile(job, file).qualifiedName, data: data.read(dataLength), ccsid };
}

function typeAmong(types: MessageType[], given: string): MessageType {
  const type = types.find((candidate) => candidate === given);
  if (!type) throw escapeMessage("CPF24B3", given);
  return type;
}

const EXCEPTIONS: MessageType[] = ["*ESCAPE", "*NOTIFY", "*STATUS"];

export const QMHSNDPM = program(
  {
    ...{ ...MESSAGE, type: input(char(10)), ...ENTRY, key: output(uint4), errorCode },
    ...{ ...ENTRY_DETAILS, displayWait: optional(input(int4)), ...ENTRY_TYPE, ccsid: optional(input(int4)) },
  },
  function* (inputs, call) {
    const { job } = call;
    const type = typeAmong(["*COMP", "*DIAG", "*INFO", "*INQ", "*RQS", ...EXCEPTIONS], inputs.type);
    const content = contentOf(job, inputs, inputs.ccsid);
    if (EXCEPTIONS.includes(type) && !content.id) throw escapeMessage("CPF2499", "A blank");
    const queue = findProgramQueue(call, inputs);
    if (type === (queue instanceof MessageQueue ? "*ESCAPE" : "*INQ")) throw escapeMessage("CPF2409", type);
    const message = job.send(type, content, call.caller ?? call, queue);
    if (EXCEPTIONS.includes(type) && !(queue instanceof MessageQueue)) yield* raise(message, queue, call);
    return { key: message.key };
  },
  {
    summary: "Sends a message to a call stack entry, or to the job's external queue.",
    partial: "An inquiry gets no reply.",
  },
);

export const QMHSNDM = program(
  {
    ...{
      ...MESSAGE,
      type: input(char(10)),
      queues: input(storage),
      queueCount: input(int4),
      replyQueue: input(qualifiedName),
    },
    ...{ key: output(uint4), errorCode, ccsid: optional(input(int4)) },
  },
  (inputs, call) => {
    const { queues, queueCount } = inputs;
    const type = typeAmong(["*COMP", "*DIAG", "*INFO", "*INQ"], inputs.type);
    const content = contentOf(call.job, inputs, inputs.ccsid);
    if (queueCount < 1 || queueCount > MOST_QUEUES) throw escapeMessage("CPF24A2", queueCount);
    const [message] = sendToQueues(
      call,
      type,
      content,
      array(qualifiedName, queueCount).read(queues, call.job.encoding),
    );
    return { key: type === "*INQ" ? message.key : undefined };
  },
  {
    summary: "Sends a message to named message queues.",
    partial: "An inquiry gets no reply, and leaves no sender's copy.",
  },
);

const COUNTS = { returned: int4, available: int4 };
const RTVM0100 = structure({ ...COUNTS, ...TEXT_LENGTHS });
const RTVM0200 = structure({
  ...{ ...COUNTS, severity: int4, alertIndex: int4, alert: char(9), logged: char(1), reserved: bytes(2) },
  ...{ replyReturned: int4, replyAvailable: int4, ...TEXT_LENGTHS },
});

export const QMHRTVM = program(
  {
    ...{ ...RECEIVER, ...FORMAT, ...MESSAGE, substitute: input(char(10)), formatControls: input(char(10)), errorCode },
    ...{ option: optional(input(char(10))), toCcsid: optional(input(int4)), dataCcsid: optional(input(int4)) },
  },
  (inputs, { job }) => {
    const { length, id, option = "*MSGID", toCcsid = 0 } = inputs;
    if (length < COUNTS_SIZE) throw escapeMessage("CPF24A7", length);
    const file = findMessageFile(job, inputs.file);
    const chosen =
      option === "*MSGID" ? id : file.content.ids().find((candidate) => option === "*FIRST" || candidate > id);
    const description = chosen === undefined ? undefined : file.content.get(chosen);
    if (!description) throw escapeMessage("CPF2419", id, file.name, file.library.name);
    const worded = isYes(inputs.substitute, "CPF24AA")
      ? word(job, contentOf(job, { ...inputs, id: chosen as string }, inputs.dataCcsid))
      : description;
    const keepsControls = isYes(inputs.formatControls, "CPF24AB");
    const ccsid = ccsidFor(job, toCcsid === BINARY_CCSID ? 0 : toCcsid);
    const text = encodeText(worded.text, ccsid);
    const help = encodeText(keepsControls ? (worded.help ?? "") : (worded.help ?? "").replace(/&[NPB] /g, ""), ccsid);
    const formats = {
      RTVM0100: () => record(job, length, RTVM0100, countTail(length - RTVM0100.size, { text, help }), text, help),
      RTVM0200: () =>
        record(
          job,
          length,
          RTVM0200,
          {
            severity: worded.severity,
            alert: "*NO",
            logged: "N",
            ...countTail(length - RTVM0200.size, { text, help }),
          },
          text,
          help,
        ),
    };
    return { receiver: chooseFormat(formats, inputs.format)() };
  },
  { summary: "Retrieves a message's description.", partial: "RTVM0100 and RTVM0200." },
);
