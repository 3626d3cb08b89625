/** Rewrites libc's compiled routines and shortcuts. Usage: npx tsx scripts/libc/generate-guest-code.ts */
import { writeFileSync } from "node:fs";
import { guestCodeModules } from "./guest-code.ts";

for (const [path, text] of guestCodeModules()) writeFileSync(path, text);
