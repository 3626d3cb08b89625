import { describe, expect, test } from "vitest";
import { Cpu, hostCallInstruction, Memory } from "./index.ts";

const dForm = (opcode) => (rt, ra, value) => (opcode << 26) | (rt << 21) | (ra << 16) | (value & 0xffff);
const [addi, lwz, lwzu, stw, stwu, cmpwi] = [14, 32, 33, 36, 37, 11].map(dForm);
const bl = (offset) => 0x4800_0001 | (offset & 0x3ff_fffc);
const bdnz = (offset) => 0x4200_0000 | (offset & 0xfffc);
const [BLR, BEQLR, TRAP, MFLR_R0] = [0x4e80_0020, 0x4d82_0020, 0x7fe0_0008, 0x7c08_02a6];

describe.each([
  [64, "never"],
  [64, undefined],
  [64, "eager"],
  [32, undefined],
] as const)("%i-bit, with translation %s", (bits, translation) => {
  const origin = bits === 64 ? 0x1_0000_0000n : 0x1000_0000n;
  const data = origin + 0x1000_0000n;

  function load(words, call = () => true) {
    const memory = new Memory(bits);
    const code = memory.map(origin, 8192, "write");
    words.forEach((word, i) => void memory.setU32(code + 4 * i, word));
    const cpu = new Cpu(memory, { call, tick: () => 1000, timeBase: () => 0n }, { translation });
    cpu.pc = origin;
    return { cpu, memory, code, heap: memory.map(data, 1 << 22, "write") };
  }

  test("a loop that runs off its mapping faults with exact registers", () => {
    const { cpu } = load([addi(5, 5, 1), cmpwi(0, 5, -1), lwzu(3, 4, 4), addi(6, 6, 1), bdnz(-16)]);
    cpu.setGpr(4, data - 4n);
    expect(cpu.run(1000)).toEqual({ kind: "fault", address: data + (1n << 22n), write: false, mapped: false });
    expect([cpu.pc, cpu.gpr(4), cpu.gprInt(5), cpu.gprInt(6), cpu.cr]).toEqual([
      origin + 8n,
      data + (1n << 22n) - 4n,
      2 ** 20 + 1,
      2 ** 20,
      0x4000_0000,
    ]);
  });

  test("a function that rewrites its hot caller returns to the new code", () => {
    const { cpu, memory, code } = load([bl(4096), addi(3, 3, 1), bdnz(-8), TRAP]);
    [stw(5, 4, 0), BLR].forEach((word, i) => void memory.setU32(code + 4096 + 4 * i, word));
    for (const [target, turns, step] of [
      [data, 50_000, 1],
      [origin + 4n, 5, 7],
    ]) {
      Object.assign(cpu, { pc: origin, ctr: BigInt(turns) });
      [0n, target, BigInt(addi(3, 3, 7))].forEach((value, i) => void cpu.setGpr(3 + i, value));
      expect(cpu.run(1000).kind).toBe("trap");
      expect(cpu.gprInt(3)).toBe(turns * step);
    }
  });

  test("a call that falls into the loop it was reached from is not taken for a restart", () => {
    const { cpu } = load([bl(20), bl(16), addi(3, 3, 1), bdnz(-12), TRAP, BLR]);
    Object.assign(cpu, { pc: origin + 8n, ctr: 50_000n });
    expect(cpu.run(1000).kind).toBe("trap");
    expect(cpu.gprInt(3)).toBe(50_000);
  });

  test("a stack page that closes during a call is checked again afterwards", () => {
    const body = [stw(3, 1, 0), bl(4092), stw(3, 1, 4), addi(3, 3, 1), bdnz(-16)];
    const { cpu, memory, code, heap } = load(body, () => {
      if (cpu.gprInt(3) === 50_000) memory.protect(heap, 1 << 22, "read");
      return true;
    });
    memory.setU32(code + 4096, hostCallInstruction(1));
    cpu.setGpr(1, data + 0x8000n);
    cpu.ctr = 60_000n;
    expect(cpu.run(1000)).toEqual({ kind: "fault", address: data + 0x8004n, write: true, mapped: true });
    expect([cpu.pc, cpu.gprInt(3), memory.u32(heap + 0x8004)]).toEqual([origin + 8n, 50_000, 49_999]);
  });

  test("recursion may go far deeper than the host's stack", () => {
    const recurse = [cmpwi(0, 3, 0), BEQLR, MFLR_R0, stwu(0, 1, -4), addi(3, 3, -1), bl(-20)];
    const back = [addi(4, 4, 1), addi(1, 1, 4), 0x7ca8_03a6 /* mtlr r5 */, BLR];
    const { cpu, memory, heap } = load([bl(8), TRAP, ...recurse, lwz(5, 1, 0), 0x7ca5_3378 /* or r5,r5,r6 */, ...back]);
    cpu.setGpr(1, data + (1n << 22n));
    cpu.setGpr(3, 300_000n);
    cpu.setGpr(6, origin & ~0xffff_ffffn);
    expect(cpu.run(1000).kind).toBe("trap");
    expect([cpu.gprInt(4), memory.u32(heap + (1 << 22) - 4)]).toEqual([300_000, Number(origin & 0xffff_ffffn) + 4]);
  });

  test("calls that never return still use up the budget", () => {
    const { memory } = load([bl(0)]);
    const cpu = new Cpu(memory, { call: () => true, tick: () => 0, timeBase: () => 0n }, { translation });
    cpu.pc = origin;
    expect(cpu.run(5000).kind).toBe("budget");
  });

  test("a host function returns to its caller, or stops the processor at its own word", () => {
    let calls = 0;
    const { cpu } = load(
      [bl(12), addi(3, 3, 1), bdnz(-8), hostCallInstruction(9)],
      (index) => index === 9 && ++calls < 40_000,
    );
    expect(cpu.run(1000).kind).toBe("call");
    expect([cpu.pc, cpu.lr, cpu.gprInt(3)]).toEqual([origin + 12n, origin + 4n, 39_999]);
  });

  test("every store to a watched page is reported, however hot", () => {
    const { cpu, memory, heap } = load([addi(3, 3, 1), stw(3, 4, 8), bdnz(-8), TRAP]);
    let stores = 0;
    memory.watch(heap, 1, "writes", () => stores++);
    cpu.setGpr(4, data);
    cpu.ctr = 30_000n;
    cpu.run(1000);
    expect([stores, memory.u32(heap + 8)]).toEqual([30_000, 30_000]);
  });

  test("a word that is no instruction is refused", () => {
    const { cpu } = load([addi(3, 0, 1), 0]);
    expect(cpu.run(10)).toMatchObject({ kind: "illegal", word: 0 });
    expect(cpu.pc).toBe(origin + 4n);
  });
});
