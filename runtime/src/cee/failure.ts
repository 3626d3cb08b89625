import type { Call } from "../calls/call.ts";
import { EscapeMessage } from "../messages/escape.ts";
import type { Message, MessageContent } from "../messages/message.ts";
import { CEE_MESSAGES, type ConditionId } from "./messages.ts";

/** What a CEE API throws. It reaches the caller in the feedback parameter, or is signalled if that is omitted. */
export class CeeFailure extends EscapeMessage {
  /** The message's severity, from 0 to 99. */
  severity: number;
  readonly #details: readonly (string | number)[];

  /** The details are the message's &2 and &3. */
  constructor(id: ConditionId, ...details: (string | number)[]) {
    super(id);
    this.severity = CEE_MESSAGES[id][0];
    this.#details = details;
  }

  /** Gives the outputs that the API stores although it fails. */
  storing(outputs: Record<string, unknown>): this {
    this.outputs = outputs;
    return this;
  }

  contentFrom(api: Call): MessageContent {
    return { id: this.id, severity: this.severity, data: [api.name, ...this.#details] };
  }

  override send(from: Call, to: Call): Message {
    this.sent ??= from.job.send("*ESCAPE", this.contentFrom(from), from, to);
    return super.send(from, to);
  }
}

export function refuse(wrong: boolean, id: ConditionId, ...details: (number | string)[]): void {
  if (wrong) throw new CeeFailure(id, ...details);
}

export function within(value: number, lowest: number, highest: number, otherwise: ConditionId): number {
  refuse(!(value >= lowest && value <= highest), otherwise, value);
  return value;
}
