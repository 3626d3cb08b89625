/** For tests of what only a whole `pase` process shows: its streams, its signals and its terminal. */
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { writeBundles } from "../build/bundle.ts";
import { currentSysroot } from "../toolchain/sysroot.ts";

/** Builds the command from the present sources, for the length of one test file. Gives the words that run it. */
export async function buildCommand(): Promise<[node: string, script: string]> {
  const folder = mkdtempSync(join(tmpdir(), "pase-command-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  await writeBundles(folder);
  symlinkSync(currentSysroot(), join(folder, "sysroot"));
  return [process.execPath, join(folder, "pase.cjs")];
}
