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

  constructor({ root, mounts, network, ccsid, clock, seed, env }: MachineOptions = {}) {
    this.#system = new System(createNodeHost(), { root, mounts, network, ccsid, clock, seed });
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

  /** Kills whatever still runs. A machine in which nothing runs needs no closing. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.#system.close();
  }

  #body(program: string, args: readonly string[], { env }: SpawnOptions): Body {
    if (this.#isClosed) throw new Error("the machine has been closed");
    return programBody(this.#system, program, args, { ...this.#environment, ...env });
  }
}
