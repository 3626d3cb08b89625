import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { GOROOT } from "../go/package-tests.ts";
import { buildCommand } from "../testing/command.ts";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";
import { openTerminal } from "../testing/tmux.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

const [node, script] = await buildCommand();
const workshop = new Workshop();
afterAll(() => workshop.remove());
const cwd = workshop.folder;
const env = { ...process.env, PASE_CACHE: "off" };

const source = fixture("debug/orders.c");
const lineOf = (text, within = source) => within.split("\n").findIndex((line) => line.includes(text)) + 1;
const at = (text) => expect.stringContaining(` ${lineOf(text)}  ${source.split("\n")[lineOf(text) - 1]}`);
const has = (text) => expect.stringContaining(text);
const like = (pattern) => expect.stringMatching(pattern);
const orders = (bits = 64) => join(PROJECT, `fixtures/debug/orders${bits}`);

/** Gives the commands through a pipe, and checks each answer for which something is expected. */
function converse(args: string[], steps: [command: string, expected?: unknown][]) {
  const input = steps.map(([command]) => `${command}\n`).join("");
  const run = spawnSync(node, [script, "debug", ...args], { cwd, env, input, encoding: "utf8", timeout: 240_000 });
  const answers = run.stdout
    .split(/^\(pase\) .*\n/m)
    .slice(1)
    .map((answer) => answer.trimEnd());
  expect(steps.map(([command], index) => [command, answers[index]])).toEqual(
    steps.map(([command, expected = expect.any(String)]) => [command, expected]),
  );
  expect(run.stderr).not.toContain("internal error");
  return run;
}

