// What QEMU cannot judge, or gets wrong. The expected values are worked out from the Power ISA, version 2.07.
import { afterAll, describe, expect, test } from "vitest";
import { FI, FPRF, FR, FX, OX, Rounding, UX, VX, VXCVI, VXIMZ, VXSNAN, VXVC, XX, ZX } from "../float/fpscr.ts";
import { Cpu, Memory } from "../index.ts";
import { assemble } from "./encode.ts";

const [CODE, DATA] = [0x1_0000_0000n, 0x1_1000_0000n];
const TRAP = 0x7fe0_0008;
const SIGNALLING_NAN = 0x7ff0_0000_0000_0001n;
/** FPRF for each class of result. */
const Class = { normal: 0x4000, denormal: 0x1_4000, infinity: 0x5000, unordered: 0x1000 };

const packed = (size, set, values) => {
  const view = new DataView(new ArrayBuffer(16));
  values.forEach((value, index) => void view[set](size * index, value));
  return (view.getBigUint64(0) << 64n) | view.getBigUint64(8);
};
const doubles = (...values) => packed(8, "setFloat64", values);
const singles = (...values) => packed(4, "setFloat32", values);

describe.each(["never", "eager"] as const)("with translation %s", (translation) => {
  const memory = new Memory(64);
  const code = memory.map(CODE, 0x1_0000, "write");
  const data = memory.map(DATA, 4096, "write");
  const hooks = { call: () => false, tick: () => 0, timeBase: () => 0x1234_5678_9abc_def0n };
  const cpu = new Cpu(memory, hooks, { translation });
  const blank = cpu.save();
  let next = 0;
  cpu.trackFloatStatus();
  afterAll(() => memory.release());

  /** Runs instructions from the given registers, three times so that they are translated. */
  function run(instructions, { gpr = {}, vsr = {}, ...others } = {}) {
    const entry = CODE + BigInt(next);
    for (const word of [...instructions.map((one) => (Array.isArray(one) ? assemble(...one) : one)), TRAP]) {
      memory.setU32(code + next, word);
      next += 4;
    }
    const once = () => {
      cpu.restore(blank);
      for (const n in gpr) cpu.setGpr(+n, gpr[n]);
      for (const n in vsr) cpu.setVsr(+n, vsr[n]);
      return Object.assign(cpu, others, { pc: entry }).run(100);
    };
    return [once(), once(), once()][2];
  }

  test("the time base is the host's", () => {
    run([
      ["mftb", 3],
      ["mftbu", 4],
    ]);
    expect([cpu.gpr(3), cpu.gpr(4)]).toEqual([0x1234_5678_9abc_def0n, 0x1234_5678n]);
  });

  test("priority stays normal, and prefetching at its default", () => {
    run(
      [
        ["mtppr", 0],
        ["mtppr32", 0],
        ["mtudscr", 5],
        ["mfppr", 3],
        ["mfppr32", 4],
        ["mfudscr", 5],
      ],
      { gpr: { 5: 7n } },
    );
    expect([cpu.gpr(3), cpu.gpr(4), cpu.gpr(5)]).toEqual([0x10_0000_0000_0000n, 0x10_0000n, 0n]);
  });

  test("a system call stops the processor at its own word", () => {
    expect(run([["sc"]]).kind).toBe("systemCall");
    expect(cpu.pc).toBe(CODE + BigInt(next - 8));
  });

  test.each([
    ["dadd", 0xec22_1804, "decimal floating point"],
    ["dmulq", 0xfc44_3044, "decimal floating point"],
    ["tbegin.", 0x7c00_051d, "transactional memory"],
    ["mftexasr", 0x7c62_22a6, "transactional memory"],
    ["doz", 0x7c64_2a10, "POWER that PowerPC dropped"],
    ["mfmsr", 0x7c60_00a6, "that a program may use"],
  ])("%s is refused with a reason", (_, word, reason) => {
    expect(run([word])).toMatchObject({ kind: "illegal", word, reason: expect.stringContaining(reason) });
  });

  test("a branch to nowhere faults at its target", () => {
    expect(run([["b", -0x10_0000]])).toMatchObject({ kind: "fault", address: CODE + BigInt(next - 8 - 0x10_0000) });
  });

  test("divde overflows when the quotient needs the sign bit", () => {
    run([["divde", 3, 4, 5, 1]], { gpr: { 4: 1n, 5: 2n } });
    expect(cpu.xer).toBe(0xc000_0000);
  });

  test("an unaligned conditional store is an alignment fault", () => {
    expect(run([["stwcx.", 3, 0, 4]], { gpr: { 4: DATA + 2n } })).toEqual({ kind: "alignment", address: DATA + 2n });
  });

  test("stqcx. stores under a reservation", () => {
    run(
      [
        ["lqarx", 8, 0, 3],
        ["stqcx.", 4, 0, 3],
      ],
      { gpr: { 3: DATA, 4: 11n, 5: 12n } },
    );
    expect([cpu.crField(0), memory.u32(data + 4), memory.u32(data + 12)]).toEqual([2, 11, 12]);
  });

  test("every form of a cache hint is valid", () => {
    expect(
      run([
        ["icbt", 2, 3, 4],
        ["dstt", 3, 4, 1],
        ["dststt", 3, 4, 1],
      ]).kind,
    ).toBe("trap");
  });

  test.each([
    ["FR tells that the fraction was rounded up", ["fdiv", 1, 2, 3], [1, 10], 0, FX | XX | FR | FI | Class.normal],
    ["FR is clear if it was rounded down", ["fdiv", 1, 2, 3], [1, 3], FR, FX | XX | FI | Class.normal],
    ["FX is not set for an old exception", ["fdiv", 1, 2, 3], [1, 3], XX, XX | FI | Class.normal],
    ["mtfsb1 sets FX for a new exception", ["mtfsb1", 3], [], 0, FX | OX],
    ["a comparison keeps FR and FI", ["fcmpu", 0, 2, 3], [2, 1], FR | FI, FR | FI | Class.normal],
    ["vector arithmetic keeps FR and FI", ["xvadddp", 1, 2, 3], [2, 1], FR | FI, FR | FI],
    ["fcmpo keeps the class bit", ["fcmpo", 0, 2, 3], [Number.NaN, 1], 0, FX | VX | VXVC | Class.unordered],
    ["fcfidu sets FPRF", ["fcfidu", 1, 2], [Number.MIN_VALUE], 0, Class.normal],
    ["a denormal single is classed as one", ["frsp", 1, 2], [2 ** -140], 0, Class.denormal],
    ["a single is rounded once", ["xsaddsp", 1, 2, 3], [2 ** -145, 2 ** -1000], 0, FX | UX | XX | FI | Class.denormal],
    ["the reciprocal of zero is infinite", ["fre", 1, 2], [0], 0, FX | ZX | Class.infinity],
    ["a vector-scalar estimate sets ZX", ["xsredp", 1, 2], [0], 0, FX | ZX | Class.infinity],
  ])("%s", (_, instruction, [a = 0, b = 0], fpscr, expected) => {
    run([instruction], { vsr: { 2: doubles(a), 3: doubles(b) }, fpscr });
    expect(cpu.fpscr).toBe(expected >>> 0);
  });

  test("fnmadd rounds and then negates", () => {
    run([["fnmadd", 1, 2, 2, 3]], { vsr: { 2: doubles(1), 3: doubles(2 ** -80) }, fpscr: Rounding.up });
    expect(cpu.fpr(1)).toBe(-1 - 2 ** -52);
  });

  test("∞ × 0 plus a signalling NaN is invalid twice over", () => {
    run([["fmadd", 1, 2, 3, 4]], { vsr: { 2: doubles(1 / 0), 4: SIGNALLING_NAN << 64n } });
    expect(cpu.fpscr & ~FPRF).toBe(FX | VX | VXIMZ | VXSNAN);
  });

  test("one element may overflow while another underflows", () => {
    run([["xvmuldp", 1, 2, 2]], { vsr: { 2: doubles(1e300, 1e-300) } });
    expect(cpu.fpscr).toBe((FX | OX | UX | XX) >>> 0);
  });

  test("a NaN spoils only its own element of a conversion", () => {
    run([["xvcvspsxws", 1, 2]], { vsr: { 2: singles(Number.NaN, 1, 2, 3) } });
    expect([cpu.vsr(1), cpu.fpscr]).toEqual([0x80000000_00000001_00000002_00000003n, (FX | VX | VXCVI) >>> 0]);
  });

  test("vexptefp is exact for whole powers", () => {
    run([["vexptefp", 1, 2]], { vsr: { 34: singles(100, -100, 20, 0) } });
    expect(cpu.vsr(33)).toBe(singles(2 ** 100, 2 ** -100, 2 ** 20, 1));
  });

  test("bcdadd. finds a bad digit anywhere, and gives zero a plus sign", () => {
    run([["bcdadd.", 1, 2, 3]], { vsr: { 34: (0xan << 124n) | 0xcn, 35: 0x1cn } });
    expect(cpu.crField(6)).toBe(1);
    run([["bcdadd.", 1, 2, 3]], { vsr: { 34: 0xdn, 35: 0xdn } });
    expect([cpu.crField(6), cpu.vsr(33)]).toEqual([2, 0xcn]);
  });
});
