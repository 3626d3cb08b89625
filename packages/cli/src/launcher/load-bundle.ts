/**
 * Loads the bundle that holds both the command and the library. Parsing it is most of a short run, so the command keeps
 * V8's bytecode in the package, for the Node that built it, and in the user's cache folder for any other.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type { TranslationStore } from "@pase/emulator";

export interface Bundle {
  command(): Promise<unknown>;
  keepTranslationsIn(store: TranslationStore): void;
  library(): Record<string, unknown>;
}

/** The bundle is one function of these. Code from a cache cannot use `import()`, so it is lent one. */
type Wrapper = (
  module: { exports: Bundle },
  require: NodeJS.Require,
  filename: string,
  load: (url: string) => unknown,
) => void;

let loaded: { bundle: Bundle; script: Script } | undefined;

export function loadBundle(cachedData?: Uint8Array): { bundle: Bundle; script: Script } {
  if (loaded) return loaded;
  const filename = join(__dirname, "bundle.js");
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const module = { exports: {} as Bundle };
  (script.runInThisContext() as Wrapper)(module, require, filename, (url) => import(url));
  loaded = { bundle: module.exports, script };
  return loaded;
}
