/**
 * Makes the bundle run a module only when something in it is wanted, which is most of what keeps a start short. The
 * sources use plain imports, and behave the same without this.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve as absolute, basename, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { isExport, libcHeaders } from "@pase/libc";
import type { Plugin } from "esbuild";
import { findExport } from "../../packages/libc/src/registry/search.ts";

const NAMED_IMPORT = /^(import|export) \{([^}]*)\} from "((?:@pase\/|\.)[^"]*)";/gm;
const NAMESPACE_IMPORT = /^import \* as (\w+) from "(\.[^"]*)";/gm;
const RE_EXPORT = /^export (?:\{([^}]*)\}|\*(?: as (\w+))?) from "([^"]*)";/gm;
const ON_DEMAND = "on-demand.ts";

const resolve = (specifier: string, importer: string): string => createRequire(importer).resolve(specifier);
const exportsOf = (path: string): Promise<Record<string, unknown>> => import(pathToFileURL(path).href);
const quoted = JSON.stringify;

/** The values in an import or export list, each as [its name there, its name here]. */
function namesIn(list: string): [string, string][] {
  const items = list.replaceAll(/\/\/.*/g, "").split(",");
  return items.flatMap((item): [string, string][] => {
    const [, there, here = there] = /^\s*(\S+)(?: as (\S+))?\s*$/.exec(item) ?? [];
    return there ? [[there, here]] : [];
  });
}

/** Follows a name through the index files that only pass it on. */
async function originOf(name: string, path: string): Promise<[name: string, path: string]> {
  if (basename(path) !== "index.ts") return [name, path];
  for (const [, list, namespace, specifier] of readFileSync(path, "utf8").matchAll(RE_EXPORT)) {
    const target = resolve(specifier, path);
    if (namespace === name) return ["default", `namespace:${target}`];
    if (namespace) continue;
    const names = list ? namesIn(list) : Object.keys(await exportsOf(target)).map((each) => [each, each]);
    const found = names.find(([, here]) => here === name);
    if (found) return originOf(found[0], target);
  }
  return [name, path];
}

/** Importing an index file would run all that it lists, so each name is imported from where it is defined. */
export async function withDirectImports(source: string, path: string): Promise<string> {
  let result = source;
  for (const [statement, keyword, list, specifier] of source.matchAll(NAMED_IMPORT)) {
    const direct = namesIn(list).map(async ([there, here]) => {
      const [name, origin] = await originOf(there, resolve(specifier, path));
      const isLazy = basename(origin) === ON_DEMAND;
      return `${keyword} { ${name} as ${here} } from ${quoted(isLazy ? `on-demand:${origin}` : origin)};`;
    });
    const text = (await Promise.all(direct)).join("");
    result = result.replace(statement, () => text);
  }
  // esbuild would make the getters of every namespace at the start.
  return result.replaceAll(
    NAMESPACE_IMPORT,
    (_, name, specifier) => `import ${name} from ${quoted(`namespace:${resolve(specifier, path)}`)};`,
  );
}

/** A module that finds each of the C library's exports in the file that declares it. */
export async function libcIndex(path: string): Promise<string> {
  const files: string[] = [];
  const fileOf: Record<string, number> = {};
  const lists = readFileSync(resolve("./headers.ts", path), "utf8").matchAll(NAMED_IMPORT);
  for (const list of [...lists].map(([, , , specifier]) => resolve(specifier, path))) {
    for (const [, , specifier] of readFileSync(list, "utf8").matchAll(NAMESPACE_IMPORT)) {
      const index = files.push(resolve(specifier, list)) - 1;
      for (const [name, value] of Object.entries(await exportsOf(files[index])))
        if (isExport(value) && findExport(libcHeaders, name) === value) fileOf[name] ??= index;
    }
  }
  const declared = libcHeaders.flatMap(({ modules }) => modules.flatMap(Object.entries));
  const lost = declared.find(([name, value]) => isExport(value) && !Object.hasOwn(fileOf, name));
  if (lost) throw new Error(`${lost[0]} is not in a file that one of libc's lists imports whole`);
  const entries = Object.entries(fileOf).map(([name, index]) => ` ${name}:${index}`);
  return `
    const files = [${files.map((file) => `() => require(${quoted(`namespace-value:${file}`)})`)}];
    const index = ${quoted(`${entries.join("")} `)};
    export function findOwnExport(name) {
      const at = /^[^ :]+$/.test(name) ? index.indexOf(" " + name + ":") : -1;
      return at < 0 ? undefined : files[Number.parseInt(index.slice(at + name.length + 2, at + name.length + 8))]()[name];
    }`;
}

const STAND_INS: Record<string, (path: string, names: string[]) => string> = {
  namespace: (path, names) =>
    `import * as all from ${quoted(path)}; export default { ${names.map((name) => `${name}: all.${name}`)} };`,
  "namespace-value": (path) => `module.exports = require(${quoted(`namespace:${path}`)}).default;`,
  "on-demand": (path, names) =>
    `module.exports = { ${names.map((name) => `get ${name}() { return require(${quoted(`namespace-value:${path}`)}).${name}; }`)} };`,
};

/** Supplies the modules that the rewritten imports name. */
export const standIns: Plugin = {
  name: "stand-ins",
  setup(plugin) {
    for (const [namespace, write] of Object.entries(STAND_INS)) {
      plugin.onResolve({ filter: new RegExp(`^${namespace}:`) }, ({ path }) => ({
        namespace,
        // The path becomes a name in the bundle, which should not say where it was built.
        path: relative(".", path.slice(namespace.length + 1)),
      }));
      plugin.onLoad({ filter: /./, namespace }, async ({ path }) => ({
        contents: write(absolute(path), Object.keys(await exportsOf(path))),
        resolveDir: ".",
      }));
    }
  },
};
