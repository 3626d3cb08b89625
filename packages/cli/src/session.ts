import { codeSetNamed } from "@pase/ccsid";
import { attachStandardStreams, type HostSignal, type Launch, Signal } from "@pase/kernel";
import {
  type Body,
  conclude,
  createNodeHost,
  diagnostic,
  loadIleSide,
  type Mount,
  printableLine,
  System,
  type SystemOptions,
} from "@pase/machine";
import { FAILURE, showCause, writeError } from "./complaints.ts";
import type { WatchFlags } from "./watch-options.ts";

/** What the options of `withMachineOptions` parse to. */
export interface MachineFlags extends WatchFlags {
  env?: Record<string, string>;
  root?: string;
  mount?: Record<string, Mount>;
  cwd?: string;
  network?: boolean;
  timeout?: number;
  maxMemory?: number;
  clock?: string;
  seed?: number;
  stats?: boolean;
  ccsid?: number;
  jobCcsid?: number;
  ile?: string[];
  cl?: string[];
  joblog?: boolean;
}

/** After a limit has stopped the guest, a reader that takes nothing more must not keep the command alive. */
const LAST_OUTPUT_MILLISECONDS = 200;
/** What a terminal sends to a whole job, and not to one process. */
const FROM_TERMINAL: readonly HostSignal[] = ["SIGINT", "SIGQUIT", "SIGTSTP", "SIGWINCH", "SIGHUP"];

/** The CCSID of the code set that the host's locale names, if it names one other than UTF-8. */
function localeCcsid(): number | undefined {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  const name = /\.(?!utf-?8)([^@]+)/i.exec(LC_ALL || LC_CTYPE || LANG || "")?.[1];
  const codeSet = name === undefined ? undefined : codeSetNamed(name);
  return codeSet?.family === "ascii" ? codeSet.ccsid : undefined;
}

export function createSystem(flags: MachineFlags, more?: SystemOptions, host = createNodeHost()): System {
  const { root, mount, network = true, clock, seed, ccsid = localeCcsid(), jobCcsid } = flags;
  const ile = { ccsid, jobCcsid, timeZone: flags.env?.TZ ?? process.env.TZ };
  return new System(host, { hostFiles: true, root, mounts: mount, network, clock, seed, ...ile, ...more });
}

export function environmentOf(flags: MachineFlags): Record<string, string | undefined> {
  return { ...process.env, ...flags.env };
}

function forward(launch: Launch, name: HostSignal): void {
  const { root, processes } = launch;
  if (name === "SIGTSTP" && !(root.isAlive && launch.options.leadsGroup)) {
    root.kernel.host.suspend();
  } else if (!root.isAlive) {
    for (const survivor of processes) survivor.signal(Signal[name]);
  } else if (FROM_TERMINAL.includes(name)) {
    const terminal =
      root.files.descriptors.find(0) && root.files.isTerminal(0) ? root.files.controllingTerminal() : undefined;
    root.signalGroup(terminal?.foregroundGroup ?? root.group, Signal[name]);
  } else {
    root.signal(Signal[name]);
  }
}

/** Runs a first process on the host's own streams and signals, closes the system, and gives the exit status. */
export async function runOnHostStreams(system: System, flags: MachineFlags, body: Body): Promise<number> {
  const { host, kernel } = system;
  for (const file of flags.ile ?? []) await (await import("./ile-options.ts")).installModule(system, file);
  const statistics = flags.stats ? new (await import("./statistics.ts")).Statistics(kernel) : undefined;
  const isWatched = (flags.trace ?? flags.traceFile ?? flags.traceFormat ?? flags.report) !== undefined;
  const watch = isWatched ? await (await import("./trace/watch.ts")).watch(system, flags) : undefined;
  const launch = system.start({
    body,
    cwd: flags.cwd,
    timeout: flags.timeout,
    memoryLimit: flags.maxMemory,
    leadsGroup: host.standardStream(0)?.kind === "terminal",
    attach: (files) => attachStandardStreams(files, host),
    report(text) {
      watch?.diagnose(text);
      writeError(diagnostic(text));
    },
  });
  const releaseSignals = host.catchSignals((name) => forward(launch, name));
  const conclusion = await conclude(launch);
  releaseSignals();
  showCause(launch.failure?.cause);
  const exitCode = watch?.close(launch) === false ? FAILURE : conclusion.exitCode;
  const deadline = launch.failure && setTimeout(() => process.exit(exitCode), LAST_OUTPUT_MILLISECONDS).unref();
  await system.close();
  clearTimeout(deadline);
  if (flags.joblog) writeError(`${loadIleSide().listJobLogs(system.bridge, launch).map(printableLine).join("\n")}\n`);
  if (statistics) writeError(statistics.summary());
  return exitCode;
}
