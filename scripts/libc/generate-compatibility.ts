/** Rewrites docs/compatibility.md. Usage: npx tsx scripts/libc/generate-compatibility.ts */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { declarations, PROJECT } from "../toolchain/sysroot.ts";
import { compatibilityPage } from "./compatibility.ts";

writeFileSync(join(PROJECT, "docs/compatibility.md"), compatibilityPage(declarations()));
