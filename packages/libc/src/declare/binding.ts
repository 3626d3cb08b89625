import { type Address, MemoryFault } from "@pase/emulator";
import { ErrnoError, FatalError, type GuestThread, type HostFunction, Signal, type Task } from "@pase/kernel";
import { FIRST_GPR, placeArguments, resultRegister, spillArguments } from "./convention.ts";
import { isTask, type Signature } from "./function.ts";
import type { InterceptedBody } from "./interception.ts";
import type { Result } from "./results.ts";
import type { Bits } from "./type.ts";

/** The failure that `error` is to a function with this result. Anything else is thrown on. */
export function failureOf(result: Result, error: unknown): ErrnoError {
  if (error instanceof ErrnoError) {
    if (result.errors !== undefined) return error;
    const message = `called a function that has no way to report its failure, ${error.code} (${error.message})`;
    throw new FatalError(message, { signal: Signal.SIGABRT });
  }
  if (result.errors?.catchesFaults && error instanceof MemoryFault) return new ErrnoError("EFAULT");
  throw error;
}

/**
 * Makes the function that the kernel calls for an import. Programs call some millions of times a second, so each gets
 * JavaScript of its own, in which V8 sees one type at every step and can do away with the object of arguments.
 * Nothing that a guest controls goes into that text.
 */
export function bind(name: string, signature: Signature, body: InterceptedBody, bits: Bits): HostFunction {
  const { result } = signature;
  const places = placeArguments(signature, bits);
  const register = resultRegister(result);

  const deliver = ({ cpu, memory }: GuestThread, value: unknown, hidden: Address): void => {
    if (result.passing === "aggregate") result.store(memory, hidden, value);
    else result.toRegister(cpu, register, value, memory);
  };
  const fail = (thread: GuestThread, error: unknown): undefined => {
    const { errno } = failureOf(result, error);
    if (result.errors?.through === "errno") thread.errno = errno;
    deliver(thread, result.errors?.through === "errno" ? result.errors.failure : errno, 0);
  };
  function* finish(thread: GuestThread, task: Task<unknown>, hidden: Address): Task<void> {
    try {
      deliver(thread, yield* task, hidden);
    } catch (error) {
      fail(thread, error);
    }
  }

  const firstInMemory = places.find((place) => "offset" in place);
  const readers = places.map((place) => ("offset" in place ? place.type.load : place.type.fromRegister));
  const properties = places.map((place, index) => {
    const from = "offset" in place ? `memory, area + ${place.offset}` : `cpu, ${place.register}, memory`;
    return `${JSON.stringify(place.name)}: read${index}(${from})`;
  });
  const aggregate = result.passing === "aggregate";
  const source = `"use strict";
    return function ${name.replace(/\W/g, "_")}$${bits}(thread) {
      const { cpu, memory } = thread;
      let isRead = false;
      try {
        const hidden = ${aggregate ? `cpu.gprAddress(${FIRST_GPR})` : 0};
        const area = ${firstInMemory ? `spill(thread, ${firstInMemory.slot})` : 0};
        const args = { ${properties.join(", ")} };
        isRead = true;
        const value = body(thread, args);
        if (typeof value === "object" && isTask(value)) return finish(thread, value, hidden);
        ${aggregate ? "deliver(thread, value, hidden)" : `write(cpu, ${register}, value, memory)`};
      } catch (error) {
        if (!isRead) body.onUnreadable?.(thread, error);
        fail(thread, error);
      }
    };`;
  const scope = { body, isTask, finish, fail, deliver, spill: spillArguments, write: result.toRegister };
  const names = [...Object.keys(scope), ...readers.map((_, index) => `read${index}`)];
  return new Function(...names, source)(...Object.values(scope), ...readers);
}
