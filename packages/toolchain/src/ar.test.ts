import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readArchive, xcoffWidth } from "@pase/xcoff";
import { afterEach, beforeEach, expect, test } from "vitest";
import { ar } from "./ar.ts";

let cwd = "";
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "pase-"));
  cpSync(new URL("../../../fixtures/linker", import.meta.url), cwd, { recursive: true });
});
afterEach(() => rmSync(cwd, { recursive: true }));

function run(line) {
  let output = "";
  const collect = (text) => {
    output += text;
  };
  return { status: ar(line.split(" "), { cwd, print: collect, report: collect }), output };
}

test("members are added, replaced in place, listed, extracted and deleted", () => {
  run("rcs lib.a main64.o counter64.o");
  cpSync(join(cwd, "counter64.o"), join(cwd, "main64.o"));
  run("-r -c lib.a main32.o main64.o");
  expect(run("t lib.a").output).toBe("main64.o\ncounter64.o\nmain32.o\n");
  expect(run("-X32 t lib.a").output).toBe("main32.o\n");

  rmSync(join(cwd, "main64.o"));
  run("x lib.a main64.o");
  expect(readFileSync(join(cwd, "main64.o"))).toEqual(readFileSync(join(cwd, "counter64.o")));
  run("d lib.a main64.o");
  expect(run("t lib.a").output).toBe("counter64.o\nmain32.o\n");
});

test("one name may stand for a member of each width", () => {
  for (const width of [32, 64]) {
    mkdirSync(join(cwd, `${width}`));
    cpSync(join(cwd, `main${width}.o`), join(cwd, `${width}/shr.o`));
    run(`r lib.a ${width}/shr.o`);
  }
  const members = readArchive(readFileSync(join(cwd, "lib.a")));
  expect(members.map(({ name, contents }) => `${name} ${xcoffWidth(contents)}`)).toEqual(["shr.o 32", "shr.o 64"]);
});

test.each([
  ["r libcounter.a absent.o", "cannot read absent.o: no such file or directory"],
  ["r main.c main32.o", "main.c is not an archive: it is C source"],
  ["d libcounter.a other.o", "libcounter.a has no member other.o"],
  ["r absent/lib.a main32.o", "cannot write"],
  ["z libcounter.a", "usage"],
])("`pase ar %s` fails and changes nothing", (line, message) => {
  const snapshot = () => readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "latin1")]);
  const before = snapshot();
  expect(run(line)).toEqual({ status: 1, output: expect.stringContaining(message) });
  expect(snapshot()).toEqual(before);
});
