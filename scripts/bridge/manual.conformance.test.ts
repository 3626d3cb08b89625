import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

const cwd = mkdtempSync(join(tmpdir(), "pase-manual-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const [node, script] = await buildCommand();
const PASE = `pase() { "${node}" "${script}" "$@" 2>&1; }`;

it.each(["bridge.md", "cl.md"])("the sessions in docs/%s give what they show", (name) => {
  const page = readFileSync(join(PROJECT, "docs", name), "utf8");
  for (const [, file, text] of page.matchAll(/This is `(\S+)`:\n\n```\w*\n(.*?)```/gs))
    writeFileSync(join(cwd, file), text);
  const shown = Array.from(page.matchAll(/```console\n(.*?)```/gs), ([, session]) => session).join("");
  const run = (command) => spawnSync("sh", ["-c", `${PASE}; ${command}`], { cwd, encoding: "utf8" }).stdout;
  expect(shown).toMatch(/^\$ pase/);
  expect(Array.from(shown.matchAll(/^\$ (.*)\n/gm), ([line, command]) => line + run(command)).join("")).toBe(shown);
});
