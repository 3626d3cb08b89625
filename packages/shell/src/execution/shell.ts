/** A shell execution environment: all that a subshell gets a copy of. */
import type { ByteString, ProcessFiles, Task, Thread } from "@pase/kernel";
import type { Invocation, Outcome, Surroundings } from "../invocation.ts";
import type { Step } from "../step.ts";
import { writeError } from "../streams.ts";
import type { Command } from "../syntax/tree.ts";
import { Jobs } from "./jobs.ts";
import { OPTION_NAMES, OPTIONS, type Option } from "./options.ts";
import { Traps } from "./traps.ts";
import { type Scope, type Variable, Variables } from "./variables.ts";

/** Where a command stands. */
export interface Position {
  /** Its status is being tested, so that `set -e` does not apply. */
  readonly isTested?: boolean;
  /** Nothing follows it in this process, which may therefore become the command. */
  readonly isLast?: boolean;
}

export type Builtin = (call: Invocation, shell: Shell, position: Position) => Outcome | Step<Outcome>;

/** The parts of the shell that call on one another in a circle: words hold commands, and built-ins run them. */
export interface Language {
  execute(shell: Shell, command: Command, position?: Position): Step<number>;
  /** POSIX's special built-ins: their assignments last, and their errors end a script. */
  readonly specialBuiltins: ReadonlyMap<string, Builtin>;
  readonly builtins: ReadonlyMap<string, Builtin>;
}

export class Shell implements Surroundings {
  readonly thread: Thread;
  readonly files: ProcessFiles;
  readonly language: Language;
  readonly variables: Variables;
  readonly functions: Map<string, Command>;
  readonly aliases: Map<string, ByteString>;
  readonly options: Set<Option>;
  readonly traps: Traps;
  readonly jobs: Jobs;
  /** Copies of the descriptors that redirections have replaced for the moment. */
  readonly savedDescriptors = new Set<number>();
  /** `$$`, which a subshell keeps. */
  readonly pid: number;

  /** `$0`. */
  name: ByteString;
  positional: readonly ByteString[];
  /** `$?`. */
  status: number;
  /** `$!`. */
  lastBackground: number | undefined;
  /** The file that is being read, if it is a file, and the line of the present command. */
  place: { script?: ByteString; line: number };
  /** The running function's local variables. */
  scope: Scope | undefined;
  /** How far into a group of options `getopts` is, as long as OPTIND is the variable that it set. */
  optionProgress: { index: Variable | undefined; offset: number } | undefined;
  /** The status of the last command substitution in the present command. */
  substitutionStatus = 0;
  /** `$?` as it was before the trap that is running. */
  statusBeforeTrap: number | undefined;
  loopDepth: number;
  /** Functions, dot scripts, `eval`s and traps inside one another. */
  callDepth: number;
  commandCount = 0;

  /** A subshell is made from its parent. */
  constructor(thread: Thread, from: Shell | { language: Language; environment: readonly ByteString[] }) {
    const parent = from instanceof Shell ? from : undefined;
    this.thread = thread;
    this.files = thread.process.files;
    this.language = from.language;
    this.variables = from instanceof Shell ? from.variables.copy() : Variables.fromEnvironment(from.environment);
    this.functions = new Map(parent?.functions);
    this.aliases = new Map(parent?.aliases);
    this.options = new Set(parent?.options);
    this.traps = parent?.traps.forSubshell(thread.process) ?? new Traps(thread.process);
    this.jobs = new Jobs(thread);
    this.pid = parent?.pid ?? thread.process.pid;
    this.name = parent?.name ?? "sh";
    this.positional = parent?.positional ?? [];
    this.status = parent?.status ?? 0;
    this.lastBackground = parent?.lastBackground;
    this.place = { line: 0, ...parent?.place };
    this.scope = parent?.scope && new Map();
    this.optionProgress = parent?.optionProgress;
    this.loopDepth = parent?.loopDepth ?? 0;
    this.callDepth = parent?.callDepth ?? 0;
    this.options.delete("interactive");
    for (const fd of parent?.savedDescriptors ?? []) this.files.close(fd);
  }

  get messagePrefix(): ByteString {
    const { script, line } = this.place;
    return script === undefined ? `${this.name}: ` : `${script}: line ${line}: `;
  }

  environment(): ByteString[] {
    return this.variables.environment();
  }

  complain(message: ByteString): Task<void> {
    return writeError(this.files, `${this.messagePrefix}${message}\n`);
  }

  assign(name: string, value: ByteString): void {
    this.variables.change(name, this.options.has("allexport") ? { value, exported: true } : { value });
  }

  /** Any parameter but `@` and `*`. */
  parameter(name: string): ByteString | undefined {
    switch (name) {
      case "?":
        return String(this.status);
      case "#":
        return String(this.positional.length);
      case "$":
        return String(this.pid);
      case "!":
        return this.lastBackground?.toString();
      case "-":
        return OPTION_NAMES.map((option) => (this.options.has(option) ? OPTIONS[option] : "")).join("");
      case "LINENO":
        return this.variables.get(name) ?? String(this.place.line);
      default:
        if (name[0] > "9") return this.variables.get(name);
        return Number(name) === 0 ? this.name : this.positional[Number(name) - 1];
    }
  }
}
