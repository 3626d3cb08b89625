import { type Message, messageLine } from "./message.ts";
import { MessageQueue } from "./queues.ts";

/** A line for each message, as a job log shows it: type, severity, sender and receiver, then the id and the text. */
export function listMessages(messages: Iterable<Message>): string[] {
  return Array.from(messages, (message) => {
    const { type, severity, sender, queue } = message;
    const route = queue instanceof MessageQueue ? sender.program : `${sender.program} > ${queue.programName}`;
    return `${type.padEnd(7)} ${String(severity).padStart(2, "0")} ${route.padEnd(21)} ${messageLine(message)}`;
  });
}
