import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createNodeHost, diagnostic, printableLine, programBody, runBody, System } from "@pase/machine";
import { Command } from "commander";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { installModule } from "../ile-options.ts";
import { withWatchOptions } from "../watch-options.ts";
import { watch } from "./watch.ts";

const FIXTURES = fileURLToPath(new URL("../../../../fixtures", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "pase-trace-"));
afterAll(() => rmSync(folder, { recursive: true }));

const newSystem = () => new System(createNodeHost(), { mounts: { "/app": FIXTURES }, clock: 0, seed: 1 });
const start = (system, program, args) => runBody(system, programBody(system, `/app/${program}`, args, {}), {});

async function traced(trace, program, args = [], { file = "trace.txt", ile } = {}) {
  const system = newSystem();
  const traceFile = join(folder, file);
  if (ile) await installModule(system, join(FIXTURES, ile));
  const watching = await watch(system, { trace, traceFile });
  const result = await start(system, program, args);
  expect(watching.close()).toBe(true);
  const text = readFileSync(traceFile, "utf8");
  // Addresses and process ids depend on the compiler and the seed.
  const lines = text
    .replace(/0x[0-9a-f]{8,15}\b/g, "0x_")
    .replace(/\b\d{6,8}\b/g, "PID")
    .split("\n");
  return { ...result, text, lines: lines.slice(0, -1) };
}

const demo = (name, trace, options) => traced(trace, `demos/${name}`, [], { ile: `demos/${name}.mjs`, ...options });
const records = ({ text }) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
const HOSTILE = "<b>\x1b[2J\x07\x9b\u202e\r\npase: forged";

describe.each([32, 64])("the trace of a %i-bit program", (bits) => {
  const linesOf = async (name, list = "libc,-exit") => (await traced(list, `trace/watched${bits}`, [name])).lines;

  it("names flags and errors, and shows what a call filled in", async () => {
    expect(await linesOf("files")).toEqual([
      'open("/no\\033where", O_WRONLY|O_TRUNC) = -1 ENOENT (No such file or directory)',
      'open("/tmp/note", O_RDWR|O_CREAT, 0640) = 3',
      'write(3, "two\\nlines", 9) = 9',
      "lseek(3, 4, SEEK_SET) = 4",
      'read(3, "lines", 32) = 5',
      `snprintf("-42 x y 2.5 123456789abcdef0", 32, "%*d %s %c %.1f %llx", 3, -42, "x", 'y', 2.5, 0x123456789abcdef0) = 28`,
      "div(7, 2) = {quot=3, rem=1}",
      "open(0x_, O_RDONLY) = -1 EFAULT (Bad address)",
      "write(3, 0x_, 1) = -1 EFAULT (Bad address)",
    ]);
  });

  it("shows lists, socket addresses and variable arguments", async () => {
    expect((await linesOf("descriptors")).map((line) => line.replace(/ = .*/, ""))).toEqual([
      "pipe([3, 4])",
      "fcntl(3, F_SETFL, O_NONBLOCK)",
      "fcntl(3, F_GETFD)",
      "poll([{fd=3, events=POLLIN, revents=0}, {fd=4, events=POLLOUT, revents=POLLOUT}], 2, 0)",
      "bind(3, {AF_INET, 127.0.0.1, port 8080}, 16)",
      'fwrite("abcd", 2, 2, 0x_<fd 1>)',
      'unlinkat(AT_FDCWD, "/none", AT_REMOVEDIR)',
      'execl("/none", "none", "-x", NULL)',
    ]);
  });

  it("shows the calls that are otherwise served in guest code", async () => {
    expect(await linesOf("shortcuts")).toEqual([
      "malloc(24) = 0x_",
      "memcpy(0x_, 0x_, 4) = 0x_",
      'strlen("abc") = 3',
      "free(0x_)",
      "bsearch(0x_, 0x_, 1, 4, byText) <unfinished ...>",
      '  strcmp("ant", "ant") = 0',
      "<... bsearch resumed> = 0x_",
    ]);
  });

  it("ends the calls that longjmp abandons", async () => {
    expect(await linesOf("jumps")).toEqual([
      "_setjmp(0x_) = 0",
      "qsort(0x_, 2, 4, leaving) <unfinished ...>",
      "  _longjmp(0x_, 3) = ?",
      "<... qsort resumed> = ?",
      "abs(-1) = 1",
    ]);
  });

  it("puts a signal within the call that it interrupts, and shows the call that crashes", async () => {
    expect((await linesOf("signals", "libc,signals")).slice(2)).toEqual([
      "pause() <unfinished ...>",
      "  --- SIGALRM ---",
      "  abs(-14) = 14",
      "<... pause resumed> = -1 EINTR (Interrupted system call)",
      "sleep(1) = 0",
      "puts(0x_) = ?",
      "--- SIGSEGV {si_code=SEGV_MAPERR, si_addr=0x_, msgkey=1} ---",
      "+++ killed by SIGSEGV +++",
    ]);
  });

  it("labels other threads and processes", async () => {
    expect(await linesOf("family", "")).toEqual(
      expect.arrayContaining([
        expect.stringMatching(`^=== loaded /app/trace/watched${bits}, ${bits}-bit: text at 0x_`),
        `=== running ["/app/trace/watched${bits}", "family"]`,
        "[thread 2] labs(-7) = 7",
        "  === started process PID",
        "[pid PID] +++ exited with 3 +++",
        expect.stringMatching(/^(wait\(|<... wait resumed> status=)\[exited with 3\]\)? = PID$/),
      ]),
    );
  });
});

