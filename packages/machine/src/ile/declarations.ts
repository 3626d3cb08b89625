// What a user's own programs and service programs are declared with. The built-in ones use the same.
import {
  type Call,
  type Cobol,
  type CobolOptions,
  cobolProgram as declareCobolProgram,
  procedure as declareProcedure,
  program as declareProgram,
  type Inputs,
  type Job,
  type Outputs,
  type ParameterList,
  type Pointer,
  type Procedure,
  type Program,
  type ProgramOptions,
  type Task,
} from "@pase/runtime";

export {
  array,
  bytes,
  char,
  cString,
  decodeBuildRecords,
  EscapeMessage,
  encodeBuildRecords,
  errorCode,
  float4,
  float8,
  handlerParameters,
  indicator,
  inout,
  input,
  int1,
  int2,
  int4,
  int8,
  messageFile,
  OMIT,
  optional,
  output,
  packed,
  pointer,
  procedurePointer,
  rest,
  result,
  serviceProgram,
  storage,
  structure,
  uint1,
  uint2,
  uint4,
  uint8,
  value,
  varchar,
  variable,
  vstring,
  zoned,
} from "@pase/runtime";

/** The call stack entry of a running program or procedure, as far as users may rely on it. */
export interface CallContext extends Pick<Call, "send" | "monitor" | "placeOf" | "descriptorOf"> {
  /** Calls `LIB/PGM`, `LIB/SRVPGM(procedure)` or a pointer. A `prototype` says how to pass the values, and types them. */
  readonly invoke: ((callee: string | Pointer, values?: Record<string, unknown>) => Task<Record<string, unknown>>) &
    Call["invoke"];
  /** Its activation group, whose storage lasts until the group ends. */
  readonly group: Readonly<Pick<Call["group"], "name" | "allocate">>;
  readonly job: Readonly<Pick<Job, "name" | "user" | "number" | "qualifiedName" | "ccsid" | "libraryList">>;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a body with no outputs needs no return statement
type Returned<P extends ParameterList> = Outputs<P> | undefined | void;

/** Takes the inputs by name, and returns the outputs. It may be async, or a generator if it calls other programs. */
export type Body<P extends ParameterList> = (
  inputs: Inputs<P>,
  call: CallContext,
) => Returned<P> | Task<Returned<P>> | Promise<Returned<P>>;

type Options = Pick<ProgramOptions, "activationGroup" | "summary">;

/** A *PGM, which takes its parameters by reference. */
export const program: <P extends ParameterList>(parameters: P, body: Body<P>, options?: Options) => Program<P> =
  declareProgram;

/** An export of a service program. */
export const procedure: <P extends ParameterList>(parameters: P, body: Body<P>) => Procedure<P> = declareProcedure;

/** A program that takes part in COBOL's run units and error handling. */
export const cobolProgram: <P extends ParameterList>(
  parameters: P,
  body: (inputs: Inputs<P>, call: CallContext, cobol: Cobol) => ReturnType<Body<P>>,
  options?: CobolOptions,
) => Program<P> = declareCobolProgram;
