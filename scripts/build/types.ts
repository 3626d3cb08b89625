/** Writes the library's type declarations: those of the public entry and of all that it refers to, and no others. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { ROOMS } from "../layers.ts";
import { builtInFunctionTypes } from "./function-types.ts";

const ENTRY = "packages/machine/src/public";
const BUILT_IN_FUNCTIONS = "packages/machine/src/c/built-in-functions";
const SPECIFIER = /(from |import\()"(\.[^"]*|@pase\/\w+)"/g;
const FROM_ROOM = /^((?:import|export)(?: type)?) \{([^}]*)\} from "(@pase\/\w+)";/gm;
const INLINE_IMPORT = /\bimport\("(\.[^"]*|@pase\/\w+)"\)\.(\w+)/g;
const RE_EXPORT = /^export (?:type )?(?:\{([^}]*)\}|\*) from "([^"]*)";/gm;

/** Gives the declarations of a file, which is named by its path in the project, with no extension. */
type Reader = (file: string) => string;

function resolve(specifier: string, importer: string): string {
  const room = ROOMS[specifier.replace("@pase/", "")];
  return room ? `${room.folder}/src/index` : posix.join(importer, "..", specifier.replace(/\.ts$/, ""));
}

/** The file that declares a name which `file` exports. */
function originOf(name: string, file: string, read: Reader): string | undefined {
  const text = read(file);
  if (RegExp(`^export (declare )?(abstract )?\\w+ ${name}\\b`, "m").test(text)) return file;
  for (const [, list, specifier] of text.matchAll(RE_EXPORT)) {
    const isListed = list === undefined || list.split(/[\s,]+/).includes(name);
    const origin = isListed ? originOf(name, resolve(specifier, file), read) : undefined;
    if (origin) return origin;
  }
  return undefined;
}

/** A room's index would bring the whole room, so each name is taken from where it is declared. */
function withDirectImports(file: string, read: Reader): string {
  const direct = (name: string, specifier: string): string => {
    const origin = originOf(name, resolve(specifier, file), read);
    return origin ? relative(file, origin) : specifier;
  };
  const statements = (_: string, keywords: string, list: string, room: string): string =>
    (list.match(/\w[^,]*\w|\w/g) ?? [])
      .map((item) => `${keywords} { ${item} } from "${direct(item.replace(/^type | as .*/g, ""), room)}";`)
      .join("\n");
  return read(file)
    .replaceAll(FROM_ROOM, statements)
    .replaceAll(INLINE_IMPORT, (_, specifier: string, name: string) => `import("${direct(name, specifier)}").${name}`);
}

const relative = (importer: string, target: string): string => `./${posix.relative(posix.dirname(importer), target)}`;

export function writeTypes(folder: string): void {
  const all = mkdtempSync(join(tmpdir(), "pase-types-"));
  const tsc = createRequire(import.meta.url)
    .resolve("typescript/package.json")
    .replace("package.json", "bin/tsc");
  const options = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck", "--rootDir", "."];
  execFileSync(process.execPath, [tsc, "-p", ".", ...options, "--outDir", all], { stdio: "inherit" });
  writeFileSync(`${all}/${BUILT_IN_FUNCTIONS}.d.ts`, builtInFunctionTypes());
  const read: Reader = (file) => readFileSync(`${all}/${file}.d.ts`, "utf8");

  const needed = new Set([ENTRY]);
  for (const file of needed) {
    const text = withDirectImports(file, read).replaceAll(SPECIFIER, (_, keyword: string, specifier: string) => {
      const target = resolve(specifier, file);
      needed.add(target);
      return `${keyword}"${relative(file, target)}.js"`;
    });
    mkdirSync(posix.dirname(`${folder}/types/${file}`), { recursive: true });
    writeFileSync(`${folder}/types/${file}.d.ts`, text);
  }
  // Both kinds of module can import declarations of this kind.
  writeFileSync(`${folder}/types/package.json`, '{ "type": "commonjs" }\n');
  const entry = `/// <reference lib="es2022" />\n/// <reference lib="esnext.disposable" />\nexport * from "./types/${ENTRY}.js";\n`;
  for (const extension of ["ts", "cts"]) writeFileSync(`${folder}/index.d.${extension}`, entry);
  rmSync(all, { recursive: true });
}
