import { describe, expect, it } from "vitest";
import {
  array,
  char,
  cString,
  DEEPEST_CALL,
  EndReason,
  EscapeMessage,
  errorCode,
  escapeMessage,
  inout,
  input,
  int4,
  OMIT,
  optional,
  output,
  ProgramFailure,
  packed,
  pointer,
  procedure,
  program,
  rest,
  result,
  System,
  serviceProgram,
  structure,
  Termination,
  value,
  varchar,
  variable,
  WaitQueue,
  waitUntil,
  zoned,
} from "../index.ts";

const newJob = (options = {}) => new System().startJob(options);
const ids = (job) => [...job.log].map((message) => message.id);
const failing = program({}, () => {
  throw escapeMessage("CPF9810", "NOLIB");
});

describe("calling with ordinary values", () => {
  it("passes each kind of parameter both ways", async () => {
    const line = structure({ item: char(4), price: packed(7, 2) });
    const bill = program(
      { lines: input(array(line, 2)), note: inout(varchar(10)), total: output(zoned(9, 2)) },
      ({ lines, note }) => ({ total: lines[0].price + lines[1].price, note: note + lines[1].item }),
    );
    const lines = [
      { item: "A", price: 0.1 },
      { item: "Bé", price: 0.2 },
    ];
    expect(await newJob().call(bill, { lines, note: "x" })).toEqual({ total: 0.3, note: "xBé" });
  });

  it("gives the callee bytes in the job's CCSID, whatever the caller's prototype", () => {
    const peek = program({ text: input(int4), seen: output(int4) }, ({ text }) => ({ seen: text }));
    const prototype = { text: input(char(4)), seen: output(int4) };
    expect(newJob({ ccsid: 273 }).callSync(peek, { text: "Ä1" }, prototype).seen).toBe(0x4af14040);
  });

  it("tells omitted parameters from passed ones, and gathers the rest", () => {
    const count = procedure(
      { a: optional(input(int4)), b: optional(output(int4)), words: rest(input(cString())), said: result(char(20)) },
      ({ a, words }, call) => ({ said: `${a} ${call.placeOf("b") !== undefined} ${words}` }),
    );
    expect(newJob().callSync(count, { b: OMIT, words: ["x", "y"] }).said).toBe("undefined false x,y");
    expect(newJob().callSync(count, { a: 1 }).said).toBe("1 true");
  });

  it("fills in a length parameter from the value", () => {
    const echo = program(
      { text: input(char("length")), length: input(packed(15, 5)), seen: output(char(9)) },
      ({ text, length }) => ({ seen: text + length }),
    );
    expect(newJob().callSync(echo, { text: "abc" }).seen).toBe("abc3");
  });

  it("finds programs and exports by name, with variables for each activation", () => {
    const job = newJob();
    const add = procedure({ a: value(int4), b: value(int4), sum: result(int4) }, ({ a, b }) => ({ sum: a + b }));
    const object = job.system.install("app/math", serviceProgram({ add, limit: variable(int4, 7) }));
    expect(job.callSync("APP/MATH(add)", { a: 2, b: -5 })).toEqual({ sum: -3 });
    expect(int4.read(job.defaultGroup.activate(object).find("limit"))).toBe(7);
    expect(() => job.callSync("APP/MATH(toString)")).toThrow("MCH4437");
    expect(() => job.callSync("MATH")).toThrow("CPF9801");
  });

  it("lets a body wait, or be async", async () => {
    const queue = new WaitQueue();
    const slow = program({ ready: output(int4) }, function* () {
      return { ready: Number(yield* waitUntil(queue, () => false, 1)) };
    });
    expect(await newJob().call(slow)).toEqual({ ready: 0 });
    expect(await newJob().call(program({ n: output(int4) }, async () => ({ n: 4 })))).toEqual({ n: 4 });
  });

  it("reports a JavaScript error as that program's failure", () => {
    const job = newJob();
    job.system.install(
      "APP/BAD",
      program({}, () => ({ nothing: 1 })),
    );
    expect(() => job.callSync("APP/BAD")).toThrow(ProgramFailure);
    expect(() => job.callSync("APP/BAD")).toThrow('APP/BAD failed: it returned "nothing"');
  });

  it("counts a program's arguments", () => {
    expect(() =>
      newJob().callSync(
        program({ a: input(int4) }, () => {}),
        {},
        {},
      ),
    ).toThrow("MCH0802");
  });

  it("stops endless recursion", () => {
    const again = program({}, function* (_, call) {
      yield* call.invoke(again);
    });
    expect(() => newJob().callSync(again)).toThrow(`MCH4429: The call stack is full at ${DEEPEST_CALL}`);
  });
});

