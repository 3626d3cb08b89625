import { describe, expect, it } from "vitest";
import { machineWithFixtures } from "./fixtures.ts";

describe.each([32, 64])("a hook in a %i-bit program", (bits) => {
  const calls = `/app/calls${bits}`;
  const output = async (machine, ...args) => {
    const { stdout, stderr } = await machine.run(calls, args);
    return stdout + stderr;
  };

  it("records calls with their strings, results and errors", async () => {
    const machine = machineWithFixtures({ ccsid: 819 });
    const open = machine.hook("open");
    await machine.run(calls, ["copy", "/tmp/é"]);
    await machine.run(calls, ["copy", "/app/x"]);
    expect(open.calls).toEqual([
      { args: ["/tmp/é", 0x101, 0o644], result: 3 },
      { args: ["/app/x", 0x101, 0o644], result: -1, error: "EROFS" },
    ]);
  });

  it("fails the calls that it chooses, until it is removed", async () => {
    const machine = machineWithFixtures();
    const hook = machine.hook("write", {
      when: ({ args: [fd] }) => fd > 2,
      before: ({ index, fail }) => index > 0 && fail("ENOSPC"),
    });
    expect(await output(machine, "copy", "/tmp/a")).toBe("0 -28 -28 ");
    expect(machine.files.read("/tmp/a")).toBe("abcdef");
    hook.remove();
    expect(await output(machine, "copy", "/tmp/b")).toBe("0 0 0 ");
    expect(hook.calls).toHaveLength(3);
  });

  it("is given the reads and writes that streams make", async () => {
    const machine = machineWithFixtures();
    const full = machine.hook("write", {
      when: ({ args: [fd] }) => fd > 2,
      before({ args, index, fail }) {
        if (index > 0) fail("ENOSPC");
        args[2] = 9;
      },
    });
    expect(await output(machine, "fill", "/tmp/a")).toBe("/tmp/a: No space left on device\n");
    expect(machine.files.read("/tmp/a")).toBe("line 0\nli");
    full.remove();
    machine.hook("read", {
      instead({ args: [, buffer], index, memory }) {
        memory.writeString(buffer, "abc\n");
        return index === 0 ? 4 : 0;
      },
    });
    expect(await output(machine, "serve")).toBe("ready> 4\ndone");
  });

  it("changes arguments", async () => {
    const machine = machineWithFixtures();
    machine.hook("open", { before: ({ args }) => (args[0] = "/tmp/elsewhere") });
    machine.hook("write", { when: ({ args }) => args[0] > 2, before: ({ args }) => args.splice(1, 2, "xy", 2) });
    machine.hook("execl", { before: ({ args }) => (args[0] = "/usr/bin/false") });
    await machine.run(calls, ["copy", "/tmp/a"]);
    expect(machine.files.list("/tmp")).toEqual(["elsewhere"]);
    expect(machine.files.read("/tmp/elsewhere")).toBe("xyxyxy");
    expect(await machine.run(calls, ["family"])).toMatchObject({ exitCode: 1, stdout: "" });
  });

  it("sees the functions that guest code and WebAssembly otherwise serve", async () => {
    const machine = machineWithFixtures();
    const spies = ["strlen", "sqrt", "bsearch", "malloc", "setjmp", "longjmp"].map((name) => machine.hook(name));
    expect(await output(machine, "shortcuts", "abc")).toBe("3 4 5 block 4\n");
    expect(spies.map(({ calls }) => calls.length)).toEqual([1, 1, 1, 2, 1, 1]);
    machine.hook("strlen", { after: ({ result, returnWith }) => returnWith(result * 2) });
    machine.hook("sqrt", { instead: ({ args: [x] }) => x / 10 });
    machine.hook("bsearch", { instead: () => null });
    machine.hook("malloc", { instead: ({ fail }) => fail("ENOMEM") });
    expect(await output(machine, "shortcuts", "abc")).toBe("6 1.6 -1 Cannot allocate memory 4\n");
    expect(spies[0].calls[1]).toEqual({ args: ["abc"], result: 3 });
  });

  it("returns strings, error numbers and output through memory", async () => {
    const machine = machineWithFixtures();
    machine.hook("getenv", { instead: ({ args: [name] }) => `no ${name}` });
    machine.hook("pthread_create", { instead: ({ fail }) => fail("EAGAIN") });
    machine.hook("stat", {
      after({ args: [, status], error, memory, returnWith }) {
        expect(error).toBe("ENOENT");
        memory.writeBytes(status, Uint8Array.of(9));
        returnWith(0);
      },
    });
    expect(await output(machine, "others")).toBe("no COLOUR 11 0 9\n");
  });

  it("reads variable arguments, and leaves them for the function", async () => {
    const machine = machineWithFixtures();
    const seen = [];
    machine.hook("printf", { before: ({ args: [, rest] }) => seen.push(rest.next("size_t"), rest.next("double")) });
    expect(await output(machine, "shortcuts", "abc")).toBe("3 4 5 block 4\n");
    expect(seen).toEqual([3, 4]);
  });

  it("follows a program through fork and exec", async () => {
    const machine = machineWithFixtures();
    const [fork, exec] = [machine.hook("fork"), machine.hook("execl")];
    expect(await output(machine, "family")).toBe("from child\n");
    expect(fork.calls[0].result).toBeGreaterThan(0);
    expect(exec.calls).toEqual([{ args: ["/usr/bin/echo", "echo", expect.anything()] }]);
  });

  it("may wait for the machine, even under a virtual clock", async () => {
    const machine = machineWithFixtures({ clock: 0 });
    machine.hook("open", { before: () => machine.run("mkdir", ["/tmp/late"]) });
    expect(await output(machine, "copy", "/tmp/late/file")).toBe("0 0 0 ");
  });

  it("takes effect in a program that is already running translated code", async () => {
    const machine = machineWithFixtures();
    const { functions } = await machine.load(`libarithmetic${bits}.so`, {
      lengths: { parameters: ["string", "int"], result: "size_t" },
    });
    expect(await functions.lengths("abcde", 300_000)).toBe(8 * 300_000);
    machine.hook("strlen", { instead: () => 100 });
    machine.hook("strspn", { instead: () => 10 });
    expect(await functions.lengths("abcde", 5)).toBe(550);
  });

  it("stands between a program and a library of its own", async () => {
    const machine = machineWithFixtures();
    machine.hook("accumulate", { signature: { parameters: ["int"], result: "int" }, instead: () => 7 });
    const parameters = [...Array(7).fill("int"), "long long", "short", "double", "string", "float"];
    const many = machine.hook("many", {
      signature: { parameters, result: "double" },
      before: ({ args }) => (args[7] = 1000n),
    });
    expect(await output(machine, "own")).toBe("7 1024.75 1\n");
    expect(many.calls).toEqual([{ args: [1, 2, 3, 4, 5, 6, 7, 2n ** 40n, -8, 0.5, "four", 0.25], result: 1024.75 }]);
  });

  it("supplies a function that the emulator lacks", async () => {
    const machine = machineWithFixtures();
    machine.hook("getprocs64", {
      signature: { parameters: ["pointer", "int", "pointer", "int", "pointer", "int"], result: "int" },
      instead({ args, memory }) {
        memory.write(args[4], "int", 30);
        return args[5];
      },
    });
    expect((await machine.run(calls, ["missing"])).exitCode).toBe(39);
  });
});

