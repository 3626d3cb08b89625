import { encodeText } from "@pase/ccsid";
import type { Call } from "../calls/call.ts";
import { inout, input, output } from "../calls/parameters.ts";
import type { Task } from "../calls/tasks.ts";
import { int4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { word } from "../messages/compose.ts";
import type { Message } from "../messages/message.ts";
import { callerOf, ceeProcedure } from "./declaration.ts";
import { roomOf, vstring } from "./descriptors.ts";
import { CeeFailure, refuse, within } from "./failure.ts";
import { contentOf, isWellFormed, SUCCESS, type Token, token } from "./token.ts";

const Destination = { display: 1, log: 2 } as const;
const STANDARD_OUTPUT = 1;

function textOf(condition: Token, job: Job): string {
  refuse(condition !== SUCCESS && !isWellFormed(condition), "CEE0102");
  const content = contentOf(condition, job);
  if (content.file === undefined) return word(job, content).text;
  const file = job.find(content.file, "*MSGF");
  if (!file) throw new CeeFailure("CEE0458", content.file);
  const description = file.content.get(condition.id);
  if (!description) throw new CeeFailure("CEE0454", content.file, condition.id);
  return content.data ? word(job, content).text : description.text.replace(/&\d+/g, "*N");
}

function* dispatch(text: string, destination: number, api: Call, displayQueue: Message["queue"]): Task {
  const { job } = api;
  const isDisplayed = within(destination, Destination.display, Destination.log, "CEE0451") === Destination.display;
  job.send("*INFO", { id: "CPF9898", data: [text] }, api, isDisplayed ? displayQueue : callerOf(api));
  if (isDisplayed) yield* job.streams.write(STANDARD_OUTPUT, encodeText(`${text}\n`, job.defaultCcsid));
}

export const CEEMOUT = ceeProcedure(
  {
    summary: "Logs a text, and for destination 1 writes it to standard output too",
    parameters: { text: input(vstring), destination: input(int4) },
    conditions: ["CEE0451", "CEE3101", "CEE9902"],
  },
  ({ text, destination }, api) => {
    const { group, program } = callerOf(api);
    // The system's own code is exempt, and a PASE program calls through it.
    refuse(group.isDefault && program?.library.name !== "QSYS", "CEE3101");
    return dispatch(text, destination, api, api.job.log);
  },
);

export const CEEMSG = ceeProcedure(
  {
    summary: "Logs the message of a condition, and for destination 1 writes it to standard output too",
    parameters: { condition: input(token), destination: input(int4) },
    conditions: ["CEE0102", "CEE0451", "CEE0454", "CEE0458", "CEE9902"],
  },
  ({ condition, destination }, api) => dispatch(textOf(condition, api.job), destination, api, callerOf(api)),
);

export const CEEMGET = ceeProcedure(
  {
    summary: "Gets the message of a condition, piece by piece if it is long; `position` starts and ends at 0",
    parameters: { condition: input(token), text: output(vstring), position: inout(int4) },
    conditions: ["CEE0102", "CEE0454", "CEE0455", "CEE0458", "CEE9902"],
    absent: { CEE3103: "it needs no storage from a heap" },
  },
  ({ condition, position }, api) => {
    const rest = [...textOf(condition, api.job)].slice(Math.max(position, 0));
    const room = roomOf(api, "text");
    const piece = rest.slice(0, room);
    while (encodeText(piece.join(""), api.job.defaultCcsid).length > room) piece.pop();
    const text = piece.join("");
    if (piece.length === rest.length) return { text, position: 0 };
    throw new CeeFailure("CEE0455").storing({ text, position: Math.max(position, 0) + piece.length });
  },
);
