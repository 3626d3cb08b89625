import { describe, expect, test } from "vitest";
import { escapeMessage, handlerParameters, OMIT, procedure, program, runNow, serviceProgram } from "../index.ts";
import { MOST_GROUP_EXITS } from "./conditions/exits.ts";
import { MOST_REGISTRATIONS } from "./conditions/registrations.ts";
import * as apis from "./control-flow.ts";
import { COMMON_CONDITIONS, cee, ceeFrom, listedConditions, loggedIds, newJob, runMain } from "./testing.ts";

// The bits of the manual's table of reasons, where bit 0 is the highest.
const [ABNORMAL, GROUP_ENDING, JOB_ENDING, EXIT_VERB, FUNCTION_CHECK] = [0x8000, 0x4000, 0x1000, 0x0800, 0x0400];

const nested = (call, body) => call.invoke(procedure({}, (_, inner) => body(inner)));
const groupNames = (job) => [...job.groups].map(({ name }) => name);
const fail = () => {
  throw escapeMessage("CPF9810", "NOLIB");
};

function scenario() {
  const trace = [];
  const atGroupEnd = (call, name, answer = () => ({})) => {
    const exit = procedure(handlerParameters.CEE4RAGE, (inputs) => trace.push({ name, ...inputs }) && answer());
    return ceeFrom(call, "CEE4RAGE", { procedure: exit, fc: OMIT });
  };
  const atEntryEnd = (call, name, answer = () => ({})) => {
    const exit = procedure(handlerParameters.CEERTX, () => trace.push({ name }) && answer());
    return ceeFrom(call, "CEERTX", { procedure: exit, fc: OMIT });
  };
  return { job: newJob(), trace, names: () => trace.map(({ name }) => name), atGroupEnd, atEntryEnd };
}

describe("ending an application", () => {
  test("CEETREC warns, runs each entry's exits in order and the group's in reverse, and returns to the boundary's caller", () => {
    const { job, trace, names, atGroupEnd, atEntryEnd } = scenario();
    runMain(job, function* (main) {
      const watcher = procedure(handlerParameters.CEEHDLR, ({ condition }) => trace.push({ name: condition.id }) && {});
      yield* ceeFrom(main, "CEEHDLR", { procedure: watcher });
      for (const name of ["group 1", "group 2"]) yield* atGroupEnd(main, name);
      yield* atEntryEnd(main, "main");
      yield* nested(main, function* (inner) {
        for (const name of ["inner 1", "inner 2"]) yield* atEntryEnd(inner, name);
        yield* ceeFrom(inner, "CEETREC", { languageCode: 1, userCode: 7 });
      });
      trace.push({ name: "not reached" });
    });
    expect(names()).toEqual(["CEE0199", "inner 1", "inner 2", "main", "group 2", "group 1"]);
    expect(trace.at(-1).reason).toBe(GROUP_ENDING + EXIT_VERB);
    expect([job.languageReturnCode, job.userReturnCode, loggedIds(job), groupNames(job)]).toEqual([
      1,
      7,
      [],
      ["*DFTACTGRP"],
    ]);
  });

  test.each([
    ["CEETREC", {}],
    ["CEE4ABN", { warn: 1 }],
  ])("a handler that moves the resume cursor stops %s", (name, values) => {
    const job = newJob();
    const stopper = procedure(handlerParameters.CEEHDLR, function* (_, own) {
      yield* ceeFrom(own, "CEEMRCR", { move: 0 });
      return { resultCode: 10 };
    });
    const outcome = runMain(job, function* (main) {
      yield* ceeFrom(main, "CEEHDLR", { procedure: stopper });
      yield* nested(main, (inner) => ceeFrom(inner, name, { ...values, userCode: 7 }));
      return "went on";
    });
    expect([outcome, job.userReturnCode]).toEqual(["went on", 0]);
  });

  test("CEE4ABN sends CEE9901, and keeps the group's return code if it is given none", () => {
    const { job, trace, atGroupEnd } = scenario();
    const run = () =>
      runMain(job, function* (main) {
        main.group.userReturnCode = 3;
        yield* atGroupEnd(main, "group");
        yield* ceeFrom(main, "CEE4ABN");
      });
    expect(run).toThrow("CEE9901");
    expect([trace[0].reason, job.userReturnCode]).toEqual([ABNORMAL + GROUP_ENDING, 3]);
  });

  test("a boundary that is not its group's oldest entry leaves the group, as CEE4FCB foretells", () => {
    const job = newJob();
    const found = [];
    function* report(call) {
      const { distance, type } = yield* ceeFrom(call, "CEE4FCB");
      found.push([distance, type]);
    }
    function* again(_, call) {
      yield* nested(call, report);
      yield* ceeFrom(call, "CEETREC");
    }
    job.system.install("AGAIN", program({}, again, { activationGroup: "APP" }));
    job.system.install(
      "OTHER",
      program({}, (_, call) => call.invoke("AGAIN"), { activationGroup: "OTHER" }),
    );
    const state = runMain(job, function* (main) {
      yield* report(main);
      yield* main.invoke("OTHER");
      return main.group.state;
    });
    expect([state, found]).toEqual([
      "active",
      [
        [0, 0],
        [1, 1],
      ],
    ]);
  });
});

