import * as ileSide from "./ile-side.ts";

/** The package's build loads a module of this name, and so the runtime and the bridge, when it is first used. */
export const loadIleSide = (): typeof ileSide => ileSide;
