import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Machine } from "@pase/machine";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { FIXTURES, machineWithFixtures } from "./fixtures.ts";

const CALLS = "/app/calls64";

describe("a run", () => {
  it("gives its output as text in the PASE CCSID, and as bytes", async () => {
    const { stdout, stdoutBytes } = await new Machine({ ccsid: 819 }).run("cat", [], { stdin: "é" });
    expect([stdout, stdoutBytes]).toEqual(["é", Uint8Array.of(0xe9)]);
  });

  it("sees nothing of the host's, nor of another machine's", async () => {
    vi.stubEnv("SECRET", "seen");
    onTestFinished(() => void vi.unstubAllEnvs());
    const other = new Machine({ files: { "/tmp/note": "seen" } });
    await other.cl("CRTLIB SEEN");
    const script = `echo "$SECRET"; cat /tmp/note ${FIXTURES}/calls.c; ls -d /QSYS.LIB/SEEN.LIB`;
    expect((await new Machine().run("sh", ["-c", script])).stdout).toBe("\n");
    expect((await other.run("sh", ["-c", script])).stdout).toBe("\nseen/QSYS.LIB/SEEN.LIB\n");
  });

  it("goes on under a test runner's fake timers", async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    expect((await new Machine().run("sh", ["-c", "sleep 0.01; echo late"])).stdout).toBe("late\n");
  });

  it("is the same every time with a clock and a seed", async () => {
    const run = (seed) =>
      new Machine({ clock: "2030-01-02T03:04:05Z", seed }).run("sh", ["-c", "sleep 3600; date; echo $$"]);
    const [first, again, other] = (await Promise.all([1, 1, 2].map(run))).map(({ stdout }) => stdout);
    expect(first).toContain("04:04:05");
    expect([first === again, first === other]).toEqual([true, false]);
  });

  it("is stopped by its time limit", async () => {
    const result = await machineWithFixtures().run(CALLS, ["spin"], { timeout: 20 });
    expect(result).toMatchObject({ exitCode: 125, stopped: "timeout", stderr: expect.stringContaining("time limit") });
  });

  it("rejects with the reason of its signal, whether that is aborted before or during", async () => {
    const machine = machineWithFixtures();
    const controller = new AbortController();
    const { signal } = controller;
    machine.hook("getpid", { before: () => controller.abort("enough") });
    await expect(machine.run(CALLS, ["spin"], { signal })).rejects.toBe("enough");
    await expect(machine.run(CALLS, ["spin"], { signal })).rejects.toBe("enough");
    await expect(machine.cl("CRTLIB APP", { signal })).rejects.toBe("enough");
  });

  it("is killed by closing the machine", async () => {
    const machine = machineWithFixtures();
    const running = machine.run(CALLS, ["nap"]);
    const command = machine.cl("CRTLIB APP").catch((error) => error.message);
    await machine.close();
    expect(await command).toBe("the job was killed");
    expect((await running).signal).toBe("SIGKILL");
    await expect(machine.run("true")).rejects.toThrow("the machine has been closed");
  });
});

describe("a spawned program", () => {
  it("is talked to a line at a time, and takes signals", async () => {
    const child = machineWithFixtures().spawn(CALLS, ["serve"]);
    expect(await child.stdout.readUntil("> ")).toBe("ready> ");
    child.stdin.write("é\nabcd\n");
    expect([await child.stdout.readLine(), await child.stdout.readLine()]).toEqual(["3", "5"]);
    child.kill("SIGUSR1");
    expect(await child.stdout.readLine()).toBe("caught");
    child.stdin.end();
    expect(await child.exited).toEqual({ exitCode: 3, jobLog: [] });
    await expect(child.stderr.readUntil("more")).rejects.toThrow('the output ended without "more", after "done"');
    expect([await child.stderr.readLine(), await child.stderr.readLine()]).toEqual(["done", undefined]);
    child.kill();
  });

  it("has outputs that are also streams of bytes", async () => {
    const child = new Machine().spawn("sh", ["-c", "echo one; echo two; echo three >&2"]);
    expect(await child.stdout.readLine()).toBe("one");
    const pieces = [];
    for await (const piece of child.stdout) pieces.push(...piece);
    expect([String.fromCharCode(...pieces), await child.stderr.text()]).toEqual(["two\n", "three\n"]);
  });

  it("goes on when its reader has cancelled", async () => {
    const child = new Machine().spawn("cat", [], { maxOutput: 4 });
    const reader = child.stdout.getReader();
    const pending = reader.read();
    await reader.cancel();
    child.stdin.write("more than four bytes");
    child.stdin.end();
    expect([(await pending).done, (await child.exited).exitCode]).toEqual([true, 0]);
  });

  it("is ended by SIGTERM unless another signal is named", async () => {
    const child = machineWithFixtures().spawn(CALLS, ["serve"]);
    expect(() => child.kill("TERM")).toThrow('"TERM" is not a signal');
    child.kill();
    expect(await child.exited).toMatchObject({ exitCode: 143, signal: "SIGTERM" });
  });
});

