import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { inout, input, optional, output } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { packed } from "../data/decimal.ts";
import { char, objectName } from "../data/text.ts";
import { bytes } from "../data/types.ts";
import { escapeMessage } from "../messages/escape.ts";
import { KEY_ORDERS, LONGEST_ENTRY } from "../objects/data-queues.ts";
import type { IbmObject } from "../objects/objects.ts";
import { COUNTS_SIZE, isYes, record } from "./receivers.ts";

const QUEUE = { name: input(objectName), library: input(objectName) };
const COUNTS = { returned: packed(7), available: packed(7) };
const SENDER = structure({ ...COUNTS, job: objectName, user: objectName, number: char(6), currentUser: objectName });
const NO_KEY = new Uint8Array(0);

function checkKey({ name, library, content }: IbmObject<"*DTAQ">, key: Uint8Array): void {
  const { keyLength } = content.attributes;
  if (key.length === keyLength) return;
  throw escapeMessage(
    keyLength === 0 ? "CPF9502" : key.length === 0 ? "CPF9501" : "CPF9506",
    name,
    library.name,
    keyLength,
  );
}

export const QSNDDTAQ = program(
  {
    ...QUEUE,
    length: input(packed(5)),
    data: input(bytes("length")),
    keyLength: optional(input(packed(3))),
    key: optional(input(bytes("keyLength"))),
    asynchronous: optional(input(char(10))),
    fromJournal: optional(input(char(10))),
  },
  ({ name, library, data, key = NO_KEY }, { job }) => {
    const queue = job.resolve({ library, name }, "*DTAQ", "*CHANGE");
    const { maximumLength } = queue.content.attributes;
    if (data.length === 0 || data.length > maximumLength) throw escapeMessage("CPF2498", data.length, maximumLength);
    checkKey(queue, key);
    const sender = { job: job.name, user: job.user, number: job.number };
    if (!queue.content.send({ data, key, sender })) throw escapeMessage("CPF950A", name, queue.library.name);
  },
  { summary: "Sends an entry to a data queue." },
);

export const QRCVDTAQ = program(
  {
    ...QUEUE,
    length: output(packed(5)),
    data: output(bytes(LONGEST_ENTRY)),
    wait: input(packed(5)),
    order: optional(input(char(2))),
    keyLength: optional(input(packed(3))),
    key: optional(inout(bytes("keyLength"))),
    senderLength: optional(input(packed(3))),
    sender: optional(inout(bytes("senderLength"))),
    remove: optional(input(char(10))),
    size: optional(input(packed(5))),
    errorCode: optional(errorCode),
  },
  function* ({ name, library, wait, order = "", key = NO_KEY, senderLength = 0, remove = "*YES", size }, { job }) {
    const queue = job.resolve({ library, name }, "*DTAQ", "*USE");
    checkKey(queue, key);
    if (key.length > 0 && !Object.hasOwn(KEY_ORDERS, order)) throw escapeMessage("CPF9504", order);
    if (senderLength !== 0 && senderLength < COUNTS_SIZE) throw escapeMessage("CPF9505");
    const entry = yield* queue.content.receive(
      wait < 0 ? Infinity : wait * 1000,
      isYes(remove, "CPF9515"),
      key.length > 0 ? order : "GE",
      key,
    );
    if (queue.isDeleted) throw escapeMessage("CPF9801", queue.type, name, library);
    if (!entry) return { length: 0 };
    const describeSender = (): Uint8Array =>
      queue.content.attributes.keepsSender
        ? record(job, senderLength, SENDER, { ...entry.sender, currentUser: entry.sender.user })
        : record(job, senderLength, structure(COUNTS), {});
    const sender = senderLength === 0 ? undefined : describeSender();
    return {
      length: entry.data.length,
      data: entry.data.subarray(0, size === undefined ? undefined : Math.max(size, 0)),
      key: entry.key,
      sender,
    };
  },
  { summary: "Receives an entry from a data queue, waiting if need be." },
);

export const QCLRDTAQ = program(QUEUE, (queue, { job }) => job.resolve(queue, "*DTAQ", "*CHANGE").content.clear(), {
  summary: "Clears a data queue.",
  partial: "Not by key.",
});
