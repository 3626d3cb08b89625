// Fuzzes the shell's parser, then the whole shell and its utilities: by default, ten minutes each.
//   npx tsx scripts/fuzz/run-shell.ts [SECONDS_EACH] [FIRST_SEED] [TARGET...]
import { constants, setPriority } from "node:os";
import { runCampaign } from "./campaign.ts";
import { TARGETS, tryCase } from "./shell.ts";

setPriority(constants.priority.PRIORITY_LOW);
await runCampaign(Object.keys(TARGETS), tryCase);