describe("a machine's files", () => {
  it("are set up for the guests' user, and inspected", async () => {
    const machine = new Machine({ clock: "2030-01-02T03:04:05Z", files: { "/tmp/in/a é": "one", "/tmp/gone": "" } });
    const { files } = machine;
    files.symlink("in/a é", "/tmp/link");
    files.write("tmp/ebcdic", "AB", { ccsid: 37, mode: 0o600 });
    expect(files.stat("/tmp/ebcdic")).toEqual({
      ...{ type: "file", size: 2, mode: 0o600, ccsid: 37 },
      modified: new Date("2030-01-02T03:04:05Z"),
    });
    expect([files.read("/tmp/ebcdic"), [...files.readBytes("/tmp/ebcdic")]]).toEqual(["AB", [0xc1, 0xc2]]);
    const { stderr } = await machine.run("sh", ["-c", "cat link > in/copy; rm gone ebcdic"], { cwd: "/tmp" });
    expect([stderr, files.read("/tmp/in/copy"), files.list("/tmp")]).toEqual(["", "one", ["in", "link"]]);
    files.remove("/tmp/in");
    expect([files.exists("/tmp/in"), files.stat("/tmp/link").type]).toEqual([false, "symlink"]);
    expect(() => files.read("/tmp/link")).toThrow(
      expect.objectContaining({ code: "ENOENT", message: "cannot read /tmp/link: No such file or directory" }),
    );
  });

  it("reach the host through a mount, unless that is read-only", () => {
    const folder = mkdtempSync(join(tmpdir(), "pase test-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const { files } = machineWithFixtures({ mounts: { "/out": pathToFileURL(folder) } });
    files.write("/out/a/b", "text");
    expect(readFileSync(join(folder, "a/b"), "utf8")).toBe("text");
    expect(() => files.remove("/app/calls.c")).toThrow("Read-only file system");
  });

  it("fill a disk of a given capacity", async () => {
    const machine = machineWithFixtures({ mounts: { "/small": { capacity: 16_384 } } });
    expect((await machine.run(CALLS, ["fill", "/small/log"])).stderr).toBe("/small/log: No space left on device\n");
  });
});

describe("a mistake", () => {
  it.each([
    [null, "new Machine: the options must be an object, not null"],
    [{ mount: {} }, 'there is no option "mount". Did you mean "mounts"?'],
    [{ verbose: true }, "The options are root, mounts"],
    [{ mounts: ["./build"] }, "mounts must be an object such as"],
    [{ mounts: { "./build": "/app" } }, '"./build" is not an absolute path'],
    [{ mounts: { "/app": { path: ".", readonly: true } } }, 'Did you mean "readOnly"?'],
    [{ mounts: { "/app": "./no-such-folder" } }, "cannot use the folder ./no-such-folder: No such file"],
    [{ root: new URL("data:,") }, "root must be a path or a file: URL, not a URL"],
    [{ env: { PORT: 80 } }, "env.PORT must be a string, not 80"],
    [{ files: { "/tmp/a": 1 } }, "the contents of /tmp/a must be a string or a Uint8Array, not 1"],
    [{ network: "no" }, 'network must be true or false, not "no"'],
    [{ jobCcsid: "273" }, 'jobCcsid must be an integer, not "273"'],
    [{ jobCcsid: 1208 }, "1208 cannot be the CCSID of a job"],
    [{ clock: "noon" }, 'the clock "noon" is not a time'],
  ])("in a machine's options is named (%j)", (options, message) => {
    expect(() => new Machine(options)).toThrow(message);
  });

  it.each([
    [[undefined], "run: the program must be a string"],
    [["cat", { stdin: "" }], "run: the arguments must be an array of strings, not an object"],
    [["echo", [1]], "run: argument 1 must be a string, not 1"],
    [["cat", [], { input: "" }], 'there is no option "input"'],
    [["cat", [], { timeout: -1 }], "timeout must be a number of milliseconds above 0, not -1"],
    [["cat", [], { signal: "SIGKILL" }], "signal must be an AbortSignal"],
    [["cat", [], { cwd: "/nowhere" }], "cannot work in /nowhere"],
  ])("in a run is named (%j)", async (args, message) => {
    await expect(new Machine().run(...args)).rejects.toThrow(message);
  });
});
