import { nearest, printableLine } from "@pase/machine";
import { writeError } from "./complaints.ts";

const SHORT_OPTION = "-X64".length;

/** " Did you mean X?", to follow a sentence, if one of `known` is close to what was typed. Otherwise nothing. */
export function suggestion(typed: string, known: Iterable<string>): string {
  // One edit makes any short name into many others.
  const meant = typed.length > 2 ? nearest(typed, [...known]) : undefined;
  return meant === undefined ? "" : ` Did you mean ${meant}?`;
}

/** For a command with a grammar of its own, once it has failed: points out the options that look like slips. */
export function suggestOptions(command: string, args: readonly string[], known: readonly string[]): void {
  for (const name of args.map((arg) => arg.replace(/[:=].*/, ""))) {
    const isKnown = known.includes(name) || known.includes(name.slice(1));
    const advice = name.startsWith("-") && name.length > SHORT_OPTION && !isKnown ? suggestion(name, known) : "";
    if (advice) writeError(`pase ${command}: there is no option ${printableLine(name)}.${advice}\n`);
  }
}
