import { describe, expect, it } from "vitest";
import * as pase from "../../packages/machine/src/public.ts";
import { machineWithFixtures } from "./fixtures.ts";

const { array, char, EscapeMessage, inout, input, int4, output, packed, procedure, program, result } = pase;
const { serviceProgram, structure, value, varchar, variable, zoned } = pase;

const RATE = program({ customer: input(char(4)), rate: output(packed(5, 2)) }, () => ({ rate: 12.5 }));
const rate = (machine) => machine.run("/app/calls64", ["rate"]);

describe("a mock", () => {
  it("answers a C program, and records its inputs", async () => {
    const machine = machineWithFixtures();
    const mock = machine.mock("APP/RATE", RATE);
    mock.once(() => ({ rate: -1 })).once(async () => ({ rate: "0.07" }));
    const answers = [await rate(machine), await rate(machine), await rate(machine)];
    expect(answers.map(({ stdout }) => stdout)).toEqual(["0 00100d\n", "0 00007f\n", "0 01250f\n"]);
    expect(mock.calls).toEqual(Array(3).fill({ customer: "AB" }));
  });

  it("raises an escape message", async () => {
    const machine = machineWithFixtures();
    const mock = machine.mock("APP/RATE", RATE).always(({ customer }) => {
      throw new EscapeMessage("APP0001", { text: `No customer ${customer}.` });
    });
    const { stdout, jobLog } = await rate(machine);
    expect(stdout).toBe("-1 000000\n");
    expect(jobLog).toMatchObject([{ id: "APP0001", type: "*ESCAPE", text: "No customer AB.", from: "RATE" }]);
    await expect(machine.call(mock, { customer: "X" })).rejects.toMatchObject({ name: "EscapeMessage", id: "APP0001" });
  });

  it("that throws is reported as its own failure, with its own stack", async () => {
    const machine = machineWithFixtures();
    const cause = new RangeError("boom");
    machine.mock("APP/RATE", RATE).always(() => {
      throw cause;
    });
    const attempts = [
      rate(machine),
      machine.cl("CALL APP/RATE ('A' 0)"),
      machine.spawn("/app/calls32", ["rate"]).exited,
    ];
    for (const { reason } of await Promise.allSettled(attempts)) {
      expect(reason).toMatchObject({ name: "MockError", message: "APP/RATE failed: boom", cause });
      expect(reason.stack.split("\n")[1]).toContain("mocks.test.ts");
    }
  });

  it("of a service program is one for each procedure", async () => {
    const machine = machineWithFixtures({ jobCcsid: 273 });
    const order = structure({ name: varchar(8), amounts: array(zoned(3, 1), 2) });
    const mocks = machine.mock(
      "ORDERS",
      serviceProgram({
        count: variable(int4, 1),
        scale: procedure({ order: inout(order), by: value(int4), total: result(int4) }, ({ order, by }) => ({
          order: { amounts: order.amounts.map((amount) => amount * by) },
          total: by,
        })),
      }),
    );
    const inputs = { order: { name: "Müller", amounts: [1.5, -2] }, by: 2 };
    expect(await machine.call(mocks.scale, inputs)).toEqual({ order: { name: "Müller", amounts: [3, -4] }, total: 2 });
    expect(Object.keys(mocks)).toEqual(["scale"]);
    expect(mocks.scale.calls).toEqual([inputs]);
  });

  it("belongs to one machine, though its declaration is shared", async () => {
    const machines = [machineWithFixtures(), machineWithFixtures()];
    const mocks = machines.map((machine) => machine.mock("APP/RATE", RATE));
    mocks[0].always(() => ({ rate: 0 }));
    expect((await rate(machines[1])).stdout).toBe("0 01250f\n");
    expect(mocks.map(({ calls }) => calls.length)).toEqual([0, 1]);
  });

  it("is refused when it is declared wrongly", () => {
    const machine = machineWithFixtures();
    expect(() => machine.mock("APP/RATE", () => {})).toThrow("must be made by program() or serviceProgram()");
    expect(() =>
      machine.mock(
        "APP/RATE",
        program({ a: char(1) }, () => {}),
      ),
    ).toThrow("needs a direction");
    expect(() => machine.mock("APP/RATE", program({ a: input(char(1)) }))).toThrow("the body must be a function");
    expect(() => machine.mock("APP/MUCHTOOLONGANAME", RATE)).toThrow("is not LIBRARY/NAME");
  });
});

