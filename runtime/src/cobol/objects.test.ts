import { describe, expect, test } from "vitest";
import { listedConditions, loggedIds, newJob } from "../cee/testing.ts";
import {
  char,
  cobolProgram,
  escapeMessage,
  handlerParameters,
  int4,
  output,
  packed,
  procedure,
  program,
  serviceProgram,
  variable,
} from "../index.ts";
import { COBOL_PROCEDURES, COBOL_PROGRAMS } from "./objects.ts";

const ERROR = { id: "LBE7200", text: "Subscript 11", responses: "GC" };
const workingStorage = { "WS-COUNT": variable(packed(3, 0), 0), "WS-NAME": variable(char(3), "Ann") };
const opm = (body, parameters = {}) => cobolProgram(parameters, body, { model: "OPM", workingStorage });
const ile = (body, options = {}) => cobolProgram({}, body, { activationGroup: "APP", workingStorage, ...options });
const named = (name, library = "*LIBL") => ({ name, library });
const qln = (name) => `QLNRMAIN(${name})`;
const fail = () => {
  throw escapeMessage("CPF9810", "NOLIB");
};

function jobWith(programs) {
  const job = newJob();
  for (const [name, declaration] of Object.entries(programs)) job.system.install(name, declaration);
  return job;
}

test("a run unit in the default activation group ends without ending the job's first entry", () => {
  const job = jobWith({
    STOPS: cobolProgram({}, (_, __, cobol) => cobol.stopRun()),
    FAILS: cobolProgram({}, (_, __, cobol) => cobol.raise(ERROR)),
  });
  expect(job.callSync("STOPS")).toEqual({});
  expect(() => job.callSync("FAILS")).toThrow(/CEE9901.*LBE7200.*FAILS/);
});

describe("OPM run units", () => {
  function raising(handlerBody, error = ERROR) {
    const seen = [];
    const job = jobWith({
      HANDLER: program(handlerParameters.QLRSETCE, (inputs, call) => seen.push(inputs) && handlerBody(call)),
      MAIN: opm((_, call) => call.invoke("SUB")),
      SUB: opm(function* (_, __, cobol) {
        yield* cobol.raise(error);
        seen.push("went on");
      }),
    });
    job.callSync("QLRSETCE", { handler: named("HANDLER"), scope: "P" });
    return { job, seen, run: () => job.callSync("MAIN") };
  }

  test("the handler is told of the error, and G lets the program go on", () => {
    const { seen, run } = raising(() => ({ response: "G" }));
    run();
    const told = { ...ERROR, responses: "CG", program: named("SUB", "QGPL"), systemMessage: "*NONE", length: 12 };
    expect(seen).toEqual([told, "went on"]);
  });

  test.each([
    ["C", ["LBE9001"]],
    [" ", ["LBE7200", "", "LBE9001"]],
    ["D", ["LBE7200", "", "LBE9001"]],
  ])("response %j ends the run unit; one that is not offered counts as blank", (response, logged) => {
    const { job, seen, run } = raising(() => ({ response }));
    expect(run).toThrow("LBE9001: Error LBE7200 ended the run unit of MAIN.");
    expect([seen.length, loggedIds(job), job.spooledFiles]).toEqual([1, logged, []]);
  });

  test.each([
    ["D", "data"],
    ["F", "extended"],
  ])("response %s dumps first", (response, kind) => {
    const { job, run } = raising(() => ({ response }), { id: "LBE7200" });
    expect(run).toThrow("LBE9001");
    expect(job.spooledFiles[0].lines[0]).toBe(`COBOL ${kind} dump of QGPL/SUB`);
  });

  test("a handler that fails is passed over, and one that meets a COBOL error is not called again", () => {
    const failing = raising(fail);
    expect(failing.run).toThrow("LBE9001");
    expect(loggedIds(failing.job)).toEqual(["CPF9810", "LBE7430", "LBE7200", "", "LBE9001"]);
    const recursive = raising((call) => call.invoke("SUB"));
    expect(recursive.run).toThrow("LBE9001");
    expect(recursive.seen).toHaveLength(1);
  });

  test("the manual's example: after QLRCHGCM, D is a main program, and its STOP RUN returns to C", () => {
    const trace = [];
    const calling = (name, next) =>
      function* (_, call) {
        if (name === "C") yield* call.invoke("QLRCHGCM");
        yield* call.invoke(next);
        trace.push(name);
        if (name === "B") yield* call.invoke("D");
      };
    const D = opm((_, __, cobol) => cobol.stopRun());
    jobWith({ A: opm(calling("A", "B")), B: opm(calling("B", "C")), C: program({}, calling("C", "D")), D }).callSync(
      "A",
    );
    expect(trace).toEqual(["C", "B"]);
  });

  test("an active program keeps its state in a new run unit, and loses it when its own ends", () => {
    const counts = [];
    const job = jobWith({
      COUNT: opm((_, __, { storage }) => counts.push(++storage["WS-COUNT"]) && {}),
      INNER: opm((_, call) => call.invoke("COUNT")),
      MAIN: opm(function* (_, call) {
        for (const next of ["COUNT", "QLRCHGCM", "COUNT", "INNER", "COUNT"]) yield* call.invoke(next);
      }),
    });
    job.callSync("MAIN");
    job.callSync("COUNT");
    expect(counts).toEqual([1, 2, 3, 4, 1]);
  });

  test("a new run unit takes the pending handler, or else that of the one before", () => {
    const seen = [];
    function* report(_, call) {
      seen.push((yield* call.invoke("QLRRTVCE", { scope: "C" })).handler.name);
    }
    const job = jobWith({
      ONE: program({}, fail),
      TWO: program({}, fail),
      INNER: opm(report),
      MAIN: opm(function* (_, call) {
        seen.push(yield* call.invoke("QLRSETCE", { handler: named("ONE", "*CURLIB"), scope: "C" }));
        for (const next of ["QLRCHGCM", "INNER", "QLRCHGCM"]) yield* call.invoke(next);
        yield* call.invoke("QLRSETCE", { handler: named("TWO"), scope: "P" });
        yield* call.invoke("INNER");
        yield* report(_, call);
        seen.push(yield* call.invoke("QLRSETCE", { handler: named("*NONE"), scope: "C" }));
      }),
    });
    job.callSync("MAIN");
    expect(seen).toEqual([
      { library: "QGPL", previous: named("*NONE", "") },
      ...["ONE", "TWO", "ONE"],
      { library: "", previous: named("ONE", "QGPL") },
    ]);
  });
});

