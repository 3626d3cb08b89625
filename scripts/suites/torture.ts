/** GCC's gcc.c-torture/execute: programs that abort if they were compiled or run wrongly. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inScratchFolder, tryCc, WIDTHS } from "../toolchain/compile.ts";
import { cached, guestObject, linuxProgram } from "./cache.ts";
import { type Case, compare, failed, leftOut, runGuest, type Verdict } from "./suite.ts";
import { EXCEPTIONS } from "./torture-exceptions.ts";

/** From Debian's gcc-12-source. */
const TARBALL = "/usr/src/gcc-12/gcc-12.2.0-dfsg.tar.xz";
const LEVELS = ["-O0", "-O2"];
/** The tests are in old and loose C. */
const LENIENT = [
  "-w",
  "-Wno-implicit-int",
  "-Wno-implicit-function-declaration",
  "-Wno-int-conversion",
  "-Wno-incompatible-pointer-types",
  "-Wno-return-type",
];
/** The options that tests ask for which change what a program means, and which clang has. */
const MEANINGFUL_OPTION =
  /-f(gnu89-inline|wrapv|no-strict-(overflow|aliasing)|no-inline|no-builtin[\w-]*|instrument-functions)|-std=\w+/g;
const HOST_TIME_LIMIT_MS = 60_000;

function testFolder(): string {
  const root = cached("gcc-torture", [TARBALL], (path) => {
    mkdirSync(path);
    execFileSync("tar", [
      "-xJf",
      TARBALL,
      "-C",
      path,
      "--strip-components=3",
      "--wildcards",
      "*/gcc.c-torture/execute/*",
      "*/gcc.dg/*",
    ]);
  });
  return join(root, "gcc.c-torture/execute");
}

export function tortureCases(): Case[] {
  const folder = testFolder();
  const inFolder = (subfolder: string): string[] =>
    readdirSync(join(folder, subfolder)).map((name) => join(subfolder, name));
  const tests = ["", "ieee", "builtins"]
    .flatMap(inFolder)
    .filter((name) => name.endsWith(".c") && !name.endsWith("-lib.c"));
  return tests.sort().flatMap((test) => {
    // A test of built-in functions comes with its own versions of them, and shares a `main`.
    const names = test.startsWith("builtins/") ? [test, test.replace(/\.c$/, "-lib.c"), "builtins/lib/main.c"] : [test];
    const sources = names.map((name) => join(folder, name));
    const directives = readFileSync(sources[0], "latin1").match(/dg-(additional-)?options[\s{]*"[^"]*"/g) ?? [];
    return LEVELS.flatMap((level) =>
      WIDTHS.map((width) => {
        const name = `${test} -m${width} ${level}`;
        const flags = [...LENIENT, level, ...(directives.join(" ").match(MEANINGFUL_OPTION) ?? [])];
        const compilations = sources.map((source) => ({ source, flags: [`-m${width}`, ...flags] }));
        const exception = EXCEPTIONS.find(({ cases }) => cases.test(name));
        if (exception) return { name, judge: async () => leftOut(`exception: ${exception.cause}`) };
        return { name, compilations, judge: () => judge(sources, `-m${width}`, flags) };
      }),
    );
  });
}

async function judge(sources: string[], width: string, flags: string[]): Promise<Verdict> {
  const verdict = await buildAndRun(sources, width, flags);
  if (verdict.outcome !== "failed" || passesOnHost(sources, flags)) return verdict;
  return leftOut("it fails when clang builds it for the host too");
}

function buildAndRun(sources: string[], width: string, flags: string[]): Promise<Verdict> | Verdict {
  let objects: string[];
  try {
    objects = sources.map((source) => guestObject(source, [width, ...flags]));
  } catch (error) {
    // If it uses the project's headers, they may be what is at fault.
    const usesHeaders = /#\s*include\s*</.test(readFileSync(sources[0], "latin1"));
    return usesHeaders ? failed(String(error)) : leftOut("clang cannot compile it for AIX");
  }
  return inScratchFolder(async (folder) => {
    const program = join(folder, "test");
    const { status, messages } = tryCc([width, ...objects, "-o", program]);
    return status === 0 ? compare(await runGuest(program)) : failed(messages);
  });
}

function passesOnHost(sources: string[], flags: string[]): boolean {
  try {
    const program = linuxProgram(sources, flags);
    return inScratchFolder((cwd) => spawnSync(program, { cwd, timeout: HOST_TIME_LIMIT_MS }).status === 0);
  } catch {
    return false;
  }
}
