import { type ErrnoError, errnoName, type GuestThread, type Task } from "@pase/kernel";
import { failureOf } from "./binding.ts";
import { type Arguments, type Body, type CFunction, settled } from "./function.ts";

/**
 * Stands between a program and a function: tracing, and a user's hooks. It gives the body to run instead, which sees
 * decoded arguments and may throw `ErrnoError`. Giving back `body` itself costs nothing.
 */
export type Interceptor = (name: string, declaration: CFunction, body: Body) => Body;

/** One call, with its values as text that is safe to print. */
export interface TracedCall {
  readonly name: string;
  readonly arguments: Readonly<Record<string, string>>;
  /** Absent when the call did not come back, and empty for `void`. */
  readonly result?: string;
  readonly error?: { readonly name: string; readonly message: string };
}

/** `open("x", O_RDONLY) = -1 ENOENT (No such file or directory)` */
export function traceLine({ name, arguments: args, result, error }: TracedCall): string {
  const ending = result === "" ? "" : ` = ${result ?? "?"}`;
  return `${name}(${Object.values(args).join(", ")})${ending}${error ? ` ${error.name} (${error.message})` : ""}`;
}

/** Reports each call when it ends. */
export function tracing(report: (call: TracedCall, thread: GuestThread) => void): Interceptor {
  return (name, { parameters, result }, body) =>
    function* (thread, args): Task<unknown> {
      const { memory } = thread;
      const shown: Record<string, string> = {};
      const show = (siblings: Arguments, role?: string): void => {
        for (const [key, type] of Object.entries(parameters)) {
          if (role === undefined || type.role === role) shown[key] = type.show(args[key], memory, siblings);
        }
      };
      const failed = ({ errno, code, message }: ErrnoError): Partial<TracedCall> => ({
        result: result.errors?.through === "errno" ? result.show(result.errors.failure, memory) : String(errno),
        error: { name: errnoName(errno) ?? code, message },
      });
      show(args);
      let outcome: Partial<TracedCall> = {};
      try {
        const value = yield* settled(body(thread, args));
        const siblings = { ...args, result: value };
        show(siblings, "pointer");
        outcome = { result: result.show(value, memory, siblings) };
        return value;
      } catch (error) {
        outcome = failed(failureOf(result, error));
        throw error;
      } finally {
        report({ name, arguments: shown, ...outcome }, thread);
      }
    };
}
