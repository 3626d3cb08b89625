import fc from "fast-check";
import { expect, test } from "vitest";
import { readArchive } from "./archive.ts";
import { writeArchive } from "./write-archive.ts";

const bytes = (text) => new TextEncoder().encode(text);
const commonMember = (name, body) =>
  `${name.padEnd(48)}${String(body.length).padEnd(10)}\`\n${body}${body.length % 2 ? "\n" : ""}`;

test("a big archive gives back the members that were put in it", () => {
  const member = fc.record(
    { name: fc.stringMatching(/^[\w.é]{1,40}$/), contents: fc.string().map(bytes) },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(fc.array(member), (members) => {
      expect(readArchive(writeArchive(members))).toEqual(members);
    }),
    { seed: 1 },
  );
});

test("GNU's and BSD's archives are read, with their long names and without their indexes", () => {
  const gnu = [
    ["/", "index"],
    ["//", "a_very_long_name_indeed.o/\n"],
    ["/0", "one"],
    ["b.o/", "four"],
  ];
  const bsd = [
    ["#1/12", "__.SYMDEF\0\0\0index"],
    ["#1/28", "a_very_long_name_indeed.o\0\0\0one"],
    ["b.o", "four"],
  ];
  for (const members of [gnu, bsd]) {
    expect(readArchive(bytes(`!<arch>\n${members.map(([name, body]) => commonMember(name, body)).join("")}`))).toEqual([
      { name: "a_very_long_name_indeed.o", contents: bytes("one") },
      { name: "b.o", contents: bytes("four") },
    ]);
  }
});

test("a chain of members that loops is refused", () => {
  const archive = writeArchive(["a", "b"].map((name) => ({ name, contents: bytes("x") })));
  archive.set(bytes("128 "), 128 + 20);
  expect(() => readArchive(archive)).toThrow("their chain loops");
});
