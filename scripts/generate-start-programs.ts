/** Builds /usr/lib/start32 and start64. Usage: npx tsx scripts/generate-start-programs.ts */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { WIDTHS, Workshop } from "./testing/guest.ts";
import { PROJECT } from "./toolchain/sysroot.ts";

const folder = join(PROJECT, "packages/machine/src/ile");
const workshop = new Workshop();
const programs = WIDTHS.map((bits) => {
  const program = workshop.build(readFileSync(join(folder, "start.c"), "utf8"), bits, ["-s"]);
  return `  start${bits}:\n    "${readFileSync(join(workshop.folder, program), "base64")}",\n`;
});
workshop.remove();
writeFileSync(
  join(folder, "start-programs.generated.ts"),
  `// Made from start.c by scripts/generate-start-programs.ts.\n\nexport const START_PROGRAMS = {\n${programs.join("")}};\n`,
);
