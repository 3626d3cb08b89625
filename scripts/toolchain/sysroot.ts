/** Generates what `pase cc` needs besides clang: headers, the system's import file and the support routines. */

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bridgeHeaders } from "@pase/bridge";
import { type Entry, entriesOf, libcHeaders } from "@pase/libc";
import { SYSROOT } from "@pase/toolchain";
import { standInHeaders } from "../../packages/libc/src/lists/stand-ins.ts";
import { ceeHeaders } from "../cee/headers.ts";
import { writeHeaders } from "./headers.ts";
import { writeSystemImports } from "./system-imports.ts";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));

export function declarations(): Entry[] {
  return entriesOf([...libcHeaders, ...bridgeHeaders, ...ceeHeaders()]);
}

const OVERLAY = {
  version: 0,
  "overlay-relative": true,
  "redirecting-with": "fallback",
  roots: [{ type: "directory-remap", name: "/QOpenSys/usr/include", "external-contents": SYSROOT.headers }],
};

function sysrootFiles(): Map<string, string> {
  const entries = declarations();
  const standIns = new Set(entriesOf(standInHeaders).map(({ name }) => name));
  const support = join(PROJECT, "packages/toolchain/support");
  return new Map([
    ...Array.from(writeHeaders(entries), ([name, text]) => [join(SYSROOT.headers, name), text] as const),
    ...readdirSync(support).map(
      (name) => [join(dirname(SYSROOT.support), name), readFileSync(join(support, name), "utf8")] as const,
    ),
    [SYSROOT.imports, writeSystemImports(entries.filter(({ name }) => !standIns.has(name)))],
    [SYSROOT.overlay, JSON.stringify(OVERLAY)],
  ]);
}

/** For the build, which puts it beside the bundle as `sysroot`. */
export function writeSysroot(folder: string, files = sysrootFiles()): void {
  rmSync(folder, { recursive: true, force: true });
  for (const [name, text] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** For running from source: a folder in `.cache`, named after its contents. */
export function currentSysroot(): string {
  const files = sysrootFiles();
  const digest = createHash("sha256")
    .update(JSON.stringify([...files]))
    .digest("hex");
  const folder = join(PROJECT, ".cache/sysroot", digest.slice(0, 16));
  if (!existsSync(folder)) {
    const draft = `${folder}.${process.pid}`;
    writeSysroot(draft, files);
    try {
      renameSync(draft, folder);
    } catch (error) {
      // Another process may have been quicker.
      rmSync(draft, { recursive: true });
      if (!existsSync(folder)) throw error;
    }
  }
  return folder;
}
