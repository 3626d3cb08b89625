// Fails when a source file imports against the layers, or reaches for Node where a browser must do.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { layerFaults, ROOMS } from "./layers.ts";

const faults = Object.values(ROOMS)
  .map(({ folder }) => `${folder}/src`)
  .filter(existsSync)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"))
  .flatMap((path) => layerFaults(path, readFileSync(path, "utf8")));

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
