import { packed } from "../../data/decimal.ts";
import { char } from "../../data/text.ts";
import { bytes, type DataType, int2, int4, int8, uint2, uint4, uint8 } from "../../data/types.ts";
import { findMessageFile } from "../../messages/compose.ts";
import { escapeMessage } from "../../messages/escape.ts";
import { MessageFile, varyingText } from "../../messages/files.ts";
import { listMessages } from "../../messages/listing.ts";
import { MessageQueue } from "../../messages/queues.ts";
import { findMessageQueue, sendToQueues } from "../../messages/sending.ts";
import type { QualifiedName } from "../../objects/objects.ts";
import { command } from "../command.ts";
import { choice, elements, integer, Keyword, listOf, name, qualified, text } from "../keywords.ts";
import { messageId } from "../script.ts";
import { Diagnostic } from "../syntax.ts";
import { attributesOf, CREATION, deletion, expectAbsent, JOB_CCSID, OUTPUT, yesOrNo } from "./common.ts";

const queueName = (given: QualifiedName | string): QualifiedName =>
  typeof given === "string" ? { library: "*LIBL", name: given } : given;

/** Storage is taken as it is needed, so the sizes to start with and to grow by make no difference. */
const SIZE = elements(integer(1, 16_000), integer(0, 16_000).default(2), integer(0, 32_767).default("*NOMAX")).default(
  undefined,
);

export const CRTMSGF = command(
  "Create a message file",
  1,
  { MSGF: qualified("*CURLIB"), SIZE, ...CREATION },
  (values, call) => {
    expectAbsent(call, values.MSGF, "*MSGF");
    call.job.create(values.MSGF, "*MSGF", new MessageFile(), attributesOf(values));
  },
);

export const CRTMSGQ = command(
  "Create a message queue",
  1,
  { MSGQ: qualified("*CURLIB"), FORCE: yesOrNo.default("*NO"), SIZE, ...CREATION },
  (values, call) => {
    expectAbsent(call, values.MSGQ, "*MSGQ");
    call.job.create(values.MSGQ, "*MSGQ", new MessageQueue(), attributesOf(values));
  },
);

export const DLTMSGF = deletion("*MSGF", "a message file");
export const DLTMSGQ = deletion("*MSGQ", "a message queue");

const MOST_FIELD_DIGITS = 31;
const BINARY_FIELDS: Record<string, DataType> = {
  "*BIN2": int2,
  "*BIN4": int4,
  "*BIN8": int8,
  "*UBIN2": uint2,
  "*UBIN4": uint4,
  "*UBIN8": uint8,
};
const FIELD = elements(
  choice("*CHAR", "*QTDCHAR", "*CCHAR", "*HEX", "*DEC", "*BIN", "*UBIN"),
  integer(1, 32_767).or("*VARY").default(undefined),
  integer(0, MOST_FIELD_DIGITS).default(0),
);

function fieldType([kind, length, extra]: ReturnType<typeof FIELD.read>): DataType | undefined {
  if (kind === "*BIN" || kind === "*UBIN") return BINARY_FIELDS[kind + (length ?? 2)];
  if (typeof length !== "number") return kind.endsWith("CHAR") ? varyingText(extra === 4 ? 4 : 2) : undefined;
  if (kind === "*DEC")
    return length <= MOST_FIELD_DIGITS && extra <= length ? packed(length, extra, { as: "string" }) : undefined;
  return kind === "*HEX" ? bytes(length) : char(length);
}

const field = new Keyword("type length decimals", (items, keyword) => {
  const type = fieldType(FIELD.read(items, keyword));
  if (!type)
    throw new Diagnostic("CPD0084", items.map((item) => item.text).join(" "), keyword, "a length that suits the type");
  return type;
});

export const ADDMSGD = command(
  "Describe a message in a message file",
  3,
  {
    MSGID: messageId,
    MSGF: qualified(),
    MSG: text(132),
    SECLVL: text(3000).default("*NONE"),
    SEV: integer(0, 99).default(0),
    FMT: listOf(field, 99).default("*NONE"),
    CCSID: JOB_CCSID,
  },
  ({ MSGID, MSGF, MSG, SECLVL, SEV, FMT }, { job }) => {
    const file = findMessageFile(job, MSGF, "*CHANGE");
    if (file.content.get(MSGID)) throw escapeMessage("CPF2412", MSGID, file.name, file.library.name);
    file.content.set(MSGID, {
      severity: SEV,
      text: MSG,
      help: SECLVL === "*NONE" ? "" : SECLVL,
      fields: FMT === "*NONE" ? [] : FMT,
    });
  },
);

export const RMVMSGD = command(
  "Remove a message from a message file",
  2,
  { MSGID: messageId, MSGF: qualified() },
  ({ MSGID, MSGF }, { job }) => {
    const file = findMessageFile(job, MSGF, "*CHANGE");
    if (!file.content.get(MSGID)) throw escapeMessage("CPF2419", MSGID, file.name, file.library.name);
    file.content.set(MSGID, undefined);
  },
);

export const SNDMSG = command(
  "Send a message to a user or to message queues",
  2,
  {
    MSG: text(512),
    TOUSR: name.or("*SYSOPR", "*REQUESTER").default(undefined),
    TOMSGQ: listOf(qualified().or("*SYSOPR"), 50).default([]),
    MSGTYPE: choice("*INFO", "*INQ").default("*INFO"),
  },
  ({ MSG, TOUSR, TOMSGQ, MSGTYPE }, call) => {
    const queues = [...TOMSGQ.map(queueName), ...(TOUSR ? [{ library: "*USER", name: TOUSR }] : [])];
    if (queues.length === 0) {
      call.send("*DIAG", { id: "CPD0071", data: ["TOUSR or TOMSGQ"] });
      throw escapeMessage("CPF0001", "SNDMSG");
    }
    sendToQueues(call, MSGTYPE, { text: MSG }, queues);
  },
);

const MSGQ = qualified().or("*SYSOPR").default("*USRPRF");

export const DSPMSG = command("Show the messages on a queue", 1, { MSGQ, OUTPUT }, ({ MSGQ }, { job }) => {
  const queue = findMessageQueue(job, queueName(MSGQ));
  job.print("QPDSPMSG", queue.size > 0 ? listMessages(queue) : ["(No messages)"]);
});

export const CLRMSGQ = command("Remove the messages from a queue", 1, { MSGQ }, ({ MSGQ }, { job }) => {
  const queue = findMessageQueue(job, queueName(MSGQ));
  for (const message of queue) queue.remove(message);
});
