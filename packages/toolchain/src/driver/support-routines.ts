import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import type { Width } from "@pase/xcoff";
import { writeWhole } from "../files.ts";
import type { LinkInput } from "../linker/options.ts";
import { SYSROOT } from "../sysroot.ts";
import { Clang, type Surroundings } from "./clang.ts";

/** The routines must run on any processor that a program is built for. */
const FLAGS = ["-O2", "-ffunction-sections", "-ffp-contract=off", "-fvisibility=hidden", "-mcpu=ppc", "-w"];
const DIGEST_SIZE = 32;

const digest = (...parts: (string | Uint8Array)[]): Buffer =>
  parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest();

/** The compiler's support routines, such as `__divdi3`. They are compiled on first use, and then come from a cache. */
export function supportRoutines(width: Width, surroundings: Surroundings): LinkInput {
  const source = join(surroundings.sysroot, SYSROOT.support);
  const folder = dirname(source);
  const key = digest(`${width} ${FLAGS}`, ...readdirSync(folder).map((name) => readFileSync(join(folder, name))));
  const cache = join(
    surroundings.env.XDG_CACHE_HOME || join(homedir(), ".cache"),
    "pase",
    `support-${key.toString("hex", 0, 8)}`,
  );
  const name = "the compiler's support routines";
  const bytes = readCache(cache) ?? writeCache(cache, new Clang(width, surroundings).compile([...FLAGS, source]));
  return { name, libraryName: name, bytes };
}

function readCache(path: string): Uint8Array | undefined {
  try {
    const stored = readFileSync(path);
    const object = stored.subarray(DIGEST_SIZE);
    return digest(object).equals(stored.subarray(0, DIGEST_SIZE)) ? object : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(path: string, object: Uint8Array): Uint8Array {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeWhole(path, Buffer.concat([digest(object), object]));
  } catch {
    // Without a cache, the next link compiles them again.
  }
  return object;
}
