import { describe, expect, test } from "vitest";
import {
  bytes,
  char,
  cString,
  elementDescriptor,
  input,
  int4,
  OMIT,
  output,
  readDescriptor,
  token,
  varchar,
} from "../index.ts";
import { CEE_FAMILIES } from "./objects.ts";
import { cee, ceeFrom, loggedIds, newJob, runMain } from "./testing.ts";

const hex = (array) => Buffer.from(array).toString("hex");
const APIS = Object.entries(Object.assign({}, ...Object.values(CEE_FAMILIES)));
const listing = (id) => APIS.filter(([, api]) => api.conditions.includes(id));

describe("feedback", () => {
  const raw = { lilian: input(int4), weekday: output(int4), fc: output(bytes(12)) };

  test("is twelve zero bytes after success", () => {
    expect(hex(cee(newJob(), "CEEDYWK", { lilian: 1, fc: new Uint8Array(12).fill(9) }, raw).fc)).toBe("00".repeat(12));
  });

  test("is a token in IBM's layout after failure, and leaves nothing in the job log", () => {
    const job = newJob();
    expect(hex(cee(job, "CEEDYWK", { lilian: 0 }, raw).fc)).toMatch(/^0003251259c3c5c5(?!0{8})/);
    expect(loggedIds(job)).toEqual([]);
  });

  test("when omitted, an error is signalled, after the outputs are stored", () => {
    const job = newJob();
    const weekday = job.system.allocate(Uint8Array.of(9, 9, 9, 9));
    expect(() => cee(job, "CEEDYWK", { lilian: 0, weekday, fc: OMIT })).toThrow("CEE2512");
    expect([int4.read(weekday), loggedIds(job)]).toEqual([0, ["CEE2512"]]);
    expect(() => cee(job, "CEESDSQT", { x: -1, fc: OMIT })).toThrow("CEE2010: CEESDSQT cannot");
  });

  test("when omitted, a warning goes to handlers and ends nothing", () => {
    const seen = [];
    const { position } = runMain(newJob(), function* (call) {
      call.handlers = [
        function* ({ message }) {
          seen.push(`${message.id} ${message.type}`);
          yield* [];
          return "percolate";
        },
      ];
      return yield* ceeFrom(call, "CEEMGET", { condition: { id: "CEE2512", severity: 3 }, text: "    ", fc: OMIT });
    });
    expect([position, seen]).toEqual([4, ["CEE0455 *STATUS"]]);
  });

  test("may be the token that is passed in", () => {
    const job = newJob();
    const fc = job.system.allocate(12);
    cee(job, "CEEDYWK", { lilian: 0, fc });
    expect(cee(job, "CEEDCOD", { condition: fc, fc })).toMatchObject({ number: 0x2512, fc: { id: "CEE0000" } });
  });

  test.each(listing("CEE9902"))("%s reports a bad pointer as CEE9902, and logs the cause", (name, api) => {
    const job = newJob();
    const fc = job.system.allocate(12);
    const places = api.slots.map((slot) => (slot.name === "fc" ? fc : job.system.allocate(0)));
    runMain(job, (call) => call.invokeWith(`QLEAWI(${name})`, { places, descriptor: () => elementDescriptor(2, 8) }));
    expect([token.read(fc, job.encoding).id, loggedIds(job)]).toEqual(["CEE9902", ["MCH0601"]]);
  });

  test("in the others a bad pointer is a machine exception", () => {
    const job = newJob();
    expect(() => cee(job, "CEEDSHP", { heap: job.system.allocate(0) })).toThrow("MCH0601");
  });
});

describe("strings", () => {
  const withStrings = listing("CEE0502").filter(([, api]) => api.slots.some((slot) => slot.type.described));
  const BAD = { CEE0501: elementDescriptor(9, 8), CEE0502: undefined };

  test.each(withStrings)("%s needs descriptors of single-byte strings", (name, api) => {
    for (const [id, descriptor] of Object.entries(BAD)) {
      const job = newJob();
      const places = api.slots.map(() => job.system.allocate(16));
      runMain(job, (call) => call.invokeWith(`QLEAWI(${name})`, { places, descriptor: () => descriptor }));
      expect(token.read(places.at(-1), job.encoding).id).toBe(id);
    }
  });

  test.each([char(8), cString(9), varchar(8), varchar(8, { prefix: 4 })])("may be a $name, in and out", (type) => {
    const prototype = { lilian: input(int4), picture: input(type), text: output(type), fc: output(token) };
    const format = (picture) => cee(newJob({ ccsid: 273 }), "CEEDATE", { lilian: 148138, picture }, prototype);
    expect(format("[YY§MM]")).toMatchObject({ text: "[88§05]", fc: { id: "CEE0000" } });
    expect(format("ZD ZD ZD")).toMatchObject({ text: "16 16 16", fc: { id: "CEE0000" } });
  });

  test("a list of descriptors is known by its first word", () => {
    const job = newJob();
    const list = (text) => job.system.allocate(Buffer.from(text.replaceAll(" ", ""), "hex"));
    const two = list("4f504453 00000002 0000000000000000 020300000000000b");
    expect([0, 1, 2].map((index) => readDescriptor(two, index, job))).toEqual([
      undefined,
      elementDescriptor(3, 11),
      undefined,
    ]);
    for (const other of ["00000000 00000001 020300000000000b", "4f504453 00000001", ""]) {
      expect(readDescriptor(list(other), 0, job)).toBeUndefined();
    }
  });
});
