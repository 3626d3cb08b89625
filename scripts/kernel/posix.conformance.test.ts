import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";
import { FIXTURE_FLAGS as flags } from "./fixtures.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

describe.each(["processes", "programs", "signals", "jobs", "timers", "contexts", "resources"])(
  "fixtures/kernel/%s.c",
  (name) => {
    const source = fixture(`kernel/${name}.c`);
    let native: ReturnType<Workshop["runNative"]> | undefined;

    it.each(WIDTHS)("does at -m%i what the native build does", async (bits) => {
      native ??= workshop.runNative(source, { flags });
      const { exitCode, stdout } = await workshop.runC(source, bits, { flags, timeout: 60_000 });
      expect(native.exitCode).toBe(0);
      expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: native.stdout });
    });
  },
);

it.each([
  [32, [], "2, small"],
  [32, ["-Wl,-bmaxdata:0x80000000"], "3, large"],
  [64, [], "11, large"],
] as const)("has AIX's own layouts and routines at -m%i %j", async (bits, more, model) => {
  expect(await workshop.runC(fixture("kernel/aix.c"), bits, { flags: [...flags, ...more] })).toMatchObject({
    stdout: `setuid(0): EPERM\ncaught SIGUSR1\nkilled by SIGUSR1\nbreak in segment ${model}\n`,
    stderr: "log: 100%m: Operation not permitted\n",
  });
});

describe.each(WIDTHS)("at -m%i", (bits) => {
  it("serves what IBM's headers and GNU's portability code put into prebuilt programs", async () => {
    expect(await workshop.runC(fixture("kernel/prebuilt.c"), bits, { flags })).toMatchObject({
      stdout: "all is well\n",
      stderr: "",
    });
  });

  it("reads terminal descriptions as ncurses does", async () => {
    const [source, env] = [fixture("kernel/termcap.c"), { TERMINFO: "/lib/terminfo" }];
    const { stdout } = workshop.runNative(source, { flags: ["-ltinfo"], env });
    expect(stdout).toContain("vt100");
    const machine = { mounts: { "/terminals": env.TERMINFO } };
    expect(await workshop.runC(source, bits, { machine, env: { TERMINFO: "/terminals" } })).toMatchObject({ stdout });
  });
});

it("points to a library beside the program, and prefers such a copy to a stand-in", async () => {
  const library = 'char *gettext(char *text) { return "translated"; }';
  const source = 'char *gettext(char *); int puts(const char *); int main(void) { puts(gettext("plain")); }';
  const [own, gnu] = ["libown.so", "libintl.so.9"].map((name) => {
    workshop.build(library, 64, ["-shared"], name);
    return workshop.build(source, 64, [name]);
  });
  expect(await workshop.run(own)).toMatchObject({
    exitCode: 127,
    stderr: expect.stringMatching(/it is in \/\w+: add that folder to LIBPATH/),
  });
  expect((await workshop.run(gnu)).stdout).toBe("translated\n");
  rmSync(join(workshop.folder, "libintl.so.9"));
  expect((await workshop.run(gnu)).stdout).toBe("plain\n");
});
