import type { IleBody } from "@pase/bridge";
import type { Declaration, Exports, ParameterList, Program, Results, ServiceProgram, Values } from "@pase/runtime";
import type { BuiltInFunctions } from "./c/built-in-functions.ts";
import type { ArgumentsOf, Hook, HookHandlers } from "./c/hook-types.ts";
import { Hooks } from "./c/hooks.ts";
import { serveLibraryCalls } from "./c/library-process.ts";
import type { SharedLibrary, Signatures } from "./c/library-types.ts";
import { loadLibrary } from "./c/shared-library.ts";
import type { CInput, CSignature, CValue } from "./c/types.ts";
import { check, checkOptions, NAME, RECORD, type Rule, rule, TEXT } from "./checks.ts";
import type { Files } from "./file-types.ts";
import { filesOf } from "./files.ts";
import type { CommandResult } from "./ile/job-log.ts";
import { type Mock, type Mocks, mockOf } from "./ile/mocks.ts";
import type { Objects } from "./ile/object-types.ts";
import { loadIleSide } from "./ile/on-demand.ts";
import { createNodeHost } from "./node-host/index.ts";
import {
  CALL_RULES,
  type CallOptions,
  checkEnvironment,
  checkMachineOptions,
  type Environment,
  LOAD_RULES,
  type LoadOptions,
  type MachineOptions,
  RUN_RULES,
  type RunOptions,
  SPAWN_RULES,
  type SpawnOptions,
} from "./options.ts";
import { programBody, SYSTEM_PATH } from "./program.ts";
import type { GuestProcess, RunResult } from "./results.ts";
import { type Body, runBody, spawnBody } from "./run.ts";
import { System } from "./system.ts";

const DEFAULT_ENVIRONMENT = { PATH: SYSTEM_PATH, HOME: "/home", TZ: "UTC0" };

const ARGUMENTS = rule("an array of strings", Array.isArray);
const MOCKABLE = rule("made by program() or serviceProgram()", (value) =>
  ["*PGM", "*SRVPGM"].includes((value as Program | undefined)?.objectType ?? ""),
);

/** An IBM i of one's own. Unless told otherwise it has its files in memory, no network, and nothing of the host's. */
export class Machine implements AsyncDisposable {
  readonly files: Files;
  readonly #system: System;
  readonly #hooks = new Hooks(() => this.#system);
  readonly #environment: Environment;
  #closed: Promise<void> | undefined;

  constructor(options: MachineOptions = {}) {
    checkMachineOptions(options);
    const { files = {}, env, ...rest } = options;
    this.#system = new System(createNodeHost(), {
      ...rest,
      timeZone: env?.TZ,
      interceptors: [this.#hooks.intercept, serveLibraryCalls],
      interpose: this.#hooks.interpose,
    });
    this.#environment = { ...DEFAULT_ENVIRONMENT, ...env };
    this.files = filesOf(this.#system);
    for (const [path, data] of Object.entries(files)) this.files.write(path, data);
  }

