/** How a CEE API is declared, and how its failures reach its caller. */
import { encodeText } from "@pase/ccsid";
import { type Named, writeOutputs } from "../calls/arguments.ts";
import type { Call } from "../calls/call.ts";
import { CRITICAL_SEVERITY, raise } from "../calls/conditions.ts";
import { type Body, type Notes, type Procedure, procedure } from "../calls/declarations.ts";
import { type Outputs, optional, output, type ParameterList, type Reporter } from "../calls/parameters.ts";
import { isTask, type Task } from "../calls/tasks.ts";
import type { EscapeMessage } from "../messages/escape.ts";
import { roomOf } from "./descriptors.ts";
import { CeeFailure } from "./failure.ts";
import type { ConditionId } from "./messages.ts";
import { SUCCESS, token, tokenOf } from "./token.ts";

export interface CeeProcedure extends Procedure {
  /** Whether it works on its caller's ILE call stack entry or takes ILE code, and so is of no use to a PASE program. */
  readonly ileOnly?: boolean;
}

interface Declaration<P extends ParameterList> extends Notes, Pick<CeeProcedure, "ileOnly"> {
  /** With CEE9902 among them, it reports a bad pointer in its feedback too. */
  readonly conditions: readonly ConditionId[];
  /** All but the feedback, which comes last. */
  readonly parameters: P;
  /** What it stores when it fails. */
  readonly onFailure?: NoInfer<Outputs<P>>;
}

/** Below this severity a condition is a warning: nothing ends if it is not handled. */
const ERROR_SEVERITY = 20;

function explained(failure: EscapeMessage, api: Call): CeeFailure {
  if (failure instanceof CeeFailure) return failure;
  const { text } = api.send("*DIAG", failure.content);
  return new CeeFailure("CEE9902", text);
}

const feedbackFor = (conditions: readonly ConditionId[]): Reporter => ({
  report(at, thrown, api) {
    // One that has been sent comes from a handler, or is on its way to a monitor.
    if (thrown.sent || !(thrown instanceof CeeFailure || conditions.includes("CEE9902"))) return false;
    const failure = explained(thrown, api);
    if (failure.severity >= CRITICAL_SEVERITY) return false;
    const message = api.job.compose("*INFO", failure.contentFrom(api), api, callerOf(api));
    token.write(at, tokenOf(message, api.job), api.job.encoding);
    return true;
  },
});

function* signalWarning(warning: CeeFailure, api: Call): Task<undefined> {
  const caller = callerOf(api);
  writeOutputs((api.target.procedure as Procedure).slots, api.args, api.job, warning.outputs);
  yield* raise(api.send("*STATUS", warning.contentFrom(api)), caller, api);
}

/** The feedback is stored last, since a caller may pass the same token as an input. */
const withSuccess = (outputs: unknown): Named => ({ ...(outputs as Named), fc: (outputs as Named)?.fc ?? SUCCESS });

function* thenSuccess(task: Task<unknown>): Task<Named> {
  return withSuccess(yield* task);
}

export function ceeProcedure<P extends ParameterList>(declaration: Declaration<P>, body: Body<P>): CeeProcedure {
  const { parameters, onFailure, conditions, ...notes } = declaration;
  const strings = Object.keys(parameters).filter((name) => parameters[name].type.described);
  const all: ParameterList = { ...parameters, fc: { ...optional(output(token)), reporter: feedbackFor(conditions) } };
  const run = (inputs: unknown, api: Call): unknown => {
    for (const name of strings) roomOf(api, name);
    try {
      const outputs = body(inputs as Parameters<Body<P>>[0], api);
      return isTask(outputs) ? thenSuccess(outputs) : withSuccess(outputs);
    } catch (error) {
      if (!(error instanceof CeeFailure)) throw error;
      error.outputs ??= onFailure;
      if (error.severity < ERROR_SEVERITY && !api.placeOf("fc")) return signalWarning(error, api);
      throw error;
    }
  };
  const ofDescriptors: ConditionId[] = strings.length > 0 ? ["CEE0501", "CEE0502"] : [];
  return Object.assign(procedure(all, run as Body<ParameterList>), notes, {
    conditions: [...ofDescriptors, ...conditions],
  });
}

/** The outputs that put `text` in a VSTRING parameter. If it has to be cut, they come with the condition. */
export function fitted<Name extends string>(
  api: Call,
  name: Name,
  text: string,
  cut: ConditionId,
): Record<Name, string> {
  const outputs = { [name]: text } as Record<Name, string>;
  if (encodeText(text, api.job.defaultCcsid).length > roomOf(api, name)) throw new CeeFailure(cut).storing(outputs);
  return outputs;
}

/** The entry that called an API. */
export const callerOf = (api: Call): Call => api.caller as Call;
