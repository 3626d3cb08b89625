import { expect, test } from "vitest";
import {
  array,
  char,
  cString,
  elementDescriptor,
  input,
  int4,
  optional,
  procedure,
  structure,
  value,
  varchar,
} from "../index.ts";
import * as apis from "./argument-inquiries.ts";
import { ceeFrom, listedConditions, newJob, runMain } from "./testing.ts";

/** What an API tells a procedure that `pass` calls. */
function asking(name, position, pass, parameters = {}) {
  let results: unknown;
  const asker = procedure(parameters, function* (_, call) {
    results = yield* ceeFrom(call, name, { position });
  });
  runMain(newJob(), (main) => pass(main, asker));
  return results;
}

const passing = (type, a) => (main, asker) => main.invoke(asker, { a }, { a: optional(input(type)) });
const described = (descriptor, hex) => (main, asker) =>
  main.invokeWith(asker, { places: [main.job.system.allocate(Buffer.from(hex, "hex"))], descriptor: () => descriptor });

test.each([
  [char(9), "abc", 2, 2, 9],
  [cString(9), "abc", 2, 3, 9],
  [varchar(9), "abc", 2, 4, 9],
  [array(int4, 3), [], 3, 1, 12],
  [structure({ n: int4 }), {}, 4, 1, 4],
])("CEEDOD describes a $name", (type, argument, descriptorType, dataType, length) => {
  const expected = { descriptorType, dataType, information1: 0, information2: 0, length };
  expect(asking("CEEDOD", 1, passing(type, argument))).toMatchObject(expected);
});

test.each([
  [1, 5, "", 5, 5],
  [2, 5, "", 5, 5],
  [3, 5, "c1c200", 2, 4],
  [3, 0, "c1c200", 2, 2],
  [4, 5, "0003", 3, 5],
  [5, 5, "00000003", 3, 5],
  [6, 5, "", 5, 5],
  [7, 5, "0003", 3, 5],
  [8, 5, "00000003", 3, 5],
  [9, 5, "", 5, 5],
  [10, 5, "420000420000", 2, 4],
  [11, 5, "0003", 3, 5],
  [12, 5, "00000003", 3, 5],
])("CEEGSI measures a string of type %i and extent %i", (dataType, extent, hex, length, greatestLength) => {
  const results = asking("CEEGSI", 1, described(elementDescriptor(dataType, extent), hex));
  expect(results).toMatchObject({ dataType, length, greatestLength, fc: { id: "CEE0000" } });
});

test("CEETSTA tells a passed argument from an omitted one", () => {
  expect([1, undefined].map((argument) => asking("CEETSTA", 1, passing(int4, argument)).isPresent)).toEqual([1, 0]);
});

const OF_DESCRIPTORS = { CEE0501: [1, described(elementDescriptor(13, 1), "")], CEE0502: [1, passing(int4, 1)] };
const FAILURES = {
  CEEDOD: OF_DESCRIPTORS,
  CEEGSI: { ...OF_DESCRIPTORS, CEE0505: [1, described(elementDescriptor(3, 2), "c1c2")] },
  CEETSTA: { CEE0503: [0, passing(int4, 1)], CEE3005: [1, passing(int4, 1), { a: value(int4) }] },
};

test.each(listedConditions(apis, []))("%s gives %s", (name, id) => {
  expect(asking(name, ...FAILURES[name][id]).fc.id).toBe(id);
});
