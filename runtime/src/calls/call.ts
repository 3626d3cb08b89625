import type { Descriptor } from "../data/descriptors.ts";
import { pointerTo } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { EscapeMessage, escapeMessage } from "../messages/escape.ts";
import type { Message, MessageContent, MessageType } from "../messages/message.ts";
import type { IbmObject } from "../objects/objects.ts";
import {
  type InvocationPointer,
  type Pointer,
  type ProcedurePointer,
  type SpacePointer,
  usePointer,
} from "../storage/pointers.ts";
import type { ActivationGroup } from "./activation.ts";
import { type Arguments, BuiltArguments, type Named, placeOf } from "./arguments.ts";
import type { Condition, ConditionHandler } from "./conditions.ts";
import { type Procedure, slotsOf } from "./declarations.ts";
import { enter } from "./linkage.ts";
import type { ParameterList, Results, Values } from "./parameters.ts";
import type { Task } from "./tasks.ts";

/** What can be called: a declaration, a pointer, a program's name ("LIB/PGM"), or an export's ("LIB/SRVPGM(name)"). */
export type Callee<P extends ParameterList = ParameterList> = Procedure<P> | Pointer | string;

/** Runs when an entry ends by anything but a return. It is given the bits of `EndReason`. */
export type TerminationExit = (reason: number) => Task;

/** Whether `id` is one of `patterns`, where as in MONMSG a pattern that ends in 00 or 0000 stands for a range. */
export const matchesMessage = (id: string, patterns: readonly string[]): boolean =>
  patterns.some((pattern) => id.startsWith(pattern.replace(/(00){1,2}$/, "")));

/** One entry of a call stack. Each thread has its own chain of them. */
export class Call {
  readonly job: Job;
  readonly caller: Call | undefined;
  readonly group: ActivationGroup;
  readonly target: Pick<ProcedurePointer, "name" | "program"> & { readonly procedure?: Procedure };
  readonly args: Arguments;
  readonly depth: number;
  /** The entry that this one is calling. */
  callee: Call | undefined;
  isActive = true;
  /** Commands are not ILE code, so a program that one calls is a control boundary even in the same group. */
  isCommand = false;
  /** Exceptions with these ids stop here, to be caught by this entry's code. "" matches every id. */
  monitored: readonly string[] | undefined;
  /** An escape message that this entry's handlers leave is thrown to its code, and goes no further. PASE's entries do so. */
  takesUnhandled = false;
  /** The last one registered is asked first. */
  handlers: ConditionHandler[] | undefined;
  /** They run in the order of registration. */
  exits: TerminationExit[] | undefined;
  /** The condition for which this entry is calling a handler. */
  condition: Condition | undefined;
  #pointer: InvocationPointer | undefined;

  constructor(group: ActivationGroup, caller: Call | undefined, target: Call["target"], args: Arguments) {
    this.job = group.job;
    this.group = group;
    this.caller = caller;
    this.target = target;
    this.args = args;
    this.depth = caller ? caller.depth + 1 : 0;
  }

  get name(): string {
    return this.target.name;
  }

  get program(): IbmObject | undefined {
    return this.target.program;
  }

  /** The program's name, or for an entry that is in none, its own. */
  get programName(): string {
    return this.program?.name ?? this.name;
  }

  get isControlBoundary(): boolean {
    return this.caller?.group !== this.group || this.caller.isCommand;
  }

  /** This entry and the older ones. */
  *stack(): Generator<Call> {
    for (let entry: Call | undefined = this; entry; entry = entry.caller) yield entry;
  }

  get controlBoundary(): Call {
    return this.isControlBoundary ? this : (this.caller as Call).controlBoundary;
  }

  get isOldestInGroup(): boolean {
    return this.isControlBoundary && ![...this.stack()].some((entry) => entry !== this && entry.group === this.group);
  }

  get pointer(): InvocationPointer {
    this.#pointer ??= { kind: "invocation", address: this.job.system.nextAddress(), call: this };
    return this.#pointer;
  }

  /** The storage of a parameter, or undefined when it was omitted. */
  placeOf(parameter: string): SpacePointer | undefined {
    const slot = this.target.procedure?.slots.find(({ name }) => name === parameter);
    return slot && placeOf(slot, this.args);
  }

  descriptorOf(parameter: string): Descriptor | undefined {
    const slot = this.target.procedure?.slots.find(({ name }) => name === parameter);
    return slot && this.args.descriptor?.(slot.index);
  }

  /** Calls with ordinary values. `prototype` says how to pass them, when that is not as the callee declares. */
  *invoke<P extends ParameterList>(
    callee: Callee<P>,
    values: NoInfer<Values<P>> = {},
    prototype?: P,
  ): Task<Results<P>> {
    const target = this.resolve(callee);
    const args = new BuiltArguments(prototype ? slotsOf(prototype) : target.procedure.slots, values as Named, this.job);
    yield* this.invokeWith(target, args);
    return args.results() as Results<P>;
  }

  /** Calls with arguments that are already in storage. */
  *invokeWith(callee: Callee, args: Arguments): Task {
    const pending = enter(this, this.resolve(callee), args);
    if (pending) yield* pending;
  }

  /** Activates what `callee` names, if it must, and checks that it may be called. */
  resolve(callee: Callee): ProcedurePointer {
    if (typeof callee === "string") {
      const [, name, symbol] = /^([^(]*)(?:\((.*)\))?$/s.exec(callee) ?? ["", callee];
      return this.#entryPoint(this.job.resolve(name, symbol === undefined ? "*PGM" : "*SRVPGM"), symbol);
    }
    if ("body" in callee) return pointerTo(callee);
    return callee.kind === "system" ? this.#entryPoint(callee.object) : usePointer(callee, "procedure");
  }

  /** Runs `task`, and returns the escape message that ended it, if that has one of `ids` (by default any). */
  *monitor(task: Task<unknown>, ids: readonly string[] = [""]): Task<Message | undefined> {
    const outer = this.monitored;
    this.monitored = [...ids, ...(outer ?? [])];
    try {
      yield* task;
      return undefined;
    } catch (error) {
      if (!(error instanceof EscapeMessage) || !matchesMessage(error.id, ids)) throw error;
      return error.send(this, this);
    } finally {
      this.monitored = outer;
    }
  }

  /** Sends a message that is not an exception: to the caller, unless `to` says otherwise. */
  send(type: MessageType, content: MessageContent | string, to: Call = this.caller ?? this): Message {
    return this.job.send(type, typeof content === "string" ? { text: content } : content, this, to);
  }

  #entryPoint(object: IbmObject, symbol = object.name): ProcedurePointer {
    object.checkExists();
    if (!object.is("*PGM") && !object.is("*SRVPGM")) throw escapeMessage("MCH2804", object.qualifiedName, object.type);
    this.job.checkAuthority(object, "*USE");
    const pointer = this.group.activate(object).find(symbol);
    if (!pointer) throw escapeMessage("MCH4437", symbol, object.qualifiedName);
    return usePointer(pointer, "procedure");
  }
}
