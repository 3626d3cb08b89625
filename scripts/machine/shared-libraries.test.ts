import { createNodeHost, System } from "@pase/machine";
import { describe, expect, it } from "vitest";
import { serveLibraryCalls } from "../../packages/machine/src/c/library-process.ts";
import { loadLibrary } from "../../packages/machine/src/c/shared-library.ts";
import { FIXTURES, machineWithFixtures } from "./fixtures.ts";

const FUNCTIONS = {
  accumulate: { parameters: ["int"], result: "int" },
  many: { parameters: [...Array(7).fill("int"), "long long", "short", "double", "string", "float"], result: "double" },
  complement: { parameters: ["unsigned long long"], result: "unsigned long long" },
  shout: { parameters: ["pointer"], result: "string" },
  divide: { parameters: ["int", "int", "pointer"], result: "int" },
  greet: { parameters: ["string"], result: "void" },
  crash: { parameters: [], result: "void" },
  spin: { parameters: [], result: "void" },
};

describe.each([32, 64])("a %i-bit shared library", (bits) => {
  const load = (options) => machineWithFixtures().load(`/app/libarithmetic${bits}.so`, FUNCTIONS, options);

  it("keeps its state from its constructor to its destructor, and takes calls in order", async () => {
    const library = await load();
    expect(await Promise.all([1, 2, -3, 5].map((n) => library.functions.accumulate(n)))).toEqual([101, 103, 100, 105]);
    expect(await library.close()).toMatchObject({ exitCode: 0 });
    expect(library.stdout).toBe("total 105\n");
    await expect(library.functions.accumulate(1)).rejects.toThrow("accumulate: the library's process has ended");
  });

  it("takes and gives values of every kind", async () => {
    const library = await load();
    const { many, complement, shout, divide, greet } = library.functions;
    expect(library.memory.bits).toBe(bits);
    expect(await many(1, 2, 3, 4, 5, 6, 7, 2n ** 40n + 1n, -8, 0.5, "four", 0.25)).toBe(2 ** 40 + 25.75);
    expect(await complement(1)).toBe(2n ** 64n - 2n);
    const bytes = Buffer.from("abc\0");
    expect([await shout("quiet"), await shout(bytes), bytes.toString()]).toEqual(["QUIET", "ABC", "ABC\0"]);
    const remainder = new DataView(new ArrayBuffer(4));
    expect([await divide(17, 5, remainder), remainder.getInt32(0), library.errno]).toEqual([3, 2, undefined]);
    expect([await divide(1, 0, null), library.errno]).toEqual([-1, "EDOM"]);
    const cell = library.memory.allocate(4);
    await divide(9, 5, cell);
    expect(library.memory.read(cell, "int")).toBe(4);
    expect([await greet("Zoë"), library.stdout]).toEqual([undefined, "hello, Zoë"]);
  });

  it("reports a crash to the call that made it", async () => {
    const { functions } = await load();
    await expect(functions.crash()).rejects.toThrow(/^crash: .* by SIGSEGV\n.*\n\s+at crash\+0x\w+ in libarithmetic/);
  });
});

describe("a shared library", () => {
  const PATH = "/app/libarithmetic64.so";

  it("has a time limit for each call", async () => {
    const host = createNodeHost();
    const timers = new Set();
    const setTimer = (delay, callback) => {
      if (delay !== 500) return host.time.setTimer(delay, callback);
      timers.add(callback);
      return () => timers.delete(callback);
    };
    const options = { mounts: { "/app": FIXTURES }, interceptors: [serveLibraryCalls] };
    const system = new System({ ...host, time: { ...host.time, setTimer } }, options);
    const { functions } = await loadLibrary(system, PATH, FUNCTIONS, {}, { timeout: 500 });
    expect([await functions.accumulate(1), timers.size]).toEqual([101, 0]);
    const spinning = functions.spin();
    await new Promise(setImmediate);
    for (const expire of timers) expire();
    await expect(spinning).rejects.toThrow("was stopped at the time limit of 0.5 s");
  });

  it("survives a call with wrong arguments", async () => {
    const { functions } = await machineWithFixtures().load(PATH, FUNCTIONS);
    await expect(functions.accumulate()).rejects.toThrow("accumulate takes 1 argument, not 0");
    await expect(functions.accumulate(1.5)).rejects.toThrow("accumulate: argument 1 must be an integer, not 1.5");
    await expect(functions.shout(new Int32Array(1))).rejects.toThrow("not an Int32Array");
    expect(await functions.accumulate(1)).toBe(101);
  });

  it("neither slows a virtual clock nor hides a deadlock while it waits", async () => {
    const machine = machineWithFixtures({ clock: 0 });
    const { functions } = await machine.load(PATH, FUNCTIONS);
    expect((await machine.run("/app/calls64", ["nap"])).exitCode).toBe(0);
    await machine.cl("CRTDTAQ QGPL/EMPTY MAXLEN(1)");
    const waiting = machine.call("QRCVDTAQ", { name: "EMPTY", library: "QGPL", wait: -1 });
    await expect(waiting).rejects.toThrow("deadlock");
    expect(await functions.accumulate(1)).toBe(101);
  });

  it("may be a built-in one", async () => {
    const libm = await machineWithFixtures().load("libm.a", {
      hypot: { parameters: ["double", "double"], result: "double" },
    });
    expect(await libm.functions.hypot(3, 4)).toBe(5);
  });

  it("says why it cannot be loaded", async () => {
    const machine = machineWithFixtures();
    await expect(machine.load("/app/none.so", {})).rejects.toMatchObject({
      code: "ENOENT",
      message: "cannot load /app/none.so: no such library was found\n  looked in /app",
    });
    await expect(machine.load(PATH, { total: FUNCTIONS.crash })).rejects.toThrow("is a variable, not a function");
    await expect(machine.load("/app/calls.c", {})).rejects.toThrow("it is not an XCOFF file");
    await expect(machine.load(PATH, {}, { bits: 32 })).rejects.toThrow("it is 64-bit");
    await expect(machine.load("/app/libarithmetic32.so", { devide: FUNCTIONS.divide })).rejects.toThrow(
      "does not export devide. Did you mean divide?",
    );
  });
});
