import { basename, dirname } from "node:path";
import { Machine } from "@pase/machine";
import { type Compilation, precompile } from "./cache.ts";

export type Verdict =
  | { outcome: "passed" }
  /** The case cannot judge the emulator, or is a listed exception. */
  | { outcome: "left out"; reason: string }
  | { outcome: "failed"; reason: string };

export interface Case {
  readonly name: string;
  /** The objects that it will ask for, where making them together with others' saves time. */
  readonly compilations?: readonly Compilation[];
  judge(): Promise<Verdict>;
}

export function prepare(cases: readonly Case[]): void {
  precompile(cases.flatMap(({ compilations = [] }) => compilations));
}

export const PASSED: Verdict = { outcome: "passed" };
export const leftOut = (reason: string): Verdict => ({ outcome: "left out", reason });
export const failed = (reason: string): Verdict => ({ outcome: "failed", reason });

const TIME_LIMIT_MS = 300_000;

export interface Ran {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program in a confined machine, where the program's folder is /work. */
export function runGuest(program: string, args: readonly string[] = [], stdin = ""): Promise<Ran> {
  const machine = new Machine({ mounts: { "/work": dirname(program) } });
  return machine.run(`/work/${basename(program)}`, [...args], { stdin, timeout: TIME_LIMIT_MS });
}

/** Passes if the program succeeded, and printed what it should. */
export function compare({ exitCode, stdout, stderr }: Ran, expected = stdout): Verdict {
  if (exitCode !== 0) return failed(`exit status ${exitCode}\n${stderr}`.trim());
  if (stdout === expected) return PASSED;
  const [lines, expectedLines] = [stdout.split("\n"), expected.split("\n")];
  const index = expectedLines.findIndex((line, at) => line !== lines[at]);
  return failed(`line ${index + 1} of the output is\n${lines[index]}\ninstead of\n${expectedLines[index]}`);
}
