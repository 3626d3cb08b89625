import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { unpadded } from "../markdown.ts";
import { commandsPage } from "./reference.ts";

test("docs/cl-reference.md is what `npx tsx scripts/bridge/generate-reference.ts` writes", () => {
  expect(unpadded(readFileSync(new URL("../../docs/cl-reference.md", import.meta.url), "utf8"))).toBe(
    unpadded(commandsPage()),
  );
});
