/** Calls every declared function with null, wild and straddling pointers and absurd numbers. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Bits, type CType, type Entry, type Signature, slotsOf } from "@pase/libc";
import { type Random, seeded } from "../fuzz/mutate.ts";
import { fixture, GUEST_FOLDER, type Workshop } from "../testing/guest.ts";

/** Each letter is a value that fixtures/libc/bad-arguments.c makes. */
interface Choices {
  readonly good: string;
  readonly bad: string;
}

const POINTERS = "0w-ergGp";
const NUMBERS = "0-iIlLk";
const NAME_LENGTH = 64;
const SLOTS = 16;
const FLOATS = 4;
/** So many functions share a machine, and its limits. */
const BATCH = 25;
const LIMITS = { timeout: 60_000, maxMemory: 2 ** 30 };

function choicesFor(type: CType, bits: Bits): Choices {
  const spelling = type.declare("", bits);
  if (spelling === "FILE *") return { good: "f", bad: `${POINTERS}z` };
  if (type.role === "callback") return { good: "c", bad: "0w-g" };
  if (type.role === "float") return { good: "1", bad: "0niht" };
  if (type.role === "length") return { good: "8", bad: NUMBERS };
  if (type.role === "integer") return { good: "1", bad: `${NUMBERS}23` };
  return { good: spelling.startsWith("const char *") ? "s" : "z", bad: POINTERS };
}

/** One argument at a time is bad, and then `mixtures` times several are, chosen by `random`. */
function argumentLists(choices: readonly Choices[], mixtures: number, random: Random): string[][] {
  const good = choices.map((choice) => choice.good);
  const singles = choices.flatMap(({ bad }, index) => [...bad].map((letter) => good.with(index, letter)));
  const mixed = Array.from({ length: choices.length > 1 ? mixtures : 0 }, () =>
    choices.map(({ good, bad }) => (random(5) < 2 ? good : bad[random(bad.length)])),
  );
  return [good, ...singles, ...mixed];
}

function casesFor(
  name: string,
  { parameters, result }: Signature,
  bits: Bits,
  mixtures: number,
  random: Random,
): string[] {
  const types = [...(result.passing === "aggregate" ? [result] : []), ...Object.values(parameters)];
  const choices = types.map((type) => choicesFor(type, bits));
  return argumentLists(choices, mixtures, random).map((letters) => {
    let [slots, floats] = ["", ""];
    for (const [index, type] of types.entries()) {
      const count = index === 0 && result.passing === "aggregate" ? 1 : slotsOf(type, bits);
      const letter = letters[index];
      if (type.passing === "float") floats += letter.repeat(type.floatRegisters ?? 1);
      // The upper half of a small 64-bit number is 0.
      slots += type.passing === "float" ? "0".repeat(count) : letter.padStart(count, /\d/.test(letter) ? "0" : letter);
    }
    return name.padEnd(NAME_LENGTH, "\0") + slots.padEnd(SLOTS, "z").slice(0, SLOTS) + floats.padEnd(FLOATS, "1");
  });
}

export interface Trial {
  readonly bits: Bits;
  readonly entries: readonly Entry[];
  readonly mixtures: number;
  readonly seed: number;
}

/** Gives the number of calls made, and an account of each that the emulator did not survive. */
export async function tryBadArguments(workshop: Workshop, { bits, entries, mixtures, seed }: Trial) {
  const random = seeded(seed);
  const signatures = new Map<Signature, string>();
  for (const { name, declaration } of entries) {
    const signature =
      declaration.kind === "function" ? declaration : declaration.kind === "raw" && declaration.signature;
    if (signature && !signatures.has(signature)) signatures.set(signature, name);
  }
  let functions = Array.from(signatures, ([signature, name]) => ({
    name,
    cases: casesFor(name, signature, bits, mixtures, random),
  }));
  const program = workshop.build(fixture("libc/bad-arguments.c"), bits, ["-w"]);
  const outcome = { functions: functions.length, calls: 0, faults: [] as string[] };
  while (functions.length > 0) {
    const batch = functions.slice(0, BATCH);
    writeFileSync(join(workshop.folder, "cases"), batch.flatMap(({ cases }) => cases).join(""));
    const machine = { clock: 0, seed };
    const run = await workshop.run(program, { args: [`${GUEST_FOLDER}/cases`], machine, ...LIMITS });
    const calls = run.stdout.trimEnd().split("\n");
    const last = calls.findLast((line) => !line.startsWith("!")) ?? "";
    outcome.calls += calls.length;
    outcome.faults.push(
      ...calls.filter((line) => line.startsWith("!")).map((line) => `${line.slice(1)} cannot be imported`),
    );
    if (run.stopped === "internal" || run.stopped === "timeout") {
      outcome.faults.push(`${last}: ${run.stderr.slice(run.stderr.lastIndexOf("pase: ")).trim()}`);
    }
    const reached = batch.findIndex(({ name }) => last.startsWith(`${name} `));
    if (reached < 0) throw new Error(`the cases from ${batch[0].name} ended with "${last}": ${run.stderr}`);
    functions = functions.slice(reached + 1);
  }
  return outcome;
}
