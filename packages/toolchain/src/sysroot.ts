import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Where things are within the sysroot: the folder that stands for the target system's /usr. */
export const SYSROOT = {
  headers: "include",
  /** Tells clang to find the headers in /QOpenSys/usr/include too, where programs for PASE often name them. */
  overlay: "overlay.json",
  /** An import file that lists what the system's libraries export. */
  imports: "lib/system.imp",
  support: "support/support.c",
} as const;

const pathFromHere = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** The build puts it beside the bundle. Run from source, it is generated now, so that it cannot be stale. */
export function findSysroot(): string {
  const built = pathFromHere("./sysroot");
  if (existsSync(built)) return built;
  const generate = ["--import", "tsx", "scripts/toolchain/print-sysroot.ts"];
  return execFileSync(process.execPath, generate, { cwd: pathFromHere("../../.."), encoding: "utf8" }).trim();
}
