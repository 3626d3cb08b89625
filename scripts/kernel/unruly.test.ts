import { fileURLToPath } from "node:url";
import {
  createNodeHost,
  Machine,
  type MachineOptions,
  programBody,
  type RunOptions,
  runBody,
  System,
} from "@pase/machine";
import { describe, expect, it } from "vitest";

const mounts = {
  "/fixtures": { path: fileURLToPath(new URL("../../fixtures/kernel", import.meta.url)), readOnly: true },
};
const clock = "2030-01-02T03:04:05Z";

describe.each([32, 64])("a %i-bit program", (bits) => {
  const run = (words: string, options: RunOptions = {}, machine: MachineOptions = {}) =>
    new Machine({ mounts, ...machine }).run(`/fixtures/unruly${bits}`, words.split(" "), {
      timeout: 100_000,
      ...options,
    });

  it.each([
    ["null", "SIGSEGV", /wrote to 0x0, through a null pointer \(SIGSEGV\)\n {2}at store_through.*\n {2}from main/],
    ["wild", "SIGSEGV", /wrote to 0x7654320, where nothing is mapped/],
    ["call", "SIGILL", /called a null function pointer.*from main/s],
    ["recursion", "SIGSEGV", /overflowed its stack.*from recurse\+\w+ \(\d{5,} times\)\n {2}from main/s],
    ["callbacks", "SIGKILL", /nested more than 20000 callbacks/],
    ["handlers", "SIGKILL", /nested more than 20000 callbacks and signal handlers/],
  ])("that crashes (%s) dies of %s, with its functions named", async (how, signal, report) => {
    expect(await run(how)).toMatchObject({ signal, stderr: expect.stringMatching(report) });
  });

  it.each([
    ["loop", { timeout: 50 }, "timeout"],
    ["bomb", { timeout: 200 }, "timeout"],
    ["allocation", { maxMemory: 20 * 2 ** 20 }, "memory"],
    ["output", { maxOutput: 100_000 }, "output"],
  ])("that never ends (%s) is stopped by %o", async (how, limit, stopped) => {
    expect(await run(how, limit)).toMatchObject({
      exitCode: 125,
      stopped,
      stderr: expect.stringContaining("was stopped at the"),
    });
  });

  it.each([{}, { clock }])(
    "that spends its time in slow library calls meets its time limit, with %o",
    async (machine) => {
      expect((await run("slow", { timeout: 200 }, machine)).stopped).toBe("timeout");
    },
  );

  it.each([
    ["descriptors", /^1997, then Too many open files/],
    ["processes", /^255, then Resource temporarily unavailable/],
    ["threads", /^[23]\d{3}, then Resource temporarily unavailable/],
    ["reservation", /^[45]\d, then Cannot allocate memory/],
  ])("that takes all the %s there are gets an errno", async (what, stdout) => {
    expect(await run(what)).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(stdout) });
  });

  it("whose threads wait for each other is told who waits for what", async () => {
    const { stopped, stderr } = await run("deadlock");
    expect(stopped).toBe("deadlock");
    expect(stderr).toMatch(/thread 1 is waiting for the mutex .* thread 2 holds\n.*lock_both/);
    expect(stderr).toMatch(/thread 2 is waiting for the mutex .* thread 1 holds/);
  });

  it("that runs random words harms only itself", async () => {
    const { exitCode, stdout, stderr } = await run("noise 1 60", {}, { clock });
    expect({ exitCode, children: stdout.match(/^1[34]\d$/gm)?.length }).toEqual({ exitCode: 0, children: 60 });
    expect(stderr).not.toContain("internal error");
  });

  it("repeats exactly with a clock and a seed, and sleeps for a day in no time", async () => {
    const [first, again] = [await run("race", {}, { clock, seed: 1 }), await run("race", {}, { clock, seed: 1 })];
    expect(first.stdout).toMatch(new RegExp(`^${Date.parse(clock) / 1000 + 86_400} `));
    expect(again.stdout).toBe(first.stdout);
  });

  it("has the same schedule on a host so slow that every slice is paused", async () => {
    const race = async (host) => {
      const system = new System(host, { mounts, clock: 0, seed: 3 });
      return (await runBody(system, programBody(system, `/fixtures/unruly${bits}`, ["race"], {}), {})).stdout;
    };
    const host = createNodeHost();
    let looks = 0;
    const lurching = { ...host, time: { ...host.time, monotonic: () => looks++ * 1000 } };
    expect(await race(lurching)).toBe(await race(host));
    expect(looks).toBeGreaterThan(5000);
  });

  it("loses other updates in a race under other seeds", async () => {
    const totals = new Set<string>();
    for (const seed of [1, 2, 3, 4]) totals.add((await run("race", {}, { clock, seed })).stdout.split(" ")[1]);
    expect(totals.size).toBeGreaterThan(1);
  });
});
