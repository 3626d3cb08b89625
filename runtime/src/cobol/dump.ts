import type { Call } from "../calls/call.ts";
import { toHex } from "../data/decimal.ts";
import { showSubstitution } from "../messages/files.ts";
import type { CobolFile, ProgramState } from "./state.ts";

const MOST_CHARACTERS = 250;

const FILE_LABELS: Record<keyof CobolFile, string> = {
  systemName: "System name",
  isExternal: "External",
  isOpen: "Open",
  lastOperation: "Last operation",
  status: "File status",
  extendedStatus: "Extended status",
  isBlocked: "Blocked",
  blockingFactor: "Blocking factor",
  linageCounter: "Linage counter",
  ioFeedback: "I/O feedback",
  openFeedback: "Open feedback",
};

function shown(value: unknown): string {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return showSubstitution(value);
  if ("address" in value && typeof value.address === "bigint") return `pointer to ${value.address.toString(16)}`;
  return `(${Object.values(value).map(shown).join(", ")})`;
}

function fileLines([name, file]: [string, CobolFile]): string[] {
  const labels = Object.entries(FILE_LABELS) as [keyof CobolFile, string][];
  return [`File ${name}`, ...labels.map(([key, label]) => `  ${label.padEnd(16)} ${shown(file[key] ?? "*N")}`)];
}

/** Prints a program's variables, and for an extended dump its files, to the spooled file QPPGMDMP. */
export function dump(entry: Call, { items, values, files }: ProgramState, isExtended: boolean): void {
  const variables = items.flatMap(({ name, type, at }) => [
    `${name.padEnd(30)} ${type.name.padEnd(14)} ${shown(values[name]).slice(0, MOST_CHARACTERS)}`,
    `  X'${toHex(at.read(Math.min(type.size, MOST_CHARACTERS)))}'`,
  ]);
  entry.job.print("QPPGMDMP", [
    `COBOL ${isExtended ? "extended" : "data"} dump of ${entry.program?.qualifiedName ?? entry.name}`,
    ...variables,
    ...(isExtended ? Object.entries(files).flatMap(fileLines) : []),
  ]);
}
