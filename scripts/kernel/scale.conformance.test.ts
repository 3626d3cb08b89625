import { afterAll, describe, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const MIB = 2 ** 20;

describe.each(WIDTHS)("at -m%i", (bits) => {
  it("a thousand threads are alive at once, in little memory", async () => {
    const options = { args: ["threads", "1000"], maxMemory: 256 * MIB };
    expect(await workshop.runC(fixture("kernel/rounds.c"), bits, options)).toMatchObject({
      exitCode: 0,
      stdout: "499500\n",
    });
  });

  it("a thousand rounds of fork, exec and wait keep nothing", async () => {
    const options = { args: ["fork", "1000"], maxMemory: 8 * MIB };
    expect(await workshop.runC(fixture("kernel/rounds.c"), bits, options)).toMatchObject({
      exitCode: 0,
      stdout: "7000\n",
    });
  });
});
