import { describe, expect, test } from "vitest";
import { handlerParameters, messageFile, OMIT, pointerTo, procedure, raise } from "../../index.ts";
import { COMMON_CONDITIONS, cee, ceeFrom, listedConditions, loggedIds, newJob, runMain } from "../testing.ts";
import * as apis from "./apis.ts";
import { MOST_REGISTRATIONS } from "./registrations.ts";

const [RESUME, PERCOLATE, NEXT_ENTRY, PROMOTE, PROMOTE_TO_NEXT_ENTRY, PROMOTE_AND_RESTART] = [10, 20, 21, 30, 31, 32];
const PARTS = { messageSeverity: 2, number: 0x00ff, case: 1, severity: 2, control: 0, facility: "USR", instance: 0 };
const USR00FF = { id: "USR00FF", severity: 2 };

const handler = (body) => procedure(handlerParameters.CEEHDLR, body);
const failing = (call) => ceeFrom(call, "CEEDYWK", { lilian: 0, fc: OMIT });
const nested = (call, body) => call.invoke(procedure({}, (_, inner) => body(inner)));

/** A job, and a trace of what its handlers and programs do. */
function scenario() {
  const job = newJob();
  const trace = [];
  job.system.install("QUSRMSG", messageFile({ USR00FF: [20, "Mine, after &1."] }));
  const answering = (call, name, answer) => {
    const procedure = handler(function* ({ condition }, own) {
      trace.push(`${name} ${condition.id}`);
      return typeof answer === "function" ? yield* answer(own, condition) : answer;
    });
    return ceeFrom(call, "CEEHDLR", { procedure });
  };
  return { job, trace, answering };
}

const moving = (move) =>
  function* (call) {
    yield* ceeFrom(call, "CEEMRCR", { move, fc: OMIT });
    return { resultCode: RESUME };
  };

test("a token is built from its parts, and split into them again", () => {
  const job = newJob();
  const parts = { ...PARTS, number: -2, instance: -5 };
  const { condition } = cee(job, "CEENCOD", parts);
  expect(condition).toMatchObject({ id: "USRFFFE", severity: 2 });
  expect(cee(job, "CEEDCOD", { condition })).toMatchObject(parts);
});

test("the platform is IBM i", () => {
  expect(cee(newJob(), "CEEGPID")).toMatchObject({ version: 750, platform: 4 });
});

