/**
 * Compares the processor with QEMU for longer than the tests do.
 *   tsx scripts/fuzz/run-cpu.ts programs [COUNT] [SEED]
 *   tsx scripts/fuzz/run-cpu.ts instructions [PATTERN] [FORMS] [SEED]
 */
import { disagreements, plansFor } from "../../emulator/conformance/instructions.ts";
import { checkPrograms } from "../../emulator/conformance/programs.ts";
import { INSTRUCTIONS } from "../../emulator/src/isa/table.ts";

/** How many programs, and how many forms of instructions, one QEMU process runs. */
const [PROGRAMS_AT_ONCE, FORMS_AT_ONCE] = [200, 1000];

/** Prints the shortest of the reports. */
function show(subject: string, reports: string[]): void {
  if (reports.length === 0) return;
  console.log(`${subject}: ${reports.length} disagreements, such as`);
  console.log(reports.reduce((shortest, next) => (next.length < shortest.length ? next : shortest)));
  process.exitCode = 1;
}

const freshSeed = (): string => Math.random().toString(36).slice(2, 8);

function programs(count = "1000", seed = freshSeed()): void {
  for (let done = 0; done < Number(count); done += PROGRAMS_AT_ONCE) {
    for (const bits of [64, 32] as const) {
      const { reports } = checkPrograms(`${seed} ${done}`, bits, Math.min(PROGRAMS_AT_ONCE, Number(count) - done));
      show(`${bits}-bit programs`, reports);
    }
  }
  console.log(`Ran ${count} programs of each width from seed ${seed}.`);
}

function instructions(pattern = "", forms = "100", seed = freshSeed()): void {
  const chosen = INSTRUCTIONS.filter(({ mnemonic }) => new RegExp(pattern).test(mnemonic));
  const step = Math.ceil(FORMS_AT_ONCE / Number(forms));
  for (const { entries, bits, oracle } of plansFor(chosen)) {
    const plan = { seed, bits, oracle, forms: Number(forms), states: 16 };
    for (let first = 0; first < entries.length; first += step) {
      for (const [{ mnemonic }, reports] of disagreements(entries.slice(first, first + step), plan)) {
        show(`${mnemonic} in ${bits}-bit mode`, reports);
      }
    }
  }
  console.log(`Ran ${forms} forms of ${chosen.length} instructions from seed ${seed}.`);
}

const [what, ...rest] = process.argv.slice(2);
if (what === "programs") programs(...rest);
else if (what === "instructions") instructions(...rest);
else throw new Error("Say what to run: programs or instructions.");
