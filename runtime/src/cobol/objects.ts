import type { Call } from "../calls/call.ts";
import { type Procedure, procedure, program, serviceProgram } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { input, optional, output, type Reporter } from "../calls/parameters.ts";
import { char, objectName } from "../data/text.ts";
import { procedurePointer } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { EscapeMessage, escapeMessage } from "../messages/escape.ts";
import { messageFile } from "../messages/files.ts";
import type { Declarations } from "../objects/libraries.ts";
import type { IbmObject, QualifiedName } from "../objects/objects.ts";
import { dump } from "./dump.ts";
import { moduleOf, programName } from "./errors.ts";
import { COBOL_MESSAGES } from "./messages.ts";
import { isIleCobol } from "./program.ts";
import { ileRunUnit, opmRunUnits } from "./run-units.ts";
import type { ProgramState } from "./state.ts";

/** The usual error code, but these APIs have ids of their own for a bad one, and for a parameter that cannot be addressed. */
function errorCodeWith(malformed: string, unaddressable?: string): typeof errorCode {
  const usual = errorCode.reporter as Required<Reporter>;
  const reporter: Reporter = {
    prepare(at, call) {
      try {
        usual.prepare(at, call);
      } catch (error) {
        throw error instanceof EscapeMessage && !error.isMachineException ? escapeMessage(malformed) : error;
      }
    },
    report(at, failure, call) {
      if (!failure.isMachineException || !unaddressable) return usual.report(at, failure, call);
      const translated = escapeMessage(unaddressable, call.send("*DIAG", failure.content).text);
      if (usual.report(at, translated, call)) return true;
      throw translated;
    },
  };
  return { ...errorCode, reporter };
}

const NO_CONSTANTS = { CPF3C90: "storing into a constant is a machine exception here" };
const opmErrorCode = errorCodeWith("LBE7040", "LBE7055");
const ileErrorCode = errorCodeWith("LNR7074", "LNR7075");

const nameOf = (handler: IbmObject | undefined): QualifiedName => ({
  name: handler?.name ?? "*NONE",
  library: handler?.library.name ?? "",
});

function findHandler(job: Job, { name, library }: QualifiedName): IbmObject | undefined {
  if (name === "*NONE") return undefined;
  if (library !== "*LIBL" && !job.findLibrary(library)) throw escapeMessage("LBE7061", library);
  const handler = job.find({ name, library }, "*PGM");
  if (handler && job.isAuthorized(handler, "*USE")) return handler;
  const lost = library === "*LIBL" && !handler && job.libraryList.find((listed) => !job.findLibrary(listed));
  throw lost ? escapeMessage("LBE7062", lost) : escapeMessage("LBE7060", name, library);
}

const QLRSETCE = program(
  {
    handler: input(programName),
    scope: input(char(1)),
    library: output(objectName),
    previous: output(programName),
    errorCode: opmErrorCode,
  },
  ({ handler, scope }, { job }) => {
    const setting = job.local(opmRunUnits).settingOf(scope, true);
    if (setting.isResponding) throw escapeMessage("LBE7050");
    const previous = nameOf(setting.handler);
    setting.handler = findHandler(job, handler);
    return { library: nameOf(setting.handler).library, previous };
  },
  {
    summary: "Sets the error-handling program of the current (C) or pending (P) OPM run unit",
    conditions: ["LBE7040", "LBE7050", "LBE7051", "LBE7052", "LBE7055", "LBE7060", "LBE7061", "LBE7062"],
    absent: NO_CONSTANTS,
  },
);

const QLRRTVCE = program(
  { handler: output(programName), scope: input(char(1)), errorCode: opmErrorCode },
  ({ scope }, { job }) => ({ handler: nameOf(job.local(opmRunUnits).settingOf(scope, false).handler) }),
  {
    summary: "The error-handling program of the current (C) or pending (P) OPM run unit",
    conditions: ["LBE7040", "LBE7051", "LBE7052", "LBE7055"],
    absent: NO_CONSTANTS,
  },
);

const QLRCHGCM = program(
  { errorCode: errorCodeWith("LBE7040") },
  (_, { job }) => {
    job.local(opmRunUnits).wantsNewMain = true;
  },
  {
    summary: "Makes the next OPM COBOL program that is not active the main program of a new run unit",
    conditions: ["LBE7040"],
    absent: NO_CONSTANTS,
  },
);

const runUnitOfCaller = (api: Call) => (api.caller as Call).group.local(ileRunUnit);