  get objects(): Objects {
    return loadIleSide().objectsOf(this.#system.bridge);
  }

  /** Runs a program, and resolves when it and all its children have ended, whatever its exit status. */
  async run(program: string, args: readonly string[] = [], options: RunOptions = {}): Promise<RunResult> {
    return await runBody(this.#system, this.#body("run", program, args, options, RUN_RULES), options);
  }

  /** Starts a program, to talk to while it runs. */
  spawn(program: string, args: readonly string[] = [], options: SpawnOptions = {}): GuestProcess {
    return spawnBody(this.#system, this.#body("spawn", program, args, options, SPAWN_RULES), options);
  }

  /**
   * Runs a CL command, and rejects with an `EscapeMessage` if it fails. Commands share one job, and the job of each later
   * run starts with its library list, CCSID and environment.
   */
  async cl(command: string, options: CallOptions = {}): Promise<CommandResult> {
    check("cl: the command", command, NAME);
    const { commandBody, logged } = loadIleSide();
    const { result, stdout, stderr } = await this.#inSession("cl", commandBody(command), options);
    return { messages: result.messages.map(logged), stdout, stderr };
  }

  /** Calls `LIB/PGM` or `LIB/SRVPGM(procedure)` in the job that `cl` uses, and gives its outputs by name. */
  call(name: string, values?: Record<string, unknown>, options?: CallOptions): Promise<Record<string, unknown>>;
  call<P extends ParameterList>(mock: Mock<P>, values?: NoInfer<Values<P>>, options?: CallOptions): Promise<Results<P>>;
  async call(callee: string | Mock, values = {}, options: CallOptions = {}): Promise<unknown> {
    const name = typeof callee === "object" && callee !== null && "calls" in callee ? callee.name : callee;
    check("call: the name", name, NAME);
    check("call: the values", values, RECORD);
    return (await this.#inSession("call", (entry) => entry.invoke(name, values), options)).result;
  }

  /** Adds a program, service program or message file as `LIBRARY/NAME`. The library is made if need be. */
  install(name: string, declaration: Declaration): void {
    check("install: the name", name, NAME);
    this.#system.bridge.system.install(name, declaration, { owner: "QUSER" });
  }

  /** As `install`, and gives a mock that records the calls: one for a program, or one for each procedure. */
  mock<P extends ParameterList>(name: string, declaration: Program<P>): Mock<P>;
  mock<E extends Exports>(name: string, declaration: ServiceProgram<E>): Mocks<E>;
  mock(name: string, declaration: Program | ServiceProgram): unknown {
    check("mock: the name", name, NAME);
    check(`mock: the declaration of ${name}`, declaration, MOCKABLE);
    const [recording, mock] = mockOf(name.includes("/") ? name : `QGPL/${name}`, declaration);
    this.install(name, recording);
    return mock;
  }

  /** Hooks a function that programs import from a library of their own, or one that this emulator lacks. */
  hook<const S extends CSignature>(
    name: string,
    options: { signature: S } & NoInfer<HookHandlers<ArgumentsOf<S>, CValue<S["result"]>, CInput<S["result"]>>>,
  ): Hook<ArgumentsOf<S>, CValue<S["result"]>>;
  /** Acts before, instead of or after a function of the built-in libraries, and records its calls. */
  hook<Name extends keyof BuiltInFunctions, F extends BuiltInFunctions[Name] = BuiltInFunctions[Name]>(
    name: Name,
    handlers?: NoInfer<HookHandlers<F["args"], F["result"], F["given"]>>,
  ): Hook<F["args"], F["result"]>;
  hook(name: string, options: object = {}): unknown {
    check("hook: the name", name, NAME);
    return this.#hooks.add(name, options);
  }

  /** Loads a shared library, such as `/app/libtax.so` or `libz.a(shr.o)`, to call the functions that are declared. */
  async load<const S extends Signatures>(
    path: string,
    functions: S,
    options: LoadOptions = {},
  ): Promise<SharedLibrary<S>> {
    check("load: the path", path, NAME);
    check("load: the functions", functions, RECORD);
    return await loadLibrary(this.#system, path, functions, this.#environmentFor("load", options, LOAD_RULES), options);
  }

  /** Kills whatever still runs. A machine in which nothing runs needs no closing. */
  close(): Promise<void> {
    this.#closed ??= this.#system.close();
    return this.#closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #body(
    where: string,
    program: string,
    args: readonly string[],
    options: SpawnOptions,
    rules: Record<string, Rule>,
  ): Body {
    check(`${where}: the program`, program, NAME);
    check(`${where}: the arguments`, args, ARGUMENTS);
    for (const [index, text] of args.entries()) check(`${where}: argument ${index + 1}`, text, TEXT);
    return programBody(this.#system, program, args, this.#environmentFor(where, options, rules));
  }

  #environmentFor(where: string, options: SpawnOptions, rules: Record<string, Rule>): Environment {
    this.#checkOpen();
    checkOptions(where, options, rules);
    checkEnvironment(where, options.env);
    return { ...this.#environment, ...this.#system.sessionVariables, ...options.env };
  }

  async #inSession<Result>(
    where: string,
    work: IleBody<Result>,
    options: CallOptions,
  ): Promise<RunResult & { result: Result }> {
    this.#checkOpen();
    checkOptions(where, options, CALL_RULES);
    const { body, result } = this.#system.ile.sessionBody(work);
    const run = await runBody(this.#system, body, options);
    try {
      return { ...run, result: result() };
    } catch (error) {
      throw this.#system.ile.forCaller(where, error);
    }
  }

  #checkOpen(): void {
    if (this.#closed) throw new Error("the machine has been closed");
  }
}
