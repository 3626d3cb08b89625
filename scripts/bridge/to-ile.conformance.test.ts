import { fileURLToPath } from "node:url";
import { int4, procedure, program, result, serviceProgram, value } from "@pase/runtime";
import { afterAll, describe, expect, it } from "vitest";
import { fixture, GUEST_FOLDER, WIDTHS, Workshop } from "../testing/guest.ts";
import { TEST_PROGRAMS } from "./test-programs.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const INCLUDE = ["-w", `-I${fileURLToPath(new URL("../../fixtures/bridge", import.meta.url))}`];

async function run(source, bits, programs = {}) {
  const machine = workshop.machine({ clock: "2030-01-02T03:04:05Z" });
  for (const [name, declaration] of Object.entries({ ...TEST_PROGRAMS, ...programs }))
    machine.install(name, declaration);
  await machine.call("TEST/HIDE");
  const path = `${GUEST_FOLDER}/${workshop.build(source, bits, INCLUDE)}`;
  return machine.run(path, [], { cwd: "/tmp", stdin: "écho", timeout: 120_000 });
}

describe.each(WIDTHS)("%i-bit C calls ILE", (bits) => {
  it.each([
    "pointers",
    "procedures",
    "objects",
    "job",
    "messages",
    "system-apis",
    "ile-c",
    "ile-iconv",
    "shared-memory",
    "wrappers",
  ])("%s", async (name) => {
    expect(await run(fixture(`bridge/${name}.c`), bits)).toMatchObject({ stdout: "done\n", stderr: "", exitCode: 0 });
  });
});

it("builds as a makefile for a real system asks: IBM's paths, an object first, no optimisation", async () => {
  const source = `#include "/QOpenSys/usr/include/iconv.h"\n${fixture("bridge/wrappers.c")}`;
  const object = workshop.build(source, 32, [...INCLUDE, "-c", "-O0", "-g", "-std=gnu99"], "wrappers.o");
  const program = workshop.build("", 32, [object, "-Wl,-bI:/QOpenSys/usr/lib/as400_libc.exp"]);
  expect((await workshop.run(program)).stdout).toBe("done\n");
});

it("PASE's special variables have their effects, each its own", async () => {
  const program = workshop.build(fixture("bridge/variables.c"), 64);
  const settings = ["", "STDIO_ISATTY=Y", "UNLIMITED_PATH_MAX=Y", "USRGRP_LOWERCASE=N", "MAXDATA64=1", "MAXSHR64=1"];
  for (const [index, setting] of settings.entries()) {
    const env = setting ? Object.fromEntries([`PASE_${setting}`.split("=")]) : {};
    const expected = [1, 2, 3, 4, 5].map((column) => Number(column === index));
    expect((await workshop.run(program, { env })).stdout, setting).toBe(`${expected.join(" ")}\n`);
  }
});

const main = (body) => `#include "check.h"\nint main(void) { ILEarglist_base none; ${body}; }`;

describe("the end of a run", () => {
  it("an exception with no handler ends the program by its signal, and says which and where", async () => {
    const { signal, stderr, jobLog } = await run(main(`CALL("QUSDLTUS", ebcdic("NONE      QGPL      "), INT(0))`), 64);
    expect(signal).toBe("SIGILL");
    expect(stderr).toMatch(/SIGILL.*CPF2105: .*NONE.*\n {2}at _PGMCALL\n {2}from main/);
    expect(jobLog).toMatchObject([{ id: "CPF2105", type: "*ESCAPE", severity: 40, from: "QUSDLTUS" }]);
  });

  it("a program that throws is reported as that program's failure, with its own stack", async () => {
    const BROKEN = program({}, function billing() {
      throw new RangeError("no such customer");
    });
    const error = await run(main(`_PGMCALL(program("BROKEN"), NULL, 0)`), 64, { BROKEN }).catch((thrown) => thrown);
    expect(error.message).toContain("QGPL/BROKEN failed: no such customer");
    expect(error.cause.stack).toMatch(/at .*billing/);
  });

  it("an async procedure is awaited", async () => {
    const later = procedure({ result: result(int4) }, () => new Promise((done) => setTimeout(done, 5, { result: 7 })));
    const source = main(
      `_ILECALL(procedure("SLOW", "later"), &none, NO_ARGUMENTS, RESULT_INT32); return none.result.s_int32.r_int32`,
    );
    expect((await run(source, 64, { SLOW: serviceProgram({ later }) })).exitCode).toBe(7);
  });

  it("ILE's exit ends the program, and the job's exit procedures then run", async () => {
    const leave = procedure({ status: value(int4) }, function* ({ status }, call) {
      const farewell = procedure({}, function* (_, exit) {
        yield* exit.invoke("QC2UTIL1(puts)", { line: "farewell" });
      });
      yield* call.invoke("QC2UTIL1(atexit)", { exit: farewell });
      yield* call.invoke("QC2UTIL1(exit)", { status });
    });
    const source = main(`struct { ILEarglist_base base; int status; } list = {.status = 6};
      puts("before"); _ILECALL(procedure("ENDS", "leave"), &list.base, SIGNATURE(ARG_INT32), 0); puts("after")`);
    expect(await run(source, 64, { ENDS: serviceProgram({ leave }) })).toMatchObject({
      exitCode: 6,
      stdout: "before\nfarewell\n",
    });
  });

  it("an escape message to the program's caller ends it", async () => {
    const source = main(
      `QMHSNDPM("CPF9898", "QCPFMSG   *LIBL", "Bad day", 7, "*ESCAPE", "*CTLBDY", 0, INT(0), &error); puts("after")`,
    );
    expect(await run(source, 64)).toMatchObject({
      exitCode: 1,
      stdout: "",
      stderr: expect.stringContaining("CPF9898: Bad day."),
    });
  });

  it("dlsym finds the bridge in a program that imports none of it", async () => {
    const source = `#include <dlfcn.h>
      int main(void) {
        int (*cl)(const char *, int) = dlsym(dlopen("/QOpenSys/usr/lib/libc.a(shr_64.o)", RTLD_NOW | RTLD_MEMBER), "systemCL");
        return cl("CRTLIB FOUND", 1);
      }`;
    expect(await workshop.runC(source, 64)).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("FOUND") });
  });
});