describe.each(WIDTHS)("in a %i-bit C program", (bits) => {
  test("it steps by lines, into and out of calls, callbacks and handlers", () => {
    const { status } = converse(
      [orders(bits)],
      [
        ["step", "There are no source lines here. `start` runs to main."],
        ["break plain"],
        ["run", at("double sum = total")],
        ["step", like(/^total\(order=0x\w+, count=2\) at orders.c:/)],
        ["next 3", at("sum += item")],
        ["finish", has("Returned 2.80000")],
        ["break factorial if n == 3"],
        ["continue", has("factorial(n=3)")],
        [
          "backtrace 3",
          like(/^#0 {2}factorial\(n=3\).*\n#1 {2}factorial\(n=4\).*\n#2 {2}factorial\(n=5\).*\nThere are more/),
        ],
        ["next 2", at("return n * rest")],
        ["print rest", "2"],
        ["frame 12", has("factorial(n=15)")],
        ["finish", has("Returned 1307674368000")],
        ["tbreak compare"],
        ["continue"],
        ["backtrace", like(/^#0 {2}compare.* qsort\n#\d+ +plain\(\).*\n#\d+ +main\(argc=1.*\n#\d+ +__start\S+$/s)],
        ["next", at("signal(SIGUSR1")],
        ["tbreak handle"],
        ["continue", has("handle(number=30)")],
        ["up", at("raise(SIGUSR1)")],
        ["next 2", at('printf("%.1f')],
        ["break printf"],
        ["continue", has('printf(format="%.1f %lld %d\\n"')],
        ["continue", "2.8 1307674368000 6\nThe program ended with status 3."],
        ["print 1", "The program has ended. `run` starts it again."],
      ],
    );
    expect(status).toBe(3);
  });

  test("it shows and changes variables, registers and memory", () => {
    converse(
      [orders(bits)],
      [
        [`break orders.c:${lineOf("sum += item")} if i == 1`],
        ["continue"],
        ["locals", like(/^order = 0x\w+\ncount = 2\nsum = 7\ni = 1\nitem = 0x\w+$/)],
        ["print *item", '{name = "jam", price = 4.2, count = -1}'],
        [
          "print first",
          like(/state = PAID, urgent = 1, discount = -9, \{serial = -5000000000, .* "ring\\tme\\x1b\[2J"\}$/),
        ],
        ["print order->next->items[0].name[1] == 'e' && first.state > LOST", "1"],
        ["print/x grid", "{{0x1, 0x2, 0x3}, {0x4, 0x5, 0x6}}"],
        ["print (*(grid + 1))[2] * -1.5 + sizeof first.items", "23"],
        ["print ((struct item *)order + 1)->count", "-1"],
        ["print (unsigned char)-2", "254"],
        ["print $sp == $r1", "1"],
        ["print *order->next->next->note", "114 'r'"],
        ["print *(struct item *)-64", has("price = <cannot read 0xff")],
        ["print summ", "Nothing here is called summ. Did you mean sum?"],
        ["x first.items[0].name 3", like(/ASCII +EBCDIC 37\n0x\w+ +746561 +tea +È.\/$/)],
        ["registers", like(new RegExp(`^r0 +[0-9a-f]{${bits / 4}} .*\npc +0x\\w+ <total\\+0x\\w+>\nlr `, "s"))],
        ["disassemble", like(/\n=> 0x\w+ {2}(lwz|ld) /)],
        ["set first.discount = first.urgent - 4", ""],
        ["print first.discount * 10 + first.urgent", "-29"],
        ["set item->price = 10", ""],
        ["watch grid[0][0]"],
        ["continue", has("Watchpoint 2: 1 became ")],
        ["delete", ""],
        ["continue", has("-3.0 1307674368000 6")],
      ],
    );
  });

  test("optimised code has inlined functions, variables in registers, and variables that are gone", () => {
    const program = workshop.build(source.replace("KEPT double total", "static double total"), bits, ["-O2", "-g"]);
    converse(
      [program],
      [
        ["break total"],
        ["continue", like(/total\(.*\) at .*, inlined in plain, inlined in main/)],
        ["break factorial"],
        ["delete 1"],
        ["continue", has("factorial(n=15)")],
        ["up"],
        ["print argc", like(/^(1|<optimised out>)$/)],
        ["print sum", like(/^2.80000/)],
        ["print product", "<optimised out>"],
      ],
    );
  });
});

test("a breakpoint works in code that has been translated, and leaves no trace when it goes", () => {
  converse(
    [orders(), "spin"],
    [
      ["break turn if count == 5"],
      ["continue"],
      ["delete"],
      ["break main if 0"],
      ["watch spins if spins == 7"],
      ["continue", has("6 became 7")],
      ["delete"],
      ["break turn if count > 2000"],
      ["continue", has("turn(count=2001)")],
      ["x $pc 4", expect.not.stringContaining("7fe00008")],
      ["delete"],
      ["set count = -1"],
      ["continue", has("status 3")],
    ],
  );
});

test("a watchpoint stops straight after the store, in translated code and in the library", () => {
  const storing = `#include <string.h>
    int far[4096], *volatile at = far;
    int main(void) {
      for (int n = 0; n < 3000000; n++) {
        at[n < 2999990 ? n & 1023 : 4000] = n;
        at[2000] = n;
      }
      memset(at, 0, (char *)at - (char *)far + sizeof far);
      return 0;
    }`;
  converse(
    [workshop.build(storing, 64, ["-g"])],
    [
      ["watch far[4000]"],
      ["continue", has("0 became 2999990")],
      ["print far[2000]", "2999989"],
      ["delete"],
      ["watch far[1] if far[1] == 0"],
      ["continue", has(" became 0")],
      ["print far[2000]", "0"],
    ],
  );
});

test("it stops at a crash, a fatal signal and a deadlock, and can run the program again", () => {
  const { stderr, status } = converse(
    [orders(), "crash"],
    [
      ["continue", has("spoil(target=NULL)")],
      ["break spoil"],
      ["run", has("Breakpoint 1")],
      ["set target = &grid[1][1]"],
      ["continue", has("status 3")],
    ],
  );
  expect([stderr, status]).toEqual([has("wrote to 0x0, through a null pointer"), 3]);
  converse(
    [orders(), "abort"],
    [
      ["continue", has("Got SIGABRT")],
      ["up", at("abort()")],
      ["continue", has("status 134")],
    ],
  );
  converse(
    [orders(), "deadlock"],
    [
      ["continue", has("deadlock")],
      [
        "threads",
        like(/1 {2}main\(.*waiting for thread 2 to end\n. {2}2 {2}work\(argument=NULL\).*which thread 1 holds$/),
      ],
      ["thread 1", "#0  pthread_join"],
      ["up", at("pthread_join")],
      ["print argv[1]", has('"deadlock"')],
    ],
  );
});

test("breakpoints hold in children, after exec, and in libraries that are loaded later", () => {
  converse(
    [orders(), "fork"],
    [["break total"], ["continue", has("[thread 2,")], ["continue", has("[thread 1,")], ["continue", has("status 3")]],
  );
  converse(
    ["sh", "-c", `${orders(32)}; ${orders(64)}`],
    [["break total"], ["continue"], ["print sizeof order", "4"], ["continue"], ["print sizeof order", "8"]],
  );
  workshop.build("int calls; int plug(int n) { return calls += n; }", 64, ["-shared", "-g"], "plug.so");
  const opener = `#include <dlfcn.h>
    int main(void) { return ((int (*)(int))dlsym(dlopen("./plug.so", RTLD_NOW), "plug"))(9); }`;
  converse(
    [workshop.build(opener, 64)],
    [
      ["break plug", has("waits")],
      ["continue", has("plug(n=9)")],
      ["finish", has("Returned 9")],
      ["print calls", "9"],
    ],
  );
});

test("a program without DWARF has names, instructions and its globals", () => {
  converse(
    [workshop.build(source, 64)],
    [
      ["break totl", has("Did you mean total?")],
      ["break total", "Breakpoint 2 in total"],
      ["continue"],
      ["print $r4", "2"],
      ["print spins", "0"],
      ["next", has("Use `stepi`")],
      ["stepi 2", like(/^=> 0x\w+ {2}\w+/)],
      ["backtrace", like(/^#0 {2}total\+0x8\n#1 {2}main\+0x\w+\n#2 {2}__start\S+$/)],
    ],
  );
});

test("the program's input is not the commands, but may be a file", () => {
  converse(
    [orders(), "echo"],
    [
      ["continue", has("got nothing")],
      ["breakpoints", "There are no breakpoints."],
    ],
  );
  writeFileSync(join(cwd, "input"), "a line\n");
  converse(
    ["--stdin", "input", orders(), "echo"],
    [
      ["continue", has("got a line")],
      ["run", has("got a line")],
    ],
  );
});

test("a mistake gets one line, and the session goes on", () => {
  const line = like(/^[^\n]+$/);
  const mistakes = [
    "print",
    "print 1/0",
    "print (",
    "print f(1)",
    "print $r32",
    "print &3",
    "x/4x $sp",
    "x -16",
    "frame 9",
    "down",
    "thread 7",
    "delete 9",
    "break *2",
    "break 0x7000000",
    "watch 3",
    "set 3",
    "signal FOO",
    "catch x",
    "list nowhere",
    "run 1",
    "/",
    "__proto__",
  ];
  converse(
    [orders()],
    [
      ["start"],
      ["bakctrace", "There is no command bakctrace. Did you mean backtrace?"],
      ...mistakes.map((each): [string, unknown] => [each, line]),
      ["info registers", has("r31")],
    ],
  );
  const { status, stderr } = spawnSync(node, [script, "debug", "./absent"], { cwd, env, encoding: "utf8" });
  expect([status, stderr]).toEqual([127, like(/^pase: .*absent.*\n$/)]);
});

test("a seeded race ends the same way with breakpoints as without the debugger", () => {
  const racing = `#include <pthread.h>
    #include <sched.h>
    #include <stdio.h>
    volatile long shared;
    __attribute__((noinline)) void mark(long n) { __asm__ volatile("nop" : : "r"(n)); }
    void *race(void *unused) {
      for (long n = 0; n < 20000; n++) {
        long seen = shared;
        for (volatile int pause = 0; pause < 3; pause++) {}
        if (n % 5000 == 0) mark(n);
        shared = seen + 1;
      }
      return unused;
    }
    int main(void) {
      pthread_t other;
      pthread_create(&other, 0, race, 0), sched_yield(), race(0), pthread_join(other, 0);
      printf("%ld", shared);
    }`;
  const args = ["--clock", "2030-01-02T03:04:05Z", "--seed", "7", workshop.build(racing, 64)];
  const plain = execFileSync(node, [script, "run", ...args], { cwd, env, encoding: "utf8" });
  expect(Number(plain)).toBeLessThan(40_000);
  const hits = Array.from({ length: 8 }, (): [string, unknown] => ["continue", has("Breakpoint 1")]);
  converse(args, [["break mark"], ...hits, ["continue", like(new RegExp(`^${plain}The program ended`))]]);
});

describe("in a Go program", () => {
  const go = fixture("debug/stacks.go");
  const build = (name: string, ...flags: string[]) => {
    copyFileSync(join(PROJECT, "fixtures/debug/stacks.go"), join(cwd, "stacks.go"));
    execFileSync(`${GOROOT}/bin/go`, ["build", "-o", name, ...flags, "stacks.go"], {
      cwd,
      env: { ...env, GOOS: "aix", GOARCH: "ppc64" },
    });
    return name;
  };

  test("DWARF gives strings, slices and globals, and a step follows a stack that moves", () => {
    converse(
      [build("with-dwarf", "-gcflags=-N -l")],
      [
        ["break main.sum"],
        ["continue", has('label="héllo"')],
        ["print *order", '{Name = "tea", Items = {1, 2, 3}, Next = NULL}'],
        ["print order.Items[2] * main.counter", "21"],
        [`tbreak stacks.go:${lineOf("= deep(n - 1)", go)} if n == 499`],
        ["continue"],
        ["next", has("return pad[n%100] + 1")],
        ["print n", "499"],
      ],
    );
  });

  test("with no symbols, its own table gives lines and a stack that reaches from libc to main", () => {
    converse(
      [build("stripped", "-ldflags=-s -w")],
      [
        ["start", has(`main.main at stacks.go:${lineOf("sum(&Order", go)}`)],
        ["break write if $r3 == 2"],
        ["continue"],
        [
          "backtrace",
          like(
            new RegExp(
              `^#0 {2}write\\(.* main.sum at stacks.go:${lineOf("println(label", go)}\n#\\d+ +main.main.*goexit`,
              "s",
            ),
          ),
        ],
      ],
    );
  });
});

test("on a terminal it edits lines, keeps a history, completes, and takes Ctrl-C and Ctrl-D", async () => {
  const debug = `"${node}" "${script}" debug ${orders()}`;
  const { shows, press, screen } = openTerminal(
    `export PASE_CACHE=off; before=$(stty -g); NO_COLOR= ${debug} spin; echo "left $?"; clear; NO_COLOR=1 ${debug} echo; [ $before = $(stty -g) ] && echo restored`,
    cwd,
  );
  const type = (pattern: RegExp, ...keys: string[]) => {
    press(...keys);
    return shows(pattern);
  };
  await shows(/\(pase\)$/);
  expect(screen(true)).toContain("\x1b[1m(pase)");
  await type(/\n42\n\(pase\)$/, "rint 6*8", "BSpace", "7", "Home", "p", "Enter");
  await type(/\n43\n\(pase\)$/, "Up", "+1", "Enter");
  await type(/abandoned\^C\n\(pase\)$/, "abandoned", "C-c");
  await type(/\(pase\) tbreak turn$/, "tbreak tu", "Tab");
  await type(/Breakpoint 1 in turn.*\n\(pase\)$/, "Enter");
  await type(/turn\(count=0\).*\n.*\n\(pase\)$/, "c", "Enter");
  await type(/nexti\n.*\n=> 0x.*\n\(pase\)$/, "nexti", "Enter");
  await type(/\(pase\)\n.*\n=> 0x.*\n\(pase\)$/, "Enter");
  await type(/\(pase\) cont$/, "cont", "Enter");
  // Until the program has the terminal back, Ctrl-C is a key.
  await expect
    .poll(() => (/Interrupted/.test(screen()) ? true : press("C-c")), { timeout: 120_000, interval: 300 })
    .toBe(true);
  await type(/\n1\n\(pase\)$/, "print spins > 0", "Enter");
  await type(/^Stopped before.*\n.*\n.*\n\(pase\)$/, "C-d");
  await type(/Breakpoint 1 in fgets\n\(pase\)$/, "b fgets", "Enter");
  await type(/Breakpoint 1\nfgets.*\n\(pase\)$/, "c", "Enter");
  await type(/\(pase\) c$/, "c", "Enter");
  await type(/got typed\n.*\n.*status 3.\n\(pase\)$/, "typed", "Enter");
  expect(screen(true)).not.toContain("\x1b");
  await type(/\(pase\) quit\nrestored$/, "C-d");
});
