/** Calls of the C library. All that is shown of one comes from its declaration. */
import { Teraspace } from "@pase/bridge";
import { type Address, MemoryFault } from "@pase/emulator";
import { ErrnoError, errnoName, type GuestThread, type Task } from "@pase/kernel";
import {
  type Arguments,
  type CFunction,
  type CType,
  type InterceptedBody,
  type Interceptor,
  isTask,
  noReturn,
  type Result,
  readArguments,
  showAddress,
} from "@pase/libc";
import { printableLine } from "@pase/machine";
import { POINTER_SIZE } from "@pase/runtime";
import type { Call, Callee, Outcome, Shown } from "./events.ts";
import { unlessFaulty } from "./faults.ts";
import { showPointer } from "./ile-values.ts";
import { BRIDGE_FUNCTIONS } from "./selection.ts";
import type { Tracer } from "./tracer.ts";

type Show = (value: unknown, thread: GuestThread, siblings: Arguments) => string;

/** Whether a call may fill in what a parameter points to. */
export const isOutput = (type: CType): boolean =>
  type.role === "pointer" && /^(?!const ).*(?<!const )\*/.test(type.declare("", 64));

function showCallback(descriptor: Address, { image, memory }: GuestThread): string | undefined {
  if (descriptor === 0 || !memory.isAccessible(descriptor, memory.pointerSize, false)) return undefined;
  const name = image.describe(memory.pointer(descriptor));
  return name.startsWith("0x") ? undefined : printableLine(name.replace(/\+0x0\b/, ""));
}

function showIlePointer(address: Address, { image, memory }: GuestThread): string | undefined {
  if (address === 0 || address % POINTER_SIZE !== 0 || !memory.isAccessible(address, POINTER_SIZE, false))
    return undefined;
  return showPointer(Teraspace.of(image).readPointer(address));
}

/** A type shows itself, but for two kinds that need more than memory: a function has a name, and an ILEpointer a tag. */
function showerOf(type: CType): Show {
  const own: Show = (value, { memory }, siblings) =>
    unlessFaulty(() => type.show(value, memory, siblings)) ??
    (typeof value === "number" ? showAddress(value, memory) : "?");
  if (type.role === "callback") {
    return (value, thread, siblings) => showCallback(Number(value), thread) ?? own(value, thread, siblings);
  }
  if (!/ILEpointer \*$/.test(type.declare("", 64))) return own;
  const isFilledIn = isOutput(type);
  return (value, thread, siblings) =>
    (isFilledIn && !("result" in siblings) ? undefined : showIlePointer(Number(value), thread)) ??
    own(value, thread, siblings);
}

function failed({ errors, show }: Result, error: unknown, { memory }: GuestThread): Outcome {
  const failure = errors?.catchesFaults && error instanceof MemoryFault ? new ErrnoError("EFAULT") : error;
  if (errors === undefined || !(failure instanceof ErrnoError)) return {};
  const { errno, code, message } = failure;
  return {
    result: errors.through === "errno" ? show(errors.failure, memory) : String(errno),
    error: { name: errnoName(errno) ?? code, message: printableLine(message) },
  };
}

/** How the calls of one function are shown. */
export class Presentation {
  readonly #declaration: CFunction;
  readonly #parameters: { name: string; show: Show; isOutput: boolean }[];
  readonly #result: Show | undefined;

