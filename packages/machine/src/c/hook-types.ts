import type { ErrnoName } from "@pase/kernel";
import type { CSignature, CValue, GuestMemory } from "./types.ts";

/** `Given` is what a hook may give as the function's result. */
export interface HookedCall<Args, Given> {
  /** In C's order. What `before` puts here is what the function gets. */
  readonly args: Args;
  /** How many calls this hook has taken before this one. */
  readonly index: number;
  /** The name of the calling program. */
  readonly program: string;
  readonly pid: number;
  readonly memory: GuestMemory;
  /** Ends the handler, and makes the call fail as the function does: usually with -1 or NULL, and errno. */
  fail(error: ErrnoName): never;
  /** Ends the handler, and makes the call give `result`. */
  returnWith(result: Given): never;
}

export interface FinishedCall<Args, Result, Given> extends HookedCall<Args, Given> {
  readonly result: Result;
  /** Why the call failed, if it did. */
  readonly error: ErrnoName | undefined;
}

/** Each may be async. The calling thread then waits, and the others go on. */
export interface HookHandlers<Args, Result, Given = Result> {
  /** Chooses the calls that the hook takes. By default it takes all. */
  when?(call: Omit<HookedCall<Args, Given>, "fail" | "returnWith">): boolean | PromiseLike<boolean>;
  before?(call: HookedCall<Args, Given>): unknown;
  /** Runs in place of the function, and returns its result. */
  instead?(call: HookedCall<Args, Given>): Given | PromiseLike<Given>;
  after?(call: FinishedCall<Args, Result, Given>): unknown;
}

/** The arguments as the program passed them, and what it got back, once it has. */
export interface RecordedCall<Args, Result> {
  readonly args: Args;
  result?: Result;
  error?: ErrnoName;
}

export interface Hook<Args = unknown[], Result = unknown> {
  /** Those that it has taken, oldest first. */
  readonly calls: RecordedCall<Args, Result>[];
  remove(): void;
}

type ValuesOf<Types> = { -readonly [Index in keyof Types]: CValue<Types[Index]> };
export type ArgumentsOf<S extends CSignature> = ValuesOf<S["parameters"]>;
