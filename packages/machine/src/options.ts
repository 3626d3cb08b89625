/** The options of a machine and of its runs, each beside its rule. */
import {
  amountOf,
  check,
  checkOptions,
  DATA,
  FLAG,
  INTEGER,
  isA,
  isRecord,
  NAME,
  OptionError,
  RECORD,
  type Rule,
  rule,
  TEXT,
} from "./checks.ts";

type Rules<Options> = Readonly<Record<keyof Options, Rule>>;

/** A path on the host, or a `file:` URL. */
export type HostFolder = string | URL;

/** One of the host's folders, or an empty file system in memory that holds `capacity` bytes. */
export type Mount = HostFolder | { path: HostFolder; readOnly?: boolean } | { capacity: number };

/** `undefined` takes a variable away. */
export type Environment = Readonly<Record<string, string | undefined>>;

export interface MachineOptions {
  /** The host's folder that guests see as `/`. By default the root is in memory. */
  root?: HostFolder;
  /** File systems, by the paths at which guests see them. */
  mounts?: Readonly<Record<string, Mount>>;
  /** Files to write first, by their paths. */
  files?: Readonly<Record<string, string | Uint8Array>>;
  /** The environment of every program, beside PATH, HOME and TZ. None of the host's passes through. */
  env?: Environment;
  /** Lets guests use the host's network. Without it they reach only each other, over loopback. */
  network?: boolean;
  /** The PASE CCSID: that of arguments, the environment and the standard streams. 1208 (UTF-8) by default. */
  ccsid?: number;
  /** The CCSID of jobs, and so of ILE text: an EBCDIC one, or 65535. 37 by default. */
  jobCcsid?: number;
  /** Starts a virtual clock at this time. It moves with the work that guests do, and sleeps take no real time. */
  clock?: Date | string | number;
  /** An integer that decides the order in which threads run, and all randomness. */
  seed?: number;
}

export interface CallOptions {
  /** Stops the work after this many milliseconds of real time. */
  timeout?: number;
  /** Aborting it stops the work, and rejects the result with its reason. */
  signal?: AbortSignal;
}

export interface SpawnOptions extends CallOptions {
  /** Added to the machine's environment. */
  env?: Environment;
  /** The working directory, as the guest sees it. `/` by default. */
  cwd?: string;
  /** Stops the program and its children when they use more than this many bytes of memory together. */
  maxMemory?: number;
  /** Stops them when more than this many bytes of one output lie unread. 256 MiB by default. */
  maxOutput?: number;
}

export interface RunOptions extends SpawnOptions {
  /** Text is encoded in the PASE CCSID. By default there is no input. */
  stdin?: string | Uint8Array;
}

export interface LoadOptions extends SpawnOptions {
  /** Which to take when there are both a 32-bit and a 64-bit library. By default the 64-bit one. */
  bits?: 32 | 64;
}

const HOST_FOLDER = rule(
  "a path or a file: URL",
  (value) => NAME.accepts(value) || (isA("URL", value) && (value as URL).protocol === "file:"),
);
const BYTE_COUNT = amountOf("bytes");

const MACHINE_RULES: Rules<MachineOptions> = {
  root: HOST_FOLDER,
  mounts: rule('an object such as { "/app": "./build" }', isRecord),
  files: rule('an object such as { "/tmp/input": "text" }', isRecord),
  env: RECORD,
  network: FLAG,
  ccsid: INTEGER,
  jobCcsid: INTEGER,
  clock: rule(
    "a Date, a time such as 2030-01-02T03:04:05Z, or milliseconds since 1970",
    (value) => typeof value === "string" || typeof value === "number" || isA("Date", value),
  ),
  seed: INTEGER,
};

export const CALL_RULES: Rules<CallOptions> = {
  timeout: amountOf("milliseconds"),
  signal: rule("an AbortSignal", (value) => typeof (value as AbortSignal | null)?.throwIfAborted === "function"),
};

export const SPAWN_RULES: Rules<SpawnOptions> = {
  ...CALL_RULES,
  env: RECORD,
  cwd: NAME,
  maxMemory: BYTE_COUNT,
  maxOutput: BYTE_COUNT,
};

export const RUN_RULES: Rules<RunOptions> = { ...SPAWN_RULES, stdin: DATA };
export const LOAD_RULES: Rules<LoadOptions> = {
  ...SPAWN_RULES,
  bits: rule("32 or 64", (value) => value === 32 || value === 64),
};

export function checkEnvironment(where: string, env: Environment = {}): void {
  for (const [name, value] of Object.entries(env)) {
    if (name === "" || name.includes("=")) throw new OptionError(`${where}: "${name}" cannot be a variable's name`);
    if (value !== undefined) check(`${where}: env.${name}`, value, TEXT);
  }
}

function checkMount(where: string, mount: unknown): void {
  if (!isRecord(mount)) {
    check(where, mount, HOST_FOLDER);
  } else if ("capacity" in mount) {
    checkOptions(where, mount, { capacity: BYTE_COUNT });
    check(`${where}: capacity`, mount.capacity, INTEGER);
  } else {
    checkOptions(where, mount, { path: HOST_FOLDER, readOnly: FLAG, capacity: BYTE_COUNT });
    check(`${where}: path`, mount.path, HOST_FOLDER);
  }
}

export function checkMachineOptions(options: MachineOptions): void {
  const where = "new Machine";
  checkOptions(where, options, MACHINE_RULES);
  checkEnvironment(where, options.env);
  for (const [at, mount] of Object.entries(options.mounts ?? {})) {
    if (!at.startsWith("/")) {
      throw new OptionError(
        `${where}: "${at}" is not an absolute path. Write mounts as { "/guest/path": "host/path" }`,
      );
    }
    checkMount(`${where}: mounts["${at}"]`, mount);
  }
}
