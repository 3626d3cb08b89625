import { fileURLToPath } from "node:url";

export const FIXTURE_FOLDER = fileURLToPath(new URL("../../fixtures/files", import.meta.url));

/** What the programs under fixtures/files are compiled with. */
export const FIXTURE_FLAGS = ["-w", `-I${FIXTURE_FOLDER}`];
