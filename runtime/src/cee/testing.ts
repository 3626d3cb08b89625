/** What the tests of the CEE, QLY and COBOL APIs share. */
import type { Named } from "../calls/arguments.ts";
import type { Call } from "../calls/call.ts";
import { type Procedure, program } from "../calls/declarations.ts";
import type { ParameterList } from "../calls/parameters.ts";
import type { Task } from "../calls/tasks.ts";
import type { Job } from "../jobs/job.ts";
import { System, type SystemOptions } from "../jobs/system.ts";

/** By default the clock stands at a time that the manual uses: 19:00:01.078 on 4 June 1990. */
export const newJob = (options: SystemOptions = {}): Job =>
  new System({ now: () => Date.UTC(1990, 5, 4, 19, 0, 1, 78), ...options }).startJob();

/** Calls a CEE API from the start of a call stack. */
export const cee = (job: Job, name: string, values: Named = {}, prototype?: ParameterList): Named =>
  job.callSync(`QLEAWI(${name})`, values, prototype);

/** Calls a CEE API from an entry. */
export const ceeFrom = (call: Call, name: string, values: Named = {}): Task<Named> =>
  call.invoke(`QLEAWI(${name})`, values);

/** Runs `body` as the program MAIN, which is the oldest entry of its activation group, and gives what it returns. */
export function runMain<Result>(job: Job, body: (call: Call) => Task<Result>): Result | undefined {
  let result: Result | undefined;
  function* main(_: unknown, call: Call): Task {
    result = yield* body(call);
  }
  job.system.install("MAIN", program({}, main, { activationGroup: "APP" }));
  job.callSync("MAIN");
  return result;
}

export const loggedIds = (job: Job): string[] => [...job.log].map(({ id }) => id);

/** Each API with each condition that it lists, but for those that one test produces for all APIs alike. */
export function listedConditions(apis: Record<string, Procedure>, common: readonly string[]): [string, string][] {
  return Object.entries(apis).flatMap(([name, { conditions = [] }]) =>
    conditions.filter((id) => !common.includes(id)).map((id): [string, string] => [name, id]),
  );
}

export const COMMON_CONDITIONS = ["CEE0501", "CEE0502", "CEE9902"];
