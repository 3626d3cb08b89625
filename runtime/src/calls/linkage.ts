import { EscapeMessage, escapeMessage, machineException } from "../messages/escape.ts";
import type { ProcedurePointer } from "../storage/pointers.ts";
import { EndReason, NEW_GROUP } from "./activation.ts";
import { type Arguments, placeOf, readInputs, writeOutputs } from "./arguments.ts";
import { Call } from "./call.ts";
import { raise, Termination, Unwind } from "./conditions.ts";
import type { Procedure } from "./declarations.ts";
import { isPromise, isTask, type Task, waitFor } from "./tasks.ts";

/** The most entries that one call stack holds. */
export const DEEPEST_CALL = 400;

/** A JavaScript error in the body of a program or procedure. Its `cause` is that error, with its own stack. */
export class ProgramFailure extends Error {
  override readonly name = "ProgramFailure";

  constructor(entry: Call, cause: unknown) {
    const { program, name } = entry;
    const where =
      program?.type === "*SRVPGM" ? `${name} in ${program.qualifiedName}` : (program?.qualifiedName ?? name);
    super(`${where} failed: ${(cause as Error | undefined)?.message ?? String(cause)}`, { cause });
  }
}

/** Calls `target`. A call that returns at once makes no generator; any other returns the task that finishes it. */
export function enter(caller: Call, target: ProcedurePointer, args: Arguments): Task | undefined {
  const { procedure, group = caller.group } = target;
  if (group.job !== caller.job) throw machineException("MCH3402", `${target.name}, which another job activated`);
  if (group.state === "ended") throw machineException("MCH3402", `${target.name}, whose activation group has ended`);
  if (caller.depth >= DEEPEST_CALL) throw machineException("MCH4429", DEEPEST_CALL);
  const entry = new Call(group, caller, target, args);
  caller.callee = entry;
  group.entries++;
  let rest: Task<unknown>;
  try {
    const outputs = start(entry, procedure);
    if (isTask(outputs)) rest = outputs;
    else if (isPromise(outputs)) rest = waitFor(outputs);
    else if (endsGroup(entry)) rest = returning(outputs);
    else {
      deliver(entry, procedure, outputs);
      leave(entry);
      return undefined;
    }
  } catch (error) {
    rest = throwing(error);
  }
  return finish(entry, procedure, rest);
}

// biome-ignore lint/correctness/useYield: a task that is already done
function* returning(outputs: unknown): Task<unknown> {
  return outputs;
}

// biome-ignore lint/correctness/useYield: a task that has already failed
function* throwing(error: unknown): Task<never> {
  throw error;
}

const endsGroup = (entry: Call): boolean =>
  entry.group.name === NEW_GROUP && entry.group.entries === 1 && entry.group.state === "active";

function start(entry: Call, procedure: Procedure): unknown {
  const { job, args } = entry;
  const { slots } = procedure;
  if ("objectType" in procedure) checkCount(entry, procedure);
  for (const slot of slots) {
    const at = slot.reporter && placeOf(slot, args);
    if (at) slot.reporter?.prepare?.(at, entry);
  }
  const inputs = readInputs(slots, args, job);
  job.system.observer?.({ kind: "call", call: entry, inputs });
  return procedure.body(inputs as never, entry);
}

/** The machine counts the arguments of a program, but not those of a procedure. */
function checkCount({ args, name }: Call, { slots }: Procedure): void {
  const least = slots.findLastIndex((slot) => !slot.optional && !slot.repeats) + 1;
  const most = slots.at(-1)?.repeats ? Infinity : slots.length;
  const count = args.places.length;
  if (count < least || count > most)
    throw escapeMessage("MCH0802", name, count, least === most ? least : `${least} to ${most}`);
}

function deliver(entry: Call, procedure: Procedure, outputs: unknown): void {
  writeOutputs(procedure.slots, entry.args, entry.job, outputs);
  entry.job.system.observer?.({ kind: "return", call: entry, outputs: (outputs ?? {}) as Record<string, unknown> });
}

