import * as declarations from "@pase/runtime";
import { afterAll, describe, expect, test } from "vitest";
import mocks from "../../fixtures/cee/mocks.mjs";
import { fixture, GUEST_FOLDER, WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const FIXTURES = new URL("../../fixtures/cee", import.meta.url).pathname;
const built = new Map();

function run(name, bits, jobCcsid, args = []) {
  const program = built.get(name + bits) ?? workshop.build(fixture(`cee/${name}.c`), bits, [`-I${FIXTURES}`]);
  built.set(name + bits, program);
  // The manual's own time: day 148887, at 19:00.
  const machine = workshop.machine({ jobCcsid, clock: "1990-06-04T19:00:01Z" });
  for (const [object, declaration] of Object.entries(mocks(declarations))) machine.install(object, declaration);
  return machine.run(`${GUEST_FOLDER}/${program}`, args);
}

const lines = (...texts) => texts.map((text) => `${text}\n`).join("");

/** `at` is the byte of @, which the two CCSIDs have in different places. */
const families = (at) => ({
  feedback: { stdout: lines(`2 ${"00".repeat(12)}`, "0 0003251259c3c5c5", "SIGILL") },
  dates: {
    stdout: lines(
      "148138 CEE0000",
      `f1f6${at}d481a840`,
      "0008 19:00:01",
      "1988 5 16 19 0 1 500",
      "148887 199006041900 000000000000",
      "CEE0502",
    ),
  },
  math: { stdout: lines("1.414213562373095 2.25 0+2i 2432902008176640000", "CEE2010 CEE2101") },
  storage: {
    stdout: lines("hello CEE0000", "CEE0810", "CEE0000"),
    stderr: expect.stringMatching(/MCH3402.*freed heap storage/),
    exitCode: 132,
  },
  conditions: { stdout: lines("0003251259c3c5c500000000", "CEE0201", "CEE0000 CEE2512", "0 CEE2533", "CEE0252") },
  controlFlow: { stdout: lines("0 CEE0000", "CEE3101", "EG", "SIGILL"), exitCode: 7 },
  messages: {
    stdout: lines(
      "[The Lilian date is not from 1] CEE0455",
      "[ to 3074324.] CEE0000",
      "mail@home [1]",
      "The Lilian date is not from 1 to 3074324.",
    ),
  },
  calls: { stdout: lines("2 3 3 9 0") },
  buildInformation: { stdout: lines("LIB9009", "[*READY    ] ok", `140 2 0000007cf0f10000c3d9e3${at}`) },
  cobol: {
    stdout: lines(
      "[TEST      ] [*NONE     ] ok",
      `c7d6${at}d6d5`,
      "went on",
      "LBE7052",
      `${"00".repeat(16)} 0`,
      "went on",
    ),
  },
});

const LEAWI = lines(
  "0 2 1",
  "[Monday, 16 May 1988] 0000/0",
  "[1988-05-16] 0000/0",
  "[1988] CEE2526/3",
  "[[88@05§16]] 0000/0",
  "[88§] CEE2526/3",
  "[] CEE2512/3",
  "[DD.MM.YYYY] 0000/0",
  "[MM/DD/YYYY] 0000/0",
  "19900604 17",
  "-1001 5 [-1001   ]",
  "CEE2512 1 3",
  "0",
  "[The Lilian date is not from 1] CEE0455/1",
  "[ to 3074324.] 0000/0",
  "Grüße @ home",
  "signal 4",
  "[xxx] CEE0850/3",
  "[] 0000/0",
  "4 2 40",
  "in a child, 2",
);

describe.each(WIDTHS)("in %i bits", (bits) => {
  describe.each([
    [37, "7c"],
    [273, "b5"],
  ])("under job CCSID %i", (ccsid, at) => {
    test.each(Object.entries(families(at)))("plain calls reach %s", async (family, expected) => {
      expect(await run("families", bits, ccsid, [family])).toMatchObject({ exitCode: 0, stderr: "", ...expected });
    });

    test("<leawi.h> converts text, describes strings and keeps to their arrays", async () => {
      expect(await run("leawi", bits, ccsid)).toMatchObject({ exitCode: 0, stderr: "", stdout: LEAWI });
    });
  });
});

test("under a Japanese CCSID, <leawi.h> reads and writes eras, and fills an array that EBCDIC would overflow", async () => {
  const source = `#include <leawi.h>
    #include <stdio.h>
    int main(void) {
      _INT4 day;
      char era[40], exact[18], cut[17];
      _FEEDBACK fc;
      CEEDAYS("昭和 63.05.16", "<JJJJ> YY.MM.DD", &day, NULL);
      CEEDATE(&day, "<JJJJ>YY年", era, NULL);
      CEEDATE(&day, "YYYY年MM月DD日", exact, NULL);
      CEEDATE(&day, "YYYY年MM月DD日", cut, &fc);
      printf("%d %s %s %s %X", day, era, exact, cut, fc.MsgNo);
    }`;
  const { stdout } = await workshop.runC(source, 64, { machine: { jobCcsid: 939 } });
  expect(stdout).toBe("148138 昭和63年 1988年05月16日 1988年05月16 2526");
});

test("the example in docs/cee.md prints what the page says", async () => {
  const [, source, output] = /```c\n(.*?)```\s+This prints `(.*?)`/s.exec(fixture("../docs/cee.md"));
  expect(await workshop.runC(source, 64, { machine: { clock: "2026-01-01" } })).toMatchObject({
    stdout: `${output}\n`,
  });
});