describe("ILE run units", () => {
  const raising = (handlerBody) =>
    jobWith({
      MAIN: ile(
        function* (_, call, cobol) {
          const handler = procedure(handlerParameters.QlnSetCobolErrorHandler, handlerBody);
          expect(yield* call.invoke(qln("QlnSetCobolErrorHandler"), { handler })).toEqual({ previous: null });
          expect((yield* call.invoke(qln("QlnRtvCobolErrorHandler"))).handler.procedure).toBe(handler);
          yield* cobol.raise({ id: "LNR7200", text: "x", systemMessage: "MCH0603" });
        },
        { module: "PAYMOD", programId: "Payroll-Main" },
      ),
    });

  test("the group's handler is told the module and the PROGRAM-ID", () => {
    const seen = [];
    const job = raising((inputs) => seen.push(inputs) && { response: "G" });
    job.callSync("MAIN");
    expect(seen).toMatchObject([
      { responses: "CDFG", systemMessage: "MCH0603", module: "PAYMOD", programId: "Payroll-Main" },
    ]);
    expect(job.callSync(qln("QlnRtvCobolErrorHandler")).handler).toBe(null);
  });

  test("a cancelled one ends its group with CEE9901, and a handler cannot replace itself", () => {
    const job = raising((_, call) => call.invoke(qln("QlnSetCobolErrorHandler"), { handler: null }));
    expect(() => job.callSync("MAIN")).toThrow("CEE9901: The application ended abnormally: LNR7200");
    expect([loggedIds(job), job.groups.size]).toEqual([["LNR7077", "LNR7430", "LNR7200", "", "CEE9901"], 1]);
  });

  test("working storage lasts until STOP RUN", () => {
    const count = (_, __, cobol) =>
      cobol.storage["WS-COUNT"] === 2 ? cobol.stopRun() : { n: ++cobol.storage["WS-COUNT"] };
    const job = jobWith({ MAIN: cobolProgram({ n: output(int4) }, count, { activationGroup: "APP", workingStorage }) });
    expect([1, 2, 3, 4].map(() => job.callSync("MAIN").n)).toEqual([1, 2, 0, 1]);
  });

  test("a dump has the variables, and the files too if COBOL asks for them", () => {
    const dumping = (call, names) =>
      call.invoke(qln("QlnDumpCobol"), { ...names, objectType: "*SRVPGM", dumpType: "F" });
    const pay = ile(function* (_, call, { files }) {
      files.STAFF = { isOpen: true, status: "00" };
      yield* dumping(call, {});
      yield* call.invoke(
        procedure({}, (_, other) => dumping(other, { program: "PAY", library: "*LIBL", module: "pay" })),
      );
    });
    const job = jobWith({ PAY: serviceProgram({ pay }) });
    job.callSync("PAY(pay)");
    const [extended, data] = job.spooledFiles.map(({ lines }) => lines.map((line) => line.replace(/ +/g, " ")));
    const variables = ["WS-COUNT packed(3,0) 0", " X'000F'", "WS-NAME char(3) Ann", " X'C19595'"];
    expect(data).toEqual(["COBOL data dump of QGPL/PAY", ...variables]);
    expect(extended).toEqual(expect.arrayContaining([...variables, "File STAFF", " Open true", " File status 00"]));
  });
});

