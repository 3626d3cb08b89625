import { describe, expect, test } from "vitest";
import { listedConditions, newJob } from "../cee/testing.ts";
import { decodeBuildRecords, encodeBuildRecords, runNow } from "../index.ts";
import { QLY_PROGRAMS } from "./objects.ts";
import { BUILD_RECORDS } from "./records.ts";

const of = (...kinds) => kinds.map((kind) => ({ kind }));
const readyJob = (options?) => {
  const job = newJob(options);
  job.callSync("QLYSETS", { status: "*READY" });
  return job;
};
const writeBytes = (job, buffer, length = buffer.length) => job.callSync("QLYWRTBI", { buffer, length });
const write = (job, records) => writeBytes(job, encodeBuildRecords(records, job.ccsid));
const holding = (...kinds) => {
  const job = readyJob();
  write(job, of(...kinds));
  return job;
};

function read(job, mode = "*MULTIPLE", room = 1000) {
  const buffer = new Uint8Array(1000);
  const { length, count } = job.callSync("QLYRDBI", { buffer, room, mode });
  const records = decodeBuildRecords(buffer.subarray(0, length), job.ccsid);
  expect(records).toHaveLength(count);
  return records;
}

describe("records", () => {
  /** The manual's tables: type, length, and the offset of each field that is not reserved. */
  test.each([
    ["memberStart", "01", 124, [8, 18, 28, 38, 45, 55, 65, 75, 85, 95, 105, 112]],
    ["objectStart", "50", 100, [8, 18, 28, 38, 45, 55, 65, 72, 82, 92]],
    ["normalEnd", "20", 52, [8, 18, 28, 35, 45]],
    ["normalEndCallNext", "21", 52, [8, 18, 28, 35, 45]],
    ["normalMultipleEnd", "65", 124, [8, 18, 28, 38, 70]],
    ["abnormalEnd", "30", 16, [8]],
    ["include", "02", 80, [8, 12, 22, 32, 42, 49, 59, 69]],
    ["fileReference", "03", 56, [8, 18, 28, 29, 39, 52]],
    ["moduleReference", "55", 92, [8, 18, 28, 38]],
    ["serviceProgramReference", "60", 64, [8, 18, 28, 38, 48]],
    ["bindDirectoryReference", "75", 48, [8, 18, 28, 38]],
    ["formatReference", "04", 76, [8, 18, 28, 38, 51, 61, 72]],
    ["fieldReference", "05", 96, [8, 18, 28, 38, 51, 64, 68, 72, 73, 74, 84]],
    ["messageReference", "06", 60, [8, 15, 25, 35, 45, 56]],
    ["externalReferenceError", "15", 56, [8, 18, 28, 35, 45, 55]],
  ])("%s has type %s and %i bytes", (kind, type, length, offsets) => {
    const bytes = Buffer.from(encodeBuildRecords(of(kind)));
    expect([bytes.length, bytes.readInt32BE(), bytes.toString("hex", 4, 6)]).toEqual([
      length,
      length,
      `f${type[0]}f${type[1]}`,
    ]);
    const fields = Object.entries(BUILD_RECORDS[kind].layout.offsets).filter(([name]) => name !== "reserved");
    expect(fields.map(([, offset]) => 8 + offset)).toEqual(offsets);
  });

  test("are EBCDIC, with blanks for what is left out", () => {
    const bytes = encodeBuildRecords([{ kind: "abnormalEnd", messageId: "RPG1" }]);
    expect(Buffer.from(bytes).toString("hex")).toBe("00000010f3f00000d9d7c7f140404000");
  });

  test.each(Object.keys(BUILD_RECORDS))("%s keeps every field through bytes", (kind) => {
    const [blank] = decodeBuildRecords(encodeBuildRecords(of(kind)));
    const filler = (value, index) =>
      typeof value === "number" ? index : value === "" ? "§ABCDEFGHIJKLM"[index] : value;
    const record = Object.fromEntries(
      Object.entries(blank).map(([name, value], index) => [name, filler(value, index)]),
    );
    expect(decodeBuildRecords(encodeBuildRecords([record], 273), 273)).toEqual([record]);
  });
});

const basedOn = (nameUsed) => ({ kind: "fileReference", nameUsed, basedOn: "Y", nestingLevel: 1 });
const start = (command, kind = "memberStart") => ({ kind, command });
const notFound = { kind: "externalReferenceError", librarySpecified: "*LIBL" };

