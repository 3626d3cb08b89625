/** Things that are slow to make, kept in `.cache` under a digest of what they are made from. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findClang } from "@pase/toolchain";
import { paseCc, sysroot } from "../toolchain/compile.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

/** Returns the path of a file or folder, which `make` creates if it is not there. */
export function cached(name: string, recipe: readonly (string | Uint8Array)[], make: (path: string) => void): string {
  const digest = recipe.reduce((hash, part) => hash.update(part).update("\0"), createHash("sha256")).digest("hex");
  const path = join(PROJECT, ".cache/suites", digest.slice(0, 2), `${digest.slice(2, 14)}-${name}`);
  if (!existsSync(path)) {
    mkdirSync(dirname(path), { recursive: true });
    make(`${path}.${process.pid}`);
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}

/** An object from `pase cc -c`. With PASE_KEEP_OBJECTS set, it is kept even when the headers change. */
export function guestObject(source: string, flags: readonly string[]): string {
  const text = readFileSync(source, "latin1");
  const headers = /#\s*include/.test(text) && !process.env.PASE_KEEP_OBJECTS ? basename(sysroot) : "";
  return cached(`${basename(source, ".c")}.o`, [text, headers, ...flags], (path) =>
    paseCc([...flags, "-c", source, "-o", path]),
  );
}

/** A program that clang builds for Linux: for the host, unless the flags name another target. */
export function linuxProgram(sources: readonly string[], flags: readonly string[]): string {
  return cached(basename(sources[0], ".c"), [...sources.map((source) => readFileSync(source)), ...flags], (path) => {
    execFileSync(findClang(process.env), [...flags, ...sources, "-lm", "-o", path], { stdio: "pipe" });
  });
}
