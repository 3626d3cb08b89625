/** Stands in for a COBOL program: JavaScript that has working storage, belongs to a run unit, and raises COBOL's errors. */
import { EndReason } from "../calls/activation.ts";
import type { Call } from "../calls/call.ts";
import { Termination, Unwind } from "../calls/conditions.ts";
import {
  type Body,
  type Procedure,
  type Program,
  type ProgramOptions,
  program,
  type Variable,
} from "../calls/declarations.ts";
import type { Inputs, ParameterList } from "../calls/parameters.ts";
import { isPromise, isTask, type Task, waitFor } from "../calls/tasks.ts";
import { escapeMessage } from "../messages/escape.ts";
import { dump } from "./dump.ts";
import { type CobolError, responseTo } from "./errors.ts";
import { ileRunUnit, opmRunUnits, type RunUnit } from "./run-units.ts";
import { type CobolFile, ProgramState } from "./state.ts";

export interface CobolOptions extends ProgramOptions {
  /** The default is ILE. */
  readonly model?: "ILE" | "OPM";
  /** The names of its module and of its PROGRAM-ID paragraph. Both default to the name by which it is called. */
  readonly module?: string;
  readonly programId?: string;
  readonly workingStorage?: Readonly<Record<string, Variable>>;
  /** False stands for DBGVIEW(*NONE), which QlnDumpCobol refuses. */
  readonly debuggable?: boolean;
}

export interface CobolProgram<P extends ParameterList = ParameterList> extends Program<P> {
  readonly cobol: CobolOptions;
}

export const isIleCobol = (procedure: Procedure | Variable | undefined): procedure is CobolProgram =>
  procedure !== undefined && "cobol" in procedure && (procedure as CobolProgram).cobol.model !== "OPM";

/** What the body of a COBOL program is given beside its inputs and its call. */
export class Cobol {
  /** The items of working storage, by name. They keep their values until the run unit ends. */
  readonly storage: Record<string, unknown>;
  /** What an extended dump says of each file. The body fills it in. */
  readonly files: Record<string, CobolFile>;
  readonly #entry: Call;
  readonly #options: CobolOptions;
  readonly #unit: RunUnit;
  readonly #state: ProgramState;

  constructor(entry: Call, options: CobolOptions, unit: RunUnit, state: ProgramState) {
    this.storage = state.values;
    this.files = state.files;
    this.#entry = entry;
    this.#options = options;
    this.#unit = unit;
    this.#state = state;
  }

  /** Issues an inquiry message, which goes first to the error handler. It returns only if the response is G. */
  *raise(error: CobolError): Task {
    const response = yield* responseTo(error, this.#entry, this.#options, this.#unit);
    if (response === "G") return;
    if (response !== "C") dump(this.#entry, this.#state, response === "F");
    this.#end(EndReason.abnormal, error);
  }

  /** STOP RUN. */
  stopRun(): never {
    this.#end(EndReason.exitVerb);
  }

  #end(reason: number, cause?: CobolError): never {
    const { main } = this.#unit;
    this.#unit.failure = cause?.id;
    throw main ? new Unwind(main.caller as Call, reason) : new Termination(this.#entry.controlBoundary, reason, cause);
  }
}

export type CobolBody<P extends ParameterList> = (inputs: Inputs<P>, call: Call, cobol: Cobol) => ReturnType<Body<P>>;

export function cobolProgram<P extends ParameterList>(
  parameters: P,
  body: CobolBody<P>,
  options: CobolOptions = {},
): CobolProgram<P> {
  function* run(inputs: Inputs<P>, entry: Call): Task<unknown> {
    // A mock is a copy of the declaration, and it is the copy that the dump APIs find on the stack.
    const declaration = entry.target.procedure as Procedure;
    const units = options.model === "OPM" ? entry.job.local(opmRunUnits) : undefined;
    const unit = units ? units.enter(entry, declaration) : entry.group.local(ileRunUnit);
    const owner = units?.ownerOf(declaration) ?? unit;
    const state = owner.programs.get(declaration) ?? new ProgramState(entry.job, options.workingStorage ?? {});
    owner.programs.set(declaration, state);
    try {
      const outputs = body(inputs, entry, new Cobol(entry, options, unit, state));
      return isTask(outputs) ? yield* outputs : isPromise(outputs) ? yield* waitFor(outputs) : outputs;
    } catch (error) {
      if (unit.main !== entry || !unit.failure || !(error instanceof Unwind)) throw error;
      throw escapeMessage("LBE9001", unit.failure, entry.programName);
    } finally {
      if (unit.main === entry) units?.end(unit);
    }
  }
  return Object.assign(program(parameters, run as Body<P>, options), { cobol: options });
}
