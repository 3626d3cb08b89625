import type { Call } from "../../calls/call.ts";
import { type Condition, signal } from "../../calls/conditions.ts";
import { inout, input, optional, output } from "../../calls/parameters.ts";
import { char } from "../../data/text.ts";
import { int2, int4, openPointer, procedurePointer, uint4 } from "../../data/types.ts";
import { RELEASE } from "../../jobs/system-values.ts";
import type { Pointer } from "../../storage/pointers.ts";
import { callerOf, ceeProcedure } from "../declaration.ts";
import { CeeFailure, refuse, within } from "../failure.ts";
import { facilityOf, IBM_FACILITY, idOf, isWellFormed, numberOf, SUCCESS, token, WORST_SEVERITY } from "../token.ts";
import { handlerCalling, sendCondition } from "./handlers.ts";
import { checkedProcedure, register, unregister } from "./registrations.ts";

const tokenParts = <Half, Facility, Instance>(half: Half, facility: Facility, instance: Instance) => ({
  messageSeverity: half,
  number: half,
  case: half,
  severity: half,
  control: half,
  facility,
  instance,
});

export const CEENCOD = ceeProcedure(
  {
    summary: "Builds a condition token from its parts",
    parameters: { ...tokenParts(input(int2), input(char(3)), input(int4)), condition: output(token) },
    conditions: ["CEE0401", "CEE0402", "CEE0403"],
  },
  ({ facility, number, instance, ...parts }) => {
    refuse(parts.case !== 1, "CEE0401");
    within(parts.control, 0, IBM_FACILITY, "CEE0402");
    refuse(within(parts.severity, 0, WORST_SEVERITY, "CEE0403") !== parts.messageSeverity, "CEE0403");
    return { condition: { ...parts, id: idOf(facility, number), instance: instance >>> 0 } };
  },
);

export const CEEDCOD = ceeProcedure(
  {
    summary: "Splits a condition token into its parts",
    parameters: { condition: input(token), ...tokenParts(output(int2), output(char(3)), output(int4)) },
    conditions: ["CEE0102"],
  },
  ({ condition }) => {
    refuse(condition !== SUCCESS && !isWellFormed(condition), "CEE0102");
    const { id, instance, ...parts } = condition;
    const facility = condition === SUCCESS ? "\0\0\0" : facilityOf(id);
    return { ...parts, number: (numberOf(id) << 16) >> 16, facility, instance: instance | 0 };
  },
);

export const CEESGL = ceeProcedure(
  {
    summary: "Signals a condition. One that is not handled returns, unless it is critical",
    parameters: { condition: inout(token), qualifyingData: optional(input(int4)) },
    conditions: ["CEE0201", "CEE0258", "CEE9902"],
  },
  function* ({ condition }, api) {
    refuse(!isWellFormed(condition), "CEE0258");
    const message = sendCondition(condition, api, callerOf(api));
    const outputs = { condition: { ...condition, instance: message.key } };
    if ((yield* signal(message, api)) || message.type !== "*ESCAPE" || !api.placeOf("fc")) return outputs;
    throw new CeeFailure("CEE0201").storing(outputs);
  },
);

export const CEEHDLR = ceeProcedure(
  {
    summary: "Registers a condition handler for the caller's call stack entry",
    parameters: { procedure: input(procedurePointer), token: optional(input(openPointer)) },
    conditions: ["CEE0256", "CEE0257", "CEE3103", "CEE9902"],
    ileOnly: true,
  },
  ({ procedure, token = null }, api) => {
    const [entry, handler] = [callerOf(api), checkedProcedure(procedure)];
    entry.handlers ??= [];
    register(entry.handlers, handler, handlerCalling(handler, token));
  },
);

export const CEEHDLU = ceeProcedure(
  {
    summary: "Removes the latest registration of a condition handler",
    parameters: { procedure: input(procedurePointer) },
    conditions: ["CEE0252", "CEE0253", "CEE0257", "CEE9902"],
    ileOnly: true,
  },
  ({ procedure }, api) => unregister(callerOf(api).handlers ?? [], checkedProcedure(procedure)),
);

/** The conditions whose handlers are running, the latest first. */
const activeConditions = (api: Call): Condition[] => [...api.stack()].flatMap((entry) => entry.condition ?? []);

export const CEEMRCR = ceeProcedure(
  {
    summary: "Moves the resume cursor to the entry that registered the running handler (0), or to its caller (1)",
    parameters: { move: input(int4) },
    conditions: ["CEE0254", "CEE0260", "CEE9902"],
    ileOnly: true,
  },
  ({ move }, api) => {
    const [condition] = activeConditions(api);
    refuse(!condition || condition.isHandled, "CEE0260");
    const { handleCursor, resumeCursor } = condition;
    const target = [handleCursor, handleCursor.caller][move];
    if (!target || target === resumeCursor) throw new CeeFailure("CEE0254");
    condition.resumeCursor = target;
    condition.handleCursor = target;
    condition.message.queue = target;
  },
);

function entryOf(invocation: Pointer | null, api: Call): Call {
  if (invocation?.kind !== "invocation") throw new CeeFailure("CEE3104");
  refuse(![...api.stack()].includes(invocation.call), "CEE3105");
  return invocation.call;
}

const LogOption = { asUsual: 0, remove: 1, keep: 2 } as const;

export const CEE4HC = ceeProcedure(
  {
    summary: "Handles a condition by its key. Option 1 takes it out of the job log, and 2 puts it in",
    parameters: { key: input(uint4), invocation: input(openPointer), option: optional(input(uint4)) },
    conditions: ["CEE3104", "CEE3105", "CEE3107", "CEE3108", "CEE9902"],
    ileOnly: true,
  },
  ({ key, invocation, option = LogOption.asUsual }, api) => {
    const entry = entryOf(invocation, api);
    const condition = activeConditions(api).find(({ message }) => message.key === key);
    const message = condition?.message ?? api.job.log.get(key);
    if (message?.queue !== entry || !["*ESCAPE", "*STATUS", "*NOTIFY"].includes(message.type)) {
      throw new CeeFailure("CEE3107");
    }
    const isError = message.type === "*ESCAPE";
    refuse(option > LogOption.keep || (option === LogOption.keep && !isError), "CEE3108", option);
    message.isHandled = true;
    if (condition) condition.isHandled = true;
    if (option === LogOption.remove) api.job.log.remove(message);
    else if (isError) api.job.log.add(message);
  },
);

export const CEE4RIN = ceeProcedure(
  {
    summary: "How many entries before the caller's an invocation is",
    parameters: { distance: output(int4), invocation: input(openPointer) },
    conditions: ["CEE3104", "CEE3105", "CEE9902"],
    ileOnly: true,
  },
  ({ invocation }, api) => ({ distance: callerOf(api).depth - entryOf(invocation, api).depth }),
);

const IBM_I_PLATFORM = 4;

export const CEEGPID = ceeProcedure(
  {
    summary: "The version of ILE, as 750 for 7.5, and the platform, which is 4 for IBM i",
    parameters: { version: output(int4), platform: output(int4) },
    conditions: ["CEE9902"],
  },
  () => ({ version: RELEASE.version * 100 + RELEASE.release * 10, platform: IBM_I_PLATFORM }),
);
