/** Things that are slow to make, kept in `.cache` under a digest of what they are made from. */
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findClang } from "@pase/toolchain";
import { frontEndCommand, inScratchFolder, paseCc, sysroot } from "../toolchain/compile.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

type Recipe = readonly (string | Uint8Array)[];

function pathFor(name: string, recipe: Recipe): string {
  const digest = recipe.reduce((hash, part) => hash.update(part).update("\0"), createHash("sha256")).digest("hex");
  return join(PROJECT, ".cache/suites", digest.slice(0, 2), `${digest.slice(2, 14)}-${name}`);
}

function madeOnce(path: string, make: (path: string) => void): string {
  if (!existsSync(path)) {
    mkdirSync(dirname(path), { recursive: true });
    make(`${path}.${process.pid}`);
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}

/** Returns the path of a file or folder, which `make` creates if it is not there. */
export function cached(name: string, recipe: Recipe, make: (path: string) => void): string {
  return madeOnce(pathFor(name, recipe), make);
}

export interface Compilation {
  readonly source: string;
  readonly flags: readonly string[];
}

/** With PASE_KEEP_OBJECTS set, an object is kept even when the headers change. */
function objectPath({ source, flags }: Compilation): string {
  const text = readFileSync(source, "latin1");
  const headers = /#\s*include/.test(text) && !process.env.PASE_KEEP_OBJECTS ? basename(sysroot) : "";
  return pathFor(`${basename(source, ".c")}.o`, [text, headers, ...flags]);
}

/** An object from `pase cc -c`. */
export function guestObject(source: string, flags: readonly string[]): string {
  return madeOnce(objectPath({ source, flags }), (path) => paseCc([...flags, "-c", source, "-o", path]));
}

const BATCH_SIZE = 100;

/** Makes objects ahead of `guestObject`, many at a time. */
export function precompile(compilations: readonly Compilation[]): void {
  const groups = new Map<string, Map<string, Compilation>>();
  for (const compilation of compilations) {
    const [key, path] = [compilation.flags.join(" "), objectPath(compilation)];
    if (!existsSync(path)) groups.set(key, (groups.get(key) ?? new Map()).set(path, compilation));
  }
  for (const group of groups.values()) {
    const waiting = [...group.values()];
    const command = waiting.length > 2 && frontEndCommand([...waiting[0].flags, "-c"]);
    // The front end makes nothing after a file that fails, which is left for `guestObject` to report.
    while (command && waiting.length > 0)
      waiting.splice(0, Math.min(compileBatch(command, waiting.slice(0, BATCH_SIZE)) + 1, BATCH_SIZE));
  }
}

/** Returns how many, from the first on, were compiled. */
function compileBatch([clang, ...options]: readonly string[], batch: readonly Compilation[]): number {
  return inScratchFolder((cwd) => {
    for (const [index, { source }] of batch.entries()) writeFileSync(join(cwd, `${index}.c`), `#include "${source}"\n`);
    spawnSync(clang, [...options, ...batch.map((_, index) => `${index}.c`)], { cwd, stdio: "ignore" });
    for (const [index, compilation] of batch.entries()) {
      const object = join(cwd, `${index}.o`);
      if (!statSync(object, { throwIfNoEntry: false })?.size) return index;
      madeOnce(objectPath(compilation), (path) => copyFileSync(object, path));
    }
    return batch.length;
  });
}

/** A program that clang builds for Linux: for the host, unless the flags name another target. */
export function linuxProgram(sources: readonly string[], flags: readonly string[]): string {
  return cached(basename(sources[0], ".c"), [...sources.map((source) => readFileSync(source)), ...flags], (path) => {
    execFileSync(findClang(process.env), [...flags, ...sources, "-lm", "-o", path], { stdio: "pipe" });
  });
}
