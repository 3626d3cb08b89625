/** Builds the tests of one of Go's standard packages, and runs them under `pase`. */
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cached } from "../suites/cache.ts";

/** From Debian's golang-1.19-go. */
export const GOROOT = "/usr/lib/go-1.19";
const TIME_LIMIT_SECONDS = 1500;
/** With this set, Go's tests skip themselves where they would run the `go` command, and say so. */
const WITHOUT_GO = { GO_GCFLAGS: "none" };
const NEEDS_GO = "runs the host's go command";

export interface PackageResult {
  passed: string[];
  /** Go itself leaves these out: on AIX, under -test.short, or for want of a network. */
  skipped: string[];
  /** Each test with its cause. */
  leftOut: Record<string, string>;
  failed: string[];
  /** What the failures printed. */
  details: string;
}

const go = (system: "aix" | "linux", args: readonly string[]): string =>
  execFileSync(`${GOROOT}/bin/go`, args, {
    env: { ...process.env, GOOS: system, GOARCH: "ppc64", CGO_ENABLED: "0" },
    encoding: "utf8",
  });

/** Every standard package that has tests. */
export const standardPackages = (): string[] =>
  go("aix", ["list", "-f", "{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}", "std"]).trim().split(/\s+/);

function testProgram(name: string, system: "aix" | "linux"): string {
  const folder = cached(`go-${system}`, [GOROOT, name], (path) => {
    go(system, ["test", "-c", "-vet=off", "-o", join(path, "package.test"), name]);
  });
  return join(folder, "package.test");
}

/** The tests of `time` want an archive of zones that Debian leaves out, so they run in a copy that has it. */
function rootFor(name: string): string {
  if (name !== "time") return GOROOT;
  return cached("go-time", [GOROOT], (path) => {
    cpSync(join(GOROOT, "src/time"), join(path, "src/time"), { recursive: true });
    mkdirSync(join(path, "lib/time"), { recursive: true });
    execFileSync("zip", ["-0qr", join(path, "lib/time/zoneinfo.zip"), ".", "-x", "posix/*", "right/*"], {
      cwd: "/usr/share/zoneinfo",
    });
  });
}

/** Puts a command in a network namespace that has only loopback. */
function onLoopback(command: readonly string[]): string[] {
  const rights = process.getuid?.() === 0 ? [] : ["--map-root-user"];
  return [
    "unshare",
    "--net",
    ...rights,
    "sh",
    "-c",
    'PATH="$PATH:/usr/sbin" ip link set lo up && exec "$@"',
    "sh",
    ...command,
  ];
}

function run(
  name: string,
  command: readonly string[],
  flags: readonly string[],
): { succeeded: boolean; output: string } {
  const TMPDIR = mkdtempSync(join(tmpdir(), "go"));
  const [program, ...args] = onLoopback([...command, "-test.short", `-test.timeout=${TIME_LIMIT_SECONDS}s`, ...flags]);
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd: join(rootFor(name), "src", name),
    env: { PATH: "/QOpenSys/usr/bin:/usr/bin:/bin", HOME: TMPDIR, TMPDIR, GOROOT: rootFor(name), ...WITHOUT_GO },
    stdio: ["ignore", "pipe", "pipe"],
    encoding: "utf8",
    timeout: 1100 * TIME_LIMIT_SECONDS,
    maxBuffer: 2 ** 28,
  });
  rmSync(TMPDIR, { recursive: true, force: true });
  return { succeeded: status === 0, output: stdout + stderr };
}

const passesUnderQemu = (name: string, test: string): boolean =>
  run(name, ["qemu-ppc64", "-cpu", "power8", testProgram(name, "linux")], [`-test.run=^${test}$`]).succeeded;

/** The lines that `-test.v` printed while a test or its subtests ran. */
function linesOf(test: string, output: string): string[] {
  let current = "";
  return output.split("\n").filter((line) => {
    const heading = /^\s*(?:=== \w+|--- \w+:) +([^/\s]+)/.exec(line);
    current = heading?.[1] ?? current;
    return current === test && !/^\s*(===|--- (PASS|SKIP))/.test(line);
  });
}

/** `pase` is the command that stands for it. A failure counts only if the Linux build passes under QEMU. */
export function testPackage(name: string, pase: readonly string[], pattern = "."): PackageResult {
  const command = [...pase, "run", testProgram(name, "aix")];
  const leftOut: Record<string, string> = {};
  const { succeeded, output } = run(name, command, ["-test.v", `-test.run=${pattern}`]);
  const ended = (how: string): string[] => [...new Set(output.match(new RegExp(`(?<=^--- ${how}: )\\S+`, "gm")))];

  for (const test of ended("SKIP")) if (linesOf(test, output).join().includes("$GO_GCFLAGS")) leftOut[test] = NEEDS_GO;
  for (const test of ended("FAIL")) if (!passesUnderQemu(name, test)) leftOut[test] = "fails under QEMU too";
  const [skipped, failed] = ["SKIP", "FAIL"].map((how) => ended(how).filter((test) => !leftOut[test]));
  const details = failed.flatMap((test) => linesOf(test, output).slice(0, 20));
  if (!/^(PASS|FAIL)$/m.test(output) || (!succeeded && ended("FAIL").length === 0)) {
    const lastBegun = output.lastIndexOf("\n=== ") + 1;
    failed.push("(the run did not end properly)");
    details.push(...output.slice(lastBegun).split("\n").slice(0, 60));
  }
  return { passed: ended("PASS"), skipped, leftOut, failed, details: details.join("\n") };
}
