import { char, EscapeMessage, input, Machine, type MachineOptions, output, packed, program } from "pase-emulator";
import { expect, test } from "vitest";

const INVOICES = "/var/billing/invoices.txt";

/** Stands in for the RPG program. The parameters are those of its prototype, in order. */
const DISCOUNT = program({ customer: input(char(10)), percent: output(packed(5, 2)) }, () => ({ percent: 0 }));

/** A machine takes milliseconds to make, so each test has its own. */
function setUp(options: MachineOptions = {}) {
  const machine = new Machine({
    ...options,
    mounts: { "/app": new URL("../build", import.meta.url), ...options.mounts },
  });
  machine.files.makeDirectory("/var/billing");
  const discount = machine.mock("APP/DISCOUNT", DISCOUNT);
  const bill = (stdin: string, ...args: string[]) => machine.run("/app/billing", args, { stdin, timeout: 10_000 });
  return { machine, discount, bill };
}

test("takes each customer's discount off", async () => {
  const { machine, discount, bill } = setUp();
  discount.always(({ customer }) => ({ percent: customer === "ACME" ? 12.5 : 0 }));

  expect(await bill("ACME 20000\nZENITH 999\n")).toMatchObject({ exitCode: 0, stderr: "" });

  expect(discount.calls).toEqual([{ customer: "ACME" }, { customer: "ZENITH" }]);
  expect(machine.files.read(INVOICES)).toBe("ACME 175.00\nZENITH 9.99\n");
});

test("writes no file in a dry run", async () => {
  const { machine, bill } = setUp();

  const { stdout } = await bill("ACME 100\n", "--dry-run");

  expect(stdout).toBe("ACME 1.00\n");
  expect(machine.files.exists(INVOICES)).toBe(false);
});

test("passes names in the CCSID of a German job", async () => {
  const { discount, bill } = setUp({ jobCcsid: 273 });

  await bill("MÜLLER 100\n");

  expect(discount.calls).toEqual([{ customer: "MÜLLER" }]);
});

test("goes on after a customer that RPG does not know", async () => {
  const { machine, discount, bill } = setUp();
  discount.once(({ customer }) => {
    throw new EscapeMessage("APP0001", { text: `Customer ${customer} was not found.` });
  });

  const { exitCode, stderr, jobLog } = await bill("NOBODY 100\nACME 200\n");

  expect([exitCode, stderr]).toEqual([1, "NOBODY: order refused\n"]);
  expect(jobLog).toMatchObject([{ id: "APP0001", type: "*ESCAPE", from: "DISCOUNT" }]);
  expect(machine.files.read(INVOICES)).toBe("ACME 2.00\n");
});

test("reports a full disk", async () => {
  const { bill } = setUp({ mounts: { "/var/billing": { capacity: 8192 } } });

  const { exitCode, stderr } = await bill("ACME 100\n".repeat(2000));

  expect([exitCode, stderr]).toEqual([2, `${INVOICES}: No space left on device\n`]);
});

test("asks for no discounts when it cannot open the file", async () => {
  const { machine, discount, bill } = setUp();
  machine.hook("fopen", { instead: ({ fail }) => fail("EACCES") });

  const { exitCode, stderr } = await bill("ACME 100\n");

  expect([exitCode, stderr]).toEqual([2, `${INVOICES}: Permission denied\n`]);
  expect(discount.calls).toEqual([]);
});
