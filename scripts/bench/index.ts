// `npm run bench [WORD...]` runs every benchmark, or the rows whose names hold one of the words.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { type Benchmark, NODE, ROUNDS } from "./measure.ts";

const words = process.argv.slice(2);
const wanted = (name: string): boolean => words.length === 0 || words.some((word) => name.includes(word));

const version = execFileSync(NODE, ["--version"], { encoding: "utf8" }).trim();
console.log(`Node ${version}, ${cpus().length} cores of ${cpus()[0].model}. Medians of ${ROUNDS} interleaved runs.`);

for (const file of readdirSync(new URL(".", import.meta.url)).sort()) {
  if (file === "index.ts" || !file.endsWith(".ts") || file.endsWith(".test.ts")) continue;
  const { benchmark }: { benchmark?: Benchmark } = await import(`./${file}`);
  await benchmark?.(wanted);
}
