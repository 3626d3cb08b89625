import type { Bridge } from "@pase/bridge";
import { codeSetOf, encodeText, UTF8_CCSID } from "@pase/ccsid";
import {
  type ByteString,
  byteString,
  type Credentials,
  encodeUtf8,
  FileSystem,
  type Host,
  type HostIdentity,
  isErrno,
  Kernel,
  type Launch,
  type LaunchOptions,
  type ProcessFiles,
  type Volume,
} from "@pase/kernel";
import { CLibraries, type Interceptor, type LibraryOptions, zoneNamed } from "@pase/libc";
import { installBuiltinFiles, loadBuiltinProgram, SYSTEM_UTILITY } from "./builtin-programs.ts";
import { OptionError } from "./checks.ts";
import { installIleFiles, mayBeInBridge } from "./ile/door.ts";
import type { LoggedMessage } from "./ile/job-log.ts";
import { loadIleSide } from "./ile/on-demand.ts";
import { pathOf } from "./node-host/paths.ts";
import type { HostFolder, MachineOptions, Mount } from "./options.ts";

export interface SystemOptions extends Omit<MachineOptions, "files" | "env">, Pick<LibraryOptions, "interpose"> {
  /** Without a `root`, guests see the host's own files, with its working directory, and are not confined. */
  hostFiles?: boolean;
  /** A value of TZ, for the local time of the IBM i side. */
  timeZone?: string;
  interceptors?: readonly Interceptor[];
}

export interface StartOptions
  extends Pick<LaunchOptions, "body" | "report" | "memoryLimit" | "openEnded" | "leadsGroup"> {
  /** Opens descriptors 0, 1 and 2. */
  attach(files: ProcessFiles): void;
  /** A path as guests see it. */
  cwd?: string;
  /** In milliseconds of real time. */
  timeout?: number;
}

/** With its root in memory a machine owes nothing to the host, so its user is the same everywhere. */
const GUEST_USER = { uid: 100, gid: 0, groups: [], umask: 0o022 };

function epochOf(clock: MachineOptions["clock"]): number | undefined {
  const epoch = clock === undefined ? undefined : new Date(clock).getTime();
  if (Number.isNaN(epoch)) throw new OptionError(`the clock "${clock}" is not a time such as 2030-01-02T03:04:05Z`);
  return epoch;
}

/** The parts of a machine, wired together. `Machine` and the command are two faces of it. */
export class System {
  readonly host: Host;
  readonly kernel: Kernel;
  readonly fileSystem: FileSystem;
  readonly libraries: CLibraries;
  readonly ccsid: number;
  readonly launches = new Set<Launch>();
  readonly #options: SystemOptions;
  #bridge: Bridge | undefined;

  constructor(host: Host, options: SystemOptions) {
    const { root, hostFiles, mounts = {}, ccsid = UTF8_CCSID, seed, interceptors, interpose } = options;
    if (seed !== undefined && !Number.isSafeInteger(seed)) throw new OptionError(`the seed ${seed} is not an integer`);
    if (codeSetOf(ccsid)?.family !== "ascii") {
      throw new OptionError(`${ccsid} cannot be the PASE CCSID: use 1208 (UTF-8), or an ASCII one such as 819 or 923`);
    }
    if (options.jobCcsid !== undefined && !loadIleSide().isJobCcsid(options.jobCcsid)) {
      throw new OptionError(
        `${options.jobCcsid} cannot be the CCSID of a job: use an EBCDIC one such as 37, 273 or 500, or 65535`,
      );
    }
    this.host = host;
    this.ccsid = ccsid;
    this.#options = options;
    this.libraries = new CLibraries({
      interceptors,
      interpose,
      more: { mayHave: mayBeInBridge, load: async () => this.ile.bridgeHeaders },
      onUnsupported: (thread, name) => this.ile.logUnsupported(thread, name),
    });
    const epoch = epochOf(options.clock);
    const builtinProgram = async (name: string) =>
      name === SYSTEM_UTILITY ? this.ile.system : loadBuiltinProgram(name);
    this.kernel = new Kernel({ host, libraries: this.libraries, builtinProgram, epoch, seed });
    this.kernel.exceptionKeyOf = (thread, fault) => this.ile.logFault(thread, fault);
    const rootPath = root ?? (hostFiles ? "/" : undefined);
    this.fileSystem = new FileSystem({
      root: rootPath === undefined ? undefined : this.#hostFolder(rootPath),
      confined: !this.#isUnconfined,
      clock: this.kernel.clock,
      random: (into) => this.kernel.random(into),
      network: options.network ? host.network : undefined,
    });
    installBuiltinFiles(this.fileSystem);
    installIleFiles(this.fileSystem, (status) => new (loadIleSide().QsysVolume)(this.bridge, status));
    // Shorter paths first, so that one mount can lie inside another.
    for (const [at, mount] of Object.entries(mounts).sort(([first], [second]) => first.length - second.length)) {
      this.#mount(at, mount);
    }
  }

