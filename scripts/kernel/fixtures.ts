import { fileURLToPath } from "node:url";

/** What the programs in fixtures/kernel are compiled with. */
export const FIXTURE_FLAGS = ["-w", `-I${fileURLToPath(new URL("../../fixtures/kernel", import.meta.url))}`];
