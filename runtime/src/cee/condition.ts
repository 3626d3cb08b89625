import type { ConditionId } from "./messages.ts";

/** What a CEE API throws. It reaches the caller in the feedback parameter, or is signalled if that is omitted. */
export class Condition extends Error {
  readonly id: ConditionId;
  /** The message's &2 and &3. */
  readonly details: readonly (string | number)[];

  constructor(id: ConditionId, ...details: (string | number)[]) {
    super(id);
    this.id = id;
    this.details = details;
  }
}

export function within(value: number, lowest: number, highest: number, otherwise: ConditionId): number {
  if (!(value >= lowest && value <= highest)) throw new Condition(otherwise, value);
  return value;
}