describe("exceptions", () => {
  const calling = (callee, prepare = () => {}, options = {}) =>
    program(
      {},
      function* (_, call) {
        prepare(call);
        yield* call.invoke(callee);
        call.send("*COMP", "resumed");
      },
      options,
    );
  const answering = (action, act = () => {}) =>
    function* (condition) {
      act(condition);
      yield* [];
      return action;
    };

  it("percolate to the caller within a group", () => {
    const job = newJob();
    expect(() => job.callSync(calling(failing))).toThrow("CPF9810: There is no library NOLIB.");
    expect(ids(job)).toEqual(["CPF9810"]);
  });

  it("need no message file when they have text", () => {
    const mock = program({}, () => {
      throw new EscapeMessage("APP0001", { text: "No such customer" });
    });
    expect(() => newJob().callSync(mock)).toThrow("APP0001: No such customer");
  });

  it("become a function check and then CEE9901 at a control boundary, which ends the group", () => {
    const job = newJob();
    const reasons = [];
    const register = (call) => call.group.exits.push(answering(undefined, ({ reason }) => reasons.push(reason)));
    job.system.install("APP/MAIN", calling(failing, register, { activationGroup: "APP" }));
    expect(() => job.callSync("APP/MAIN")).toThrow("CEE9901");
    expect(ids(job)).toEqual(["CPF9810", "CPF9999", "CEE9901"]);
    expect(reasons).toEqual([EndReason.abnormal + EndReason.groupEnding + EndReason.functionCheck]);
    expect(job.groups.size).toBe(1);
  });

  it("resume after the failed call when a handler says so", () => {
    const job = newJob();
    job.callSync(calling(failing, (call) => (call.handlers = [answering("resume")])));
    expect([...job.log].at(-1).text).toBe("resumed");
  });

  it("end newer entries, with their exits, when the resume cursor moves", () => {
    const job = newJob();
    const reasons = [];
    const inner = calling(failing, (call) => (call.exits = [answering(undefined, (reason) => reasons.push(reason))]));
    const move = answering("resume", (condition) => (condition.resumeCursor = condition.handleCursor));
    job.callSync(calling(inner, (call) => (call.handlers = [move])));
    expect(ids(job)).toEqual(["CPF9810", ""]);
    expect(reasons).toEqual([EndReason.exceptionSent]);
  });

  it("are taken by a monitor only if the id is in its range", () => {
    const watching = (patterns) =>
      program({ id: output(char(7)) }, function* (_, call) {
        return { id: (yield* call.monitor(call.invoke(failing), patterns)).id };
      });
    expect(newJob().callSync(watching(["CPF9800"])).id).toBe("CPF9810");
    expect(() => newJob().callSync(watching(["MCH0000"]))).toThrow("CPF9810");
  });

  it("go into an error code that has room, as far as that reaches", () => {
    const api = program({ errorCode }, () => {
      throw escapeMessage("CPF9810", "NOLIB");
    });
    const error = inout(structure({ provided: int4, available: int4, id: char(8), data: char(10) }));
    const job = newJob();
    expect(job.callSync(api, { error: { provided: 18 } }, { error }).error).toEqual({
      provided: 18,
      available: 26,
      id: "CPF9810\0",
      data: "NO",
    });
    expect(ids(job)).toEqual([]);
    expect(() => job.callSync(api, { error: { provided: 7 } }, { error })).toThrow("CPF3CF1");
    expect(() => job.callSync(api)).toThrow("CPF9810");
  });

  it("end a *NEW group on return, and its storage with it", () => {
    const job = newJob();
    job.system.install(
      "NEW",
      program({ at: output(pointer) }, (_, call) => ({ at: call.group.allocate(4) }), { activationGroup: "*NEW" }),
    );
    const { at } = job.callSync("NEW");
    expect(() => at.read(1)).toThrow("MCH3402");
  });

  it("let an exit verb return quietly to the caller of the boundary", () => {
    const job = newJob();
    const exit = procedure({}, (_, call) => {
      throw new Termination(call.controlBoundary, EndReason.exitVerb);
    });
    job.system.install("MAIN", calling(exit, undefined, { activationGroup: "APP" }));
    job.callSync("MAIN");
    expect([ids(job), job.groups.size]).toEqual([[], 1]);
  });
});
