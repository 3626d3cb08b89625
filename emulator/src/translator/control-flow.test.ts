import fc from "fast-check";
import { expect, test } from "vitest";
import { Cpu, Memory } from "../index.ts";

// A program is a random graph. Each node mixes its number into r3, and a bit of r3 chooses between its two successors.
const MIX = 31421;
const node = (number, at, [taken, other]) => [
  (7 << 26) | (3 << 21) | (3 << 16) | MIX, // mulli r3,r3,MIX
  (14 << 26) | (3 << 21) | (3 << 16) | (2 * number + 1), // addi r3,r3,...
  (28 << 26) | (3 << 21) | (4 << 16) | 0x2000, // andi. r4,r3,0x2000
  0x4082_0000 | ((20 * taken - at - 12) & 0xfffc), // bne
  0x4800_0000 | ((20 * other - at - 16) & 0x3ff_fffc), // b
];

const graphs = fc
  .integer({ min: 1, max: 14 })
  .chain((size) => fc.array(fc.tuple(fc.nat(size - 1), fc.nat(size - 1)), { minLength: size, maxLength: size }));

test("any graph, irreducible or not, is walked as its edges say, and stops after the same backward branch", () => {
  const property = fc.property(
    graphs,
    fc.integer({ min: 1, max: 40 }),
    fc.constantFrom("eager", 60, 400),
    (graph, slice, translation) => {
      const memory = new Memory(32);
      const code = memory.map(0x1000_0000n, 4096, "write");
      graph.flatMap((edges, n) => node(n, 20 * n, edges)).forEach((word, i) => void memory.setU32(code + 4 * i, word));
      const cpu = new Cpu(memory, { call: () => false, tick: () => 0, timeBase: () => 0n }, { translation });
      cpu.pc = 0x1000_0000n;

      let [at, sum] = [0, 0];
      for (let round = 0; round < 30; round++) {
        for (let budget = slice; budget >= 0; ) {
          sum = (Math.imul(sum, MIX) + 2 * at + 1) | 0;
          const next = graph[at][sum & 0x2000 ? 0 : 1];
          if (next <= at) budget--;
          at = next;
        }
        expect(cpu.run(slice).kind).toBe("budget");
        expect([cpu.gprInt(3), Number(cpu.pc) - code]).toEqual([sum, 20 * at]);
      }
      if (translation === "eager") expect(cpu.statistics.units).toBeGreaterThan(0);
      memory.release();
    },
  );
  fc.assert(property, { seed: 2, numRuns: 300 });
});