const QlnSetCobolErrorHandler = procedure(
  { handler: input(procedurePointer), previous: output(procedurePointer), errorCode: ileErrorCode },
  ({ handler }, api) => {
    const unit = runUnitOfCaller(api);
    if (unit.isResponding) throw escapeMessage("LNR7077", "the present one is responding to an error");
    if (handler && handler.kind !== "procedure") throw escapeMessage("LNR7077", "it is not a procedure pointer");
    const previous = unit.handler ?? null;
    unit.handler = handler ?? undefined;
    return { previous };
  },
  {
    summary: "Sets the error-handling procedure of the activation group, or with a null pointer removes it",
    conditions: ["LNR7074", "LNR7075", "LNR7077"],
    absent: NO_CONSTANTS,
  },
);

const QlnRtvCobolErrorHandler = procedure(
  { handler: output(procedurePointer), errorCode: ileErrorCode },
  (_, api) => ({ handler: runUnitOfCaller(api).handler ?? null }),
  {
    summary: "The error-handling procedure of the activation group",
    conditions: ["LNR7074", "LNR7075"],
    absent: NO_CONSTANTS,
  },
);

/** The newest entry of an ILE COBOL module. */
function entryToDump(object: IbmObject<"*PGM" | "*SRVPGM">, module: string, caller: Call): Call {
  const { content } = object;
  const parts = Object.entries(content.objectType === "*PGM" ? { [object.name]: content } : content.exports);
  const modules = parts.flatMap(([name, part]) =>
    isIleCobol(part) ? [{ name: moduleOf(name, part.cobol), part }] : [],
  );
  if (modules.length === 0) throw escapeMessage("CPF955F", object.name);
  const wanted = modules.find(({ name }) => name === module)?.part;
  if (!wanted) throw escapeMessage("CPF954F", module);
  if (wanted.cobol.debuggable === false) throw escapeMessage("CPF9562", module);
  const entry = [...caller.stack()].find(({ program, target }) => program === object && target.procedure === wanted);
  if (!entry) throw escapeMessage("CPF9574", module);
  return entry;
}

const INNER_API = "it belongs to the debug API that the real one is built on";
const NO_LOCKS = "objects and libraries are neither locked nor damaged here";

const QlnDumpCobol = procedure(
  {
    program: optional(input(objectName)),
    library: optional(input(objectName)),
    module: optional(input(objectName)),
    objectType: input(char(10)),
    dumpType: input(char(1)),
    errorCode: errorCodeWith("CPF3CF1", "CPF9549"),
  },
  ({ objectType, dumpType, ...given }, api) => {
    const caller = api.caller as Call;
    const own = caller.target.procedure;
    if (objectType !== "*PGM" && objectType !== "*SRVPGM") throw escapeMessage("CPF9573", objectType);
    if (dumpType !== "D" && dumpType !== "F") throw escapeMessage("CPF9579", dumpType);
    const { program: name = caller.programName, library = caller.program?.library.name ?? "*LIBL" } = given;
    const module = given.module ?? moduleOf(caller.name, isIleCobol(own) ? own.cobol : {});
    const entry = entryToDump(api.job.resolve({ name, library }, objectType), module, caller);
    const state = entry.group.local(ileRunUnit).programs.get(entry.target.procedure as Procedure);
    dump(entry, state as ProgramState, dumpType === "F" && isIleCobol(own));
  },
  {
    summary: "Prints the variables (D), or those and the files (F), of an ILE COBOL module that is on the call stack",
    conditions: "CPF3CF1 CPF9549 CPF954F CPF955F CPF9562 CPF9573 CPF9574 CPF9579 CPF9801 CPF9802 CPF9810 CPF9820".split(
      " ",
    ),
    absent: {
      ...NO_CONSTANTS,
      CPF3C21: INNER_API,
      CPF3CF2: INNER_API,
      CPF956D: INNER_API,
      CPF956E: "a module in another language gives CPF955F, as the manual's text says",
      CPF956F: INNER_API,
      CPF9803: NO_LOCKS,
      CPF9809: NO_LOCKS,
    },
  },
);

export const COBOL_PROGRAMS = { QLRCHGCM, QLRRTVCE, QLRSETCE };
export const COBOL_PROCEDURES = { QlnDumpCobol, QlnRtvCobolErrorHandler, QlnSetCobolErrorHandler };

const runtimeSupport = serviceProgram(COBOL_PROCEDURES, { summary: "The ILE COBOL APIs" });

export const COBOL_OBJECTS: Declarations = {
  ...COBOL_PROGRAMS,
  // The name is found in both spellings.
  QLNRMAIN: runtimeSupport,
  QLNRMMAIN: runtimeSupport,
  QLBLMSGE: messageFile(COBOL_MESSAGES.opm),
  QLNRMSG: messageFile(COBOL_MESSAGES.ile),
};
