// Fuzzes the debugger's reading of DWARF, and its expressions, for longer than the tests do. It runs once for each width.
//   npx tsx scripts/fuzz/run-debug-info.ts [SECONDS_EACH] [FIRST_SEED] [TARGET...]
import { runCampaign } from "./campaign.ts";
import { TARGETS, withStoppedProgram } from "./debug-info.ts";

for (const width of [32, 64] as const)
  await withStoppedProgram(width, (tryCase) => runCampaign(Object.keys(TARGETS), tryCase));
