import * as ileSide from "./ile-side.ts";

/** In the package this evaluates the runtime and the bridge at its first call: see scripts/build/bundle.ts. */
export const loadIleSide = (): typeof ileSide => ileSide;
