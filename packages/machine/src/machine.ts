import type { IleBody } from "@pase/bridge";
import type { Callee, Declaration, ParameterList, Results, Values } from "@pase/runtime";
import type { CommandResult } from "./ile/job-log.ts";
import { loadIleSide } from "./ile/on-demand.ts";
import { createNodeHost } from "./node-host/index.ts";
import { programBody, SYSTEM_PATH } from "./program.ts";
import {
  type Body,
  type GuestProcess,
  type RunOptions,
  type RunResult,
  runBody,
  type SpawnOptions,
  spawnBody,
} from "./run.ts";
import { type MachineOptions as SharedOptions, System } from "./system.ts";

export interface MachineOptions extends SharedOptions {
  /** The environment of every program, beside PATH, HOME and TZ. None of the host's passes through. */
  env?: Readonly<Record<string, string | undefined>>;
}

const DEFAULT_ENVIRONMENT = { PATH: SYSTEM_PATH, HOME: "/home", TZ: "UTC0" };

/** An IBM i of one's own. Unless told otherwise it has its files in memory, no network, and nothing of the host's. */
export class Machine {
  readonly #system: System;
  readonly #environment: MachineOptions["env"];
  #isClosed = false;

  constructor({ root, mounts, network, ccsid, jobCcsid, clock, seed, env }: MachineOptions = {}) {
    this.#system = new System(createNodeHost(), {
      root,
      mounts,
      network,
      ccsid,
      jobCcsid,
      clock,
      seed,
      timeZone: env?.TZ,
    });
    this.#environment = { ...DEFAULT_ENVIRONMENT, ...env };
  }

  /** Runs a program, and resolves when it and all its children have ended, whatever its exit status. */
  async run(program: string, args: readonly string[] = [], options: RunOptions = {}): Promise<RunResult> {
    return runBody(this.#system, this.#body(program, args, options), options);
  }

  /** Starts a program, to talk to while it runs. */
  spawn(program: string, args: readonly string[] = [], options: SpawnOptions = {}): GuestProcess {
    return spawnBody(this.#system, this.#body(program, args, options), options);
  }

  /**
   * Runs a CL command, and rejects with an `EscapeMessage` if it fails. Commands share one job, and the job of each later
   * run starts with its library list, CCSID and environment.
   */
  async cl(command: string): Promise<CommandResult> {
    const { commandBody, logged } = loadIleSide();
    const { result, stdout, stderr } = await this.#inSession(commandBody(command));
    return { messages: result.messages.map(logged), stdout, stderr };
  }

  /** Adds a program, service program or message file as `LIBRARY/NAME`. The library is made if need be. */
  install(name: string, declaration: Declaration): void {
    this.#system.bridge.system.install(name, declaration, { owner: "QUSER" });
  }

  /** Calls `LIB/PGM` or `LIB/SRVPGM(procedure)` in the job that `cl` uses, and gives its outputs by name. */
  async call<P extends ParameterList>(callee: Callee<P>, values?: NoInfer<Values<P>>): Promise<Results<P>> {
    return (await this.#inSession((entry) => entry.invoke(callee, values))).result;
  }

  /** Kills whatever still runs. A machine in which nothing runs needs no closing. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.#system.close();
  }

  #body(program: string, args: readonly string[], { env }: SpawnOptions): Body {
    this.#checkOpen();
    return programBody(this.#system, program, args, { ...this.#environment, ...this.#system.sessionVariables, ...env });
  }

  async #inSession<Result>(work: IleBody<Result>): Promise<RunResult & { result: Result }> {
    this.#checkOpen();
    const { body, result } = this.#system.ile.sessionBody(work);
    const run = await runBody(this.#system, body, {});
    if (run.exitCode !== 0) throw new Error(run.stderr.trim() || `the job was ended by ${run.signal}`);
    return { ...run, result: result() as Result };
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new Error("the machine has been closed");
  }
}
