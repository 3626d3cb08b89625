import { fileURLToPath } from "node:url";

/** What the programs under fixtures/files are compiled with. */
export const FIXTURE_FLAGS = ["-w", `-I${fileURLToPath(new URL("../../fixtures/files", import.meta.url))}`];