describe("a group's exits", () => {
  const ending = (...answers) => {
    const { job, trace, atGroupEnd } = scenario();
    const run = () =>
      runMain(job, function* (main) {
        for (const answer of answers.toReversed()) yield* atGroupEnd(main, "exit", answer);
        yield* ceeFrom(main, "CEETREC");
      });
    return { run, given: () => trace.map(({ resultCode, userCode }) => [resultCode, userCode]) };
  };
  const answer = (resultCode, userCode) => () => ({ resultCode, userCode });

  test("pass their codes along; 20 asks for CEE9901, and 10 takes that back", () => {
    const { run, given } = ending(answer(20, 5), answer(99), answer(0, 6), answer(10), answer());
    run();
    expect(given()).toEqual([
      [0, 0],
      [20, 5],
      [20, 5],
      [20, 6],
      [10, 6],
    ]);
    expect(ending(answer(20), answer()).run).toThrow("CEE9901");
  });

  test.each([answer(21), fail])("stop at one that answers 21, or fails", (stopper) => {
    const { run, given } = ending(stopper, answer(10));
    expect(run).toThrow("CEE9901");
    expect(given()).toHaveLength(1);
  });

  test("are told of a function check, and of the end of the job, with a long mark for CEE4RAGE2", () => {
    const { job, trace, atGroupEnd } = scenario();
    const run = () =>
      runMain(job, function* (main) {
        yield* atGroupEnd(main, "short");
        yield* nested(main, fail);
      });
    expect(run).toThrow("CEE9901");
    const mark = runMain(job, function* (main) {
      yield* ceeFrom(main, "CEE4RAGE2", {
        procedure: procedure(handlerParameters.CEE4RAGE2, (inputs) => trace.push(inputs) && {}),
      });
      return main.group.mark;
    });
    runNow(job.end());
    expect(trace).toMatchObject([
      { reason: ABNORMAL + GROUP_ENDING + FUNCTION_CHECK },
      { reason: GROUP_ENDING + JOB_ENDING, mark: BigInt(mark) },
    ]);
  });
});

describe("an entry's exits", () => {
  test("do not run on a return, nor after one that fails", () => {
    const { job, names, atEntryEnd } = scenario();
    runMain(job, function* (main) {
      yield* nested(main, (inner) => atEntryEnd(inner, "returned"));
      yield* atEntryEnd(main, "failing", fail);
      yield* atEntryEnd(main, "after");
      yield* ceeFrom(main, "CEETREC");
    });
    expect(names()).toEqual(["failing"]);
  });

  test("are unregistered latest first, and get their token or null", () => {
    const job = newJob();
    const tokens = [job.system.allocate(1), undefined, job.system.allocate(1)];
    const seen = [];
    const exit = procedure(handlerParameters.CEERTX, ({ token }) => seen.push(token) && {});
    runMain(job, function* (main) {
      for (const token of tokens) yield* ceeFrom(main, "CEERTX", { procedure: exit, token, fc: OMIT });
      yield* ceeFrom(main, "CEEUTX", { procedure: exit, fc: OMIT });
      yield* ceeFrom(main, "CEETREC");
    });
    expect(seen).toEqual([tokens[0], null]);
  });
});

describe("conditions", () => {
  const any = procedure({}, () => {});
  const after = (prepare) => (job, name) =>
    runMain(job, function* (main) {
      const procedure = prepare(main);
      return (yield* ceeFrom(main, name, { procedure })).fc;
    });
  const registered = (times) => (job, name) =>
    runMain(job, function* (main) {
      for (let count = 0; count < times; count++) yield* ceeFrom(main, "CEERTX", { procedure: any });
      return (yield* ceeFrom(main, name, { procedure: any })).fc;
    });
  const OF_GROUPS = {
    CEE0257: after((main) => {
      main.job.system.install("FAR", serviceProgram({ any }, { activationGroup: "FAR" }));
      return main.resolve("FAR(any)");
    }),
    CEE3101: (job, name) => cee(job, name, { procedure: any }).fc,
    CEE3103: after((main) => Object.assign(main.group.exits, { length: MOST_GROUP_EXITS }) && any),
    CEE3111(job, name) {
      let fc: unknown;
      const late = procedure({}, function* (_, own) {
        ({ fc } = yield* ceeFrom(own, name, { procedure: any }));
      });
      runMain(job, (main) => ceeFrom(main, name, { procedure: late }));
      runNow(job.end());
      return fc;
    },
  };
  const FAILURES = {
    CEE4RAGE: OF_GROUPS,
    CEE4RAGE2: OF_GROUPS,
    CEERTX: {
      CEE0256: registered(1),
      CEE0257: after((main) => main.pointer),
      CEE3103: after((main) => Object.assign(main, { exits: Array(MOST_REGISTRATIONS) }) && any),
    },
    CEEUTX: { CEE0252: registered(0), CEE0253: registered(2), CEE0257: after(() => null) },
  };

  test.each(listedConditions(apis, COMMON_CONDITIONS))("%s gives %s", (name, id) => {
    expect(FAILURES[name][id](newJob(), name).id).toBe(id);
  });
});