describe("a hook", () => {
  const run = (machine) => machine.run("/app/calls64", ["copy", "/tmp/a"]);

  it("reaches the bridge's functions", async () => {
    const machine = machineWithFixtures();
    machine.hook("_RSLOBJ2", { instead: () => 0 });
    machine.hook("_PGMCALL", { instead: () => 5 });
    expect((await machine.run("/app/calls64", ["rate"])).stdout).toBe("5 000000\n");
  });

  it("that throws rejects the run with its own error and stack, and spares the machine", async () => {
    const machine = machineWithFixtures();
    const cause = new Error("boom");
    const hook = machine.hook("open", { after: async () => Promise.reject(cause) });
    const failure = await run(machine).catch((error) => error);
    expect(failure).toMatchObject({ name: "MockError", message: "the hook on open failed: boom", cause });
    expect(failure.stack.split("\n")[1]).toContain("hooks.test.ts");
    hook.remove();
    expect((await run(machine)).exitCode).toBe(0);
  });

  it.each([
    [{ instead: () => undefined }, "its result must be an integer, not undefined"],
    [{ before: ({ fail }) => fail("ENOSPCE") }, 'such as "ENOSPC", not "ENOSPCE"'],
    [{ before: ({ args }) => (args[0] = 5) }, "argument 1 must be a string, not 5"],
    [{ before: ({ memory }) => memory.write(8, "int", 1) }, "calls64 cannot write 0x8"],
    [{ before: ({ memory }) => memory.read(8, "integer") }, 'the type must be one of "char"'],
  ])("is told of its mistake (%#)", async (handlers, message) => {
    const machine = machineWithFixtures();
    machine.hook("open", handlers);
    await expect(run(machine)).rejects.toThrow(message);
  });

  it("cannot reach memory that has passed to another process", async () => {
    const machine = machineWithFixtures();
    const kept = [];
    machine.hook("open", { before: ({ memory }) => kept.push(memory) });
    await run(machine);
    expect(() => kept[0].readBytes(0, 4)).toThrow("has ended");
  });

  it("that never answers is no obstacle to a time limit", async () => {
    const machine = machineWithFixtures();
    machine.hook("open", { before: () => new Promise(() => {}) });
    expect((await machine.run("/app/calls64", ["copy", "/tmp/a"], { timeout: 20 })).stopped).toBe("timeout");
  });

  it("is refused for what cannot be hooked", () => {
    const machine = machineWithFixtures();
    expect(() => machine.hook("wirte")).toThrow("no function wirte. Did you mean write?");
    expect(() => machine.hook("optind")).toThrow("is a variable");
    expect(() => machine.hook("write", { befor() {} })).toThrow('Did you mean "before"?');
    expect(() => machine.hook("f", { signature: { parameters: ["void"], result: "int" } })).toThrow("parameter 1");
  });
});
