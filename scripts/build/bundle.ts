/** Bundles the rooms and their libraries into the files that the package ships. */
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { coreImage } from "../../emulator/src/interpreter/core-image.ts";

const LAUNCHER = "packages/cli/src/launcher";
const LIBRARY = "./packages/machine/src/public.ts";
const COMMON: BuildOptions = { bundle: true, platform: "node", target: "node20", format: "cjs", logLevel: "warning" };

/** Generating the interpreter takes longer than a small program runs, so the bundle holds its bytes instead. */
const prebuiltCore: Plugin = {
  name: "prebuilt core",
  setup(plugin) {
    plugin.onLoad({ filter: /interpreter[\\/]core-image\.ts$/ }, () => {
      const [narrow, wide] = ([32, 64] as const).map((bits) => Buffer.from(coreImage(bits)).toString("base64"));
      return {
        contents: `export const coreImage = (bits) => Buffer.from(bits === 32 ? "${narrow}" : "${wide}", "base64");`,
      };
    });
  },
};

/** Files are read synchronously, /QSYS.LIB among them, so the IBM i side cannot wait for an `import()`. */
const ileOnDemand: Plugin = {
  name: "ILE on demand",
  setup(plugin) {
    plugin.onLoad({ filter: /ile[\\/]on-demand\.ts$/ }, () => ({
      contents: 'let loaded; export const loadIleSide = () => (loaded ??= require("./ile-side.ts"));',
    }));
  },
};

/** An `import()` of something only known at run time is a user's module, which goes through the launcher's `import`. */
const userImports: Plugin = {
  name: "user imports",
  setup(plugin) {
    plugin.onLoad({ filter: /packages[\\/](cli|machine)[\\/]src[\\/].*\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll(/\bimport\((?!\s*["')])/g, "importUserModule("),
      loader: "ts",
    }));
  },
};

async function libraryExports(): Promise<string[]> {
  const { metafile } = await build({ ...COMMON, entryPoints: [LIBRARY], format: "esm", write: false, metafile: true });
  return Object.values(metafile?.outputs ?? {}).flatMap((output) => output.exports);
}

export async function writeBundles(folder: string): Promise<void> {
  const { outputFiles } = await build({
    ...COMMON,
    stdin: {
      contents: `module.exports = { command: () => import("./packages/cli/src/main.ts"), library: () => require("${LIBRARY}") };`,
      resolveDir: ".",
    },
    plugins: [prebuiltCore, ileOnDemand, userImports],
    banner: {
      js: '(function (module, require, __filename, importUserModule) {"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;',
    },
    footer: { js: "})" },
    define: { "import.meta.url": "bundleUrl" },
    supported: { "dynamic-import": false },
    // Names stay, for the stacks of users' mocks and for profiles.
    minifySyntax: true,
    minifyWhitespace: true,
    legalComments: "eof",
    write: false,
  });
  // The launcher reads it as Latin-1, which is the quickest, and esbuild leaves regular expressions as they are.
  const text = outputFiles[0].text.replaceAll(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(`${folder}/bundle.js`, text);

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
}

/** A user's module that the command loads must get the same classes from the library, so both use one loader. */
const sharedLoader: Plugin = {
  name: "shared loader",
  setup(plugin) {
    plugin.onResolve({ filter: /load-bundle\.ts$/ }, () => ({ path: "./load-bundle.cjs", external: true }));
  },
};
