/** Calls user-written exit procedures, as an activation group or a call stack entry ends. */
import type { ActivationGroup, GroupExit } from "../../calls/activation.ts";
import type { Call, TerminationExit } from "../../calls/call.ts";
import { inout, input } from "../../calls/parameters.ts";
import type { Task } from "../../calls/tasks.ts";
import { type DataType, openPointer, uint4, uint8 } from "../../data/types.ts";
import type { Pointer, ProcedurePointer } from "../../storage/pointers.ts";

const exitParameters = <Mark extends DataType>(mark: Mark) => ({
  mark: input(mark),
  reason: input(uint4),
  resultCode: inout(uint4),
  userCode: inout(uint4),
});

/** The parameters of an exit procedure for CEE4RAGE, and for CEE4RAGE2. */
export const groupExitParameters = exitParameters(uint4);
export const groupExit2Parameters = exitParameters(uint8);

const ExitResult = { recover: 10, fail: 20, failAndStop: 21 } as const;
export const MOST_GROUP_EXITS = 1_000_000;

/** What each exit procedure of a group passes to the next. */
const exitCodes = () => ({ resultCode: 0, userCode: 0 });

export type GroupExitParameters = typeof groupExitParameters | typeof groupExit2Parameters;

export const groupExitCalling = (
  exit: ProcedurePointer,
  group: ActivationGroup,
  prototype: GroupExitParameters,
): GroupExit =>
  function* (ending, caller) {
    const codes = group.local(exitCodes);
    function* callExit(): Task {
      const values = { mark: group.mark, reason: ending.reason, ...codes };
      const { resultCode, userCode } = yield* caller.invoke({ group, ...exit }, values, prototype);
      if (Object.values<number>(ExitResult).includes(resultCode)) codes.resultCode = resultCode;
      if (userCode !== codes.userCode) caller.job.userReturnCode = userCode;
      codes.userCode = userCode;
    }
    if (yield* caller.monitor(callExit())) codes.resultCode = ExitResult.failAndStop;
    ending.failed = codes.resultCode >= ExitResult.fail;
    ending.stopped = codes.resultCode === ExitResult.failAndStop;
  };

/** The parameters of an exit procedure for CEERTX. */
export const terminationExitParameters = { token: input(openPointer) };

/** If one fails, those after it do not run. */
export const terminationExitCalling = (exit: ProcedurePointer, entry: Call, token: Pointer | null): TerminationExit =>
  function* () {
    const failure = yield* entry.monitor(entry.invoke(exit, { token }, terminationExitParameters));
    if (failure) entry.exits = undefined;
  };
