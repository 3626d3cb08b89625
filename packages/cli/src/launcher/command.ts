// The `pase` executable of the package.
import { loadBundle } from "./load-bundle.ts";
import { UserCache } from "./user-cache.ts";

declare const BUNDLE_DIGEST: string;

const cache = new UserCache(BUNDLE_DIGEST);
const cached = cache.read("bytecode") ?? cache.readPackaged(`${__dirname}/cache`, "bytecode");
const { bundle, script } = loadBundle(cached);
// V8 compiles a function when it is first called, so the bytecode is taken once a program has been run.
if ((!cached || script.cachedDataRejected) && process.argv[2] === "run") {
  cache.writeAtExit("bytecode", () => script.createCachedData());
}
if (cache.isOn) bundle.keepTranslationsIn(cache);
void bundle.command();
