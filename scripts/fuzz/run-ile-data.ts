// Fuzzes date pictures and QLY records for longer than the tests do: by default, ten minutes each.
//   npx tsx scripts/fuzz/run-ile-data.ts [SECONDS_EACH] [FIRST_SEED] [TARGET...]
import { constants, setPriority } from "node:os";
import { runCampaign } from "./campaign.ts";
import { TARGETS, tryCase } from "./ile-data.ts";

setPriority(constants.priority.PRIORITY_LOW);
await runCampaign(Object.keys(TARGETS), tryCase);
