import { decodeText } from "@pase/ccsid";
import { expect, test } from "vitest";
import * as apis from "./message-services.ts";
import { COMMON_CONDITIONS, cee, ceeFrom, listedConditions, newJob, runMain } from "./testing.ts";

function dispatching(name, values) {
  const job = newJob({ ccsid: 273 });
  let output = "";
  job.streams = {
    ...job.streams,
    write(descriptor, bytes) {
      output += `${descriptor}:${decodeText(bytes, 273)}`;
      return [].values();
    },
  };
  runMain(job, (main) => ceeFrom(main, name, values));
  const queueOf = ({ queue }) => (queue === job.log ? "*EXT" : queue.name);
  return [
    output,
    ...[...job.log].map((message) => `${queueOf(message)} ${message.id} ${message.type} ${message.text}`),
  ];
}

test("CEEMOUT logs a text with a full stop, and for destination 1 writes it too", () => {
  expect(dispatching("CEEMOUT", { text: "Grüße", destination: 1 })).toEqual(["1:Grüße\n", "*EXT CPF9898 *INFO Grüße."]);
  expect(dispatching("CEEMOUT", { text: "Grüße", destination: 2 })).toEqual(["", "MAIN CPF9898 *INFO Grüße."]);
});

test("CEEMSG dispatches the message of a condition", () => {
  const condition = { id: "CEE2510", severity: 3 };
  expect(dispatching("CEEMSG", { condition, destination: 1 })).toEqual([
    "1:There is no such hour.\n",
    "MAIN CPF9898 *INFO There is no such hour..",
  ]);
});

test("CEEMGET gives a message piece by piece, with the data of its instance", () => {
  const job = newJob();
  const condition = cee(job, "CEEGTST", { heap: 9, size: 1 }).fc;
  const piece = (position) => {
    const results = cee(job, "CEEMGET", { condition, position, text: " ".repeat(20) });
    return [results.text, results.position, results.fc.id];
  };
  expect(piece(0)).toEqual(["This activation grou", 20, "CEE0455"]);
  expect(piece(20)).toEqual(["p has no heap 9.", 0, "CEE0000"]);
  expect(piece(99)).toEqual(["", 0, "CEE0000"]);
});

test("CEEMGET finds the system's other messages, and marks the data that it lacks", () => {
  expect(cee(newJob(), "CEEMGET", { condition: { id: "CPF9810", severity: 4 } }).text).toBe("There is no library *N.");
});

const about = (id, more) => ({ condition: { id, severity: 1 }, ...more });
const ofTokens = (more) => ({
  CEE0102: { condition: { id: "CEE2512", severity: 3, case: 0 }, ...more },
  CEE0454: about("CEE7777", more),
  CEE0458: about("XYZ0001", more),
});
const FAILURES = {
  CEEMOUT: { CEE0451: { text: "", destination: 3 }, CEE3101: { text: "", destination: 1 } },
  CEEMSG: { ...ofTokens({ destination: 2 }), CEE0451: about("CEE2512", { destination: 0 }) },
  CEEMGET: { ...ofTokens({}), CEE0455: about("CEE2512", { text: " " }) },
};

test.each(listedConditions(apis, COMMON_CONDITIONS))("%s gives %s", (name, id) => {
  const [job, values] = [newJob(), FAILURES[name][id]];
  const { fc } = id === "CEE3101" ? cee(job, name, values) : runMain(job, (main) => ceeFrom(main, name, values));
  expect(fc.id).toBe(id);
});
