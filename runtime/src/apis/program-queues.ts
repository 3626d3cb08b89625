import type { Call } from "../calls/call.ts";
import { input, optional } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { char, objectName } from "../data/text.ts";
import { int4, storage } from "../data/types.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { Message } from "../messages/message.ts";
import { type SpacePointer, usePointer } from "../storage/pointers.ts";

/** The parameters that name a call stack entry. The last three come later in each API's list. */
export const ENTRY = { entry: input(storage), counter: input(int4) };
export const ENTRY_DETAILS = {
  entryLength: optional(input(int4)),
  qualifier: optional(input(structure({ module: objectName, program: objectName }))),
};
export const ENTRY_TYPE = { entryType: optional(input(char(10))) };

interface EntryChoice {
  readonly entry: SpacePointer;
  readonly counter: number;
  readonly entryLength: number | undefined;
  readonly qualifier: { readonly program: string } | undefined;
  readonly entryType: string | undefined;
}

const LONGEST_ENTRY_NAME = 4102;

/** A name may be partial: `<<<` stands for any start, and `>>>` for any end. */
function matchesName(pattern: string, name: string): boolean {
  const [isOpenBefore, isOpenAfter] = [pattern.startsWith("<<<"), pattern.endsWith(">>>")];
  const middle = pattern.slice(isOpenBefore ? 3 : 0, isOpenAfter ? -3 : undefined);
  if (isOpenBefore) return isOpenAfter ? name.includes(middle) : name.endsWith(middle);
  return isOpenAfter ? name.startsWith(middle) : name === middle;
}

function programBoundary(entry: Call): Call {
  return entry.program && entry.caller?.program === entry.program ? programBoundary(entry.caller) : entry;
}

function entryNamed(caller: Call, name: string, program: string): Call | undefined {
  const inProgram = [...caller.stack()].filter((entry) => program === "*NONE" || entry.programName === program);
  if (name === "*") return caller;
  if (name === "*CTLBDY") return caller.controlBoundary;
  if (name === "*PGMBDY") return inProgram[0] && programBoundary(inProgram[0]);
  if (name === "*PGMNAME") return program === "*NONE" ? undefined : inProgram[0];
  return inProgram.find((entry) => matchesName(name, entry.name));
}

/** The program message queue that the caller of an API names: an entry's, or as the job's log, the external one. */
export function findProgramQueue(api: Call, choice: EntryChoice): Message["queue"] {
  const { entry, counter, entryLength = objectName.size, qualifier, entryType = "*CHAR" } = choice;
  const caller = api.caller ?? api;
  if (entryType !== "*CHAR" && entryType !== "*PTR") throw escapeMessage("CPF24C6", entryType);
  if (entryLength < 1 || entryLength > LONGEST_ENTRY_NAME) throw escapeMessage("CPF24B7", entryLength);
  const name = entryType === "*PTR" ? "at that pointer" : char(entryLength).read(entry, api.job.encoding);
  if (name === "*EXT") return api.job.log;
  const pointed = (pointer = entry.readPointer()): Call => (pointer ? usePointer(pointer, "invocation").call : caller);
  const base = entryType === "*PTR" ? pointed() : entryNamed(caller, name, qualifier?.program || "*NONE");
  if (!base || ![...caller.stack()].includes(base)) throw escapeMessage("CPF2479", name);
  const target = [...base.stack()][counter];
  if (!target) throw escapeMessage("CPF24A3", counter);
  return target;
}
