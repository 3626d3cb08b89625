import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));
const rooms = "{emulator,kernel,runtime,packages/*,scripts}";
const conformance = "**/*.conformance.test.ts";

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@pase\/(emulator|kernel|runtime)$/, replacement: `${root}$1/src/index.ts` },
      { find: /^@pase\/(\w+)$/, replacement: `${root}packages/$1/src/index.ts` },
    ],
  },
  test: {
    // The default leaves a core idle, which is half of a small CI machine.
    maxWorkers: "100%",
    env: { PASE_CACHE: `${root}.cache/tests` },
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: [`${rooms}/**/*.test.ts`],
          exclude: [conformance, "**/node_modules/**"],
          isolate: false,
          testTimeout: 120_000,
        },
      },
      {
        // These compare with outside programs (clang, QEMU, ICU ...), which `.ci/run` installs.
        extends: true,
        test: {
          name: "conformance",
          include: [`${rooms}/${conformance}`],
          isolate: false,
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
});
