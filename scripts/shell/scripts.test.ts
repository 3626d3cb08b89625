// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell scripts
/** What dash cannot stand as a peer for: the shell's own messages and limits, and IBM i's names. */
import { encodeText } from "@pase/ccsid";
import { Machine } from "@pase/machine";
import { describe, expect, it } from "vitest";

const sh = (script, { machine, ...options } = {}) =>
  new Machine(machine).run("sh", ["-c", script], { cwd: "/tmp", ...options });
const saved = (stdin, command) => sh(`cat >job; chmod +x job; ${command}`, { stdin });

describe.each(["./job", "sh job", ". ./job", "sh <job"])("a script run as %s", (command) => {
  it.each([
    ["CRLF line ends", "#!/bin/sh\r\necho ran\r\n", /CR ?LF/],
    ["CRLF line ends and no #! line", "if true\r\nthen echo ran\r\nfi\r\n", /CRLF/],
    ["a byte-order mark", "\ufeff#!/bin/sh\necho ran\n", /byte-order mark/],
    ["UTF-16", Buffer.from("\ufeffecho ran\n", "utf16le"), /UTF-16/],
    ["EBCDIC", encodeText("#!/bin/sh\necho ran\n", 37), /EBCDIC/],
  ])("is refused for %s, by name", async (_, text, cause) => {
    const { stdout, stderr, exitCode } = await saved(text, command);
    expect(stderr).toMatch(cause);
    expect([stdout, exitCode > 0]).toEqual(["", true]);
  });
});

describe("the shell", () => {
  it("keeps a carriage return that is quoted", async () => {
    expect((await saved("echo 'a\r\nb'\n", "sh job")).stdout).toBe("a\r\nb\n");
  });

  it("takes an alias on every line of a long command, but refuses one line that is nothing else", async () => {
    const uses = (separator) =>
      `alias say=echo\n{ ${`say twenty letters or so${separator}`.repeat(9000)} } | wc -l\nnosuch`;
    const { stdout, stderr } = await saved(uses("\n"), "sh job");
    expect([stdout.trim(), stderr]).toEqual(["9000", "job: line 9003: nosuch: not found\n"]);
    expect((await saved(uses(";"), "sh job")).stderr).toContain("too many aliases in one command");
  });

  it("names the script and the line in its messages", async () => {
    const { stderr, exitCode } = await saved("true\nnosuch\ncd /none\n\nif true; fi\n", "sh job");
    expect(stderr.split("\n")).toEqual([
      "job: line 2: nosuch: not found",
      "job: line 3: cd: /none: No such file or directory",
      'job: line 5: syntax error: unexpected "fi"; expected "then"',
      "",
    ]);
    expect(exitCode).toBe(2);
  });

  it.each(["/QOpenSys/usr/bin/sh", "/QOpenSys/usr/bin/ksh", "/usr/bin/qsh", "/bin/sh", "/usr/bin/env sh"])(
    "runs #!%s",
    async (line) => {
      expect((await saved(`#!${line}\necho "$1"\n`, "./job 'é x'")).stdout).toBe("é x\n");
    },
  );

  it.each([
    ["f() { f; }; f", "nest more than 1000 deep"],
    [`${"( ".repeat(5000)}true`, "more than 200 levels"],
    ["x=12345678; while :; do x=$x$x; done", "larger than 64 MiB"],
    ["x=$(cat /dev/zero)", "larger than 64 MiB"],
    ["echo ${x:1:2}", "bad substitution"],
  ])("ends runaway or foreign script %# with a message", async (script, message) => {
    expect(await sh(script)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  });

  it.each([
    "while :; do :; done",
    "yes >/dev/null",
    "cat /dev/zero >/dev/null",
    "echo | sed ':a;ba'",
    "read x </dev/zero",
  ])("lets a time limit stop %s", async (script) =>
    expect((await sh(script, { timeout: 20 })).stopped).toBe("timeout"),
  );

  it("has pipefail, and traces commands", async () => {
    const { stdout, stderr } = await sh("set -o pipefail; false | true; echo $?; set -x; : 'a b'");
    expect([stdout, stderr]).toEqual(["1\n", "+ : 'a b'\n"]);
  });
});

describe("the utilities", () => {
  it("tell of an IBM i, by the machine's clock", async () => {
    const { stdout } = await sh("uname; uname -vr; sleep 3600; TZ=Europe/Rome date; id -un", {
      machine: { clock: "2030-07-01T10:00:00Z" },
    });
    expect(stdout).toBe("OS400\n5 7\nMon Jul  1 13:00:00 CEST 2030\nquser\n");
  });

  it("name an option that they lack, and those that they have", async () => {
    expect(await sh("rm -i x")).toMatchObject({ exitCode: 2, stderr: "rm: unknown option -i; it has -frR\n" });
  });

  it("report a full disk, and never copy a file onto itself", async () => {
    const { stdout, stderr } = await sh("echo x >f; cp f /dev/full; echo $?; cat f >>f; echo $?; cat f");
    expect(stdout).toBe("1\n1\nx\n");
    expect(stderr).toMatch(/^cp: \/dev\/full: No space.*\ncat: f: it is the output too\n$/);
  });

  it("keep a command from hangups under nohup", async () => {
    expect((await sh("nohup sh -c 'kill -HUP $$; echo alive'")).stdout).toBe("alive\n");
  });
});
