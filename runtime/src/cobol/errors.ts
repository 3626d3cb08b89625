/** How a COBOL error finds its response: from the run unit's error handler, or else as an inquiry message. */
import { encodeText } from "@pase/ccsid";
import type { Call } from "../calls/call.ts";
import { input, output } from "../calls/parameters.ts";
import type { Task } from "../calls/tasks.ts";
import { structure } from "../data/composite.ts";
import { char, objectName } from "../data/text.ts";
import { int4 } from "../data/types.ts";
import type { CobolOptions } from "./program.ts";
import type { RunUnit } from "./run-units.ts";

export interface CobolError {
  /** The COBOL message, such as LNR7057. */
  readonly id: string;
  /** Its substitution text, or that of the system message. */
  readonly text?: string;
  /** Some of C, D, F and G. The default is all four. */
  readonly responses?: string;
  /** The id of the system message that caused it. */
  readonly systemMessage?: string;
}

/** The name of a program, then its library. */
export const programName = { ...structure({ name: objectName, library: objectName }), name: "qualifiedName" };

const LEADING = {
  id: input(char(7)),
  responses: input(char(6)),
  program: input(programName),
  systemMessage: input(char(7)),
};
const text = input(char("length"));
const length = input(int4);
const response = output(char(1));

export const opmErrorHandlerParameters = { ...LEADING, text, length, response };
export const ileErrorHandlerParameters = {
  ...LEADING,
  length,
  response,
  text,
  module: input(objectName),
  programId: input(char(256)),
};

/** No operator is there to answer an inquiry message, so it gets its default reply: cancel. */
const DEFAULT_REPLY = "C";

export const moduleOf = (name: string, { module = name }: CobolOptions): string => module;

function* askHandler(error: Required<CobolError>, entry: Call, options: CobolOptions, unit: RunUnit): Task<string> {
  const { handler } = unit;
  if (!handler || unit.isResponding) return "";
  const program = { name: entry.programName, library: entry.program?.library.name ?? "" };
  const values = { ...error, program, length: encodeText(error.text, entry.job.defaultCcsid).length };
  const names = { module: moduleOf(entry.name, options), programId: options.programId ?? entry.name };
  let answer = "";
  const ask = function* (): Task {
    const results =
      "kind" in handler
        ? yield* entry.invoke(handler, { ...values, ...names }, ileErrorHandlerParameters)
        : yield* entry.invoke(handler.pointer, values, opmErrorHandlerParameters);
    answer = results.response;
  };
  unit.isResponding = true;
  try {
    const failure = yield* entry.monitor(ask());
    if (failure) entry.send("*INFO", { id: unit.main ? "LBE7430" : "LNR7430", data: [failure.id] }, entry);
  } finally {
    unit.isResponding = false;
  }
  return answer;
}

export function* responseTo(error: CobolError, entry: Call, options: CobolOptions, unit: RunUnit): Task<string> {
  const { id, text = "", systemMessage = "*NONE" } = error;
  const responses = [..."CDFG"].filter((letter) => error.responses?.includes(letter) ?? true).join("");
  const answer = yield* askHandler({ id, text, responses, systemMessage }, entry, options, unit);
  if (answer !== "" && responses.includes(answer)) return answer;
  const { job } = entry;
  job.send("*INQ", { id, text: `${text} (${[...responses].join(" ")})`.trim(), severity: 99 }, entry, job.log);
  job.send("*RPY", { text: DEFAULT_REPLY }, entry, job.log);
  return DEFAULT_REPLY;
}
