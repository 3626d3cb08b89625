import type { Call } from "../calls/call.ts";
import type { Job } from "../jobs/job.ts";
import type { IbmObject } from "../objects/objects.ts";
import type { MessageQueue } from "./queues.ts";

export type MessageType = "*COMP" | "*DIAG" | "*INFO" | "*INQ" | "*RPY" | "*RQS" | "*STATUS" | "*NOTIFY" | "*ESCAPE";

export type Substitution = string | number | bigint | Uint8Array;

/** What a sender says: an id that a message file describes, with data; or text; or an id with text of its own. */
export interface MessageContent {
  readonly id?: string;
  /** "LIB/NAME" or "NAME". By default, whichever of the system's files has the id. */
  readonly file?: string;
  /** The values of &1, &2 and so on, or the bytes that hold them. */
  readonly data?: readonly Substitution[] | Uint8Array;
  /** The CCSID of `data`, when that is bytes and not in the job's. */
  readonly ccsid?: number;
  readonly text?: string;
  readonly severity?: number;
}

export interface Message {
  /** Empty for a message that is only text. */
  readonly id: string;
  readonly type: MessageType;
  readonly severity: number;
  readonly text: string;
  readonly help: string;
  /** The substitution data, or for a message with no id its text. */
  readonly data: Uint8Array;
  readonly ccsid: number;
  readonly file: IbmObject<"*MSGF"> | undefined;
  /** Unique in the system, and never zero. */
  readonly key: number;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly sender: { readonly job: Job; readonly program: string; readonly procedure: string };
  /** Where it is now. An exception moves to older entries as it percolates. */
  queue: Call | MessageQueue;
  /** Whether it has yet to be received. */
  isNew: boolean;
  isHandled: boolean;
}

/** A message as one line of a job log or of the `system` utility. */
export const messageLine = ({ id, text }: Pick<Message, "id" | "text">): string => (id ? `${id}: ${text}` : text);
