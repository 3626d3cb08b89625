import type { Call } from "../calls/call.ts";
import type { Message, MessageContent, Substitution } from "./message.ts";

/**
 * An exception. ILE code throws one to send it to its caller as an escape message, and catches one to monitor for it.
 * A JavaScript caller gets one when a call fails.
 */
export class EscapeMessage extends Error {
  override readonly name = "EscapeMessage";
  readonly id: string;
  readonly content: MessageContent;
  /** The message, once it is on a queue. */
  sent: Message | undefined;
  /** Set when no handler took the exception, which is then on its way to the control boundary. */
  functionCheck: Message | undefined;
  /** A machine exception goes to the entry that caused it, and any other to that entry's caller. */
  isMachineException = false;
  /** Outputs that are stored although the call fails. */
  outputs: Record<string, unknown> | undefined;

  /** `id` is looked up in `file`, or in the system's message files. With `text`, no message file is needed. */
  constructor(id: string, content: Omit<MessageContent, "id"> = {}) {
    super(content.text === undefined ? id : `${id}: ${content.text}`);
    this.id = id;
    this.content = { ...content, id };
  }

  static carrying(message: Message, functionCheck?: Message): EscapeMessage {
    const error = new EscapeMessage(message.id, { text: message.text });
    error.sent = message;
    error.functionCheck = functionCheck;
    return error;
  }

  /** Puts the message on the queue of `to`, unless it is on one already. */
  send(from: Call, to: Call): Message {
    if (this.sent) return this.sent;
    this.sent = from.job.send("*ESCAPE", this.content, from, to);
    this.message = `${this.sent.id}: ${this.sent.text}`;
    return this.sent;
  }
}

/** One of the system's messages, with the values of &1, &2 and so on. */
export const escapeMessage = (id: string, ...data: Substitution[]): EscapeMessage => new EscapeMessage(id, { data });

export const machineException = (id: string, ...data: Substitution[]): EscapeMessage =>
  Object.assign(escapeMessage(id, ...data), { isMachineException: true });
