import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { Workshop } from "../testing/guest.ts";

const [node, script] = await buildCommand();
const workshop = new Workshop();
afterAll(() => workshop.remove());
const options = { cwd: workshop.folder, encoding: "utf8", env: { ...process.env, PASE_CACHE: "off" } } as const;
const pase = (...args: string[]) => spawnSync(node, [script, ...args], options);

test("pase demo takes a name or a number, runs under --root, and suggests a name", () => {
  expect(pase("demo").stdout).toMatch(/^ {2}1 {2}toc .*\n {2}8 {2}callback /s);
  expect(pase("demo", "5", "--root", ".").stdout).toBe("12 boxes of tea cost 4200 cents\n");
  expect(pase("demo", "tgas")).toMatchObject({ status: 125, stderr: expect.stringContaining("Did you mean tags?") });
});

test("pase demo --copy never writes over a file that the learner has changed", () => {
  writeFileSync(join(workshop.folder, "tags.c"), "mine");
  expect(pase("demo", "--copy")).toMatchObject({
    status: 125,
    stderr: expect.stringContaining("tags.c is here already"),
  });
  expect(readFileSync(join(workshop.folder, "tags.c"), "utf8")).toBe("mine");
});

test.each([
  ["cc --hlep", "--help"],
  ["cc -Wl,-bmaxdta:1 absent.o", "-bmaxdata"],
  ["ar --hlep", "--help"],
])("pase %s suggests %s", (line, meant) => {
  expect(pase(...line.split(" ")).stderr).toContain(`Did you mean ${meant}?`);
});
