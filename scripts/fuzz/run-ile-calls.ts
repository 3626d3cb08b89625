// Fuzzes CL commands, CL source and the arguments of every program and procedure in QSYS: by default, ten minutes each.
//   npx tsx scripts/fuzz/run-ile-calls.ts [SECONDS_EACH] [FIRST_SEED] [TARGET...]
import { constants, setPriority } from "node:os";
import { runCampaign } from "./campaign.ts";
import { TARGETS, tryCase } from "./ile-calls.ts";

setPriority(constants.priority.PRIORITY_LOW);
runCampaign(Object.keys(TARGETS), tryCase);
