import type { DataType } from "../data/types.ts";
import type { Call } from "./call.ts";
import type { Inputs, Outputs, Parameter, ParameterList } from "./parameters.ts";
import type { Task } from "./tasks.ts";

// biome-ignore lint/suspicious/noConfusingVoidType: a body with no outputs needs no return statement
type Returned<P extends ParameterList> = Outputs<P> | undefined | void;

/** The code of a procedure or program. It is a generator if it calls others or waits, and it may be async. */
export type Body<P extends ParameterList> = (
  inputs: Inputs<P>,
  call: Call,
) => Returned<P> | Task<Returned<P>> | Promise<Returned<P>>;

/** A parameter with its name, and its place among the arguments (-1 for the result). */
export interface Slot extends Parameter {
  readonly name: string;
  readonly index: number;
}

/** What the reference pages say of a declaration. */
export interface Notes {
  /** One line: what it does. */
  readonly summary?: string;
  /** What it lacks, if it is not complete. */
  readonly partial?: string;
  /** The ids of the messages that it can fail with. */
  readonly conditions?: readonly string[];
  /** Ids that the manual lists for it and that cannot arise here, each with the reason. */
  readonly absent?: Readonly<Record<string, string>>;
  /** The topic that it belongs to, if all that it does is to fail by name. */
  readonly lacking?: string;
}

export interface Procedure<P extends ParameterList = ParameterList> extends Notes {
  readonly parameters: P;
  readonly slots: readonly Slot[];
  readonly body: (inputs: never, call: Call) => unknown;
}

export interface ProgramOptions extends Notes {
  /** `*CALLER` (the default), `*NEW`, or the name of a group. */
  readonly activationGroup?: string;
}

export interface Program<P extends ParameterList = ParameterList> extends Procedure<P>, ProgramOptions {
  readonly objectType: "*PGM";
}

/** An exported variable. Each activation has its own. */
export interface Variable {
  readonly type: DataType;
  readonly initial?: unknown;
}

export type Exports = Record<string, Procedure | Variable>;

export interface ServiceProgram<E extends Exports = Exports> extends ProgramOptions {
  readonly objectType: "*SRVPGM";
  readonly exports: E;
}

export function slotsOf(parameters: ParameterList): Slot[] {
  let next = 0;
  return Object.entries(parameters).map(([name, parameter]) => {
    if (typeof parameter?.type?.read !== "function") {
      throw new TypeError(`parameter "${name}" needs a direction and a type, as in input(char(10))`);
    }
    return { ...parameter, name, index: parameter.mode === "result" ? -1 : next++ };
  });
}

export function procedure<P extends ParameterList>(parameters: P, body: Body<P>, notes: Notes = {}): Procedure<P> {
  let slots: Slot[] | undefined;
  return {
    ...notes,
    parameters,
    body,
    // Hundreds of built-in declarations are never called, so none of them does work before it is.
    get slots() {
      slots ??= slotsOf(parameters);
      return slots;
    },
  };
}

export function program<P extends ParameterList>(
  parameters: P,
  body: Body<P>,
  options: ProgramOptions = {},
): Program<P> {
  const misfit = Object.keys(parameters).find(
    (name) => parameters[name]?.byValue || parameters[name]?.mode === "result",
  );
  if (misfit) throw new TypeError(`"${misfit}": a program takes its parameters by reference, and has no result`);
  return Object.assign(procedure(parameters, body), options, { objectType: "*PGM" as const });
}

export const serviceProgram = <E extends Exports>(exports: E, options: ProgramOptions = {}): ServiceProgram<E> => ({
  ...options,
  objectType: "*SRVPGM",
  exports,
});

export const variable = <Source>(type: DataType<unknown, Source>, initial?: Source): Variable => ({ type, initial });
