import { type Header, header } from "../declare/index.ts";
import * as dataBreak from "../memory/break.ts";
import * as ending from "../process/ending.ts";
import * as configuration from "../start/configuration.ts";
import * as millicode from "../start/millicode.ts";
import * as startUp from "../start/start-up.ts";

/** Start-up, processes, signals and memory maps. */
export const processHeaders: readonly Header[] = [
  header("stdlib.h", ending),
  header("sys/systemcfg.h", configuration),
  header("unistd.h", dataBreak),
  header(null, startUp, millicode),
];
