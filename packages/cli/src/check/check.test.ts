import { fileURLToPath } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { main as check } from "../commands/check.ts";
import * as complaints from "../complaints.ts";

afterEach(() => vi.restoreAllMocks());

const path = (name) => fileURLToPath(new URL(`../../../../fixtures/${name}`, import.meta.url));
const withLibrary = ["--env", `LIBPATH=${path("check")}`];

async function run(...args) {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const status = await check(args);
  return { status, text: write.mock.calls.map(([chunk]) => chunk).join("") };
}

test.each([32, 64])("a %i-bit program that has all it needs passes", async (bits) => {
  const { status, text } = await run(path(`linker/program${bits}`));
  expect(text).toMatch(/Supported \(\d+\)\n[^:]* printf .*Nothing is missing/s);
  expect(status).toBe(0);
});

test("it follows libraries, and sorts every import by its support", async () => {
  const { status, text } = await run("--json", ...withLibrary, path("check/program"));
  const { imports, libraries, complete } = JSON.parse(text);
  expect(Object.fromEntries(imports.map(({ name, level }) => [name, level]))).toMatchObject({
    printf: "supported",
    processors: "supported",
    pthread_setschedprio: "partial",
    quotactl: "unsupported",
    perfstat_cpu_total: "missing",
  });
  expect(imports).toContainEqual({
    name: "perfstat_cpu_total",
    level: "missing",
    library: "libperfstat.a",
    neededBy: ["libsurvey.so"],
  });
  expect(libraries).toContainEqual({ name: "libsurvey.so", status: "found", path: path("check/libsurvey.so") });
  expect([status, complete]).toEqual([1, false]);
});

test("it says whether what is missing keeps the program from loading", async () => {
  expect((await run(...withLibrary, path("check/program"))).text).toContain("Missing: 1 import. The program loads");
  const { status, text } = await run(path("check/program"));
  expect(text).toMatch(/needs libsurvey\.so, which was not found\n +looked in .*will not load/s);
  expect(status).toBe(1);
});

test("it takes a shared object, and paths inside a root", async () => {
  expect((await run("--root", path("check"), "/libsurvey.so")).text).toMatch(/perfstat_cpu_total +libperfstat\.a/);
});

test.each([
  ["check/none", 127, "No such file"],
  ["check/program.c", 126, "C source"],
  ["linker/main64.o", 126, "object"],
  ["check", 126, "not a file"],
])("it refuses %s with status %i", async (name, status, cause) => {
  const complain = vi.spyOn(complaints, "complain").mockReturnValue();
  expect(await run(path(name))).toEqual({ status, text: "" });
  expect(complain.mock.lastCall[0]).toContain(cause);
});
