// Rebuilds the committed programs in fixtures/, which let the unit tests and the demonstrations run without clang.
//   npx tsx scripts/build-fixtures.ts [FILE.c | FOLDER ...]
// A source file says how it is built in comment lines such as `// $ pase cc -m32 hello.c -o hello32`. Those of one
// folder run in it, in the order of the files' names.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { ar } from "@pase/toolchain";
import { paseCc } from "./toolchain/compile.ts";
import { PROJECT } from "./toolchain/sysroot.ts";

const COMMAND = /^\/\/ \$ pase (cc|ar) (.+)$/gm;
/** These keep the paths of the machine that builds them out of the files. */
const REPRODUCIBLE = ["-fdebug-compilation-dir=.", `-ffile-prefix-map=${PROJECT}=`, "-blibpath:.:/QOpenSys/usr/lib"];

function sourcesIn(path: string): string[] {
  const names = statSync(path).isDirectory() ? readdirSync(path, { recursive: true, encoding: "utf8" }) : [""];
  return names
    .map((name) => join(path, name))
    .filter((file) => file.endsWith(".c"))
    .sort();
}

const roots =
  process.argv.length > 2 ? process.argv.slice(2).map((path) => resolve(path)) : [join(PROJECT, "fixtures")];
for (const source of roots.flatMap(sourcesIn)) {
  const cwd = dirname(source);
  for (const [, tool, line] of readFileSync(source, "utf8").matchAll(COMMAND)) {
    console.log(`${relative(PROJECT, cwd)}: pase ${tool} ${line}`);
    const args = line.trim().split(/\s+/);
    if (tool === "cc") paseCc([...REPRODUCIBLE, ...args], cwd);
    else if (ar(args, { cwd }) !== 0) process.exit(1);
  }
}