  constructor(declaration: CFunction) {
    const { parameters, result } = declaration;
    this.#declaration = declaration;
    this.#parameters = Object.entries(parameters).map(([name, type]) => ({
      name,
      show: showerOf(type),
      isOutput: isOutput(type),
    }));
    this.#result = result.declare === noReturn.declare ? undefined : showerOf(result);
  }

  /** A parameter that shows as nothing was not passed. */
  arguments(thread: GuestThread, args: Arguments, known?: Shown): Shown {
    const shown: Record<string, string> = {};
    for (const { name, show } of this.#parameters) {
      const text = known?.[name] ?? show(args[name], thread, args);
      if (text !== "") shown[name] = text;
    }
    return shown;
  }

  /** Reads them from the thread's registers. One that cannot be read is shown as the address that it is. */
  presentArguments(thread: GuestThread): Shown {
    const { args, unreadable } = readArguments(thread, this.#declaration);
    const raw = [...unreadable].map(([name, at]) => [name, at === undefined ? "?" : showAddress(at, thread.memory)]);
    return this.arguments(thread, args, Object.fromEntries(raw));
  }

  outcome(call: Call, args: Arguments, result: unknown): Outcome {
    const thread = call.thread as GuestThread;
    const siblings = { ...args, result };
    let outputs: Record<string, string> | undefined;
    for (const { name, show, isOutput } of this.#parameters) {
      const text = isOutput ? show(args[name], thread, siblings) : "";
      if (text === "" || text === call.arguments[name]) continue;
      outputs ??= {};
      outputs[name] = text;
    }
    return { result: this.#result?.(result, thread, siblings), outputs };
  }
}

/** Reports the calls of the functions that are wanted, and leaves the others as fast as they were. */
export function traceCalls(tracer: Tracer, isWanted: (name: string) => boolean): Interceptor {
  const presentations = new Map<CFunction, Presentation>();
  return (name, declaration, body) => {
    if (!isWanted(name)) return body;
    const presentation = presentations.get(declaration) ?? new Presentation(declaration);
    presentations.set(declaration, presentation);
    const callee: Callee = { side: "libc", declaration, isBridge: BRIDGE_FUNCTIONS.has(name) };

    const succeed = (call: Call, args: Arguments, value: unknown): unknown => {
      tracer.meter?.pause();
      tracer.leave(call, presentation.outcome(call, args, value));
      tracer.meter?.resume();
      return value;
    };
    const fail = (call: Call, error: unknown): unknown => {
      tracer.meter?.pause();
      tracer.leave(call, failed(declaration.result, error, call.thread as GuestThread));
      tracer.meter?.resume();
      return error;
    };
    function* follow(call: Call, args: Arguments, task: Task<unknown>): Task<unknown> {
      try {
        return succeed(call, args, yield* watching(tracer, call, task));
      } catch (error) {
        throw fail(call, error);
      } finally {
        tracer.meter?.pause();
        tracer.leave(call);
        tracer.meter?.resume();
      }
    }

    // A call that ends at once stays a plain call, which the scheduler charges less for than a task.
    const traced: InterceptedBody = (thread, args) => {
      tracer.meter?.pause();
      const call = tracer.enter(thread, callee, name, presentation.arguments(thread, args));
      tracer.meter?.resume();
      let outcome: unknown;
      try {
        outcome = body(thread, args);
      } catch (error) {
        throw fail(call, error);
      }
      return isTask(outcome) ? follow(call, args, outcome as Task<unknown>) : succeed(call, args, outcome);
    };
    traced.onUnreadable = (thread, error) => {
      tracer.meter?.pause();
      fail(tracer.enter(thread, callee, name, presentation.presentArguments(thread)), error);
    };
    return traced;
  };
}

/** As `yield* task`, but notes each time that the task gives up its thread. */
function* watching<T>(tracer: Tracer, call: Call, task: Task<T>): Task<T> {
  const suspend = (isSuspended: boolean): void => {
    tracer.meter?.pause();
    call.isSuspended = isSuspended;
    tracer.meter?.resume();
  };
  try {
    for (let next = task.next(); ; ) {
      if (next.done) return next.value;
      if (next.value.kind === "wait") tracer.block(call);
      let thrown: { error: unknown } | undefined;
      suspend(true);
      try {
        yield next.value;
      } catch (error) {
        thrown = { error };
      }
      suspend(false);
      next = thrown ? task.throw(thrown.error) : task.next();
    }
  } finally {
    task.return(undefined as never);
  }
}
