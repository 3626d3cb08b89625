// Fuzzes the readers of XCOFF, archives and DWARF, and the linker, for longer than the tests do.
//   npx tsx scripts/fuzz/run-binary-formats.ts [SECONDS_EACH] [FIRST_SEED] [TARGET...]
import { TARGETS, tryCase } from "./binary-formats.ts";
import { runCampaign } from "./campaign.ts";

await runCampaign(Object.keys(TARGETS), tryCase);
