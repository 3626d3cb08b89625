import type { Header } from "../declare/index.ts";
import { coreHeaders } from "../lists/core.ts";
import { cultureHeaders } from "../lists/culture.ts";
import { fileHeaders } from "../lists/files.ts";
import { processHeaders } from "../lists/processes.ts";
import { standInHeaders } from "../lists/stand-ins.ts";
import { threadHeaders } from "../lists/threads.ts";

export const libcHeaders: readonly Header[] = [
  ...coreHeaders,
  ...processHeaders,
  ...threadHeaders,
  ...fileHeaders,
  ...cultureHeaders,
  ...standInHeaders,
];
