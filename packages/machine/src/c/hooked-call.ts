/** One call, on its way through one hook. */
import {
  awaitHost,
  Errno,
  ErrnoError,
  type ErrnoName,
  errnoName,
  type GuestThread,
  neverReturn,
  type Task,
} from "@pase/kernel";
import { type Arguments, type Body, failureOf, type Signature, settled } from "@pase/libc";
import { nearest, OptionError, shown } from "../checks.ts";
import type { FinishedCall, HookedCall, HookHandlers, RecordedCall } from "./hook-types.ts";
import { ProcessMemory } from "./values.ts";

export type Handlers = HookHandlers<unknown[], unknown>;

export interface InstalledHook {
  readonly handlers: Handlers;
  readonly calls: RecordedCall<unknown[], unknown>[];
}

/** The function that is hooked. */
export interface Site extends Signature {
  readonly name: string;
  readonly isBuiltIn: boolean;
  readonly ccsid: number;
}

/** How a call ends. `fail` and `returnWith` throw one, to leave the handler. */
class Outcome {
  readonly value: unknown;
  readonly error: ErrnoName | undefined;
  /** What the function's body would have thrown to end so. */
  readonly thrown: ErrnoError | undefined;

  constructor(value: unknown, error?: ErrnoName, thrown?: ErrnoError) {
    this.value = value;
    this.error = error;
    this.thrown = thrown;
  }
}

function failure({ result }: Site, thrown: ErrnoError): Outcome {
  const { errors } = result;
  const value = errors?.through === "result" ? thrown.errno : (errors?.failure ?? result.failure);
  return new Outcome(value, thrown.code, thrown);
}

function injectedFailure(site: Site, code: ErrnoName): Outcome {
  if (!Object.hasOwn(Errno, code)) {
    const meant = nearest(String(code), Object.keys(Errno)) ?? "ENOSPC";
    throw new OptionError(`fail takes the name of an errno, such as "${meant}", not ${shown(code)}`);
  }
  const outcome = failure(site, new ErrnoError(code));
  if (outcome.value === undefined) throw new OptionError(`${site.name} has no result by which to report ${code}`);
  return outcome;
}

/** Some functions set errno themselves. A built-in one never reads it, so clearing it first shows whether it did. */
function* runOriginal(site: Site, original: Body, thread: GuestThread, args: Arguments): Task<Outcome> {
  const { errors } = site.result;
  const clearsErrno = site.isBuiltIn && errors?.through === "errno";
  const earlier = thread.errno;
  if (clearsErrno) thread.errno = 0;
  try {
    const value = yield* settled(original(thread, args));
    if (errors?.through === "result") return new Outcome(value, errnoName(value as number));
    const hasErrno = clearsErrno || (errors !== undefined && Number(value) === Number(errors.failure));
    const error = hasErrno ? errnoName(thread.errno) : undefined;
    if (clearsErrno && thread.errno === 0) thread.errno = earlier;
    return new Outcome(value, error);
  } catch (error) {
    return failure(site, failureOf(site.result, error));
  }
}

/** Runs a user's code. If that throws, the run stops, with the failure as the hook's own. */
function* guarded<T>(
  { name }: Site,
  { process }: GuestThread,
  work: () => unknown,
  use: (value: unknown) => T,
): Task<T | Outcome> {
  try {
    const value = work() as PromiseLike<unknown> | undefined;
    const isPending = typeof value?.then === "function";
    return use(isPending ? yield* awaitHost(Promise.resolve(value), `waiting for the hook on ${name}`, false) : value);
  } catch (error) {
    if (error instanceof Outcome) return error;
    const reason = (error as Error | undefined)?.message ?? String(error);
    process.launch.failForUserCode(`the hook on ${name} failed: ${reason}`, error);
    return yield* neverReturn();
  }
}

export function* callThrough(
  { handlers, calls }: InstalledHook,
  site: Site,
  original: Body,
  thread: GuestThread,
  args: Arguments,
): Task<unknown> {
  const memory = new ProcessMemory(thread, site.ccsid);
  const parameters = Object.entries(site.parameters);
  const read = (): unknown[] => parameters.map(([key, type]) => memory.toUser(type, args[key]));
  const passed = read();
  const returning = (result: unknown): Outcome => new Outcome(memory.toGuest(site.result, result, "its result"));
  const { name: program, pid } = thread.process;
  const seen = { args: passed.map((value) => (Array.isArray(value) ? [...value] : value)), program, pid, memory };

  const { when, before, instead, after } = handlers;
  if (when && !(yield* guarded(site, thread, () => when({ ...seen, index: calls.length }), Boolean))) {
    return yield* settled(original(thread, args));
  }
  const record: RecordedCall<unknown[], unknown> = { args: passed };
  const call: HookedCall<unknown[], unknown> = {
    ...seen,
    index: calls.push(record) - 1,
    fail(code) {
      throw injectedFailure(site, code);
    },
    returnWith(result) {
      throw returning(result);
    },
  };

  const changed = { ...args };
  const takeChanges = (): undefined => {
    for (const [index, [key, type]] of parameters.entries()) {
      const [now, was] = [call.args[index], passed[index]];
      const isSame = Array.isArray(was) ? JSON.stringify(now) === JSON.stringify(was) : Object.is(now, was);
      if (!isSame) changed[key] = memory.toArgument(type, now, `argument ${index + 1}`);
    }
  };
  let outcome = before && (yield* guarded(site, thread, () => before(call), takeChanges));
  outcome ??= instead && (yield* guarded(site, thread, () => instead(call), returning));
  outcome ??= yield* runOriginal(site, original, thread, changed);
  if (after) {
    const finished: FinishedCall<unknown[], unknown, unknown> = {
      ...call,
      result: memory.toUser(site.result, outcome.value),
      error: outcome.error,
    };
    outcome =
      (yield* guarded(
        site,
        thread,
        () => after(finished),
        () => undefined,
      )) ?? outcome;
  }

  record.result = memory.toUser(site.result, outcome.value);
  if (outcome.error) record.error = outcome.error;
  if (outcome.thrown && site.result.errors) throw outcome.thrown;
  if (outcome.thrown) thread.errno = outcome.thrown.errno;
  return outcome.value;
}
