import { afterAll, expect, it } from "vitest";
import { WIDTHS, Workshop } from "../testing/guest.ts";
import { declarations } from "../toolchain/sysroot.ts";
import { tryBadArguments } from "./bad-arguments.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

it.each(WIDTHS)("survives bad arguments to every declared function at -m%i", async (bits) => {
  const { functions, calls, faults } = await tryBadArguments(workshop, {
    bits,
    entries: declarations(),
    mixtures: 2,
    seed: 1,
  });
  expect(faults).toEqual([]);
  expect(calls).toBeGreaterThan(10 * functions);
});
