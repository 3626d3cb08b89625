/** For conformance tests: builds C for the guest and for the host, and runs both. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Machine, type MachineOptions, type RunOptions, type RunResult } from "@pase/machine";
import { findClang } from "@pase/toolchain";
import { paseCc } from "../toolchain/compile.ts";

export type Bits = 32 | 64;

export { WIDTHS } from "../toolchain/compile.ts";

/** Where a guest finds the workshop's folder. */
export const GUEST_FOLDER = "/work";

const DEFAULT_TIMEOUT = 120_000;

/** The text of a file under fixtures/. */
export function fixture(path: string): string {
  return readFileSync(fileURLToPath(new URL(`../../fixtures/${path}`, import.meta.url)), "utf8");
}

export interface GuestOptions extends RunOptions {
  args?: string[];
  machine?: MachineOptions;
}

/** A temporary folder to build programs in. Call `remove` from `afterAll`. */
export class Workshop {
  readonly folder = mkdtempSync(join(tmpdir(), "pase-test-"));
  #programs = 0;

  /** Compiles C with `pase cc`, and returns the name of the output. Later `flags` may name earlier outputs. */
  build(source: string, bits: Bits, flags: string[] = [], output = `program${++this.#programs}`): string {
    paseCc([`-m${bits}`, "-O1", "-o", output, this.#save(output, source), ...flags], this.folder);
    return output;
  }

  /** A confined machine that sees the folder. */
  machine(options: MachineOptions = {}): Machine {
    return new Machine({ ...options, mounts: { [GUEST_FOLDER]: this.folder, ...options.mounts } });
  }

  /** Runs a program that `build` made, in the machine's own /tmp. */
  run(program: string, { args, machine, ...options }: GuestOptions = {}): Promise<RunResult> {
    return this.machine(machine).run(`${GUEST_FOLDER}/${program}`, args, {
      cwd: "/tmp",
      timeout: DEFAULT_TIMEOUT,
      ...options,
    });
  }

  runC(
    source: string,
    bits: Bits,
    { flags, ...options }: GuestOptions & { flags?: string[] } = {},
  ): Promise<RunResult> {
    return this.run(this.build(source, bits, flags), options);
  }

  /** Builds the same source for the host, with AIX's unsigned `char`, and runs it in an empty folder. */
  runNative(
    source: string,
    { args = [], flags = [], stdin, env }: Pick<GuestOptions, "args" | "stdin" | "env"> & { flags?: string[] } = {},
  ): { exitCode: number | null; stdout: string; stderr: string } {
    const output = `native${++this.#programs}`;
    const build = ["-O1", "-w", "-D_GNU_SOURCE", "-funsigned-char", "-o", output, this.#save(output, source), ...flags];
    execFileSync(findClang(process.env), [...build, "-lm", "-pthread"], { cwd: this.folder });
    const { status, stdout, stderr } = spawnSync(join(this.folder, output), args, {
      cwd: mkdtempSync(join(this.folder, "cwd-")),
      env: { PATH: process.env.PATH, TZ: "UTC0", ...env },
      input: stdin ?? "",
      encoding: "utf8",
      timeout: DEFAULT_TIMEOUT,
      maxBuffer: 2 ** 28,
    });
    return { exitCode: status, stdout, stderr };
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  #save(name: string, source: string): string {
    writeFileSync(join(this.folder, `${name}.c`), source);
    return `${name}.c`;
  }
}
