import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Machine } from "@pase/machine";
import { afterAll, describe, expect, it } from "vitest";
import { casesIn, SCRIPT_FILES } from "./cases.ts";

const folder = mkdtempSync(join(tmpdir(), "pase-shell-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe.each(SCRIPT_FILES)("fixtures/shell/%s.sh", (file) => {
  it.each(casesIn(file))("$name: as under dash", async ({ script }) => {
    const args = ["-c", `umask 022\n${script}`];
    const env = { PATH: "/usr/bin:/bin", TZ: "UTC0" };
    const native = spawnSync("dash", args, {
      cwd: mkdtempSync(join(folder, "case-")),
      env,
      input: "",
      encoding: "utf8",
    });
    const { stdout, stderr, exitCode } = await new Machine().run("sh", args, { cwd: "/tmp", timeout: 60_000 });
    expect(native.stdout).not.toBe("");
    expect({ stdout, stderr, exitCode }).toEqual({
      stdout: native.stdout,
      stderr: native.stderr,
      exitCode: native.status,
    });
  });
});
