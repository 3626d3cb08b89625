// Runs a whole suite of C programs through `pase cc` and the emulator. CI runs a sample of each.
//   npx tsx scripts/suites/run.ts torture|csmith|applications [PATTERN]
import { applicationCases } from "./applications.ts";
import { csmithCases } from "./csmith.ts";
import { type Case, failed, prepare } from "./suite.ts";
import { tortureCases } from "./torture.ts";

/** Enough for 200 programs that end. */
const CSMITH_SEEDS = 240;

const SUITES: Record<string, () => Case[]> = {
  torture: tortureCases,
  csmith: () => csmithCases(Array.from({ length: CSMITH_SEEDS }, (_, index) => index + 1)),
  applications: () => applicationCases(["-O0", "-O2"]),
};

const [suite, pattern = ""] = process.argv.slice(2);
if (!Object.hasOwn(SUITES, suite)) throw new Error(`Name a suite: ${Object.keys(SUITES).join(", ")}`);

const cases = SUITES[suite]().filter(({ name }) => new RegExp(pattern).test(name));
prepare(cases);
const tally = new Map<string, number>();
for (const { name, judge } of cases) {
  const verdict = await judge().catch((error: Error) => failed(error.stack ?? error.message));
  if (verdict.outcome !== "passed")
    console.log(`${name}: ${verdict.outcome}: ${verdict.reason.replaceAll("\n", "\n    ")}`);
  const kind = verdict.outcome === "left out" ? `left out: ${verdict.reason}` : verdict.outcome;
  tally.set(kind, (tally.get(kind) ?? 0) + 1);
}
for (const [kind, count] of tally) console.log(`${String(count).padStart(6)} ${kind}`);
process.exitCode = tally.has("failed") ? 1 : 0;
