import { expect, it } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { killDuringCommits } from "./killed-commits.ts";

const pase = await buildCommand();
const ROUNDS = Number(process.env.PASE_KILL_ROUNDS ?? 6);

it("leaves a database intact, with every commit that was reported, when it is killed", async () => {
  for (const { reported, intact, committed } of await killDuringCommits(pase, ROUNDS)) {
    expect(intact).toBe(true);
    expect([reported, reported + 1]).toContain(committed);
  }
});
