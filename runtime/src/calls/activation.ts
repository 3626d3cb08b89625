import type { Job } from "../jobs/job.ts";
import { Locals } from "../jobs/locals.ts";
import type { IbmObject } from "../objects/objects.ts";
import type { ProcedurePointer, SpacePointer } from "../storage/pointers.ts";
import type { ByteSpace } from "../storage/space.ts";
import type { Call } from "./call.ts";
import type { Task } from "./tasks.ts";

const bit = (number: number): number => 2 ** (31 - number);

/** Why a group or a call stack entry is ending: the bits of the reason code that exit procedures are given. */
export const EndReason = {
  exceptionSent: bit(1),
  abnormal: bit(16),
  groupEnding: bit(17),
  reclaimed: bit(18),
  jobEnding: bit(19),
  exitVerb: bit(20),
  functionCheck: bit(21),
  jump: bit(22),
} as const;

/** What the exit procedures of a group share as it ends. */
export interface GroupEnding {
  readonly reason: number;
  /** Whether CEE9901 is to follow. */
  failed: boolean;
  /** Set to skip the exits that have not run. */
  stopped: boolean;
}

/** `caller` is the entry that any procedure should be called from. */
export type GroupExit = (ending: GroupEnding, caller: Call) => Task;

export type BoundProgram = IbmObject<"*PGM" | "*SRVPGM">;

/** A program made ready to run in one group, with static storage of its own. */
export class Activation {
  readonly group: ActivationGroup;
  readonly program: BoundProgram;
  readonly mark: number;
  readonly #pointers = new Map<string, ProcedurePointer | SpacePointer>();

  constructor(group: ActivationGroup, program: BoundProgram) {
    this.group = group;
    this.program = program;
    this.mark = group.job.nextMark();
  }

  /** An export of a service program, or by its own name the entry point of a program. */
  find(name: string): ProcedurePointer | SpacePointer | undefined {
    const pointer = this.#pointers.get(name) ?? this.#bind(name);
    if (pointer) this.#pointers.set(name, pointer);
    return pointer;
  }

  #bind(name: string): ProcedurePointer | SpacePointer | undefined {
    const { group, program } = this;
    const { content } = program;
    const exports = content.objectType === "*PGM" ? { [program.name]: content } : content.exports;
    if (!Object.hasOwn(exports, name)) return undefined;
    const item = exports[name];
    if ("body" in item)
      return { kind: "procedure", address: group.job.system.nextAddress(), name, procedure: item, group, program };
    const at = group.allocate(item.type.size);
    item.type.clear?.(at, group.job.encoding);
    if (item.initial !== undefined) item.type.write(at, item.initial, group.job.encoding);
    return at;
  }
}

export const DEFAULT_GROUP = "*DFTACTGRP";
export const NEW_GROUP = "*NEW";

/** The part of a job that owns activations and their storage, and that ends as a unit. */
export class ActivationGroup extends Locals {
  readonly job: Job;
  readonly name: string;
  readonly mark: number;
  readonly activations = new Map<BoundProgram, Activation>();
  /** The last one registered runs first. */
  readonly exits: GroupExit[] = [];
  /** These run after the exits, and always. */
  readonly cleanups: (() => void)[] = [];
  state: "active" | "ending" | "ended" = "active";
  /** How many entries of the group are on a call stack. */
  entries = 0;
  languageReturnCode = 0;
  userReturnCode = 0;

  constructor(job: Job, name: string) {
    super();
    this.job = job;
    this.name = name;
    this.mark = job.nextMark();
  }

  get isDefault(): boolean {
    return this.name === DEFAULT_GROUP;
  }

  /** Static storage, which lasts as long as the group. */
  allocate(size: number | Uint8Array): SpacePointer {
    const at = this.job.system.allocate(size);
    this.cleanups.push(() => (at.space as ByteSpace).destroy("storage of an activation group that has ended"));
    return at;
  }

  /** Activates `program` for a caller in this group; its own attribute says in which group that is. */
  activate(program: BoundProgram): Activation {
    const { activationGroup = "*CALLER" } = program.content;
    const group = activationGroup === "*CALLER" ? this : this.job.groupNamed(activationGroup.toUpperCase());
    const activation = group.activations.get(program) ?? new Activation(group, program);
    group.activations.set(program, activation);
    return activation;
  }

  /** Runs the exits and frees the group. Whether an exit asked for CEE9901. */
  *end(reason: number, caller: Call): Task<boolean> {
    const ending: GroupEnding = { reason: reason + EndReason.groupEnding, failed: false, stopped: false };
    this.state = "ending";
    try {
      for (const exit of this.exits.toReversed()) if (!ending.stopped) yield* exit(ending, caller);
    } finally {
      this.discard();
    }
    return ending.failed;
  }

  /** Frees the group without running its exits. */
  discard(): void {
    this.state = "ended";
    this.job.groups.delete(this);
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }
}
