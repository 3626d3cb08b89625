import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { COMMANDS } from "../../packages/cli/src/commands/index.ts";
import { buildCommand } from "../testing/command.ts";

const [node, script] = await buildCommand();
const cwd = mkdtempSync(join(tmpdir(), "pase-run-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const options = { cwd, env: { ...process.env, PASE_CACHE: join(cwd, "cache") } };
const fixture = (path: string) => fileURLToPath(new URL(`../../fixtures/${path}`, import.meta.url));
const unruly = fixture("kernel/unruly64");
const run = (...args: string[]) => spawnSync(node, [script, "run", ...args], { ...options, encoding: "utf8" });

describe("a file that cannot be run gets one line that says what it is, and status 126", () => {
  const program = readFileSync(unruly);
  const padded = (start: string, size = 528) => Buffer.from(start.padEnd(size, "\0"), "latin1");

  it.each([
    ["empty", ""],
    ["cut short", program.subarray(0, 5000)],
    ["Linux", padded("\x7fELF\x02\x01\x01")],
    ["Windows", padded("MZ\x90")],
    ["macOS", padded("\xcf\xfa\xed\xfe")],
    ["not been linked", readFileSync(fixture("linker/main32.o"))],
    ["archive", readFileSync(fixture("linker/libcounter.a"))],
    ["gzip", gzipSync(program)],
    ["RPM", padded("\xed\xab\xee\xdb")],
    ["save file", padded("\xff\xff\xff\xff")],
    ["text-mode", Buffer.from(program.toString("latin1").replaceAll("\n", "\r\n"), "latin1")],
    ["folder", undefined],
  ])("%s", (kind, contents) => {
    const name = contents === undefined ? "directory" : "download";
    if (contents === undefined) mkdirSync(join(cwd, name));
    else writeFileSync(join(cwd, name), contents);
    expect(run(`./${name}`)).toMatchObject({
      status: 126,
      stderr: expect.stringMatching(`^pase: ./${name}: it is .*${kind}.*\n$`),
    });
  });
});

describe("pase run", () => {
  it("runs a program that lacks its execute bit", () => {
    writeFileSync(join(cwd, "plain"), readFileSync(unruly), { mode: 0o644 });
    expect(run("plain", "descriptors")).toMatchObject({ status: 0, stdout: "1997, then Too many open files\n" });
  });

  it.each([
    [["./absent"], 127, /absent: No such file/],
    [[unruly, "null"], 139, /null pointer/],
    [["--timeout", "50ms", unruly, "loop"], 125, /time limit of 0.05 s/],
    [["--max-memory", "20M", unruly, "allocation"], 125, /memory limit of 20 MiB/],
    [["--clock", "soon", unruly], 125, /"soon" is not a time/],
    [["--stats", unruly, "descriptors"], 0, /time to load.*instructions translated/s],
  ])("%j exits with %i", (args, status, stderr) => {
    expect(run(...args)).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
  });

  it("ends quietly when its reader does", () => {
    const pipeline = ["-c", '{ "$@"; echo $? >&2; } | head -1', "sh", node, script, "run", unruly, "output"];
    expect(spawnSync("sh", pipeline, { ...options, encoding: "utf8" })).toMatchObject({
      stdout: "more and more and more\n",
      stderr: "141\n",
    });
  });

  it.each([
    ["SIGINT", 2],
    ["SIGTERM", 15],
    ["SIGHUP", 1],
  ] as const)("hands %s to the guest's handler", async (signal, number) => {
    const child = spawn(node, [script, "run", unruly, "patience"], options);
    await once(child.stdout, "data");
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([number, null]);
  });
});

it("Ctrl-Z reaches the guest's handler, and stops the command only when it would stop the guest", async () => {
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-f", "/dev/null", "-S", join(cwd, "tmux"), ...args], { ...options, encoding: "utf8" });
  const after = async (text: string, key: string) => {
    await expect.poll(() => tmux("capture-pane", "-p"), { timeout: 60_000 }).toMatch(new RegExp(`${text}$`, "m"));
    tmux("send-keys", key);
  };
  writeFileSync(
    join(cwd, "job.sh"),
    "trap 'trap - TSTP; echo caught' TSTP; trap 'echo continued' CONT; trap 'exit 3' INT; echo ready; while :; do :; done",
  );
  const session = 'set -m; "$@" run sh job.sh; echo "stopped $?"; fg; echo "ended $?"; read last';
  tmux("new-session", "-d", "bash", "-c", session, "bash", node, script);
  onTestFinished(() => void tmux("kill-server"));
  await after("ready", "C-z");
  await after("caught", "C-z");
  await after("stopped 148[^]*continued", "C-c");
  await after("ended 3", "");
});

it("docs/command-line.md names every command and option that the help does", () => {
  const page = readFileSync(new URL("../../docs/command-line.md", import.meta.url), "utf8");
  const help = (...words: string[]) =>
    execFileSync(node, [script, ...words, "--help"], { ...options, encoding: "utf8" });
  const commands = Object.keys(COMMANDS);
  const flags = commands.flatMap((command) => help(command).match(/(?<=^ {2})--[a-z-]+/gm) ?? []);
  expect(flags).toContain("--seed");
  expect(
    [...commands.map((command) => `pase ${command}`), ...flags].filter((name) => !page.includes(`\`${name}`)),
  ).toEqual([]);
});