describe("the trace of the IBM i side", () => {
  it("decodes an ILE call's arguments from EBCDIC", async () => {
    const { lines, stdout } = await demo("ilecall", "ile");
    expect(lines).toContain(`  CCSID 1208 to 37: "priceOf" becomes x'9799898385D686'`);
    expect(lines.slice(-4)).toEqual([
      "_ILECALLX(<procedure SHOP/PRICES(priceOf)>, 0x_, {ARG_INT32, ARG_MEMPTR}, RESULT_INT32, 0) <unfinished ...>",
      "  tag set at 0x_: <teraspace 0x_>",
      '  ILE SHOP/PRICES(priceOf)(quantity=12, item="TEA") = 4200',
      "<... _ILECALLX resumed> = ILECALL_NOERROR",
    ]);
    expect(stdout).toContain("4200");
  });

  it("says what took a pointer's tag", async () => {
    expect((await traced("ile,memcpy", "demos/tags")).lines.slice(-3)).toEqual([
      "memcpy(0x_, 0x_, 16) = 0x_",
      "  tag cleared at 0x_: was <teraspace 0x_>, lost to a store of 16 bytes at memcpy",
      "_GETTS64_SPP(<untagged 0x_>) = 0",
    ]);
  });

  it("follows a call from ILE back into PASE", async () => {
    const { lines } = await demo("callback", "ile,printf");
    const at = lines.indexOf("      PASE withTax(350) <unfinished ...>");
    expect(lines[at + 1]).toMatch(/^ {8}printf\(.*, 350, 420\)/);
  });

  it("shows messages alone when only they are asked for, function checks among them", async () => {
    const { lines } = await demo("conditions", "messages");
    expect(lines.map((line) => /^\*\*\* \*ESCAPE (\w+)/.exec(line)?.[1])).toEqual([
      "SHP0001",
      "SHP0002",
      "CPF9999",
      "CEE9901",
    ]);
  });
});

describe("JSON Lines", () => {
  it("has numbers and strings as values, and links a call to the one around it", async () => {
    const all = records(await demo("ilecall", "", { file: "trace.jsonl" }));
    const [outer, inner] = ["_ILECALLX", "SHOP/PRICES(priceOf)"].map((name) => all.find((each) => each.name === name));
    expect(inner).toMatchObject({ parent: outer.seq, arguments: { quantity: 12, item: "TEA" }, result: 4200 });
    expect(all.at(-1)).toMatchObject({ category: "signals", event: "exit", status: 0 });
    expect(all.map(({ seq }) => seq).sort((a, b) => a - b)).toEqual(all.map((_, index) => index + 1));
  });

  it("is the same every time under a clock and a seed", async () => {
    const run = async () => (await traced("", "trace/watched32", ["family"], { file: "trace.jsonl" })).text;
    expect(await run()).toBe(await run());
  });
});

