import { convert, decodeText } from "@pase/ccsid";
import { type ByteString, bytesOf, type Task } from "@pase/kernel";
import {
  type CFunction,
  type CType,
  cFunction,
  type Fields,
  type FunctionOptions,
  type StoredAs,
  type Values,
} from "@pase/libc";
import { EscapeMessage, type Task as IleTask, isTask } from "@pase/runtime";
import type { Crossing, Snapshot } from "../events.ts";
import { drive } from "../jobs/driver.ts";
import { entryOf, type PaseEntry, type ThreadEntry } from "../jobs/entries.ts";
import { takeException } from "./exceptions.ts";

/** The flags that `_ILECALLX` and `_PGMCALL` share. */
export const CallFlag = { NOINTERRUPT: 0x4, EXCP_NOSIGNAL: 0x20 } as const;

function* fail<Result>(entry: PaseEntry, error: unknown, flags: number, failure: Result): Task<Result> {
  yield* takeException(entry, error, !(flags & CallFlag.EXCP_NOSIGNAL));
  return failure;
}

function* finish<Result>(entry: PaseEntry, task: IleTask<Result>, flags: number, failure: Result): Task<Result> {
  try {
    return yield* drive(entry.thread, task, (flags & CallFlag.NOINTERRUPT) !== 0);
  } catch (error) {
    return yield* fail(entry, error, flags, failure);
  }
}

/** Declares a C function whose body is ILE code, in which an exception becomes a signal. It may have `callFlags`. */
export function bridgeFunction<P extends Fields, R extends CType>(
  parameters: P,
  result: R,
  body: (entry: PaseEntry, args: Values<P>) => StoredAs<R> | IleTask<StoredAs<R>>,
  options?: FunctionOptions,
): CFunction<P, StoredAs<R>> {
  const failure = result.failure as StoredAs<R>;
  return cFunction(
    parameters,
    result,
    (thread, args) => {
      const entry = entryOf(thread);
      const { callFlags = CallFlag.NOINTERRUPT } = args as { callFlags?: number };
      try {
        const outcome = body(entry, args);
        return isTask(outcome)
          ? finish(entry, outcome as IleTask<StoredAs<R>>, callFlags, failure)
          : (outcome as StoredAs<R>);
      } catch (error) {
        return fail(entry, error, callFlags, failure);
      }
    },
    options,
  );
}

/** Runs `work`, and tells the observers of it. */
export function* observed<Result>(
  { bridge }: Pick<ThreadEntry, "bridge">,
  crossing: Crossing,
  work: () => IleTask<Result> | Result,
  listAfter?: () => Snapshot | undefined,
): IleTask<Result> {
  let failure: string | undefined = "ended";
  bridge.emit?.({ kind: "crossing", crossing });
  try {
    const outcome = work();
    const result = (isTask(outcome) ? yield* outcome : outcome) as Result;
    failure = undefined;
    return result;
  } catch (error) {
    if (error instanceof EscapeMessage) failure = error.id;
    throw error;
  } finally {
    bridge.emit?.({ kind: "crossed", crossing, list: listAfter?.(), failure });
  }
}

export function* thenReturn<Result>(task: IleTask<unknown>, result: Result): IleTask<Result> {
  yield* task;
  return result;
}

/** Converts a string from the PASE CCSID to the job's. */
export function toJobCcsid({ thread, pase, bridge }: PaseEntry, through: string, text: ByteString): Uint8Array {
  const [from, to, input] = [thread.process.files.ccsid, pase.jobCcsid, bytesOf(text)];
  const output = convert(input, from, to);
  bridge.emit?.({ kind: "conversion", through, from, to, input, output });
  return output;
}

/** A string of the program's, as the job reads it once it is converted. */
export function jobText(entry: PaseEntry, through: string, text: ByteString): string {
  return decodeText(toJobCcsid(entry, through, text), entry.job.defaultCcsid);
}

/** As `jobText`, for environment variables. Observers are not told of those, since they may hold the host's secrets. */
export function jobVariables({ thread, pase, job }: PaseEntry, variables: readonly ByteString[]): string[] {
  const converted = variables.map((text) => convert(bytesOf(text), thread.process.files.ccsid, pase.jobCcsid));
  return converted.map((bytes) => decodeText(bytes, job.defaultCcsid));
}
