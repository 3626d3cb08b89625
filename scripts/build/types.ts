/** Writes the library's type declarations: those of the public entry and of all that it refers to, and no others. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";
import { ROOMS } from "../layers.ts";

const ENTRY = "packages/machine/src/public";
const SPECIFIER = /(from |import\()"(\.[^"]*|@pase\/\w+)"/g;

export function writeTypes(folder: string): void {
  const all = ".cache/declarations";
  const tsc = createRequire(import.meta.url)
    .resolve("typescript/package.json")
    .replace("package.json", "bin/tsc");
  const options = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck", "--rootDir", "."];
  execFileSync(process.execPath, [tsc, "-p", ".", ...options, "--outDir", all], { stdio: "inherit" });

  const needed = new Set([ENTRY]);
  for (const file of needed) {
    const text = readFileSync(`${all}/${file}.d.ts`, "utf8").replaceAll(
      SPECIFIER,
      (_, keyword: string, specifier: string) => {
        const room = ROOMS[specifier.replace("@pase/", "")];
        const target = room ? `${room.folder}/src/index` : posix.join(file, "..", specifier.replace(/\.ts$/, ""));
        needed.add(target);
        return `${keyword}"./${posix.relative(posix.dirname(file), target)}.js"`;
      },
    );
    mkdirSync(posix.dirname(`${folder}/types/${file}`), { recursive: true });
    writeFileSync(`${folder}/types/${file}.d.ts`, text);
  }
  writeFileSync(`${folder}/index.d.ts`, `export * from "./types/${ENTRY}.js";\n`);
  rmSync(all, { recursive: true });
}