describe("handlers", () => {
  test("are asked latest first, entry by entry, until one resumes where the condition arose", () => {
    const { job, trace, answering } = scenario();
    runMain(job, function* (main) {
      yield* answering(main, "unasked", { resultCode: RESUME });
      yield* answering(main, "outer", { resultCode: RESUME });
      yield* nested(main, function* (inner) {
        yield* answering(inner, "skipped", { resultCode: RESUME });
        yield* answering(inner, "second", { resultCode: NEXT_ENTRY });
        yield* answering(inner, "first", {});
        yield* failing(inner);
        trace.push("inner goes on");
      });
    });
    expect(trace).toEqual(["first CEE2512", "second CEE2512", "outer CEE2512", "inner goes on"]);
  });

  test("are given their token, and last until they are unregistered", () => {
    const job = newJob();
    const token = job.system.allocate(1);
    const seen = [];
    const procedure = handler((inputs) => seen.push(inputs.token) && { resultCode: RESUME });
    const run = () =>
      runMain(job, function* (main) {
        yield* ceeFrom(main, "CEEHDLR", { procedure, token });
        yield* failing(main);
        yield* ceeFrom(main, "CEEHDLU", { procedure });
        yield* failing(main);
      });
    expect(run).toThrow("CEE9901");
    expect(seen).toEqual([token]);
  });

  test("see a function check next, and if none takes that, the boundary's caller gets CEE9901", () => {
    const { job, trace, answering } = scenario();
    const run = () =>
      runMain(job, function* (main) {
        yield* answering(main, "main", { resultCode: PERCOLATE });
        yield* failing(main);
      });
    expect(run).toThrow("CEE9901: The application ended abnormally: CEE2512 was not handled in MAIN.");
    expect([trace, loggedIds(job)]).toEqual([
      ["main CEE2512", "main CPF9999"],
      ["CEE2512", "CPF9999", "CEE9901"],
    ]);
    expect([...job.groups].map(({ name }) => name)).toEqual(["*DFTACTGRP"]);
  });

  test.each([
    [PROMOTE, ["promoter CEE2512", "next USR00FF", "outer USR00FF"]],
    [PROMOTE_TO_NEXT_ENTRY, ["promoter CEE2512", "outer USR00FF"]],
    [PROMOTE_AND_RESTART, ["promoter CEE2512", "promoter USR00FF", "next CEE0262", "outer CEE0262"]],
    [99, ["promoter CEE2512", "next CEE0265", "outer CEE0265"]],
  ])("promote with result code %i", (resultCode, expected) => {
    const { job, trace, answering } = scenario();
    runMain(job, function* (main) {
      yield* answering(main, "outer", { resultCode: RESUME });
      yield* nested(main, function* (inner) {
        yield* answering(inner, "next", {});
        yield* answering(inner, "promoter", { resultCode, newCondition: USR00FF });
        yield* failing(inner);
      });
    });
    expect(trace).toEqual(expected);
  });

  test.each([
    [0, ["middle CEE2512", "middle goes on", "main goes on"]],
    [1, ["middle CEE2512", "main goes on"]],
  ])("resume elsewhere after a move of type %i", (move, expected) => {
    const { job, trace, answering } = scenario();
    runMain(job, function* (main) {
      yield* nested(main, function* (middle) {
        yield* answering(middle, "middle", moving(move));
        yield* nested(middle, function* (inner) {
          yield* failing(inner);
          trace.push("inner goes on");
        });
        trace.push("middle goes on");
      });
      trace.push("main goes on");
    });
    expect(trace).toEqual(expected);
  });

  test("that fail are not asked about their own failure, however many there are", () => {
    const { job, trace, answering } = scenario();
    function* descend(call, depth) {
      yield* answering(call, depth, failing);
      yield* depth < 50 ? nested(call, (inner) => descend(inner, depth + 1)) : failing(call);
    }
    expect(() => runMain(job, (main) => descend(main, 1))).toThrow("CEE9901");
    expect(trace).toHaveLength(50);
  });

  test.each([
    [undefined, ["CEE2512"]],
    [1, []],
    [2, ["CEE2512"]],
  ])("may take a condition with CEE4HC, option %s, whatever they then answer", (option, logged) => {
    const { job, answering } = scenario();
    runMain(job, function* (main) {
      yield* answering(main, "main", function* (own, { instance }) {
        yield* ceeFrom(own, "CEE4HC", { key: instance, invocation: main.pointer, option, fc: OMIT });
        expect((yield* ceeFrom(own, "CEEMRCR", { move: 1 })).fc.id).toBe("CEE0260");
        expect((yield* ceeFrom(own, "CEE4RIN", { invocation: main.pointer })).distance).toBe(1);
        return { resultCode: 99 };
      });
      yield* failing(main);
    });
    expect(loggedIds(job)).toEqual(logged);
  });

  test.each([
    ["*ESCAPE", 0, 2],
    ["*ESCAPE", 29, 2],
    ["*ESCAPE", 30, 3],
    ["*ESCAPE", 39, 3],
    ["*ESCAPE", 40, 4],
    ["*ESCAPE", 99, 4],
    ["*STATUS", 0, 0],
    ["*STATUS", 1, 1],
    ["*NOTIFY", 0, 0],
    ["*NOTIFY", 99, 1],
  ])("see a %s message of severity %i as severity %i", (type, severity, expected) => {
    let seen: unknown;
    runMain(newJob(), function* (main) {
      const procedure = handler(({ condition }) => {
        seen = condition.severity;
        return { resultCode: RESUME };
      });
      yield* ceeFrom(main, "CEEHDLR", { procedure });
      yield* raise(main.send(type, { id: "CPF9898", severity }, main), main);
    });
    expect(seen).toBe(expected);
  });
});