  /** The IBM i side, which is loaded and started by the first use of this. */
  get bridge(): Bridge {
    const { jobCcsid, timeZone } = this.#options;
    const utcOffset = (time: number): number => zoneNamed(timeZone).at(Math.floor(time / 1000)).offset / 60;
    this.#bridge ??= loadIleSide().connect(this.kernel, { ccsid: this.ccsid, jobCcsid, utcOffset });
    return this.#bridge;
  }

  /** The code of the IBM i side, which needs the bridge to have been started. */
  get ile(): ReturnType<typeof loadIleSide> {
    return this.bridge && loadIleSide();
  }

  /** The environment variables that commands have set in the machine's own job. */
  get sessionVariables(): Record<string, string> {
    const session = this.#bridge?.session;
    return session ? Object.fromEntries(loadIleSide().paseEnvironment(session)) : {};
  }

  /** The messages of all the jobs of a launch that has ended. */
  jobLogOf(launch: Launch): LoggedMessage[] {
    return this.#bridge?.logOf(launch).map(loadIleSide().logged) ?? [];
  }

  /** Text as guests hold it, in the PASE CCSID. */
  encode(text: string): ByteString {
    if (text.includes("\0")) throw new OptionError(`${JSON.stringify(text)} holds a NUL, which ends a string in C`);
    return this.ccsid === UTF8_CCSID ? encodeUtf8(text) : byteString(encodeText(text, this.ccsid));
  }

  environment(variables: Readonly<Record<string, string | undefined>>): ByteString[] {
    return Object.entries(variables).flatMap(([name, value]) =>
      value === undefined ? [] : this.encode(`${name}=${value}`),
    );
  }

  start({ attach, cwd, timeout, ...options }: StartOptions): Launch {
    const { uid, gid, groups, umask } = this.user;
    const credentials: Credentials = { uid, euid: uid, savedUid: uid, gid, egid: gid, savedGid: gid, groups };
    const directory = this.administrator(cwd).workingDirectory();
    const launch = this.kernel.launch({
      ...options,
      credentials,
      files: (user) => {
        const files = this.fileSystem.view(user);
        files.umask = umask;
        files.ccsid = this.ccsid;
        files.changeDirectory(directory);
        attach(files);
        return files;
      },
    });
    const cancelLimit = this.limitTime(launch, timeout);
    this.launches.add(launch);
    launch.ended.then(() => {
      cancelLimit();
      this.launches.delete(launch);
    });
    return launch;
  }

  /** Stops a launch after `timeout` milliseconds of real time. Returns a function that lifts the limit. */
  limitTime(launch: Launch, timeout: number | undefined): () => void {
    if (timeout === undefined) return () => {};
    return this.host.time.setTimer(timeout, () => {
      const message = `${launch.root.name} was stopped at the time limit of ${timeout / 1000} s`;
      launch.fail({ reason: "timeout", message });
    });
  }

  /** Who programs run as. */
  get user(): Pick<HostIdentity, keyof typeof GUEST_USER> {
    const { root, hostFiles } = this.#options;
    return root === undefined && !hostFiles ? GUEST_USER : this.host.identity();
  }

  /** The files, with every right, from where a program would start. */
  administrator(cwd?: string): ProcessFiles {
    return explaining(`cannot work in ${cwd ?? "the current folder"}`, () => {
      const files = this.fileSystem.administrator();
      if (this.#isUnconfined) files.changeDirectory(this.host.workingDirectory());
      if (cwd !== undefined) files.changeDirectory(encodeUtf8(cwd));
      return files;
    });
  }

  /** Kills whatever still runs, and lets go of all that the machine holds of the host's. */
  async close(): Promise<void> {
    for (const launch of this.launches) launch.kill();
    await Promise.all([...this.launches].map(({ ended }) => ended));
    this.kernel.dispose();
    await this.host.close();
  }

  get #isUnconfined(): boolean {
    return this.#options.hostFiles === true && this.#options.root === undefined;
  }

  #mount(at: string, mount: Mount): void {
    const given = typeof mount === "string" || "href" in mount ? { path: mount } : mount;
    const volume =
      "capacity" in given ? this.fileSystem.createMemoryVolume(given.capacity) : this.#hostFolder(given.path);
    const readOnly = "readOnly" in given && given.readOnly;
    explaining(`cannot mount at ${at}`, () => this.fileSystem.mount(encodeUtf8(at), volume, { readOnly }));
  }

  #hostFolder(folder: HostFolder): Volume {
    const path = pathOf(folder);
    return explaining(`cannot use the folder ${path}`, () => {
      const volume = this.host.volume(encodeUtf8(path));
      if (volume.status("/")?.type !== "directory") throw new OptionError(`${path} is not a folder`);
      return volume;
    });
  }
}

function explaining<T>(what: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isErrno(error) ? new OptionError(`${what}: ${error.message}`) : error;
  }
}
