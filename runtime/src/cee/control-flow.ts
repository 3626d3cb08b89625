/** The APIs that end an application, and that register what is to run when an entry or a group ends. */
import { EndReason } from "../calls/activation.ts";
import type { Call } from "../calls/call.ts";
import { raise, Termination } from "../calls/conditions.ts";
import { procedure } from "../calls/declarations.ts";
import { input, optional, output } from "../calls/parameters.ts";
import type { Task } from "../calls/tasks.ts";
import { int4, openPointer, procedurePointer } from "../data/types.ts";
import {
  type GroupExitParameters,
  groupExit2Parameters,
  groupExitCalling,
  groupExitParameters,
  MOST_GROUP_EXITS,
  terminationExitCalling,
} from "./conditions/exits.ts";
import { checkedProcedure, register, unregister } from "./conditions/registrations.ts";
import { type CeeProcedure, callerOf, ceeProcedure } from "./declaration.ts";
import { refuse } from "./failure.ts";

const RETURN_CODES = { languageCode: optional(input(int4)), userCode: optional(input(int4)) };
const NO_FEEDBACK = {
  conditions: [],
  absent: { CEE9902: "it has no feedback parameter, so a bad pointer stays a machine exception" },
  ileOnly: true,
};

/** A handler stops the ending by moving the resume cursor, and `raise` then does not return. */
function* warnOfEnding(api: Call): Task {
  yield* raise(api.send("*STATUS", { id: "CEE0199" }), callerOf(api), api);
}

function terminate(api: Call, reason: number, codes: { languageCode?: number; userCode?: number }): never {
  const { group, job, controlBoundary } = callerOf(api);
  group.languageReturnCode = codes.languageCode ?? group.languageReturnCode;
  group.userReturnCode = codes.userCode ?? group.userReturnCode;
  job.languageReturnCode = group.languageReturnCode;
  job.userReturnCode = group.userReturnCode;
  throw new Termination(controlBoundary, reason);
}

export const CEETREC: CeeProcedure = Object.assign(
  procedure(RETURN_CODES, function* (codes, api) {
    yield* warnOfEnding(api);
    terminate(api, EndReason.exitVerb, codes);
  }),
  { ...NO_FEEDBACK, summary: "Ends the entries up to the control boundary, and the group if no older entry is in it" },
);

export const CEE4ABN: CeeProcedure = Object.assign(
  procedure({ warn: optional(input(int4)), ...RETURN_CODES }, function* ({ warn, ...codes }, api) {
    if (warn) yield* warnOfEnding(api);
    terminate(api, EndReason.abnormal, codes);
  }),
  { ...NO_FEEDBACK, summary: "As CEETREC, but abnormally: the boundary's caller is sent CEE9901" },
);

export const CEE4FCB = ceeProcedure(
  {
    summary: "How many entries before the caller's the control boundary is, and 1 if its group has older entries",
    parameters: { distance: optional(output(int4)), type: optional(output(int4)) },
    conditions: ["CEE9902"],
  },
  (_, api) => {
    const { depth, controlBoundary } = callerOf(api);
    return { distance: depth - controlBoundary.depth, type: controlBoundary.isOldestInGroup ? 0 : 1 };
  },
);

const groupExitRegistrar = (prototype: GroupExitParameters) =>
  ceeProcedure(
    {
      summary: `Registers a procedure to run when the group ends, which is given a mark of ${prototype.mark.type.size} bytes`,
      parameters: { procedure: input(procedurePointer) },
      conditions: ["CEE0257", "CEE3101", "CEE3103", "CEE3111", "CEE9902"],
      ileOnly: true,
    },
    ({ procedure }, api) => {
      const { group } = callerOf(api);
      refuse(group.isDefault, "CEE3101");
      refuse(group.state !== "active", "CEE3111");
      const exit = checkedProcedure(procedure);
      refuse(exit.group !== undefined && exit.group !== group && !exit.group.isDefault, "CEE0257");
      refuse(group.exits.length >= MOST_GROUP_EXITS, "CEE3103");
      group.exits.push(groupExitCalling(exit, group, prototype));
    },
  );

export const CEE4RAGE = groupExitRegistrar(groupExitParameters);
export const CEE4RAGE2 = groupExitRegistrar(groupExit2Parameters);

export const CEERTX = ceeProcedure(
  {
    summary: "Registers a procedure to run if the caller's entry ends by anything but a return",
    parameters: { procedure: input(procedurePointer), token: optional(input(openPointer)) },
    conditions: ["CEE0256", "CEE0257", "CEE3103", "CEE9902"],
    ileOnly: true,
  },
  ({ procedure, token = null }, api) => {
    const [entry, exit] = [callerOf(api), checkedProcedure(procedure)];
    entry.exits ??= [];
    register(entry.exits, exit, terminationExitCalling(exit, entry, token));
  },
);

export const CEEUTX = ceeProcedure(
  {
    summary: "Removes the latest registration of such a procedure",
    parameters: { procedure: input(procedurePointer) },
    conditions: ["CEE0252", "CEE0253", "CEE0257", "CEE9902"],
    ileOnly: true,
  },
  ({ procedure }, api) => unregister(callerOf(api).exits ?? [], checkedProcedure(procedure)),
);
