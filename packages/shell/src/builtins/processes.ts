/** The built-ins for signals, jobs, and what the process may use. */
import { isErrno, type Resource } from "@pase/kernel";
import { hasEnded, statusOf } from "../execution/jobs.ts";
import type { Builtin } from "../execution/shell.ts";
import { singleQuoted } from "../execution/simple-command.ts";
import { EXIT } from "../execution/traps.ts";
import { Failure, NOT_FOUND, SIGNALLED } from "../failure.ts";
import { parseCount } from "../invocation.ts";
import { applyMode, symbolicMode } from "../utilities/modes.ts";
import { parseSignal, sendSignals, shortSignalName } from "../utilities/signals.ts";

export const trap: Builtin = function* (call, { traps }) {
  call.options("");
  const { args } = call;
  if (args.length === 0) {
    const set = [...traps.actions].sort(([a], [b]) => a - b);
    yield* call.printLines(
      set.map(
        ([condition, action]) =>
          `trap -- ${singleQuoted(action)} ${condition === EXIT ? "EXIT" : shortSignalName(condition)}`,
      ),
    );
  }
  const action = args.length <= 1 || /^\d+$/.test(args[0]) ? "-" : args.shift();
  for (const name of args) {
    const condition = name.toUpperCase() === "EXIT" ? EXIT : parseSignal(name);
    if (condition === undefined) yield* call.complain(`${name}: no such signal`);
    else traps.set(condition, action === "-" ? undefined : action);
  }
};

export const kill: Builtin = (call, { jobs }) => sendSignals(call, (name) => [...jobs.named(name).members.keys()]);

export const wait: Builtin = function* (call, { jobs, traps }) {
  call.options("");
  const named = call.args.map((name) =>
    name.startsWith("%") ? jobs.named(name) : jobs.all.findLast(({ members }) => members.has(parseCount(name))),
  );
  let status = 0;
  try {
    for (const job of named.length > 0 ? named : jobs.all) {
      if (job) yield* jobs.collect(job);
      status = job ? statusOf(job) : NOT_FOUND;
    }
  } catch (error) {
    if (!isErrno(error, "EINTR")) throw error;
    return SIGNALLED + ([...traps.pending][0] ?? 0);
  }
  if (named.length > 0) return status;
  jobs.all = [];
  return 0;
};

export const listJobs: Builtin = function* (call, { jobs }) {
  const options = call.options("lp");
  yield* jobs.collectEnded();
  const listed = call.args.length > 0 ? call.args.map((name) => jobs.named(name)) : jobs.all;
  yield* call.printLines(
    listed.map((job) => (options.has("p") ? String([...job.members.keys()][0]) : jobs.describe(job, options.has("l")))),
  );
  for (const job of listed.filter(hasEnded)) jobs.forget(job);
};

export const needsJobControl: Builtin = () => {
  throw new Failure("this shell has no job control", 1);
};

export const times: Builtin = (call) => {
  const { process } = call.thread;
  const clock = (milliseconds: number): string =>
    `${Math.floor(milliseconds / 60_000)}m${((milliseconds % 60_000) / 1000).toFixed(6)}s`;
  return call.printLines(
    [process.usage(), process.childUsage].map(({ processorTime }) => `${clock(processorTime)} ${clock(0)}`),
  );
};

export const umask: Builtin = function* (call) {
  const [{ files }, isSymbolic, [mode]] = [call, call.options("S").has("S"), call.expect("[-S] [MASK]", 0, 1)];
  const allowed = ~files.umask & 0o777;
  if (mode === undefined)
    yield* call.print(`${isSymbolic ? symbolicMode(allowed) : files.umask.toString(8).padStart(4, "0")}\n`);
  else files.umask = (/^\d/.test(mode) ? applyMode(mode, 0) : ~applyMode(mode, allowed)) & 0o777;
};

const LIMITS: Record<string, { resource: Resource; unit: number; title: string }> = {
  t: { resource: "CPU", unit: 1, title: "time(seconds)" },
  f: { resource: "FSIZE", unit: 512, title: "file(blocks)" },
  d: { resource: "DATA", unit: 1024, title: "data(kbytes)" },
  s: { resource: "STACK", unit: 1024, title: "stack(kbytes)" },
  m: { resource: "RSS", unit: 1024, title: "memory(kbytes)" },
  v: { resource: "AS", unit: 1024, title: "vmemory(kbytes)" },
  c: { resource: "CORE", unit: 512, title: "coredump(blocks)" },
  n: { resource: "NOFILE", unit: 1, title: "nofiles(descriptors)" },
  u: { resource: "NPROC", unit: 1, title: "processes" },
};

export const ulimit: Builtin = function* (call) {
  const { limits, credentials } = call.thread.process;
  const options = call.options(`HSa${Object.keys(LIMITS).join("")}`);
  const [text] = call.expect("[-HSa] [-tfdsmvcnu] [LIMIT]", 0, 1);
  const chosen = LIMITS[[...options.keys()].findLast((letter) => letter in LIMITS) ?? "f"];
  const show = ({ resource, unit }: typeof chosen): string => {
    const value = limits.get(resource)[options.has("H") ? "hard" : "soft"];
    return value === Infinity ? "unlimited" : String(Math.floor(value / unit));
  };
  if (options.has("a"))
    return yield* call.printLines(Object.values(LIMITS).map((limit) => `${limit.title.padEnd(21)}${show(limit)}`));
  if (text === undefined) return yield* call.printLines([show(chosen)]);
  const value = text === "unlimited" ? Infinity : parseCount(text) * chosen.unit;
  const { soft, hard } = limits.get(chosen.resource);
  const keeps = (own: string, other: string): boolean => options.has(other) && !options.has(own);
  limits.set(
    chosen.resource,
    { soft: keeps("S", "H") ? soft : value, hard: keeps("H", "S") ? hard : value },
    credentials.euid === 0,
  );
};