describe("text from guests", () => {
  it("cannot drive a terminal, or start a line of the trace", async () => {
    const { text } = await traced("", "trace/watched64", ["text", HOSTILE]);
    expect(text).toContain("*** *INFO CPF9897: <b>\\x1b[2J");
    expect(text).toMatch(/^[ -~\n]*$/);
    expect(text).not.toMatch(/^pase:/m);
  });

  it("leaves out the environment that passes from one side to the other", async () => {
    const system = newSystem();
    const traceFile = join(folder, "environment");
    const watching = await watch(system, { traceFile });
    const script = `system -e "CALL QP2SHELL PARM('/QOpenSys/usr/bin/printenv' 'TOKEN')"`;
    const { stdout } = await runBody(system, programBody(system, "sh", ["-c", script], { TOKEN: "swordfish" }), {});
    watching.close();
    expect(stdout).toContain("swordfish");
    expect(readFileSync(traceFile, "utf8")).toMatch(/ILE QSYS\/QP2SHELL/);
    expect(readFileSync(traceFile, "utf8")).not.toContain("swordfish");
  });

  it("comes back whole from JSON, which holds no control character either", async () => {
    const run = await traced("open", "trace/watched64", ["text", HOSTILE], { file: "trace.jsonl" });
    expect(records(run)).toMatchObject([{ arguments: { path: HOSTILE, flags: "O_RDONLY" }, error: "ENOENT" }]);
    expect(run.text).toMatch(/^[ -~]*\n$/);
  });

  it("loses its controls and nothing else", () => {
    const controls = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/u;
    for (let unit = 0; unit <= 0xffff; unit++) {
      const character = String.fromCharCode(unit);
      if ((printableLine(character) === character) === controls.test(character)) expect.fail(unit.toString(16));
    }
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom("\n", "\r", "\x1b", " ", "p") }), (text) => {
        expect(diagnostic(text)).toMatch(/^pase: [ -~]*\n( [ -~]*\n)*$/);
      }),
      { seed: 1 },
    );
  });
});

describe("the options", () => {
  const parse = (...args) => {
    const command = withWatchOptions(new Command().argument("[words...]").passThroughOptions().exitOverride());
    command.parse(args, { from: "user" });
    return [command.opts().trace, command.args];
  };

  it("never take the program for a list, and leave the program's own --trace alone", () => {
    expect(parse("--trace", "libc", "--trace")).toEqual(["", ["libc", "--trace"]]);
    expect(parse("--trace=ile", "--trace=open", "x")).toEqual(["ile,open", ["x"]]);
  });

  it("pick functions by pattern, and take some away", async () => {
    const { lines } = await traced("*e*,-open,-write,-exit", "trace/watched32", ["files"]);
    expect(lines.map((line) => line.split("(")[0])).toEqual(["lseek", "read"]);
  });

  it("leave the functions that are not asked for on their fast paths", async () => {
    const system = newSystem();
    const watching = await watch(system, { trace: "ile,free", traceFile: join(folder, "unused") });
    const isFast = (name) => system.libraries.resolve(name, 64).shortcut !== undefined;
    expect([isFast("malloc"), isFast("free")]).toEqual([true, false]);
    watching.close();
  });

  it("refuse an unknown name, a file that cannot be made, and the program as the file", async () => {
    await expect(watch(newSystem(), { trace: "lbc" })).rejects.toThrow(/"lbc" is neither a category/);
    await expect(watch(newSystem(), { traceFile: join(folder, "no/such") })).rejects.toThrow(/no such file/);
    const [original, program] = [join(FIXTURES, "trace/watched32"), join(folder, "program")];
    copyFileSync(original, program);
    await expect(watch(newSystem(), { report: program })).rejects.toThrow(/that is a program/);
    expect(readFileSync(program)).toEqual(readFileSync(original));
  });
});
