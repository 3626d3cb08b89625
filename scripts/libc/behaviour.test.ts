import { fileURLToPath } from "node:url";
import { Errno, ErrnoError } from "@pase/kernel";
import { createNodeHost, programBody, runBody, System } from "@pase/machine";
import { describe, expect, it } from "vitest";

const mounts = { "/app": fileURLToPath(new URL("../../fixtures/libc", import.meta.url)) };

describe.each([32, 64])("the C library in a %i-bit program", (bits) => {
  const run = (name, { env = {}, interceptors, ...options } = {}) => {
    const system = new System(createNodeHost(), { mounts, clock: 0, seed: 1, interceptors });
    return runBody(system, programBody(system, `/app/behaviour${bits}`, [name], env), options);
  };
  const output = async (name, options) => (await run(name, options)).stdout;

  it("keeps FILE's members where inlined getc, feof and fileno read them", async () => {
    const stdin = "0123456789".repeat(1000);
    expect(await output("inlined", { stdin })).toBe(`${stdin} 10 2\n`);
  });

  it("keeps lines whole when threads share a stream", async () => {
    expect(await output("threads")).toBe("9000\n");
  });

  it("gives the child of a fork its own heap and buffers", async () => {
    expect(await output("forking")).toBe("buffered child\nbuffered before\n");
  });

  it("fails a read that a signal interrupts, and goes on afterwards", async () => {
    expect(await output("interrupted")).toBe("-1 1 1 x\n");
  });

  it("tells of a full disk when the buffer is written", async () => {
    expect(await output("full")).toBe("1 -1 1\n");
  });

  it("aligns and counts blocks, and refuses a size that overflows", async () => {
    expect(await output("heap")).toBe("0 1 1\n");
  });

  it("has the sequence of the C standard's rand", async () => {
    expect(await output("sequence")).toBe("16838 5758 10113 ");
  });

  it("reports a double free with a backtrace", async () => {
    const { signal, stderr } = await run("doubleFree");
    expect(signal).toBe("SIGABRT");
    expect(stderr).toMatch(/double free.*at free.*from release\+/s);
  });

  it("aborts on a failed assertion", async () => {
    const { signal, stderr } = await run("failedAssertion");
    expect(signal).toBe("SIGABRT");
    expect(stderr).toMatch(/^Assertion failed: 1 \+ 1 == 3, file behaviour.c, line \d+, function failedAssertion\n/);
  });

  it("treats a system call that PASE lacks as the manual says", async () => {
    expect(await run("unsupported")).toMatchObject({
      signal: "SIGILL",
      stderr: expect.stringMatching(/quotactl.*MCH3204/),
    });
    expect(await output("unsupported", { env: { IGNORE: "1" } })).toBe("-1 3474\n");
    expect(await output("unsupported", { env: { PASE_SYSCALL_NOSIGILL: "quotactl=EPERM" } })).toBe(
      `-1 ${Errno.EPERM}\n`,
    );
  });

  it("lets an interceptor fail a call", async () => {
    const failing = () => {
      throw new ErrnoError("ENOSPC");
    };
    const interceptors = [(name, _, body) => (name === "fputs" ? failing : body)];
    expect(await output("full", { interceptors })).toBe("0 0 1\n");
  });
});
