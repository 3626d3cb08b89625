import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { type Inputs, input, optional } from "../calls/parameters.ts";
import { type Task, waitUntil } from "../calls/tasks.ts";
import { structure } from "../data/composite.ts";
import { char } from "../data/text.ts";
import { int4, uint4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { Message } from "../messages/message.ts";
import { MessageQueue } from "../messages/queues.ts";
import { findMessageQueue } from "../messages/sending.ts";
import { MESSAGE_FORMATS } from "./message-formats.ts";
import { ccsidFor } from "./message-sending.ts";
import { ENTRY, ENTRY_DETAILS, ENTRY_TYPE, findProgramQueue } from "./program-queues.ts";
import { bytesOf, COUNTS_SIZE, chooseFormat, FORMAT, qualifiedName, RECEIVER } from "./receivers.ts";

const START = { ...RECEIVER, ...FORMAT };
const SELECTION = { type: input(char(10)), key: input(uint4), wait: input(int4), action: input(char(10)), errorCode };
type Request = Inputs<typeof START & typeof SELECTION> & { ccsid: number | undefined };

/** Four blanks, which mean no key, and "*TOP", which stands before the first message. */
export const [BLANK_KEY, TOP_KEY] = [0x40404040, 0x5ce3d6d7];

const isKey = (key: number): boolean => key !== BLANK_KEY && key !== TOP_KEY && key !== 0;
const isException = ({ type }: Message): boolean => type === "*ESCAPE" || type === "*NOTIFY";
const PLAIN_TYPES = ["*COMP", "*DIAG", "*INFO", "*INQ", "*RPY", "*RQS", "*NOTIFY", "*ESCAPE", "*COPY"];

/** Picks a message of `queue`, which `log` holds among others. Exceptions are taken newest first, and the rest oldest first. */
function select(log: MessageQueue, queue: Message["queue"], type: string, key: number): Message | undefined {
  const hasKey = isKey(key);
  const first = (messages: Iterable<Message>, wanted = (_: Message): boolean => true): Message | undefined => {
    for (const message of messages) if (message.queue === queue && wanted(message)) return message;
    return undefined;
  };
  // By its key, a program message can be received from whichever entry it is on.
  const keyed = log.get(key);
  if (type === "*FIRST" || type === "*LAST") {
    if (hasKey) throw escapeMessage("CPF24AF", type);
    return first(type === "*FIRST" ? log.forwards() : log.backwards());
  }
  if (hasKey && !keyed) throw escapeMessage("CPF2410");
  if (type === "*NEXT" || type === "*PRV") {
    if (key === BLANK_KEY) throw escapeMessage("CPF24B1", type);
    const from = hasKey ? key : undefined;
    return first(type === "*NEXT" ? log.forwards(from) : log.backwards(from));
  }
  if (type !== "*ANY" && type !== "*EXCP" && !PLAIN_TYPES.includes(type)) throw escapeMessage("CPF24B3", type);
  const isWanted = (message: Message): boolean =>
    type === "*ANY" || (type === "*EXCP" ? isException(message) : message.type === type);
  if (keyed) return isWanted(keyed) ? keyed : undefined;
  const isNewestFirst = ["*EXCP", "*ESCAPE", "*NOTIFY"].includes(type);
  return first(isNewestFirst ? log.backwards() : log.unreceived(), (message) => message.isNew && isWanted(message));
}

const NOTHING = structure({ returned: int4, available: int4 });

function* receive(
  job: Job,
  queue: Message["queue"],
  { length, format, type, key, wait, action, ccsid = 0 }: Request,
): Task<{ receiver: Uint8Array }> {
  if (length < COUNTS_SIZE) throw escapeMessage("CPF24A7", length);
  const build = chooseFormat(MESSAGE_FORMATS, format);
  if (wait < -1) throw escapeMessage("CPF24A8", wait);
  if (!["*OLD", "*SAME", "*REMOVE"].includes(action)) throw escapeMessage("CPF24A9", action);
  const wantedCcsid = ccsidFor(job, ccsid);
  const log = queue instanceof MessageQueue ? queue : job.log;
  let message = select(log, queue, type, key);
  // A wait is woken from the sender's stack, so it must not fail there because the keyed message has gone.
  const hasArrived = (): boolean => (isKey(key) && !log.get(key)) || select(log, queue, type, key) !== undefined;
  if (!message && (yield* waitUntil(log.changed, hasArrived, wait < 0 ? Infinity : wait * 1000)))
    message = select(log, queue, type, key);
  if (!message) return { receiver: bytesOf(job, NOTHING, { returned: NOTHING.size, available: 0 }) };
  const receiver = build(job, length, message, wantedCcsid);
  if (action !== "*SAME") Object.assign(message, { isNew: false, isHandled: true });
  if (action === "*REMOVE") log.remove(message);
  return { receiver };
}

export const QMHRCVPM = program(
  {
    ...START,
    ...ENTRY,
    ...SELECTION,
    ...ENTRY_DETAILS,
    ...ENTRY_TYPE,
    ccsid: optional(input(int4)),
    allowsRejection: optional(input(char(10))),
  },
  (inputs, call) => receive(call.job, findProgramQueue(call, inputs), inputs),
  {
    summary: "Receives a message from a call stack entry, or from the job's external queue.",
    partial: "The sender information of RCVM0300 ends with the sending procedure.",
  },
);

export const QMHRCVM = program(
  {
    ...START,
    queue: input(qualifiedName),
    ...SELECTION,
    ccsid: optional(input(int4)),
    allowsRejection: optional(input(char(10))),
  },
  (inputs, { job }) => receive(job, findMessageQueue(job, inputs.queue), inputs),
  { summary: "Receives a message from a named message queue." },
);
