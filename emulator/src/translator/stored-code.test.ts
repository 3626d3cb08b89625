import { expect, test, vi } from "vitest";

const addi = (rt, value) => (14 << 26) | (rt << 21) | (rt << 16) | value;
const TURNS = 20_000;
const LENGTH = 400;

/** Runs a long loop in a new copy of the emulator, as a later command would. */
async function run(files, step) {
  vi.resetModules();
  const { Cpu, keepTranslationsIn, Memory } = await import("../index.ts");
  const pending = new Map();
  keepTranslationsIn({ read: (name) => files.get(name), writeAtExit: (name, make) => pending.set(name, make) });
  const memory = new Memory(32);
  // The mapping is so large that the sample which names it misses the word that differs.
  const code = memory.map(0x1000_0000n, 1 << 20, "write");
  const body = Array.from({ length: LENGTH }, (_, i) => addi(3, i === 1 ? step : 1));
  [...body, 0x4200_0000 | ((-4 * LENGTH) & 0xfffc), 0x7fe0_0008].forEach(
    (word, i) => void memory.setU32(code + 4 * i, word),
  );
  const cpu = new Cpu(memory, { call: () => true, tick: () => 1000, timeBase: () => 0n });
  Object.assign(cpu, { pc: 0x1000_0000n, ctr: BigInt(TURNS) });
  cpu.run(1000);
  for (const [name, make] of pending) files.set(name, make());
  return [cpu.gprInt(3), cpu.statistics.units];
}

test("a later run takes stored units, unless a word has changed", async () => {
  const files = new Map();
  expect(await run(files, 1)).toEqual([TURNS * LENGTH, 1]);
  expect(await run(files, 1)).toEqual([TURNS * LENGTH, 0]);
  expect(await run(files, 2)).toEqual([TURNS * (LENGTH + 1), 1]);
  expect(await run(files, 2)).toEqual([TURNS * (LENGTH + 1), 0]);
  expect(files.size).toBe(1);
});
