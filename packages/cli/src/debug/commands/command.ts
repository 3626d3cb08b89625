import type { Thread } from "@pase/kernel";
import type { Breakpoints } from "../control/breakpoints.ts";
import type { Resumption } from "../control/supervisor.ts";
import type { Focus } from "../focus.ts";
import { Mistake } from "../mistake.ts";
import type { Place } from "../program/places.ts";
import { evaluateText } from "../values/evaluate.ts";
import { integerOf } from "../values/value.ts";

/** What commands work on. */
export interface Workbench {
  readonly breakpoints: Breakpoints;
  /** Throws `Mistake` once the program has ended. */
  focus: Focus;
  readonly isRunning: boolean;
  /** Whether the program has yet to run its first instruction. */
  readonly isAtEntry: boolean;
  /** Those of all the processes, by numbers that last as long as the run. */
  readonly threads: ReadonlyMap<number, Thread>;
  readonly jobCcsid: number;
  /** The name of the function in which the program's own code begins. */
  readonly main: string;
}

/** Gives the machine back to the program. */
export interface Departure extends Resumption {
  /** What follows once `kills` has ended this run. */
  readonly next?: "run" | "quit";
  /** What to show where a plan ends. By default it is the line, after the frame if that is another. */
  readonly showsInstruction?: boolean;
  epilogue?(focus: Focus): string[];
}

export interface Command {
  readonly aliases?: readonly string[];
  /** What follows its name. With none, it takes nothing. */
  readonly usage?: string;
  readonly summary: string;
  readonly example?: string;
  /** Whether an empty line at the terminal runs it again, with no argument. */
  readonly repeats?: boolean;
  /** `format` is what follows a slash after the name. */
  run(bench: Workbench, argument: string, format: string): Departure | undefined;
}

export type Commands = Readonly<Record<string, Command>>;

export function parseCount(text: string, otherwise: number, least = 1): number {
  if (text === "") return otherwise;
  if (!/^(\d{1,9}|0x[\da-f]{1,7})$/i.test(text) || Number(text) < least)
    throw new Mistake(`${text} is not a number from ${least} up.`);
  return Number(text);
}

/** `main`, `report.c:12`, `12`, `0x10000420` or `*$lr`. With nothing, where the selected frame is. */
export function parsePlace(bench: Workbench, text: string): Place {
  const [, file, line] = /^(?:(.+):)?(\d+)$/.exec(text) ?? [];
  if (file !== undefined) return { kind: "line", file, line: Number(line) };
  if (line !== undefined) {
    const { row } = bench.focus.scope.site;
    if (row === undefined) throw new Mistake(`There is no current source file. Give FILE:${line}.`);
    return { kind: "line", file: row.file, line: Number(line) };
  }
  if (text !== "" && !/^([*$]|0x)|\+/i.test(text)) return { kind: "function", name: text.replace(/^\./, "") };
  const value = integerOf(evaluateText(text.replace(/^\*/, "") || "$pc", bench.focus.scope));
  if (value % 4n !== 0n) throw new Mistake("An instruction's address is a multiple of 4.");
  return { kind: "address", value: BigInt.asUintN(bench.focus.image.bits, value) };
}
