import type { Call } from "../../calls/call.ts";
import { escapeMessage } from "../../messages/escape.ts";
import type { Substitution } from "../../messages/message.ts";
import { AUTHORITIES, type ObjectAttributes, type ObjectType, type QualifiedName } from "../../objects/objects.ts";
import { type Command, command, type KeywordValues } from "../command.ts";
import { choice, qualified, text } from "../keywords.ts";

/** The keywords that every command to create an object has. */
export const CREATION = { TEXT: text(50).default("*BLANK"), AUT: choice(...AUTHORITIES).default("*LIBCRTAUT") };

export const attributesOf = ({ TEXT, AUT }: KeywordValues<typeof CREATION>): ObjectAttributes => ({
  text: TEXT === "*BLANK" ? "" : TEXT,
  publicAuthority: AUT === "*LIBCRTAUT" ? undefined : AUT,
});

/** There is no display, so both values print. */
export const OUTPUT = choice("*", "*PRINT").default("*");
/** The text of a command is always taken to be in the job's CCSID. */
export const JOB_CCSID = choice("*JOB").default("*JOB");
export const yesOrNo = choice("*YES", "*NO");

export function complete(call: Call, id: string, ...data: Substitution[]): void {
  call.send("*COMP", { id, data });
}

/** Fails with `id` if the object that is to be made exists. */
export function expectAbsent({ job }: Call, object: QualifiedName, type: ObjectType, id = "CPF2112"): void {
  const existing = job.find(object, type);
  if (existing) throw escapeMessage(id, object.name, existing.library.name, type);
}

export const deletion = (type: ObjectType, what: string): Command =>
  command(`Delete ${what}`, 1, { [type.slice(1)]: qualified() }, (values, call) => {
    const object = call.job.delete(values[type.slice(1)], type);
    complete(call, "CPC2191", object.name, object.library.name, type);
  });

/** Lines whose columns are as wide as their widest cells. */
export function table(rows: readonly (readonly (string | number)[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((width, row) => Math.max(width, String(row[column]).length), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => String(cell).padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}
