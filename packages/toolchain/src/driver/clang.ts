import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Width } from "@pase/xcoff";
import { isFile } from "../files.ts";
import { SYSROOT } from "../sysroot.ts";
import { ToolchainError } from "../toolchain-error.ts";
import { withArgumentAreas } from "./argument-area.ts";

/** What a run of the toolchain takes from its surroundings. */
export interface Surroundings {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  readonly sysroot: string;
  /** Takes warnings and errors, as lines of text. Without it they go to standard error. */
  readonly report?: (text: string) => void;
  /** Keeps the compiled support routines from one link to the next. */
  readonly cache?: { get(key: string): Uint8Array | undefined; set(key: string, object: Uint8Array): void };
}

/** clang has failed, and has said why. */
export class CompileFailure extends Error {}

/** The first that writes 64-bit XCOFF objects with relocations and DWARF. */
const OLDEST_VERSION = 15;
const HOW_TO_INSTALL = [
  "  Debian, Ubuntu: sudo apt install clang-19",
  "  Fedora: sudo dnf install clang",
  "  macOS: brew install llvm, then set PASE_CLANG to its clang (Apple's cannot compile for PowerPC)",
].join("\n");
const CLANG_NAME = /^clang(?:-(\d+))?(?:\.exe)?$/;

/** `PASE_CLANG`; else the newest `clang-NN` on the path that is new enough; else `clang`. */
export function findClang(env: NodeJS.ProcessEnv): string {
  if (env.PASE_CLANG) return env.PASE_CLANG;
  const candidates = (env.PATH ?? "").split(delimiter).flatMap((folder) =>
    listFolder(folder).flatMap((name) => {
      const match = CLANG_NAME.exec(name);
      return match && isFile(join(folder, name))
        ? [{ path: join(folder, name), version: Number(match[1] ?? OLDEST_VERSION - 0.5) }]
        : [];
    }),
  );
  const [best] = candidates.sort((a, b) => b.version - a.version);
  if (best) return best.path;
  throw new ToolchainError(
    `it needs clang ${OLDEST_VERSION} or later, and found none. Install it, or name it in PASE_CLANG.\n${HOW_TO_INSTALL}`,
  );
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The host's clang, aimed at PASE. */
export class Clang {
  readonly path: string;
  readonly #width: Width;
  readonly #targetFlags: string[];
  readonly #surroundings: Surroundings;

  constructor(width: Width, surroundings: Surroundings) {
    this.path = findClang(surroundings.env);
    this.#width = width;
    this.#surroundings = surroundings;
    this.#targetFlags = [
      `--target=${width === 32 ? "powerpc" : "powerpc64"}-ibm-aix7.2`,
      `-m${width}`,
      "-fintegrated-as",
      "-nostdlibinc",
      "-D__PASE__",
    ];
  }

  /** Runs it on the user's standard input and output. */
  run(args: readonly string[]): void {
    this.#spawn(args, "inherit");
  }

  /** Compiles to an object that never touches the disk. */
  compile(args: readonly string[]): Uint8Array {
    return this.#spawn([...args, "-c", "-o", "-"], "pipe");
  }

  /** As `compile`, for a source whose functions may need their arguments side by side. */
  compileWithArgumentAreas(flags: readonly string[], source: readonly string[]): Uint8Array {
    const unoptimised = ["-S", "-emit-llvm", "-fno-discard-value-names", "-Xclang", "-disable-llvm-passes", "-o", "-"];
    const assembly = new TextDecoder().decode(this.#spawn([...flags, ...source, ...unoptimised], "pipe"));
    const rest = [...flags, "-Qunused-arguments", "-c", "-o", "-", "-x", "ir", "-"];
    return this.#spawn(rest, "pipe", withArgumentAreas(assembly, this.#width));
  }

  #spawn(args: readonly string[], output: "inherit" | "pipe", input?: string): Uint8Array {
    const { cwd, env, sysroot, report } = this.#surroundings;
    const headers = args.includes("-nostdinc")
      ? []
      : ["-idirafter", join(sysroot, SYSROOT.headers), "-ivfsoverlay", join(sysroot, SYSROOT.overlay)];
    const { error, status, signal, stdout, stderr } = spawnSync(
      this.path,
      [...this.#targetFlags, ...args, ...headers],
      {
        cwd,
        env,
        input,
        stdio: [input === undefined ? "inherit" : "pipe", output, report ? "pipe" : "inherit"],
        maxBuffer: Number.POSITIVE_INFINITY,
      },
    );
    if (error)
      throw new ToolchainError(
        `cannot run ${this.path} (${(error as NodeJS.ErrnoException).code}). Install clang, or name it in PASE_CLANG.\n${HOW_TO_INSTALL}`,
      );
    if (stderr?.length > 0) report?.(stderr.toString());
    if (signal) throw new ToolchainError(`${this.path} was ended by ${signal}`);
    if (status !== 0) throw new CompileFailure();
    return stdout;
  }
}
