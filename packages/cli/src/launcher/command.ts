// The `pase` executable of the package.
import { BytecodeCache } from "./bytecode-cache.ts";
import { loadBundle } from "./load-bundle.ts";

declare const BUNDLE_DIGEST: string;

const cache = new BytecodeCache(BUNDLE_DIGEST);
const cached = cache.read();
const { bundle, script } = loadBundle(cached);
// V8 compiles a function when it is first called, so the bytecode is taken once a program has been run.
if ((!cached || script.cachedDataRejected) && process.argv[2] === "run") {
  process.once("exit", () => cache.write(() => script.createCachedData()));
}
void bundle.command();
