import { expect, test } from "vitest";
import { layerFaults } from "./layers.ts";

test.each([
  ["packages/cli/src/a.ts", 'import { Cpu } from "@pase/emulator";'],
  ["packages/machine/src/node-host/a.ts", 'import fs from "node:fs";'],
  ["kernel/src/files/a.ts", 'export * from "../errno.ts";'],
])("%s may say %s", (path, source) => {
  expect(layerFaults(path, source)).toEqual([]);
});

test.each([
  ["emulator/src/a.ts", 'import type {\n  Process,\n} from "@pase/kernel";'],
  ["runtime/src/a.ts", 'const cpu = await import("@pase/emulator");'],
  ["kernel/src/a.ts", 'import fs from "fs";'],
  ["kernel/src/a.ts", 'import "../../emulator/src/index.ts";'],
])("%s may not say %s", (path, source) => {
  expect(layerFaults(path, source)).toHaveLength(1);
});
