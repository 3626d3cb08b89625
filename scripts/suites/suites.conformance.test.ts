import { describe, expect, test } from "vitest";
import { applicationCases } from "./applications.ts";
import { csmithCases } from "./csmith.ts";
import { prepare } from "./suite.ts";
import { tortureCases } from "./torture.ts";

/** Odd, so that the sample goes through each test's four forms in turn. */
const TORTURE_STRIDE = 11;

describe("a sample of the suites that run.ts runs whole", () => {
  test("GCC's torture tests pass", async () => {
    const cases = tortureCases().filter((_, index) => index % TORTURE_STRIDE === 0);
    prepare(cases);
    const verdicts = [];
    for (const { name, judge } of cases) verdicts.push({ name, ...(await judge()) });
    expect(verdicts.filter(({ outcome }) => outcome === "failed")).toEqual([]);
    expect(verdicts.filter(({ outcome }) => outcome === "passed").length).toBeGreaterThan(0.9 * cases.length);
  });

  test.each(csmithCases([1, 2, 3]))("csmith's $name gives QEMU's checksum", async ({ judge }) => {
    expect(await judge()).toEqual({ outcome: "passed" });
  });

  test.each(applicationCases(["-O0"]))("$name does what the native build does", async ({ judge }) => {
    expect(await judge()).toEqual({ outcome: "passed" });
  });
});
