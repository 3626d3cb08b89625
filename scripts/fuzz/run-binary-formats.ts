// Fuzzes the readers of XCOFF, archives and DWARF, and the linker, for longer than the tests do.
//   npx tsx scripts/fuzz/run-binary-formats.ts [SECONDS_EACH] [FIRST_SEED] [TARGET...]
import { TARGETS, tryCase } from "./binary-formats.ts";

const MAX_CASE_MS = 1000;
const MAX_MEMORY_MB = 1024;

const [seconds = "600", firstSeed = "0", ...named] = process.argv.slice(2);
const processorMs = (): number => process.cpuUsage().user / 1000;

function fail(message: unknown): void {
  console.error(message);
  process.exitCode = 1;
}

for (const target of named.length > 0 ? named : Object.keys(TARGETS)) {
  const end = Date.now() + Number(seconds) * 1000;
  let [cases, accepted] = [0, 0];
  for (let seed = Number(firstSeed); Date.now() < end; seed++, cases++) {
    const start = processorMs();
    try {
      accepted += Number(tryCase(target, seed));
    } catch (error) {
      fail(error);
    }
    if (processorMs() - start > MAX_CASE_MS) fail(`${target}, seed ${seed}: took over ${MAX_CASE_MS} ms`);
    if (process.resourceUsage().maxRSS > MAX_MEMORY_MB * 1024)
      throw new Error(`${target}, seed ${seed}: took over ${MAX_MEMORY_MB} MB`);
  }
  console.log(`${target}: ${cases} cases, ${accepted} accepted`);
}