test.each([
  [1, [start("CRTRPGPGM"), ...of("include", "normalEnd")]],
  [2, [start("CRTLF"), basedOn("PF1"), basedOn("PF2"), ...of("normalEnd")]],
  [3, [start("CRTCBLPGM"), ...of("abnormalEnd")]],
  [4, [start("CRTCBLPGM"), notFound, ...of("abnormalEnd")]],
  [5, [start("CRTBNDC"), ...of("include", "normalEndCallNext"), start("CRTPGM", "objectStart"), ...of("normalEnd")]],
  [
    6,
    [
      start("CRTPGM", "objectStart"),
      ...of("moduleReference", "moduleReference", "bindDirectoryReference", "serviceProgramReference", "normalEnd"),
    ],
  ],
])("the manual's example %i is read as it was written", (_, records) => {
  const job = newJob({ ccsid: 273 });
  const status = () => job.callSync("QLYGETS").status;
  expect(status()).toBe("*NONE");
  job.callSync("QLYSETS", { status: "*READY" });
  expect(status()).toBe("*READY");
  for (const record of records) write(job, [record]);
  expect(records.flatMap(() => read(job, "*SINGLE"))).toMatchObject(records);
  expect(read(job)).toMatchObject(records);
  job.callSync("QLYSETS", { status: "*COMPLETE" });
  expect(status()).toBe("*COMPLETE");
});

test("*MULTIPLE reads whole records that fit, up to the last, and then starts again", () => {
  const job = holding("objectStart", "normalMultipleEnd", "normalMultipleEnd");
  expect([347, 1000, 100].map((room) => read(job, "*MULTIPLE", room).length)).toEqual([2, 1, 1]);
});

test("a buffer with one bad record adds nothing, and *READY empties the space", () => {
  const job = holding("memberStart");
  expect(() => write(job, of("include", "normalEnd", "include"))).toThrow("LIB9004");
  write(job, of("abnormalEnd"));
  expect(read(job)).toHaveLength(2);
  job.callSync("QLYSETS", { status: "*READY" });
  expect(() => read(job)).toThrow("LIB9010");
});

test("nothing may be written once the information is complete", () => {
  const job = readyJob();
  job.callSync("QLYSETS", { status: "*COMPLETE" });
  expect(() => write(job, of("memberStart"))).toThrow("LIB9004");
});

test("a failed read returns zeros, with the id in the error code", () => {
  const job = readyJob();
  const error = Buffer.alloc(16);
  error.writeInt32BE(16);
  const values = {
    buffer: error,
    room: 1,
    mode: "*SINGLE",
    length: 9,
    count: 9,
    errorCode: job.system.allocate(error),
  };
  expect(job.callSync("QLYRDBI", values)).toMatchObject({ length: 0, count: 0 });
  expect(error.toString("hex", 8, 15)).toBe("d3c9c2f9f0f1f0");
});

const memberStart = () => encodeBuildRecords(of("memberStart"));
const FAILURES = {
  LIB9001: () => newJob().callSync("QLYSETS", { status: "*NONE" }),
  LIB9002: () => writeBytes(readyJob(), Buffer.concat([memberStart(), Buffer.alloc(1)])),
  LIB9003: () => writeBytes(readyJob(), memberStart(), 123),
  LIB9004: () => write(readyJob(), of("include")),
  LIB9005: () => read(readyJob(), "*SINGLE", 0),
  LIB9006: () => read(readyJob(), "*ALL"),
  LIB9007: () => read(holding("memberStart", "normalEnd"), "*SINGLE", 123),
  LIB9008: () => writeBytes(readyJob(), memberStart().fill(0xf9, 4, 6)),
  LIB9009: (name) => (name === "QLYRDBI" ? read(newJob()) : writeBytes(newJob(), memberStart())),
  LIB9010: () => read(readyJob()),
  LIB9011: () => read(holding("memberStart", "normalEndCallNext")),
  CPF3CF1(name) {
    const job = newJob();
    const places = QLY_PROGRAMS[name].slots.map(() => job.system.allocate(Uint8Array.of(0, 0, 0, 7)));
    runNow(job.within((call) => call.invokeWith(name, { places })));
  },
};

test.each(listedConditions(QLY_PROGRAMS, []))("%s gives %s", (name, id) => {
  expect(() => FAILURES[id](name)).toThrow(id);
});
