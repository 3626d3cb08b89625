import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Machine } from "@pase/machine";
import { ar, cc } from "@pase/toolchain";
import { LineTable, XcoffFile } from "@pase/xcoff";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { paseCc, sysroot, tryCc, WIDTHS } from "./compile.ts";
import { PROJECT } from "./sysroot.ts";

let cwd = "";
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "pase é "));
});
afterEach(() => rmSync(cwd, { recursive: true }));

function write(files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
}

async function run(program = "a.out") {
  const { exitCode, stdout, stderr } = await new Machine({ mounts: { "/work": cwd } }).run(`/work/${program}`, [], {
    cwd: "/work",
  });
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: "" });
  return stdout;
}

/** What an LLVM tool prints. It must not complain. */
function llvm(tool, ...args) {
  const { status, stdout, stderr } = spawnSync(`llvm-${tool}-19`, args, {
    cwd,
    encoding: "utf8",
    env: { ...process.env, OBJECT_MODE: "32_64" },
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

const main = (body, before = "") => `#include <stdio.h>\n${before}\nint main(void) {\n${body}\nreturn 0;\n}\n`;
const ANSWER = {
  "main.c": main('printf("%d", answer());', "int answer(void);"),
  "answer.c": "int answer(void) { return 42; }",
};

describe.each(WIDTHS)("pase cc -m%i", (width) => {
  const build = (line) => paseCc([`-m${width}`, ...line.split(" ")], cwd);

  test("builds a program for PASE that LLVM's tools read", async () => {
    write({ "main.c": main('printf("%d %d", __PASE__, 8 * (int)sizeof(long));') });
    build("-g main.c");
    expect(await run()).toBe(`1 ${width}`);
    expect(statSync(join(cwd, "a.out")).mode & 0o100).toBe(0o100);
    const loader = ["header", "symbols", "relocations"].map((part) => `--loader-section-${part}`);
    expect(llvm("readobj", "--all", "--auxiliary-header", ...loader, "a.out")).toContain("Name: printf");
    expect(llvm("dwarfdump", "--verify", "a.out")).toContain("No errors");
  });

  test("gives offsets 64 bits under _LARGE_FILES", async () => {
    build(join(PROJECT, "fixtures/linker/large-files.c"));
    expect(await run()).toBe("5000000001 5000000001 4999999999");
  });

  test("keeps line tables, which read as llvm-dwarfdump reads them", () => {
    build(
      `-g -O2 ${join(PROJECT, "fixtures/linker/main.c")} ${join(PROJECT, "fixtures/linker/counter.c")} -fcommon -berok`,
    );
    const rows = [...llvm("dwarfdump", "--debug-line", "a.out").matchAll(/^(0x\w+) +(\d+) .*$/gm)];
    const expected = rows.map(([row, address, line]) => [
      Number(address),
      row.includes("end_sequence") ? 0 : Number(line),
    ]);
    expect(expected.length).toBeGreaterThan(15);
    expect(
      new LineTable(new XcoffFile(readFileSync(join(cwd, "a.out")))).rows.map(({ address, line }) => [address, line]),
    ).toEqual(expected);
  });

  test("links from the archives of the host's ar, LLVM's and its own", async () => {
    write(ANSWER);
    build("-c answer.c -o an_object_with_a_long_name.o");
    execFileSync("ar", ["rcs", "libgnu.a", "an_object_with_a_long_name.o"], { cwd, stdio: "ignore" });
    llvm("ar", "--format=bigarchive", "rcs", "libllvm.a", "an_object_with_a_long_name.o");
    ar(["rcs", "libown.a", "an_object_with_a_long_name.o"], { cwd });
    expect(llvm("nm", "--print-armap", "libown.a")).toContain("answer in an_object_with_a_long_name.o");
    for (const name of ["gnu", "llvm", "own"]) {
      build(`main.c -l${name} -L.`);
      expect(await run()).toBe("42");
    }
  });

  test.each(["-mcmodel=small", "-mcmodel=large"])("reaches a TOC of over 64 KiB with %s", async (model) => {
    const count = 80_000 / (width / 8);
    const each = (text) => Array.from({ length: count }, (_, n) => text(n)).join("\n");
    const parts =
      each((n) => `int v${n} = ${n};`) +
      each((n) => `${n % 100 ? "" : `void add${n}(void) {`} sum += v${n}; ${n % 100 === 99 ? "}" : ""}`);
    write({
      "main.c": main(`${each((n) => (n % 100 ? "" : `add${n}();`))} printf("%u", sum);`, `unsigned sum;\n${parts}`),
    });
    build(`${model} main.c`);
    expect(await run()).toBe(String((count * (count - 1)) / 2));
  });

  test("runs constructors and destructors by priority, and a library's around the program's", async () => {
    const routine = (kind, name) => `__attribute__((${kind})) static void ${name}(void) { printf("${name} "); }\n`;
    write({
      "library.c": `#include <stdio.h>\n${routine("constructor", "library_up")}${routine("destructor", "library_down")}`,
      "main.c": main(
        'printf("main ");',
        ["constructor", "constructor(101)", "destructor(101)", "destructor"]
          .map((kind, n) => routine(kind, ["second", "first", "last", "penultimate"][n]))
          .join(""),
      ),
    });
    build("-shared library.c -o libup.so");
    build("main.c libup.so");
    expect(await run()).toBe("library_up first second main penultimate last library_down ");
  });

  test.each(["global-dynamic", "initial-exec"])(
    "gives each thread its own %s variables, in programs and libraries",
    async (model) => {
      write({
        "library.c":
          "__thread int exported = 10; static __thread int hidden; int bump(void) { return ++hidden + exported; }",
        "main.c": main(
          "work(0); pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); work(0);",
          `#include <pthread.h>
        extern __thread int exported; __thread long own = 100; static __thread char zeroed[3]; int bump(void);
        void *work(void *unused) { exported++; printf("%d %ld %d,", bump(), own++, zeroed[2]++); return 0; }`,
        ),
      });
      build(`-ftls-model=${model} -shared library.c -o libtls.so`);
      build(`-ftls-model=${model} -O1 main.c -L. -ltls -pthread`);
      expect(await run()).toBe("12 100 0,12 100 0,14 101 1,");
    },
  );

  test("puts a shared object in an archive, with an export list", async () => {
    write({
      ...ANSWER,
      "other.c": "int other(void) { return 1; }",
      "list.exp": "#!\nanswer\n",
      "wrong.c": main("other();", "int other(void);"),
    });
    build("-shared answer.c other.c -Wl,-bE:list.exp -o shr.o");
    mkdirSync(join(cwd, "lib"));
    ar(["r", "lib/libanswer.a", "shr.o"], { cwd });
    build("main.c -Llib -lanswer");
    expect(await run()).toBe("42");
    expect(() => build("wrong.c -Llib -lanswer")).toThrow("undefined symbol other\n  used by main in wrong.c");
  });

  test("sends the uses of a wrapped name to its wrapper, whether an object or a library defines it", async () => {
    write({
      ...ANSWER,
      "wrappers.c": `#include <stdio.h>
        int __real_answer(void), __real_main(void), __real_printf(const char *, ...);
        int (*volatile original)(void) = __real_answer;
        int __wrap_answer(void) { return __real_answer() + original(); }
        int __wrap_printf(const char *format, int n) { return __real_printf("<%d>", n); }
        int __wrap_main(void) { putchar('!'); return __real_main(); }`,
    });
    build("main.c answer.c wrappers.c -Wl,--wrap=answer,--wrap=printf,--wrap=main");
    expect(await run()).toBe("!<84>");
  });

  test("exports what a version script leaves global", () => {
    write({ ...ANSWER, "all.map": "V1 { global: ans*; local: *; };", "none.map": "{ local: *; };" });
    build("-c main.c answer.c");
    build("-shared answer.o -Wl,--version-script,all.map -o liball.so");
    build("-shared answer.o -Wl,--version-script=none.map -o libnone.so");
    build("main.o liball.so");
    expect(() => build("main.o libnone.so")).toThrow("undefined symbol answer");
  });

  test("lets a program supply and override a library's symbols with run-time linking", async () => {
    write({
      "library.c": "int base(void); int factor(void) { return 1; } int answer(void) { return base() * factor(); }",
      "main.c": `${ANSWER["main.c"]} int base(void) { return 6; } int factor(void) { return 7; }`,
    });
    build("-shared -Wl,-G -ffunction-sections library.c -o libanswer.so");
    build("main.c -Wl,-brtl -L. -lanswer");
    expect(await run()).toBe("42");
  });

  test.each(["-O0", "-Oz -mcpu=ppc"])(
    "supplies the support routines, which agree with the host's, at %s",
    async (flags) => {
      const source = join(PROJECT, "scripts/toolchain/support-check.c");
      const options = [`-DWORD_BITS=${width}`, "-ffp-contract=off", source];
      execFileSync("clang-19", [...options, "-o", "native", "-lm", "-latomic", "-w"], { cwd });
      paseCc([`-m${width}`, ...flags.split(" "), ...options], cwd);
      expect(await run()).toBe(execFileSync(join(cwd, "native"), { encoding: "utf8" }));
    },
  );
});

describe("the command", async () => {
  const [node, script] = await buildCommand();

  test("serves as make's CC", async () => {
    write({
      ...ANSWER,
      Makefile: "CFLAGS = -O2 -Wall -fPIC -MMD\nmain: main.o libanswer.a\nlibanswer.a: libanswer.a(answer.o)\n",
    });
    execFileSync("make", [`CC=${node} ${script} cc`], { cwd, stdio: "pipe" });
    expect(await run("main")).toBe("42");
  });

  test("keeps the support routines where PASE_CACHE says, so that the next link needs no clang", () => {
    write({ "main.c": "volatile long long n = 7; int main(void) { return n / n - 1; }" });
    paseCc(["-m32", "-c", "main.c"], cwd);
    const link = (env) =>
      spawnSync(node, [script, "cc", "-m32", "main.o"], { cwd, env: { ...process.env, ...env } }).status;
    const withoutClang = { PASE_CLANG: "/absent/clang" };
    expect(link({ PASE_CACHE: join(cwd, "pase") })).toBe(0);
    expect(link({ PASE_CACHE: join(cwd, "pase"), ...withoutClang })).toBe(0);
    expect(link({ PASE_CACHE: "off", XDG_CACHE_HOME: cwd, ...withoutClang })).toBe(1);
  });
});

test.each([
  ["main.c", "undefined symbol answer"],
  ["main.c answer.c answer.c", "duplicate symbol answer"],
  ["-pg main.c answer.c", "no run-time library for -pg"],
  ["main.c broken.c", "broken.c:1:"],
  ["main.c absent.o", "cannot read absent.o"],
  ["main.c answer.c -o main.c", "would overwrite the input main.c"],
  ["-c main.c -o main.c", "would overwrite the input main.c"],
  ["main.c answer.c -o absent/out", "cannot write"],
  ["-O2", "no input files"],
])("`pase cc %s` fails, and leaves every file as it was", (line, message) => {
  write({ ...ANSWER, "broken.c": "int int;", "a.out": "an earlier build" });
  const snapshot = () => readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "utf8")]);
  const before = snapshot();
  expect(tryCc(line.split(" "), cwd)).toEqual({ status: 1, messages: expect.stringContaining(message) });
  expect(snapshot()).toEqual(before);
});

test.each([{ PATH: "" }, { PASE_CLANG: "/absent/clang" }])("without clang, it says how to install one: %o", (env) => {
  write(ANSWER);
  const messages = [];
  expect(cc(["main.c"], { cwd, env, sysroot, report: (text) => messages.push(text) })).toBe(1);
  expect(messages.join("")).toContain("apt install clang");
});
