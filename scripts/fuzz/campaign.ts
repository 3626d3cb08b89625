/** The long run of a fuzzer. Its command line is [SECONDS_EACH] [FIRST_SEED] [TARGET...]. */

const MAX_CASE_MS = 1000;
const MAX_MEMORY_MB = 1024;

const processorMs = (): number => process.cpuUsage().user / 1000;

function fail(message: unknown): void {
  console.error(message);
  process.exitCode = 1;
}

/** `tryCase` says whether its input was accepted. Anything that it throws is a fault. */
export async function runCampaign(
  targets: readonly string[],
  tryCase: (target: string, seed: number) => boolean | Promise<boolean>,
): Promise<void> {
  const [seconds = "600", firstSeed = "0", ...named] = process.argv.slice(2);
  for (const target of named.length > 0 ? named : targets) {
    const end = Date.now() + Number(seconds) * 1000;
    let [cases, accepted] = [0, 0];
    for (let seed = Number(firstSeed); Date.now() < end; seed++, cases++) {
      const start = processorMs();
      try {
        accepted += Number(await tryCase(target, seed));
      } catch (error) {
        fail(error);
      }
      if (processorMs() - start > MAX_CASE_MS) fail(`${target}, seed ${seed}: took over ${MAX_CASE_MS} ms`);
      if (process.resourceUsage().maxRSS > MAX_MEMORY_MB * 1024)
        throw new Error(`${target}, seed ${seed}: took over ${MAX_MEMORY_MB} MB`);
    }
    console.log(`${target}: ${cases} cases, ${accepted} accepted`);
  }
}
