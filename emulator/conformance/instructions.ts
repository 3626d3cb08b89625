/** Checks entries of the instruction table against QEMU, one instruction at a time. */
import { RN } from "../src/float/fpscr.ts";
import { disassemble } from "../src/isa/disassemble.ts";
import { FIELDS } from "../src/isa/fields.ts";
import type { Instruction } from "../src/isa/instruction.ts";
import { Batch, layoutFor } from "./batch.ts";
import { effectsOf, type Fields, type Form, programFor, randomForm, stateFor } from "./cases.ts";
import { differences, Ignored } from "./compare.ts";
import { Emulated, type Tier } from "./emulated.ts";
import { QEMU_DEPARTURES, UNDEFINED } from "./exemptions.ts";
import { runOnQemu } from "./qemu.ts";
import { Random } from "./random.ts";
import { FIELD, partsOf, Signal, type State } from "./state.ts";

const WINDOW_SIZE = 512;
/** A branch that leaves the count register alone, whose width depends on the mode. */
const BRANCH_IF_SET = 12;

const TIERS: Tier[] = [
  { name: "interpreted", translation: "never", keepsFloatStatus: false },
  { name: "interpreted, keeping FPSCR", translation: "never", keepsFloatStatus: true },
  { name: "translated", translation: "eager", keepsFloatStatus: false },
  { name: "translated, keeping FPSCR", translation: "eager", keepsFloatStatus: true },
];

export interface Plan {
  readonly seed: string;
  /** The emulator's mode. */
  readonly bits: 32 | 64;
  /** Which QEMU judges it. The 64-bit one can judge 32-bit mode only on what does not depend on the mode. */
  readonly oracle: 32 | 64;
  /** How many words of each instruction are tried, and from how many states each. */
  readonly forms: number;
  readonly states: number;
}

function batchFor(entries: readonly Instruction[], plan: Plan): { batch: Batch; forms: Form[] } {
  const batch = new Batch(layoutFor(plan.bits, WINDOW_SIZE));
  const forms: Form[] = [];
  for (const entry of entries) {
    const random = new Random(`${plan.seed} ${plan.bits} ${entry.mnemonic}`);
    const effects = effectsOf(entry);
    const dependsOnMode = plan.bits !== plan.oracle && !entry.operands.includes("frt");
    const fixed: Partial<Fields> =
      plan.oracle === 32 ? { l: 0, w: 0, wholeFpscr: 0 } : dependsOnMode ? { rc: 0, oe: 0, bo: BRANCH_IF_SET } : {};
    for (let i = 0; i < plan.forms; i++) {
      // A floating-point record form starts the keeping of FPSCR, and so never runs a fast form.
      const form = randomForm(entry, random, entry.operands.includes("frt") && i % 4 ? { ...fixed, rc: 0 } : fixed);
      const setting = { layout: batch.layout, entry: batch.nextEntry, ignoresUpperWords: plan.oracle === 32 };
      const states = Array.from({ length: plan.states }, () => stateFor(form, effects, setting, random));
      batch.add(programFor(form, effects, random), states);
      forms.push(form);
    }
  }
  return { batch, forms };
}

/** The entries that 32-bit QEMU has. */
export function classicAmong(all: readonly Instruction[]): Instruction[] {
  // It raises SIGILL for most that it lacks. But it aborts on vector-scalar instructions, takes the doubleword
  // comparisons for others, and has a shorter cache line.
  const entries = all.filter(
    ({ mnemonic, operands }) =>
      !/^(vcmp...d|dcbz)$/.test(mnemonic) && !operands.some((name) => FIELDS[name].role === "vsr"),
  );
  if (entries.length === 0) return [];
  const { batch } = batchFor(entries, { seed: "", bits: 32, oracle: 32, forms: 1, states: 1 });
  const ends = runOnQemu(batch, 32);
  return entries.filter((_, index) => ends[index].word(FIELD.SIGNAL) !== Signal.illegal);
}

/** Which QEMU judges which of these entries, in each mode. */
export function plansFor(all: readonly Instruction[]): (Pick<Plan, "bits" | "oracle"> & { entries: Instruction[] })[] {
  // These read the clock or a hint, or leave the processor. `architecture.test.ts` covers them.
  const entries = all.filter(({ mnemonic }) => !/^(mftbu?|m[ft](ppr.*|udscr)|sc|hostcall)$/.test(mnemonic));
  const classic = classicAmong(entries);
  return [
    { bits: 64, oracle: 64, entries },
    { bits: 32, oracle: 32, entries: classic },
    { bits: 32, oracle: 64, entries: entries.filter((entry) => !classic.includes(entry)) },
  ];
}

function describeInputs({ entry, fields }: Form, start: State): string {
  const prefixes: Record<string, [string, number]> = {
    gpr: ["r", 0],
    base: ["r", 0],
    fpr: ["vs", 0],
    vr: ["vs", 32],
    vsr: ["vs", 0],
  };
  const names = entry.operands.flatMap((name) => {
    const prefix = prefixes[FIELDS[name].role];
    return prefix ? [prefix[0] + (prefix[1] + fields[name])] : [];
  });
  return partsOf(start)
    .filter(({ name }) => [...names, "xer", "fpscr", "vscr"].includes(name))
    .map((part) => `${part.name}=${start.hex(part)}`)
    .join(" ");
}

/** By entry, a report of each case in which a tier and QEMU disagree. */
export function disagreements(entries: readonly Instruction[], plan: Plan): Map<Instruction, string[]> {
  const { batch, forms } = batchFor(entries, plan);
  const ends = runOnQemu(batch, plan.oracle);
  const reports = new Map(entries.map((entry): [Instruction, string[]] => [entry, []]));
  const machines = TIERS.map((tier) => new Emulated(batch, plan.bits, tier));

  for (const [index, form] of forms.entries()) {
    const { entry, fields } = form;
    const exemptions = [...UNDEFINED, ...QEMU_DEPARTURES].filter(({ mnemonics }) => mnemonics.test(entry.mnemonic));
    for (let n = index * plan.states; n < (index + 1) * plan.states; n++) {
      const start = batch.states[n];
      for (const machine of machines) {
        if (!machine.tier.keepsFloatStatus && start.word(FIELD.FPSCR) & RN) continue;
        const [expected, actual, ignore] = [ends[n].clone(), machine.run(start), new Ignored(WINDOW_SIZE)];
        ignore.unused(expected);
        if (plan.oracle === 32) ignore.beyondClassic();
        else if (plan.bits === 32) ignore.bytes(FIELD.ADDRESS, 4);
        if (!machine.cpu.keepsFloatStatus) ignore.floatStatus();
        for (const { apply } of exemptions)
          apply({ mnemonic: entry.mnemonic, fields, start, expected, actual, ignore });
        const lines = differences(start, expected, actual, ignore);
        if (lines.length === 0) continue;
        const heading = `${disassemble(form.word).text} (${machine.tier.name}) from ${describeInputs(form, start)}`;
        reports.get(entry)?.push([heading, ...lines].join("\n  "));
      }
    }
    for (const machine of machines) machine.stopKeepingFloatStatus();
  }
  for (const machine of machines) machine.close();
  return reports;
}
