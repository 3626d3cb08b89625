/** Bundles the rooms and their libraries into the files that the package ships. */
import { createHash } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { coreImage } from "../../emulator/src/interpreter/core-image.ts";
import { libcIndex, standIns, withDirectImports } from "./lazy-loading.ts";

const LAUNCHER = "packages/cli/src/launcher";
const REPORT_PAGE = "packages/cli/src/report/page";
const LIBRARY = "./packages/machine/src/public.ts";
const ENTRY = `module.exports = {
  command: () => import("./packages/cli/src/main.ts"),
  keepTranslationsIn: (store) => require("./emulator/src/translator/engine.ts").keepTranslationsIn(store),
  library: () => require("${LIBRARY}"),
};`;
const COMMON: BuildOptions = { bundle: true, platform: "node", target: "node20", format: "cjs", logLevel: "warning" };

const CORE_LOADER = `import { readFileSync } from "node:fs";
  export const coreImage = (bits) => readFileSync(__filename.replace(/bundle.js$/, "core" + bits + ".wasm"));`;

async function rewritten(path: string): Promise<string> {
  // Generating the interpreter takes longer than a small program runs, so the package holds its bytes instead.
  if (basename(path) === "core-image.ts") return CORE_LOADER;
  if (basename(path) === "own-exports.ts") return libcIndex(path);
  // `createRequire` would load Node's ES module loader.
  if (path.endsWith(join("node-host", "builtins.ts")))
    return 'export const builtin = (name) => require("node:" + name);';
  // An `import()` of something only known at run time is a user's module, which goes through the launcher's `import`.
  const source = readFileSync(path, "utf8").replaceAll(/\bimport\((?!\s*["'])/g, "importUserModule(");
  return withDirectImports(source, path);
}

const rooms: Plugin = {
  name: "rooms",
  setup(plugin) {
    plugin.onLoad({ filter: /\.ts$/, namespace: "file" }, async ({ path }) => ({
      contents: await rewritten(path),
      loader: "ts",
    }));
  },
};

async function libraryExports(): Promise<string[]> {
  const { metafile } = await build({ ...COMMON, entryPoints: [LIBRARY], format: "esm", write: false, metafile: true });
  return Object.values(metafile?.outputs ?? {}).flatMap((output) => output.exports);
}

/** The script and the style sheet that `--report` copies into its page. */
async function writeReportPage(folder: string): Promise<void> {
  const entryPoints = ["main.ts", "style/index.css"].map((file) => ({
    in: `${REPORT_PAGE}/${file}`,
    out: "report-page",
  }));
  await build({ entryPoints, outdir: folder, bundle: true, minify: true, target: "es2022", logLevel: "warning" });
}

export async function writeBundles(folder: string): Promise<void> {
  await writeReportPage(folder);
  const { outputFiles } = await build({
    ...COMMON,
    stdin: {
      contents: ENTRY,
      resolveDir: ".",
    },
    plugins: [standIns, rooms],
    banner: {
      js: '(function (module, require, __filename, importUserModule) {"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;',
    },
    footer: { js: "})" },
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    // Names stay, for the stacks of users' mocks and for profiles.
    minifySyntax: true,
    minifyWhitespace: true,
    // Node prints the whole line that an uncaught error came from.
    lineLimit: 200,
    legalComments: "eof",
    write: false,
  });
  // The launcher reads it as Latin-1, which is the quickest, and esbuild leaves regular expressions as they are.
  const text = outputFiles[0].text.replaceAll(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(`${folder}/bundle.js`, text);
  for (const bits of [32, 64] as const) writeFileSync(`${folder}/core${bits}.wasm`, coreImage(bits));
  cpSync("fixtures/demos", `${folder}/demos`, { recursive: true });

  await build({
    ...COMMON,
    entryPoints: { pase: `${LAUNCHER}/command.ts` },
    outdir: folder,
    outExtension: { ".js": ".cjs" },
    banner: { js: "#!/usr/bin/env node" },
    define: { BUNDLE_DIGEST: JSON.stringify(createHash("sha256").update(text).digest("hex").slice(0, 24)) },
    plugins: [sharedLoader],
  });
  await build({ ...COMMON, entryPoints: [`${LAUNCHER}/load-bundle.ts`], outfile: `${folder}/load-bundle.cjs` });
  const names = (await libraryExports()).join(", ");
  writeFileSync(
    `${folder}/index.js`,
    `import loader from "./load-bundle.cjs";\n\nexport const { ${names} } = loader.loadBundle().bundle.library();\n`,
  );
  writeFileSync(
    `${folder}/index.cjs`,
    'module.exports = require("./load-bundle.cjs").loadBundle().bundle.library();\n',
  );
}

/** A user's module that the command loads must get the same classes from the library, so both use one loader. */
const sharedLoader: Plugin = {
  name: "shared loader",
  setup(plugin) {
    plugin.onResolve({ filter: /load-bundle\.ts$/ }, () => ({ path: "./load-bundle.cjs", external: true }));
  },
};
