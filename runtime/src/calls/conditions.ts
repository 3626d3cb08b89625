import { EscapeMessage } from "../messages/escape.ts";
import type { Message } from "../messages/message.ts";
import { EndReason } from "./activation.ts";
import { type Call, matchesMessage } from "./call.ts";
import type { Task } from "./tasks.ts";

/** An exception that is being offered to handlers. */
export interface Condition {
  /** A handler promotes the condition by replacing this. */
  message: Message;
  /** The entry whose handlers are being asked. */
  handleCursor: Call;
  /** The entry that goes on if the condition is handled. */
  resumeCursor: Call;
  /** A handler may set this in place of answering "resume". */
  isHandled: boolean;
}

/** "percolate" asks the next handler, "nextEntry" skips the rest of this entry's, and "restart" asks them all again. */
export type HandlerAction = "resume" | "percolate" | "nextEntry" | "restart";

/** `caller` is the entry that any procedure should be called from; its `condition` is set meanwhile. */
export type ConditionHandler = (condition: Condition, caller: Call) => Task<HandlerAction>;

/** Thrown to end every entry newer than `target`, whose call then returns. */
export class Unwind {
  readonly target: Call;
  readonly reason: number;

  constructor(target: Call, reason: number) {
    this.target = target;
    this.reason = reason;
  }
}

/** Thrown to end every entry up to and with a control boundary, and its group if the boundary is the oldest there. */
export class Termination {
  readonly boundary: Call;
  /** The bits of `EndReason`. With `abnormal`, the boundary's caller is sent CEE9901. */
  readonly reason: number;
  readonly cause: Message | undefined;

  constructor(boundary: Call, reason: number, cause?: Message) {
    this.boundary = boundary;
    this.reason = reason;
    this.cause = cause;
  }
}

function* askHandlers(condition: Condition, from: Call): Task {
  const entry = condition.handleCursor;
  let waiting = [...(entry.handlers ?? [])];
  const outer = from.condition;
  from.condition = condition;
  try {
    for (let handler = waiting.pop(); handler && condition.handleCursor === entry; handler = waiting.pop()) {
      const action = yield* handler(condition, from);
      condition.isHandled ||= action === "resume";
      if (condition.isHandled || action === "nextEntry") return;
      if (action === "restart") waiting = [...(entry.handlers ?? [])];
    }
  } finally {
    from.condition = outer;
  }
}

/** Moves the handle cursor out to the control boundary. A monitor on the way is thrown to. */
function* offer(condition: Condition, from: Call): Task<boolean> {
  for (;;) {
    const entry = condition.handleCursor;
    const { message } = condition;
    message.queue = entry;
    if (message.type === "*ESCAPE" && entry.monitored && matchesMessage(message.id, entry.monitored)) {
      from.job.log.add(message);
      throw EscapeMessage.carrying(message);
    }
    yield* askHandlers(condition, from);
    if (condition.isHandled) return true;
    if (condition.handleCursor !== entry) continue;
    if (entry.isControlBoundary) return false;
    condition.handleCursor = entry.caller as Call;
  }
}

/**
 * Offers an exception to the handlers of `target` and of older entries, up to the control boundary. An escape message
 * that none takes becomes a function check, and one that none takes then is thrown. `from` is the newest entry.
 *
 * Returns whether the exception was handled. If `from` is not where to resume, throws an `Unwind`.
 */
export function* raise(message: Message, target: Call, from: Call = target): Task<boolean> {
  let condition: Condition = { message, handleCursor: target, resumeCursor: target, isHandled: false };
  if (!(yield* offer(condition, from))) {
    const { message: unhandled, resumeCursor } = condition;
    if (unhandled.type !== "*ESCAPE") return false;
    // Code on the way out may still catch the exception, so the function check is logged only at the boundary.
    const check = from.job.compose(
      "*ESCAPE",
      { id: "CPF9999", data: [unhandled.id, resumeCursor.programName] },
      from,
      resumeCursor,
    );
    condition = { message: check, handleCursor: resumeCursor, resumeCursor, isHandled: false };
    if (!(yield* offer(condition, from))) throw EscapeMessage.carrying(unhandled, check);
  }
  condition.message.isHandled = true;
  if (condition.resumeCursor !== from && (message.type === "*ESCAPE" || condition.resumeCursor !== target)) {
    throw new Unwind(condition.resumeCursor, EndReason.exceptionSent);
  }
  return true;
}