function leave(entry: Call): void {
  if (!entry.isActive) return;
  entry.isActive = false;
  entry.group.entries--;
  if (entry.caller) entry.caller.callee = undefined;
}

/** Whether a parameter such as an error code took the failure. */
function isReported(entry: Call, procedure: Procedure, failure: EscapeMessage): boolean {
  writeOutputs(procedure.slots, entry.args, entry.job, failure.sent ? undefined : failure.outputs);
  const reported = procedure.slots.some((slot) => {
    const at = slot.reporter && placeOf(slot, entry.args);
    return at && slot.reporter?.report(at, failure, entry);
  });
  if (reported) entry.job.system.observer?.({ kind: "return", call: entry, outputs: {}, failure: failure.id });
  return reported;
}

/** Runs the body to its end. A machine exception is the entry's own, so its own handlers see it first. */
function* runBody(entry: Call, procedure: Procedure, rest: Task<unknown>): Task {
  try {
    try {
      deliver(entry, procedure, yield* rest);
    } catch (error) {
      if (!(error instanceof EscapeMessage && isReported(entry, procedure, error))) throw error;
    }
  } catch (error) {
    if (!(error instanceof EscapeMessage && error.isMachineException && !error.sent)) throw error;
    yield* raise(error.send(entry, entry), entry);
    deliver(entry, procedure, undefined);
  }
}

function* finish(entry: Call, procedure: Procedure, rest: Task<unknown>): Task {
  const caller = entry.caller as Call;
  try {
    try {
      yield* runBody(entry, procedure, rest);
    } catch (error) {
      return yield* cancel(entry, error);
    }
    const isLast = endsGroup(entry);
    leave(entry);
    if (isLast && (yield* entry.group.end(0, caller))) yield* reportApplicationError(entry, undefined);
  } finally {
    // A thread that is closed, by longjmp or its end, runs no more code.
    if (entry.isActive && endsGroup(entry)) entry.group.discard();
    leave(entry);
  }
}

function* reportApplicationError(boundary: Call, cause: { id: string } | undefined): Task {
  const caller = boundary.caller as Call;
  yield* raise(escapeMessage("CEE9901", cause?.id ?? "*N", boundary.programName).send(boundary, caller), caller);
}

/** An unhandled exception that has come to its control boundary ends the application. */
function asTermination(entry: Call, error: unknown): unknown {
  if (!(error instanceof EscapeMessage && error.functionCheck && entry.isControlBoundary)) return error;
  entry.job.log.add(error.functionCheck);
  return new Termination(entry, EndReason.abnormal + EndReason.functionCheck, error.sent);
}

/** Ends an entry that did not return, then passes on whatever ended it. */
function* cancel(entry: Call, thrown: unknown): Task {
  const caller = entry.caller as Call;
  const error = asTermination(entry, thrown);
  if (!(error instanceof EscapeMessage || error instanceof Unwind || error instanceof Termination)) {
    throw error instanceof ProgramFailure ? error : new ProgramFailure(entry, error);
  }
  const fresh = error instanceof EscapeMessage && !error.sent ? error.send(entry, caller) : undefined;
  const reason = error instanceof EscapeMessage ? EndReason.exceptionSent : error.reason;
  for (let exit = entry.exits?.shift(); exit; exit = entry.exits?.shift()) yield* exit(reason);
  const isBoundary = error instanceof Termination && error.boundary === entry;
  const { group } = entry;
  const isLast = isBoundary ? group.entries === 1 && !group.isDefault && group.state === "active" : endsGroup(entry);
  entry.job.system.observer?.({
    kind: "return",
    call: entry,
    outputs: {},
    failure: error instanceof EscapeMessage ? error.id : "ended",
  });
  leave(entry);
  const exitFailed = isLast && (yield* group.end(reason, caller));
  if (fresh) yield* raise(fresh, caller);
  else if (isBoundary) {
    if (exitFailed || (reason & EndReason.abnormal) !== 0) yield* reportApplicationError(entry, error.cause);
  } else if (!(error instanceof Unwind && error.target === caller)) throw error;
}
