/** Rewrites docs/cee-reference.md. Usage: npx tsx scripts/cee/generate-reference.ts */
import { writeFileSync } from "node:fs";
import { REFERENCE_PAGE, referencePage } from "./reference.ts";

writeFileSync(REFERENCE_PAGE, referencePage());
