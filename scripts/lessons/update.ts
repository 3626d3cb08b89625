// Rewrites the programs and outputs that the lessons show. Read the difference: the text around them may need to follow.
//   npx tsx scripts/lessons/update.ts [PAGE...]
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeBundles } from "../build/bundle.ts";
import { inScratchFolder } from "../toolchain/compile.ts";
import { PAGES, refreshed } from "./transcripts.ts";

await inScratchFolder(async (folder) => {
  await writeBundles(folder);
  for (const page of process.argv.length > 2 ? process.argv.slice(2) : PAGES)
    writeFileSync(page, refreshed(readFileSync(page, "utf8"), [process.execPath, join(folder, "pase.cjs")]));
});
