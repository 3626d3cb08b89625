import { fileURLToPath } from "node:url";
import { decodeText, encodeText } from "@pase/ccsid";
import { int4, procedure, program, result, runCommand, serviceProgram, value } from "@pase/runtime";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { fixture, GUEST_FOLDER, WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const INCLUDE = ["-w", `-I${fileURLToPath(new URL("../../fixtures/bridge", import.meta.url))}`];
const [RTLD_NOW, FLOAT32, FLOAT64, TO_STACK] = [2, -3, -4, 0x0fff0000];
const ebcdic = (text) => Uint8Array.from([...encodeText(text, 37), 0]);

function* qp2(call, name, values = {}) {
  return (yield* call.invoke(`QP2USER(${name})`, values)).result;
}

function* ileErrno(call) {
  return int4.read((yield* call.invoke("QC2UTIL1(__errno)")).result, {});
}

describe.each(WIDTHS)("ILE calls %i-bit PASE", (bits) => {
  const [WORD, PTR] = bits === 32 ? [-1, -5] : [-2, -6];
  const size = bits / 8;
  const word = (number) =>
    Buffer.from(
      BigInt.asUintN(bits, BigInt(number))
        .toString(16)
        .padStart(2 * size, "0"),
      "hex",
    );
  let path = "";
  beforeAll(() => {
    path = `${GUEST_FOLDER}/${workshop.build(fixture("bridge/callee.c"), bits, ["-shared", ...INCLUDE], `callee${bits}.so`)}`;
  });

  function* find(call, name) {
    const id = yield* qp2(call, "Qp2dlopen", { path: ebcdic(path), flags: RTLD_NOW, ccsid: 0 });
    return yield* qp2(call, "Qp2dlsym", { id, name: ebcdic(name), ccsid: 0 });
  }

  /** Gives Qp2CallPase's own result, and the buffer. */
  function* pase(call, name, signature = [], parts = [], resultType = WORD, more = {}) {
    const values = {
      target: yield* find(call, name),
      arglist: Buffer.concat(parts),
      signature,
      resultType,
      buffer: Buffer.alloc(16),
      ...more,
    };
    return [yield* qp2(call, "bufferLength" in more ? "Qp2CallPase2" : "Qp2CallPase", values), values.buffer];
  }

  function* answer(...args) {
    const [outcome, buffer] = yield* pase(...args);
    expect(outcome).toBe(0);
    return buffer.readInt32BE(size - 4);
  }

  const down = procedure({ depth: value(int4), result: result(int4) }, function* ({ depth }, call) {
    if (depth === 0) return { result: [...call.stack()].filter(({ name }) => name === "PASE").length * 100 };
    if (depth === 99) return { result: (yield* pase(call, "down", [WORD], [word(-1)]))[0] };
    return { result: yield* answer(call, "down", [WORD], [word(depth - 1)]) };
  });

  /** Runs `body` as an ILE program, after start32 or start64 has returned to it. */
  async function withPase(body) {
    const machine = workshop.machine();
    machine.install("TEST/NEST", serviceProgram({ down }));
    machine.install(
      "DRIVER",
      program({}, function* (_, call) {
        const start = `/usr/lib/start${bits}`;
        expect(yield* qp2(call, "Qp2RunPase", { path: start, ccsid: 819, argv: [start] })).toBe(-2);
        yield* body(call);
      }),
    );
    return machine.cl("CALL DRIVER");
  }

  it("says what runs, until Qp2EndPase", () =>
    withPase(function* (call) {
      function* facts() {
        return [yield* qp2(call, "Qp2ptrsize"), yield* qp2(call, "Qp2paseCCSID"), yield* qp2(call, "Qp2jobCCSID")];
      }
      expect(yield* facts()).toEqual([size, 819, 37]);
      expect((yield* call.monitor(runCommand(call, "CALL QP2SHELL '/bin/sh'"))).id).toBe("CPFB9C7");
      const target = yield* find(call, "add");
      expect([yield* qp2(call, "Qp2EndPase"), yield* qp2(call, "Qp2EndPase")]).toEqual([0, 0]);
      expect([...(yield* facts()), yield* qp2(call, "Qp2errnop")]).toEqual([0, 0, 0, null]);
      expect(yield* qp2(call, "Qp2CallPase", { target, signature: [], resultType: 0 })).toBe(2);
      expect(yield* qp2(call, "Qp2SignalPase", { signal: 6 })).toBe(2);
      expect([yield* qp2(call, "Qp2free", { block: null }), yield* ileErrno(call)]).toEqual([-1, 3027]);
      expect(() => target.read(1)).toThrow("MCH3402");
    }));

  it("passes each type of argument and result", () =>
    withPase(function* (call) {
      expect(yield* answer(call, "add", [WORD, WORD], [word(40), word(-42)])).toBe(-2);
      expect(
        yield* answer(
          call,
          "tenth",
          Array(10).fill(WORD),
          Array.from({ length: 10 }, (_, n) => word(n * n + 1)),
        ),
      ).toBe(81);
      expect(yield* answer(call, "lastOf", [5, WORD], [Buffer.from([1, 2, 3, 4, 5, 0, 0, 0]), word(10)])).toBe(15);
      expect((yield* pase(call, "wide", [], [], -2))[1].toString("hex", 0, 8)).toBe("0102030405060708");
      const [float, double] = [Buffer.alloc(size), Buffer.alloc(8)];
      float.writeFloatBE(1.5);
      double.writeDoubleBE(0.25);
      expect(
        (yield* pase(call, "mix", [FLOAT32, WORD, FLOAT64], [float, word(2), double], FLOAT64))[1].readDoubleBE(),
      ).toBe(170.25);
    }));

  it("copies a buffer to the stack and back, with its tags", () =>
    withPase(function* (call) {
      const buffer = Buffer.from("ab\0cd\0");
      yield* pase(call, "shout", [PTR], [word(TO_STACK + 3)], 6, { buffer, bufferLength: 6 });
      expect(buffer.toString()).toBe("ab\0CD\0");
      const { system } = call.job;
      const tagged = system.allocate(16);
      tagged.writePointer(system.allocate(ebcdic("seven 7")));
      yield* pase(call, "taggedLength", [PTR], [word(TO_STACK)], WORD, { buffer: tagged, bufferLength: 16 });
      expect(tagged.read(size).at(-1)).toBe(7);
    }));

  it("refuses a bad signature, and a result that has no place", () =>
    withPase(function* (call) {
      for (const type of [bits === 32 ? -2 : -1, bits === 32 ? -6 : -5, -7])
        expect((yield* pase(call, "add", [type], [Buffer.alloc(8)]))[0]).toBe(4);
      expect((yield* pase(call, "wide", [], [], FLOAT32))[0]).toBe(4);
      expect((yield* pase(call, "wide", [], [], WORD, { buffer: undefined }))[0]).toBe(1);
    }));

  it("shares the heap and errno", () =>
    withPase(function* (call) {
      const { result: block, address } = yield* call.invoke("QP2USER(Qp2malloc)", { size: 10 });
      block.write(Buffer.from("heap\0"));
      yield* pase(call, "shout", [PTR], [word(address)], 0);
      expect(decodeText(block.readString(), 819)).toBe("HEAP");
      expect(yield* qp2(call, "Qp2free", { block })).toBe(0);
      expect(yield* qp2(call, "Qp2malloc", { size: 2n ** 50n })).toBeNull();
      expect(yield* answer(call, "fail")).toBe(-1);
      expect(int4.read(yield* qp2(call, "Qp2errnop"), {})).toBe(9);
    }));

  it("loads modules, and says why it cannot", () =>
    withPase(function* (call) {
      expect(yield* qp2(call, "Qp2dlopen", { path: ebcdic("/none.so"), flags: RTLD_NOW, ccsid: 0 })).toBe(0n);
      expect(yield* ileErrno(call)).toBe(0);
      expect(decodeText((yield* qp2(call, "Qp2dlerror")).readString(), 37)).toContain("none.so");
      expect(yield* qp2(call, "Qp2dlerror")).toBeNull();
      expect(yield* find(call, "absent")).toBeNull();
      const global = yield* qp2(call, "Qp2dlopen", { flags: RTLD_NOW, ccsid: 0 });
      expect(yield* qp2(call, "Qp2dlsym", { id: global, name: Buffer.from("_ILECALL\0"), ccsid: 819 })).not.toBeNull();
      expect([
        yield* qp2(call, "Qp2dlsym", { id: global, name: ebcdic("x"), ccsid: 4711 }),
        yield* ileErrno(call),
      ]).toEqual([null, 3021]);
      expect([yield* qp2(call, "Qp2dlclose", { id: global }), yield* qp2(call, "Qp2dlclose", { id: 12345 })]).toEqual([
        0, -1,
      ]);
    }));

  it("posts signals by ILE's numbers and by PASE's", () =>
    withPase(function* (call) {
      yield* answer(call, "lastCaught");
      for (const [signal, outcome, caught] of [
        [6, 0, 15],
        [-30, 0, 30],
        [20, 0, 30],
        [0, 4, 30],
        [10, 4, 30],
        [-999, 4, 30],
      ]) {
        expect([yield* qp2(call, "Qp2SignalPase", { signal }), yield* answer(call, "lastCaught")]).toEqual([
          outcome,
          caught,
        ]);
      }
    }));

  it("nests ILE and PASE", () =>
    withPase(function* (call) {
      expect(yield* answer(call, "down", [WORD], [word(3)])).toBe(404);
    }));

  it("comes back from _RETURN at any depth, and goes on", () =>
    withPase(function* (call) {
      expect((yield* pase(call, "leave"))[0]).toBe(7);
      expect(yield* answer(call, "down", [WORD], [word(99)])).toBe(8);
      expect(yield* answer(call, "add", [WORD, WORD], [word(1), word(2)])).toBe(3);
    }));

  it("is told when the program ends", () =>
    withPase(function* (call) {
      expect((yield* pase(call, "quit"))[0]).toBe(6);
      expect([yield* qp2(call, "Qp2malloc", { size: 1 }), yield* ileErrno(call)]).toEqual([null, 3464]);
      expect(yield* qp2(call, "Qp2SignalPase", { signal: 6 })).toBe(6);
    }));

  it("gets an escape message that PASE sends it", () =>
    withPase(function* (call) {
      expect((yield* call.monitor(pase(call, "escapeToCaller"))).text).toBe("from PASE.");
    }));

  it("has the output of both sides in order", async () => {
    const { stdout } = await withPase(function* (call) {
      yield* pase(call, "greet", [], [], 0);
      yield* call.invoke("QC2UTIL1(puts)", { line: "hello from ILE" });
    });
    expect(stdout).toBe("hello from PASE\nhello from ILE\n");
  });
});
