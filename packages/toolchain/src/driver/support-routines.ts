import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Width } from "@pase/xcoff";
import type { LinkInput } from "../linker/options.ts";
import { SYSROOT } from "../sysroot.ts";
import { Clang, type Surroundings } from "./clang.ts";

/** The routines must run on any processor that a program is built for. */
const FLAGS = ["-O2", "-ffunction-sections", "-ffp-contract=off", "-fvisibility=hidden", "-mcpu=ppc", "-w"];
const NAME = "the compiler's support routines";

/** The compiler's support routines, such as `__divdi3`. They are compiled on first use, and then come from the cache. */
export function supportRoutines(width: Width, surroundings: Surroundings): LinkInput {
  const { sysroot, cache } = surroundings;
  const source = join(sysroot, SYSROOT.support);
  const digest = createHash("sha256").update(`${width} ${FLAGS}`);
  for (const file of readdirSync(dirname(source))) digest.update(readFileSync(join(dirname(source), file)));
  const key = digest.digest("hex").slice(0, 16);
  let bytes = cache?.get(key);
  if (!bytes) {
    bytes = new Clang(width, surroundings).compile([...FLAGS, source]);
    cache?.set(key, bytes);
  }
  return { name: NAME, libraryName: NAME, bytes };
}
