import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import { esbuild, HOST_PLATFORM, type Platform, three, tsc } from "../real-programs.ts";
import { buildCommand } from "../testing/command.ts";

const pase = await buildCommand();
const scratch = mkdtempSync(join(tmpdir(), "pase-real-"));
afterAll(() => rmSync(scratch, { recursive: true }));

interface Job {
  args: string[];
  input?: string;
  prepare?(folder: string): void;
}

/** All that a run leaves behind. Latin-1 keeps every byte. */
function outcome([program, ...words]: string[], { args, input = "", prepare }: Job) {
  const cwd = mkdtempSync(join(scratch, "run-"));
  prepare?.(cwd);
  const { status, stdout, stderr } = spawnSync(program, [...words, ...args], {
    cwd,
    input,
    encoding: "latin1",
    maxBuffer: 2 ** 28,
  });
  const names = readdirSync(cwd, { recursive: true, encoding: "utf8" }).filter((name) => /^out\/.*\./.test(name));
  return {
    status,
    stdout,
    stderr,
    files: Object.fromEntries(names.map((name) => [name, readFileSync(join(cwd, name), "latin1")])),
  };
}

function likeItsTwin(program: (platform: Platform) => string, job: Job) {
  const twin = outcome([program(HOST_PLATFORM)], job);
  expect(outcome([...pase, "run", program("aix-ppc64")], job)).toEqual(twin);
  return twin;
}

describe("esbuild for AIX does as its twin does", () => {
  it("minifying three.js", () => {
    expect(likeItsTwin(esbuild, { args: ["--minify", three("build/three.module.js")] }).stdout.length).toBeGreaterThan(
      600_000,
    );
  });

  it("bundling hundreds of files with a source map, and CSS", () => {
    const prepare = (folder: string) =>
      writeFileSync(join(folder, "look.css"), "a { color: #ff0000; & b { margin: calc(1px + 2px) 0 } }");
    const args = [
      "--bundle",
      "--sourcemap",
      "--outdir=out",
      "--log-level=warning",
      "--target=chrome80",
      `three=${three("src/Three.js")}`,
      "look.css",
    ];
    expect(Object.keys(likeItsTwin(esbuild, { args, prepare }).files).sort()).toEqual([
      "out/look.css",
      "out/look.css.map",
      "out/three.js",
      "out/three.js.map",
    ]);
  });

  it("with TypeScript on standard input", () => {
    expect(likeItsTwin(esbuild, { args: ["--loader=ts", "--minify"], input: "let x: number = 1 + 2" }).stdout).toBe(
      "let x=3;\n",
    );
  });

  it("with a syntax error", () => {
    expect(likeItsTwin(esbuild, { args: [], input: "let = = 1" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Unexpected"),
    });
  });
});

it("tsc for AIX gives its twin's diagnostics, files and status for a project that uses the DOM", () => {
  const prepare = (folder: string) => {
    cpSync(fileURLToPath(new URL("../../fixtures/bench/dom-project", import.meta.url)), folder, { recursive: true });
    writeFileSync(
      join(folder, "wrong.ts"),
      'export const size: number = document.createElement("canvas").getContext("2d")?.font;\n',
    );
  };
  const twin = likeItsTwin(tsc, { args: ["-p", ".", "--outDir", "out", "--declaration", "--skipLibCheck"], prepare });
  expect(twin).toMatchObject({ status: 2, stdout: expect.stringContaining("TS2322") });
  expect(Object.keys(twin.files)).toContain("out/checklist.d.ts");
});