describe("errors", () => {
  const APIS = { ...COBOL_PROGRAMS, ...COBOL_PROCEDURES };
  const calleeOf = (name) => (name in COBOL_PROGRAMS ? name : qln(name));
  const raw = (provided) => (job, name) => {
    const placeOf = (slot) => job.system.allocate(slot.reporter ? Uint8Array.of(0, 0, 0, provided) : 0);
    job.callSync(opm((_, call) => call.invokeWith(calleeOf(name), { places: APIS[name].slots.map(placeOf) })));
  };
  const given =
    (values, prepare = () => {}) =>
    (job, name) => {
      prepare(job);
      job.callSync(calleeOf(name), values);
    };
  const scoped = (scope) => (job, name) => job.callSync(name, { handler: named("*NONE"), scope });
  const setting = (handler, prepare?) => given({ handler, scope: "P" }, prepare);
  const dumping = (values, prepare?) =>
    given({ program: "MAIN", library: "QGPL", module: "MAIN", objectType: "*PGM", dumpType: "D", ...values }, prepare);
  const EXCLUDED = { publicAuthority: "*EXCLUDE" };

  const FAILURES = {
    CPF3CF1: raw(7),
    LBE7040: raw(7),
    LNR7074: raw(7),
    CPF9549: raw(0),
    LBE7055: raw(0),
    LNR7075: raw(0),
    LBE7050(job) {
      const change = (_, call) => call.invoke("QLRSETCE", { handler: named("*NONE"), scope: "C" });
      job.system.install("HANDLER", program(handlerParameters.QLRSETCE, change));
      job.callSync("QLRSETCE", { handler: named("HANDLER"), scope: "P" });
      job.callSync(opm((_, __, cobol) => cobol.raise(ERROR)));
    },
    LBE7051: scoped("X"),
    LBE7052: scoped("C"),
    LBE7060: setting(named("NOPGM")),
    LBE7061: setting(named("MAIN", "NOLIB")),
    LBE7062: setting(named("NOPGM"), (job) => job.userLibraries.push("GONE")),
    LNR7077: (job, name) => job.callSync(qln(name), { handler: job.system.allocate(1) }),
    CPF954F: dumping({ module: "OTHER" }),
    CPF955F: dumping({}, (job) => job.system.install("MAIN", opm(fail))),
    CPF9562: dumping({}, (job) => job.system.install("MAIN", ile(fail, { debuggable: false }))),
    CPF9573: dumping({ objectType: "*MODULE" }),
    CPF9574: dumping({}),
    CPF9579: dumping({ dumpType: "X" }),
    CPF9801: dumping({ program: "NOPGM" }),
    CPF9802: dumping({}, (job) => job.system.install("MAIN", ile(fail), EXCLUDED)),
    CPF9810: dumping({ library: "NOLIB" }),
    CPF9820: dumping({ library: "SECRET" }, (job) => job.system.createLibrary("SECRET", EXCLUDED)),
  };

  test.each(listedConditions(APIS, []))("%s gives %s", (name, id) => {
    const job = jobWith({ MAIN: ile(fail) });
    expect(() => FAILURES[id](job, name)).toThrow();
    expect([...job.log].find(({ type }) => type === "*ESCAPE")).toMatchObject({ id, file: expect.anything() });
  });
});
