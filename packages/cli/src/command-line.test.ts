import { afterEach, describe, expect, test, vi } from "vitest";
import { COMMANDS } from "./commands/index.ts";
import { FAILURE, UsageError } from "./complaints.ts";
import { COMMANDS as DEBUGGER_COMMANDS } from "./debug/commands/index.ts";
import { main as overview } from "./overview.ts";

const FILES = "--env --root --mount --cwd";
const MACHINE = `${FILES} --no-network --timeout --max-memory --clock --seed --ccsid --job-ccsid --ile --joblog --stats
  --trace --trace-file --trace-format --report`;

/** Each is a promise to users: add to this, and never take away. `cc` and `ar` have the options of their kind. */
const FLAGS = {
  run: `${MACHINE} --cl`,
  cc: undefined,
  ar: undefined,
  check: `${FILES} --json`,
  cl: `${MACHINE} --file --file-ccsid`,
  term: `${MACHINE} --cl`,
  inspect: "--headers --sections --imports --exports --toc --functions --member -m --json",
  disasm: "--member -m",
  debug: `${MACHINE} --cl --stdin`,
  demo: `${MACHINE} --cl --copy`,
};

/** What a command line that is not run prints, and its status. */
async function answerTo(...args: string[]) {
  let text = "";
  for (const stream of [process.stdout, process.stderr])
    vi.spyOn(stream, "write").mockImplementation((chunk) => {
      text += chunk;
      return true;
    });
  const main = async () =>
    args[0] in COMMANDS ? (await COMMANDS[args[0]].load()).main(args.slice(1)) : overview(args);
  const outcome = await main().catch((error) => error);
  expect(outcome).toBeInstanceOf(UsageError);
  return { text, status: outcome.status };
}

afterEach(() => vi.restoreAllMocks());

test("the commands are these, and the overview lists them", async () => {
  expect(Object.keys(COMMANDS)).toEqual(Object.keys(FLAGS));
  const { text } = await answerTo("--help");
  for (const name of Object.keys(FLAGS)) expect(text).toContain(`\n  ${name} `);
});

test("the debugger's commands are these", () => {
  const names = Object.entries(DEBUGGER_COMMANDS).map(([name, { aliases = [] }]) => [name, ...aliases].join("|"));
  expect(names.join(" ")).toBe(
    "run|r start continue|c next|n step|s nexti|ni stepi|si finish signal quit|q|exit break|b tbreak watch catch " +
      "breakpoints delete|d backtrace|bt|where frame|f up down threads thread|t joblog print|p set locals x|memory " +
      "registers maps list|l disassemble|disasm help|h|?",
  );
});

test.each([[["dmeo"]], [["help", "dmeo"]]])("pase %j suggests the command that was meant", async (args) => {
  expect(await answerTo(...args)).toEqual({ text: expect.stringContaining("Did you mean demo?"), status: FAILURE });
});

describe.each(Object.entries(FLAGS))("pase %s", (name, flags) => {
  test("has help with an example, by either way of asking", async () => {
    const help = await answerTo(name, "--help");
    expect(help).toEqual({ text: expect.stringMatching(new RegExp(`^Examples?:\n  pase ${name}\\b`, "m")), status: 0 });
    expect(await answerTo("help", name)).toEqual(help);
  });

  if (flags === undefined) return;
  const expected = flags.split(/\s+/);

  test("has these flags", async () => {
    const { text } = await answerTo(name, "--help");
    expect(text.match(/(?<=^ {2})-[-\w]+/gm).sort()).toEqual([...expected, "-h"].sort());
  });

  test("suggests the flag that was meant", async () => {
    for (const flag of expected.filter((each) => each.length > 5)) {
      const { text, status } = await answerTo(name, flag.replace(/(.)(.)$/, "$2$1x"), "operand");
      expect([text, status]).toEqual([expect.stringMatching(new RegExp(`Did you mean .*${flag}`)), FAILURE]);
    }
  });
});
