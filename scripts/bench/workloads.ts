/** Builds each workload three ways from one source, with one compiler at one level. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { duktapeSource, sqliteSource } from "../outside-code.ts";
import { type Command, PASE, PROJECT, WORK } from "./measure.ts";
import type { Peers } from "./peers.ts";

export interface Workload {
  readonly name: string;
  readonly kind: "integer" | "float" | "library";
  /** Builds what is not built yet. */
  commands(): Peers;
}

const SOURCES = `${PROJECT}fixtures/bench`;
const CLANG = process.env.PASE_CLANG ?? "clang-19";
const GO = "/usr/lib/go-1.19/bin/go";
/** qemu-ppc has only the classic instructions. */
const TARGETS = {
  64: { cpu: "-mcpu=pwr7", linux: "powerpc64-linux-gnu", qemu: ["qemu-ppc64", "-cpu", "power8"] },
  32: { cpu: "-mcpu=750", linux: "powerpc-linux-gnu", qemu: ["qemu-ppc"] },
} as const;

const withHeaders = (source: string): string[] => [`-I${dirname(source)}`, source];

/** The outside code that a workload is built with. */
const EXTRA_ARGUMENTS: Record<string, () => string[]> = {
  "integer-compress": () => ["-I/usr/include/stb"],
  "integer-image": () => ["-I/usr/include/stb"],
  "integer-duktape": () => withHeaders(duktapeSource()),
  "integer-sqlite": () => [...withHeaders(sqliteSource()), "-DSQLITE_THREADSAFE=0", "-DSQLITE_OMIT_LOAD_EXTENSION"],
};

function built(name: string, source: string, command: (output: string) => string[], env = {}): string {
  const output = `${WORK}/${name}`;
  if (existsSync(output) && statSync(output).mtimeMs > statSync(source).mtimeMs) return output;
  mkdirSync(WORK, { recursive: true });
  const [program, ...rest] = command(output);
  execFileSync(program, rest, { stdio: ["ignore", "ignore", "inherit"], env: { ...process.env, ...env } });
  return output;
}

function cWorkload(stem: string, bits: 32 | 64): Workload {
  const source = `${SOURCES}/${stem}.c`;
  const { cpu, linux } = TARGETS[bits];
  // glibc's libm uses mffsl, which QEMU 7.2 has only on a POWER9. So this workload has no 32-bit row.
  const qemu = TARGETS[bits].qemu.map((word) => (stem === "library-math" ? word.replace("power8", "power9") : word));
  const build = (variant: string, ...compiler: string[]): string =>
    built(`${stem}.${variant}`, source, (output) => [
      ...compiler,
      "-O2",
      "-w",
      source,
      ...(EXTRA_ARGUMENTS[stem]?.() ?? []),
      "-lm",
      "-o",
      output,
    ]);
  return {
    name: `${stem}, ${bits}-bit`,
    kind: stem.split("-")[0] as Workload["kind"],
    commands: () => ({
      pase: { argv: [...PASE, "run", build(`aix${bits}`, ...PASE, "cc", `-m${bits}`, cpu)] },
      qemu: { argv: [...qemu, build(`linux${bits}`, CLANG, `--target=${linux}`, cpu, "-static", "-fno-pic")] },
      native: { argv: [build("native", CLANG, "-funsigned-char", ...(process.arch === "x64" ? ["-mfma"] : []))] },
    }),
  };
}

function goWorkload(name: string, rounds: number): Workload {
  const source = `${SOURCES}/workloads.go`;
  const command = (variant: string, env: object, ...runner: string[]): Command => ({
    argv: [
      ...runner,
      built(`go.${variant}`, source, (output) => [GO, "build", "-o", output, source], env),
      name,
      String(rounds),
    ],
    env: { GOMAXPROCS: "1" },
  });
  return {
    name: `go-${name}`,
    kind: "integer",
    commands: () => ({
      pase: command("aix", { GOOS: "aix", GOARCH: "ppc64" }, ...PASE, "run"),
      qemu: command("linux", { GOOS: "linux", GOARCH: "ppc64" }, ...TARGETS[64].qemu),
      native: command("native", {}),
    }),
  };
}

export function workloads(): Workload[] {
  const stems = readdirSync(SOURCES).flatMap((file) => /^((?:integer|float|library)-.*)\.c$/.exec(file)?.[1] ?? []);
  const go = Object.entries({ json: 65, regexp: 45, flate: 38, maps: 26 }).map(([name, rounds]) =>
    goWorkload(name, rounds),
  );
  return [
    ...stems.flatMap((stem) => [cWorkload(stem, 64), ...(stem === "library-math" ? [] : [cWorkload(stem, 32)])]),
    ...go,
  ];
}
