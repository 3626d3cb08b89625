import { type Command, InvalidArgumentError } from "commander";
import type { MachineFlags } from "./session.ts";
import { withWatchOptions } from "./watch-options.ts";

const UNITS = {
  duration: { "": 1000, ms: 1, s: 1000, m: 60_000, h: 3_600_000 },
  size: { "": 2 ** 20, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 },
};

function quantity(text: string, units: Record<string, number>, expected: string): number {
  const [, amount, unit = "?"] = /^(\d+\.?\d*|\.\d+)([a-z]*)$/i.exec(text) ?? [];
  const value = Number(amount) * units[unit.toLowerCase()];
  if (!(value > 0)) throw new InvalidArgumentError(`Give ${expected}.`);
  return value;
}

export function parseDuration(text: string): number {
  return quantity(text, UNITS.duration, "a time such as 30 (seconds), 500ms or 2m");
}

export function parseSize(text: string): number {
  return quantity(text.replace(/(?<=[kmg])i?b$/i, ""), UNITS.size, "a size such as 512 (MiB), 64M or 2G");
}

export function parseInteger(text: string): number {
  if (!/^-?\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

/** The guest's path begins at the last ":/", so the host's may hold colons, as on Windows. */
export function addMount(text: string, mounts: MachineFlags["mount"]): MachineFlags["mount"] {
  const [, path, at, mode] = /^(.+):(\/.*?)(?::(ro|rw))?$/s.exec(text) ?? [];
  if (path === undefined)
    throw new InvalidArgumentError("Give HOST:GUEST or HOST:GUEST:ro, where GUEST begins with /.");
  return { ...mounts, [at]: { path, readOnly: mode === "ro" } };
}

export function addVariable(text: string, variables: MachineFlags["env"]): MachineFlags["env"] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Give NAME=VALUE.");
  return { ...variables, [text.slice(0, equals)]: text.slice(equals + 1) };
}

const append = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** The options that decide which files a program finds. */
export function withFileOptions(command: Command): Command {
  return command
    .option("--env <NAME=VALUE>", "add to the environment (repeatable)", addVariable)
    .option("--root <DIR>", "confine the guest to DIR, which it sees as /")
    .option("--mount <HOST:GUEST[:ro]>", "show a host folder at a guest path (repeatable)", addMount)
    .option("--cwd <DIR>", "the working directory, as the guest sees it");
}

/** The options of every command that starts a machine. They parse to `MachineFlags`. */
export function withMachineOptions(command: Command): Command {
  withFileOptions(command)
    .option("--no-network", "open no host socket, and look up no name")
    .option("--timeout <TIME>", "stop after this long: 30, 500ms, 2m", parseDuration)
    .option("--max-memory <SIZE>", "stop when all processes together use more: 512M, 2G", parseSize)
    .option("--clock <TIME>", "use a virtual clock that starts then: 2030-01-02T03:04:05Z")
    .option("--seed <N>", "choose the order of threads, and all randomness", parseInteger)
    .option("--ccsid <N>", "the PASE CCSID; by default that of the host's locale, or 1208", parseInteger)
    .option("--job-ccsid <N>", "the job's EBCDIC CCSID; 37 by default", parseInteger)
    .option("--ile <FILE.mjs>", "load programs and service programs written in JavaScript (repeatable)", append)
    .option("--joblog", "at the end, show the job log")
    .option("--stats", "at the end, show where the time went");
  return withWatchOptions(command);
}

/** Those, and the options of a command that runs a program. */
export function withProgramOptions(command: Command): Command {
  return withMachineOptions(command).option(
    "--cl <COMMAND>",
    "run a CL command first, in the same job (repeatable)",
    append,
  );
}
