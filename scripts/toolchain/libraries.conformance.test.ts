import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ar } from "@pase/toolchain";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { WIDTHS, Workshop } from "../testing/guest.ts";
import { paseCc } from "./compile.ts";
import { PROJECT } from "./sysroot.ts";

// Each width has a folder of its own, and the archives that hold both lie above them.
const workshop = new Workshop();
const inFolder = (...names) => join(workshop.folder, ...names.map(String));
const build = (width, line) => paseCc([`-m${width}`, ...line.split(" ")], inFolder(width));
afterAll(() => workshop.remove());

beforeAll(() => {
  for (const width of WIDTHS) {
    mkdirSync(inFolder(width, "é"), { recursive: true });
    writeFileSync(inFolder(width, "deferred.imp"), "#!\nbase_add\n");
    writeFileSync(inFolder(width, "base.exp"), "base_add\nbase_total\n");
    const sources = ["base", "plugin", "needy", "wrapper", "slow", "user", "dlopen", "load"];
    paseCc(
      [`-m${width}`, "-w", "-c", ...sources.map((name) => join(PROJECT, `fixtures/libraries/${name}.c`))],
      inFolder(width),
    );
    for (const line of [
      "-shared base.o -o libbase.so",
      "-shared base.o -o shr.o",
      "-shared plugin.o -L. -lbase -o libplugin.so",
      "-Wl,-G needy.o -o libneedy.so",
      "-shared needy.o -bI:deferred.imp -e needy_call -o libdeferring.so",
      "-shared wrapper.o -o libwrapper.so",
      "-shared slow.o -o libslow.so",
      "-rdynamic dlopen.o -o dlopen",
      "load.o -o load",
    ])
      build(width, line);
    ar(["r", "../libboth.a", "shr.o"], { cwd: inFolder(width) });
  }
});

describe.each(WIDTHS)("in %i bits", (width) => {
  const run = (program, options = {}) =>
    workshop.run(`${width}/${program}`, { cwd: `/work/${width}`, env: { LIBPATH: "." }, ...options });
  async function output(program, options) {
    const { exitCode, stdout, stderr } = await run(program, options);
    expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: "" });
    return stdout;
  }
  async function complaint(program, options) {
    const { exitCode, stdout, stderr } = await run(program, options);
    expect({ exitCode, stdout }).toEqual({ exitCode: 127, stdout: "" });
    return stderr;
  }
  const USED = "+base 42 -base ";
  const ONCE = "+base +plugin -plugin -base ";

  test("a program takes the member of its own width from an archive", async () => {
    build(width, "user.o -L.. -lboth -o member");
    expect(await output("member", { env: {} })).toBe(USED);
  });

  test("a library may only pass on what another exports", async () => {
    build(width, "-shared -L.. -lboth -bE:base.exp -o libfront.so");
    build(width, "user.o libfront.so -o reexport");
    expect(await output("reexport")).toBe(USED);
  });

  test("LIBPATH comes before the recorded path, and a library of the other width is passed over", async () => {
    build(width, `user.o libbase.so -blibpath:/work/${width}/é -o path`);
    copyFileSync(inFolder(width, "libbase.so"), inFolder(width, "é/libbase.so"));
    expect(await output("path", { env: { LIBPATH: `/work/${96 - width}` } })).toBe(USED);
    copyFileSync(inFolder(width, "libwrapper.so"), inFolder(width, "é/libbase.so"));
    expect(await output("path")).toBe(USED);
    expect(await complaint("path", { env: {} })).toBe(
      `pase: path needs a symbol that was not found\n  base_total is not in /work/${width}/é/libbase.so\n`,
    );
  });

  test("a missing library is named with who wants it and where it was looked for", async () => {
    build(width, "user.o libbase.so -blibpath:/recorded -o lost");
    expect(await complaint("lost", { env: { LIBPATH: `/first:../${96 - width}` } })).toBe(
      `pase: lost needs libbase.so, which was not found
  looked in /first:../${96 - width}:/recorded:/QOpenSys/usr/lib:/usr/lib
  passed over ../${96 - width}/libbase.so: it is ${96 - width}-bit
  it is in /work/${width}: add that folder to LIBPATH\n`,
    );
    writeFileSync(inFolder(width, "é/libbase.so"), readFileSync(inFolder(width, "libbase.so")).subarray(0, 500));
    expect(await complaint("lost", { env: { LIBPATH: "é" } })).toMatch(
      /passed over é\/libbase.so: .* lies outside the file/,
    );
  });

  test("a user's copy of a system library that the emulator lacks is used", async () => {
    ar(["r", "libcrypt.a", "shr.o"], { cwd: inFolder(width) });
    build(width, "user.o libcrypt.a -o copy");
    expect(await output("copy")).toBe(USED);
  });

  test.each([
    ["symbols", "finds exports in a library, in what it needs, and globally once it is global", ONCE],
    [
      "closing",
      "unloads a library at its last close, and starts it afresh",
      `+base +plugin last atexit -plugin base -base ${ONCE}`,
    ],
    ["members", "opens members of archives, the system's too", "+base -base "],
    ["search", "follows LIBPATH as it is now, but not for a name with a slash", "+base -base "],
    [
      "suppliers",
      "binds to global libraries only, and keeps them while they are used",
      "+base -base +base 140 -base end",
    ],
    ["deferred", "binds deferred imports when a later library has them", "+base -base "],
    ["wrapping", "searches from the caller for RTLD_NEXT and RTLD_MYSELF", "+base -base "],
    ["thread_locals", "gives each thread its own variables", ONCE],
    ["reloading", "reuses and clears thread-local storage", ONCE.repeat(300)],
    ["racing", "makes a thread wait while another initializes the library", "+base -base "],
    ["forking", "leaves a child its parent's handles", `${ONCE}-plugin -base `],
    ["addresses", "names the library and symbol of an address", "+base -base "],
  ])("dlopen, %s: it %s", async (name, _, expected) => {
    expect(await output("dlopen", { args: [name] })).toBe(expected);
  });

  test("dlerror says what went wrong", async () => {
    const other = 96 - width;
    expect(await output("dlopen", { args: ["failures"] })).toBe(`ENOENT: dlopen needs libabsent.so, which was not found
  looked in .:/QOpenSys/usr/lib:/usr/lib
ENOENT: ../libboth.a(shr.o) names a member, which needs RTLD_MEMBER
ENOEXEC: dlopen needs ../libboth.a(other.o), which was not found
  looked in ..
  passed over ../libboth.a: it has no ${width}-bit member other.o
ENOEXEC: dlopen needs ../${other}/libbase.so, which was not found
  looked in ../${other}
  passed over ../${other}/libbase.so: it is ${other}-bit
ENOEXEC: libneedy.so needs a symbol that was not found
  base_add is not in any loaded module
EINVAL: dlopen needs RTLD_NOW or RTLD_LAZY
absent is not exported by dlopen or its global libraries
`);
  });

  test("load, loadbind, loadquery and unload work together", async () => {
    expect(await output("load")).toBe("+base -base ");
  });
});
