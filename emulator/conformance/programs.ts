/** Checks random programs against QEMU, under several budgets and thresholds for translation. */
import { disassemble } from "../src/isa/disassemble.ts";
import { INSTRUCTIONS } from "../src/isa/table.ts";
import { Batch, DATA_SIZE, layoutFor } from "./batch.ts";
import { differences, Ignored } from "./compare.ts";
import { Emulated, type Tier } from "./emulated.ts";
import { classicAmong } from "./instructions.ts";
import { runOnQemu } from "./qemu.ts";
import { Random } from "./random.ts";
import { randomProgram, repertoireOf, startOfProgram } from "./random-program.ts";
import { FIELD, type State } from "./state.ts";

const STATES = 4;

/** Tiers with the same budget must also run out of it at the same instructions. */
const TIERS: Tier[] = [
  { name: "interpreted", translation: "never", keepsFloatStatus: false, budget: 7 },
  { name: "translated at once", translation: "eager", keepsFloatStatus: false },
  { name: "translated at once, with a small budget", translation: "eager", keepsFloatStatus: false, budget: 7 },
  {
    name: "translated when warm, with no fused operator",
    translation: 300,
    keepsFloatStatus: false,
    mayFuse: false,
    budget: 7,
  },
  { name: "translated when warm, keeping FPSCR", translation: 40, keepsFloatStatus: true, budget: 1 },
];

export interface Findings {
  readonly reports: string[];
  /** How many runs ended with each signal. */
  readonly endings: Map<number, number>;
  /** By tier, the share of loop turns and returns that translated code ran. */
  readonly translatedShares: number[];
}

function ignoredAfter(end: State, bits: 32 | 64): Ignored {
  const ignore = new Ignored(DATA_SIZE);
  ignore.unused(end);
  ignore.floatStatus();
  for (let n = 0; n < 32; n++) ignore.vsr(n, 8, 8);
  if (bits === 32) ignore.beyondClassic();
  return ignore;
}

const listing = (program: number[], entry: bigint): string[] =>
  program.map((word, index) => {
    const address = entry + BigInt(4 * index);
    return `${address.toString(16)}  ${disassemble(word, address).text}`;
  });

export function checkPrograms(seed: string, bits: 32 | 64, count: number): Findings {
  const repertoire = repertoireOf(bits === 32 ? classicAmong(INSTRUCTIONS) : INSTRUCTIONS);
  const batch = new Batch(layoutFor(bits, DATA_SIZE));
  const programs = Array.from({ length: count }, (_, index) => {
    const random = new Random(`${seed} ${index}`);
    const program = randomProgram(random, bits, repertoire);
    batch.add(
      program,
      Array.from({ length: STATES }, () => startOfProgram(random, batch.layout, batch.nextEntry)),
    );
    return program;
  });
  const ends = runOnQemu(batch, bits);
  const machines = TIERS.map((tier) => new Emulated(batch, bits, tier));
  const reports: string[] = [];
  const endings = new Map<number, number>();

  for (const [n, start] of batch.states.entries()) {
    const index = Math.floor(n / STATES);
    const signal = ends[n].word(FIELD.SIGNAL);
    endings.set(signal, (endings.get(signal) ?? 0) + 1);
    const ignore = ignoredAfter(ends[n], bits);
    for (const machine of machines) {
      const lines = differences(start, ends[n], machine.run(start), ignore);
      if (machine.tier.budget === TIERS[0].budget && machine.pauses.join() !== machines[0].pauses.join()) {
        lines.push("its budget ran out at other instructions than the interpreter's");
      }
      if (lines.length === 0) continue;
      const heading = `program ${index} of seed "${seed}", state ${n % STATES}, ${machine.tier.name}`;
      reports.push([heading, ...lines, ...listing(programs[index], start.doubleword(FIELD.PC))].join("\n  "));
    }
  }
  const translatedShares = machines.map(
    ({ cpu: { statistics } }) => 1 - statistics.interpretedTicks / statistics.ticks,
  );
  for (const machine of machines) machine.close();
  return { reports, endings, translatedShares };
}
