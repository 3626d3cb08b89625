/** Leaves V8's bytecode in the package, so that a first run under the same Node starts as fast as a later one. */
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";

/** The command fills its cache as it runs a program, so it is given one in the package. */
export function writeBytecode(dist: string): void {
  const folder = resolve(dist, "cache");
  mkdirSync(folder);
  // V8 refuses bytecode that was made under other flags, so none of the builder's `NODE_OPTIONS` may reach it.
  execFileSync(process.execPath, [join(dist, "pase.cjs"), "run", join(dist, "demos/libc")], {
    env: { PASE_CACHE: folder },
  });
  for (const file of readdirSync(folder)) chmodSync(join(folder, file), 0o644);
}
