/** Rewrites docs/cl-reference.md. Usage: npx tsx scripts/bridge/generate-reference.ts */
import { writeFileSync } from "node:fs";
import { commandsPage } from "./reference.ts";

writeFileSync(new URL("../../docs/cl-reference.md", import.meta.url), commandsPage());