describe("CEESGL", () => {
  const signalling = (severity) => (main) => ceeFrom(main, "CEESGL", { condition: { ...USR00FF, severity } });

  test.each([
    [0, "CEE0000"],
    [1, "CEE0000"],
    [2, "CEE0201"],
    [3, "CEE0201"],
  ])("returns an unhandled condition of severity %i with %s", (severity, id) => {
    expect(runMain(scenario().job, signalling(severity)).fc.id).toBe(id);
    expect(cee(scenario().job, "CEESGL", { condition: { ...USR00FF, severity } }).fc.id).toBe(id);
  });

  test("makes a function check of an unhandled critical one", () => {
    const { job } = scenario();
    expect(() => runMain(job, signalling(4))).toThrow("CEE9901");
    expect(loggedIds(job)).toEqual(["USR00FF", "CPF9999", "CEE9901"]);
  });

  test("sends the facility's message with the data of the instance, and returns when that is handled", () => {
    const { job, trace, answering } = scenario();
    const { condition, fc } = runMain(job, function* (main) {
      yield* answering(main, "main", { resultCode: RESUME });
      const { instance } = (yield* ceeFrom(main, "CEEDYWK", { lilian: 0 })).fc;
      return yield* ceeFrom(main, "CEESGL", { condition: { ...USR00FF, instance } });
    });
    expect([trace, fc.id, job.log.get(condition.instance).text]).toEqual([
      ["main USR00FF"],
      "CEE0000",
      "Mine, after CEEDYWK.",
    ]);
  });
});

describe("conditions", () => {
  const any = handler(() => ({}));
  const given = (values) =>
    function* (main, name) {
      return (yield* ceeFrom(main, name, typeof values === "function" ? yield* values(main) : values)).fc;
    };
  const registered = (times) =>
    given(function* (main) {
      for (let count = 0; count < times; count++) yield* ceeFrom(main, "CEEHDLR", { procedure: any });
      return { procedure: any };
    });
  const ended = (values) =>
    given(function* (main) {
      let invocation: unknown;
      yield* nested(main, (inner) => {
        invocation = inner.pointer;
      });
      return { ...values, invocation };
    });
  const sent = (type, option) => (main, name) =>
    given({ key: main.send(type, { id: "CPF9898" }, main).key, invocation: main.pointer, option })(main, name);

  const FAILURES = {
    CEENCOD: {
      CEE0401: given({ ...PARTS, case: 2 }),
      CEE0402: given({ ...PARTS, control: 8 }),
      CEE0403: given({ ...PARTS, severity: 3 }),
    },
    CEEDCOD: { CEE0102: given({ condition: { ...USR00FF, messageSeverity: 1 } }) },
    CEESGL: { CEE0201: given({ condition: USR00FF }), CEE0258: given({ condition: { ...USR00FF, severity: 5 } }) },
    CEEHDLR: {
      CEE0256: registered(1),
      CEE0257: given({ procedure: null }),
      CEE3103(main, name) {
        main.handlers = Array(MOST_REGISTRATIONS).fill(any);
        return registered(0)(main, name);
      },
    },
    CEEHDLU: { CEE0252: registered(0), CEE0253: registered(2), CEE0257: given({ procedure: null }) },
    CEEMRCR: {
      *CEE0254(main) {
        let fc: unknown;
        const procedure = handler(function* (_, own) {
          ({ fc } = yield* ceeFrom(own, "CEEMRCR", { move: 0 }));
          return { resultCode: RESUME };
        });
        yield* ceeFrom(main, "CEEHDLR", { procedure });
        yield* failing(main);
        return fc;
      },
      CEE0260: given({ move: 0 }),
    },
    CEE4HC: {
      CEE3104: given({ key: 1, invocation: pointerTo(any) }),
      CEE3105: ended({ key: 1 }),
      CEE3107: sent("*INFO", 0),
      CEE3108: sent("*ESCAPE", 3),
    },
    CEE4RIN: { CEE3104: given({ invocation: null }), CEE3105: ended({}) },
  };

  test.each(listedConditions(apis, COMMON_CONDITIONS))("%s gives %s", (name, id) => {
    expect(runMain(newJob(), (main) => FAILURES[name][id](main, name)).id).toBe(id);
  });
});