describe("a command or a call", () => {
  it("rejects with an error that leads to the caller, and holds nothing of the machine", async () => {
    const machine = machineWithFixtures();
    const attempt = async () => await machine.cl("DLTLIB NONE");
    const failure = await attempt().catch((error) => error);
    expect(failure).toBeInstanceOf(EscapeMessage);
    expect(failure.stack).toMatch(/^EscapeMessage: CPF2110: .*NONE.*mocks\.test\.ts/s);
    expect(JSON.parse(JSON.stringify(failure))).toMatchObject({ id: "CPF2110" });
  });

  it("rejects when it is stopped, or given wrong values", async () => {
    const machine = machineWithFixtures();
    const mock = machine.mock("APP/RATE", RATE).always(() => new Promise(() => {}));
    await expect(machine.call(mock, { customer: "A" }, { timeout: 10 })).rejects.toThrow("time limit");
    await expect(machine.call(mock, { client: "A" })).rejects.toThrow('call: there is no parameter "client"');
  });
});

describe("a machine's objects", () => {
  it("include data areas", async () => {
    const machine = machineWithFixtures();
    await machine.cl("CRTLIB APP");
    await machine.cl("CRTDTAARA APP/RATE *DEC (5 2) 1.5 TEXT('The rate')");
    const area = machine.objects.dataArea("app/rate");
    expect(area.read()).toBe("1.50");
    area.write(7);
    expect((await machine.cl("DSPDTAARA APP/RATE")).stdout).toContain("7.00");
    expect(machine.objects.dataArea("APP/RATE", packed(5, 2)).read()).toBe(7);
    expect(machine.objects.list("APP")).toEqual([
      { library: "APP", name: "RATE", type: "*DTAARA", owner: "QUSER", text: "The rate" },
    ]);
    await machine.cl("DLTDTAARA APP/RATE");
    expect(machine.objects.exists("APP/RATE", "*DTAARA")).toBe(false);
    expect(() => area.read()).toThrow(/^CPF1015: .*RATE/);
  });

  it("include data queues, which programs share", async () => {
    const machine = machineWithFixtures();
    await machine.cl("CRTDTAQ QGPL/JOBS MAXLEN(10)");
    const queue = machine.objects.dataQueue("JOBS", structure({ id: packed(3), name: char(8) }));
    queue.send({ id: 12, name: "A" });
    await machine.call("QSNDDTAQ", { name: "JOBS", library: "QGPL", data: Uint8Array.of(0x00, 0x7f, 0xc2) });
    expect(queue.entries()).toEqual([{ data: { id: 12, name: "A" } }, { data: { id: 7, name: "B" } }]);
    expect((await machine.call("QRCVDTAQ", { name: "JOBS", library: "QGPL", wait: 0 })).length).toBe(10);
    expect([queue.receive()?.data.id, queue.receive()]).toEqual([7, undefined]);
    expect(() => machine.objects.dataQueue("JOBS").send("far too long")).toThrow("1 to 10 bytes, not 12");
    expect(() => queue.send({}, "key")).toThrow("is not keyed");
  });

  it("include keyed queues, user spaces and message queues", async () => {
    const machine = machineWithFixtures();
    await machine.cl("CRTDTAQ QGPL/KEYED MAXLEN(10) SEQ(*KEYED) KEYLEN(3)");
    const queue = machine.objects.dataQueue("QGPL/KEYED");
    queue.send("second", "B");
    queue.send("first", "A");
    expect(queue.receive()).toEqual({ data: "first", key: "A" });

    const attributes = { attribute: "", size: 8, initialValue: 0, authority: "*ALL", text: "" };
    await machine.call("QUSCRTUS", { space: { name: "SPACE", library: "QGPL" }, ...attributes });
    machine.objects.userSpace("QGPL/SPACE", int4, 4).write(0x0102);
    expect(machine.objects.userSpace("QGPL/SPACE", pase.bytes(8)).read()).toEqual(
      Uint8Array.of(0, 0, 0, 0, 0, 0, 1, 2),
    );

    await machine.cl("SNDMSG 'Paper is out' TOMSGQ(QSYSOPR)");
    expect(machine.objects.messages("QSYSOPR")).toMatchObject([{ text: "Paper is out" }]);
  });
});
