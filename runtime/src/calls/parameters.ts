import type { DataType, SourceOf, ValueOf } from "../data/types.ts";
import type { EscapeMessage } from "../messages/escape.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import type { Call } from "./call.ts";

export type Mode = "input" | "output" | "inout" | "result";

/** A parameter through which the caller asks to be told of a failure, in place of an exception. */
export interface Reporter {
  /** Runs before the call. */
  prepare?(at: SpacePointer, call: Call): void;
  /** Whether the failure was reported. If not, it is sent as an exception. */
  report(at: SpacePointer, failure: EscapeMessage, call: Call): boolean;
}

export interface Parameter<M extends Mode = Mode, Type extends DataType = DataType> {
  readonly mode: M;
  readonly type: Type;
  readonly byValue?: boolean;
  readonly optional?: boolean;
  readonly repeats?: boolean;
  readonly reporter?: Reporter;
}

/** The parameters of a procedure or program by name, in order. */
export type ParameterList = Record<string, Parameter>;

/** Passed by reference, and only read: RPG's CONST. */
export const input = <Type extends DataType>(type: Type): Parameter<"input", Type> => ({ mode: "input", type });
/** Passed by reference, and only written. */
export const output = <Type extends DataType>(type: Type): Parameter<"output", Type> => ({ mode: "output", type });
export const inout = <Type extends DataType>(type: Type): Parameter<"inout", Type> => ({ mode: "inout", type });
/** Passed by value, which only a procedure's parameter can be. */
export const value = <Type extends DataType>(type: Type): Parameter<"input", Type> => ({
  mode: "input",
  type,
  byValue: true,
});
/** What a procedure returns. It takes no place among the arguments. */
export const result = <Type extends DataType>(type: Type): Parameter<"result", Type> => ({ mode: "result", type });

/** May be a null pointer (*OMIT) or left off the end (*NOPASS); it then reads as undefined. */
export const optional = <P extends Parameter>(parameter: P): P & { optional: true } => ({
  ...parameter,
  optional: true,
});
/** Takes all the remaining arguments, as an array. */
export const rest = <P extends Parameter<"input">>(parameter: P): P & { repeats: true } => ({
  ...parameter,
  repeats: true,
});

/** What a JavaScript caller passes to omit an optional output. */
export const OMIT: unique symbol = Symbol("*OMIT");

type Having<P extends ParameterList, M extends Mode> = {
  [Name in keyof P]: P[Name]["mode"] extends M ? Name : never;
}[keyof P];
type Shaped<P, Value> = P extends { repeats: true }
  ? Value[]
  : P extends { optional: true }
    ? Value | undefined
    : Value;

/** What a body receives. */
export type Inputs<P extends ParameterList> = {
  [Name in Having<P, "input" | "inout">]: Shaped<P[Name], ValueOf<P[Name]["type"]>>;
};
/** What a body returns. An output that it leaves out is not touched. */
export type Outputs<P extends ParameterList> = {
  [Name in Having<P, "output" | "inout" | "result">]?: SourceOf<P[Name]["type"]> | undefined;
};
/** What a JavaScript caller passes. A pointer stands for storage of the caller's own, for any reference parameter. */
export type Values<P extends ParameterList> = {
  [Name in keyof P]?: Shaped<P[Name], SourceOf<P[Name]["type"]> | SpacePointer> | typeof OMIT;
};
/** What a JavaScript caller gets back. */
export type Results<P extends ParameterList> = {
  [Name in Having<P, "output" | "inout" | "result">]: ValueOf<P[Name]["type"]>;
};
