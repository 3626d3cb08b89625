import { EscapeMessage } from "../messages/escape.ts";
import type { Message } from "../messages/message.ts";
import { EndReason } from "./activation.ts";
import { type Call, matchesMessage } from "./call.ts";
import type { Task } from "./tasks.ts";

export const FUNCTION_CHECK = "CPF9999";
export const CRITICAL_SEVERITY = 40;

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
  readonly cause: Pick<Message, "id"> | undefined;

  constructor(boundary: Call, reason: number, cause?: Pick<Message, "id">) {
    // The start of a stack is a command line or a JavaScript caller, which outlives the program that it called.
    this.boundary = boundary.caller ? boundary : (boundary.callee ?? boundary);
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

function throwTo(message: Message, { job }: Call): never {
  job.log.add(message);
  throw EscapeMessage.carrying(message);
}

/**
 * Moves the handle cursor out to the control boundary. A monitor on the way is thrown to, except that a condition which
 * `mayReturn` to its sender passes the one at the start of the stack.
 */
function* offer(condition: Condition, from: Call, mayReturn = false): Task<boolean> {
  // An exception inside a handler is not offered to the handlers that are busy with the first, or it could recur for ever.
  let oldestBusy = Infinity;
  for (;;) {
    const entry = condition.handleCursor;
    const { message } = condition;
    message.queue = entry;
    const monitored = mayReturn && !entry.caller ? undefined : entry.monitored;
    if (message.type === "*ESCAPE" && monitored && matchesMessage(message.id, monitored)) throwTo(message, from);
    oldestBusy = Math.min(oldestBusy, entry.condition?.handleCursor.depth ?? Infinity);
    if (entry.depth < oldestBusy) yield* askHandlers(condition, from);
    if (condition.isHandled) {
      condition.message.isHandled = true;
      return true;
    }
    if (condition.handleCursor !== entry) continue;
    if (entry.takesUnhandled && !mayReturn && condition.message.type === "*ESCAPE") throwTo(condition.message, from);
    if (entry.takesUnhandled || entry.isControlBoundary) return false;
    condition.handleCursor = entry.caller as Call;
  }
}

const conditionAt = (entry: Call, message: Message): Condition => ({
  message,
  handleCursor: entry,
  resumeCursor: entry,
  isHandled: false,
});

/** Follows an escape message that no handler took with a function check, and throws if none takes that either. */
function* functionCheck({ message, resumeCursor }: Condition, from: Call): Task<Condition> {
  // Code on the way out may still catch the exception, so the function check is logged only at the boundary.
  const content = { id: FUNCTION_CHECK, data: [message.id, resumeCursor.programName] };
  const check = from.job.compose("*ESCAPE", content, from, resumeCursor);
  from.job.system.observer?.({ kind: "message", message: check });
  const condition = conditionAt(resumeCursor, check);
  if (!(yield* offer(condition, from))) throw EscapeMessage.carrying(message, check);
  return condition;
}

/**
 * Offers an exception to the handlers of `target` and of older entries, up to the control boundary. An escape message
 * that none takes becomes a function check, and one that none takes then is thrown. `from` is the newest entry.
 *
 * Returns whether the exception was handled. If `from` is not where to resume, throws an `Unwind`.
 */
export function* raise(message: Message, target: Call, from: Call = target): Task<boolean> {
  let condition = conditionAt(target, message);
  if (!(yield* offer(condition, from))) {
    if (condition.message.type !== "*ESCAPE") return false;
    condition = yield* functionCheck(condition, from);
  }
  if (condition.resumeCursor !== from && (message.type === "*ESCAPE" || condition.resumeCursor !== target)) {
    throw new Unwind(condition.resumeCursor, EndReason.exceptionSent);
  }
  return true;
}

/** As `raise` to the caller of `from`, but by CEESGL's rules: `from` goes on, and only what is critical must be handled. */
export function* signal(message: Message, from: Call): Task<boolean> {
  const target = from.caller as Call;
  let condition = conditionAt(target, message);
  if (!(yield* offer(condition, from, message.severity < CRITICAL_SEVERITY))) {
    if (condition.message.type !== "*ESCAPE" || condition.message.severity < CRITICAL_SEVERITY) return false;
    condition = yield* functionCheck(condition, from);
  }
  if (condition.resumeCursor !== target) throw new Unwind(condition.resumeCursor, EndReason.exceptionSent);
  return true;
}
