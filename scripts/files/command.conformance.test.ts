// What passes between the `pase` command and the host's files, pipes and terminal.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { linuxProgram } from "../suites/cache.ts";
import { buildCommand } from "../testing/command.ts";
import { fixture, Workshop } from "../testing/guest.ts";
import { openTerminal } from "../testing/tmux.ts";
import { FIXTURE_FLAGS, FIXTURE_FOLDER } from "./fixtures.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());
const { folder } = workshop;
for (const name of ["fill", "keys"]) workshop.build(fixture(`files/${name}.c`), 64, FIXTURE_FLAGS, name);

const pase = await buildCommand();
writeFileSync(join(folder, "pase"), `#!/bin/sh\nexec '${pase.join("' '")}' "$@"\n`, { mode: 0o755 });

/** Runs a script in the host's shell, and gives all that it printed. */
function shell(script: string, prefix: string[] = []): string {
  const [program, ...args] = [...prefix, "bash", "-c", `exec 2>&1; ${script}`];
  return spawnSync(program, args, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 26, timeout: 300_000 }).stdout;
}

const lines = (bytes: number) =>
  Array.from({ length: bytes / 10 }, (_, line) => `${String(line).padStart(9, "0")}\n`).join("");

describe("nothing is lost", () => {
  it("on a full disk, or a read-only one, without the guest being told", () => {
    const script = `mkdir disk; mount -t tmpfs -o size=64k none disk
      ./pase run ./fill disk/f 100000; echo " $? $(stat -c %s disk/f)"
      ./pase run ./fill - 10 > disk/g; echo " $?"
      mount -o remount,ro disk; ./pase run ./fill disk/h 10; echo " $?"`;
    expect(shell(script, ["unshare", "--mount", "--map-root-user"])).toBe("ENOSPC 1 65536\nENOSPC 1\nEROFS 1\n");
  });

  it("in a folder that the user may not write, without the guest being told", () => {
    mkdirSync(join(folder, "closed"), 0o555);
    expect(shell("./pase run ./fill closed/f 10", ["unshare", "--map-user=1000"])).toBe("EACCES");
  });

  it("in a closed pipe, without SIGPIPE or EPIPE", () => {
    expect(shell("set -o pipefail; ./pase run ./fill - 90000000 | head -1; echo $?")).toBe("000000000\n141\n");
    expect(shell("./pase run ./fill - 90000000 ignore | true")).toBe("EPIPE");
  });

  it("to a slow reader", () => {
    const reader = "sleep 1; for piece in $(seq 40); do head -c 7000; sleep 0.01; done; cat";
    expect(shell(`./pase run ./fill - 300000 | { ${reader}; }`) === lines(300_000)).toBe(true);
  });

  it("in a file that other commands write to before and after", () => {
    shell("{ echo before; ./pase run ./fill - 20; echo after; } > log; ./pase run ./fill - 10 >> log");
    expect(readFileSync(join(folder, "log"), "utf8")).toBe(`before\n${lines(20)}after\n${lines(10)}`);
  });
});

describe("the host's pipes", () => {
  it("keep what the guest does not read for the next command, and block again for it", () => {
    const reader = `./pase run /QOpenSys/usr/bin/sh -c 'read line; echo "got $line"'; touch done; cat`;
    expect(
      shell(`{ echo one; echo two; until [ -e done ]; do sleep 0.1; done; sleep 0.2; echo three; } | { ${reader}; }`),
    ).toBe("got one\ntwo\nthree\n");
  });

  it("can be opened by name, and a FIFO before its other end is there", () => {
    const guest = `./pase run /QOpenSys/usr/bin/sh -c 'touch begun; cat "$1" > out; cat in' sh <(echo substituted)`;
    const peer = "until [ -e begun ]; do sleep 0.1; done; sleep 0.3; cat out; sleep 0.3; echo back > in";
    expect(shell(`mkfifo in out; { ${peer}; } & ${guest}`)).toBe("substituted\nback\n");
  });
});

it("answers a ping on loopback with the packets that Linux gives", () => {
  workshop.build(fixture("files/ping.c"), 32, FIXTURE_FLAGS, "ping");
  const asRoot = (command: string) =>
    shell(`PATH=$PATH:/usr/sbin ip link set lo up; ${command}`, ["unshare", "--net", "--map-root-user"]);
  const native = asRoot(linuxProgram([`${FIXTURE_FOLDER}/ping.c`], FIXTURE_FLAGS));
  expect(native).toContain("00003b9a00010002616263");
  expect(asRoot("./pase run ./ping")).toBe(native);
});

describe("paths", () => {
  it("may hold spaces and accents: the program, its arguments, the root, a mount and the working directory", () => {
    const script = `mkdir -p 'à la racine/mon été' 'données: 2'; cp fill 'à la racine/rempli ça'
      ./pase run --root 'à la racine' --mount 'données: 2:/où ça' --cwd '/MON ÉTÉ' '/rempli ça' '../où ça/naïve 日本' 10
      cd 'à la racine/mon été'; ../../pase run '../rempli ça' 'crème brûlée' 20; cat 'crème brûlée' ../../données*/'naïve 日本'`;
    expect(shell(script)).toBe(lines(20) + lines(10));
  });

  it("stay within --root, and change no read-only --mount", () => {
    const [root, beside] = ["root", "beside"].map((name) => mkdtempSync(join(folder, name)));
    symlinkSync(beside, join(root, "link"));
    const fill = (path: string) => `./pase run --root ${root} --mount .:/tools:ro /tools/fill ${path} 10; echo " $?"`;
    const paths = [`${beside}/f`, "/link/f", "/tools/f", "/../../f"];
    expect(shell(paths.map(fill).join("\n"))).toBe("ENOENT 1\nENOENT 1\nEROFS 1\n 0\n");
    expect([readdirSync(root).sort(), readdirSync(beside)]).toEqual([["f", "link"], []]);
  });
});

describe("on a real terminal", () => {
  it.each([
    ["an exit", ["q"], 0],
    ["SIGKILL in the guest", ["k"], 137],
    ["Ctrl-C in a tight loop", ["i", "C-c"], 130],
  ])("lines, hidden input and single keys work, and the settings are back after %s", async (_, lastKeys, status) => {
    const script =
      'before=$(stty -g); ./pase run ./keys; echo "status $?"; [ $before = $(stty -g) ] && echo restored; echo over';
    const { screen, shows, press } = openTerminal(script, folder);
    const answer = async (prompt: string, ...keys: string[]) => {
      await shows(prompt);
      press(...keys);
    };

    await answer("name?", "Adx", "BSpace", "a", "Enter");
    await answer("password?", "secrex", "BSpace", "t", "Enter");
    await answer("keys?", "a");
    await answer("key 97", "C-c");
    await answer("interrupted", lastKeys[0]);
    if (lastKeys[1]) await answer("spinning", lastKeys[1]);
    await answer("over", "");
    expect(screen()).toContain(
      "30 rows, 90 columns, terminal 1\nname? Ada\nhello Ada\npassword? 6 letters\nkeys?\nkey 97\ninterrupted\n",
    );
    expect(screen()).toContain(`status ${status}\nrestored\n`);
  });
});
