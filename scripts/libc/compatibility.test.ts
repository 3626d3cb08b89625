import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unpadded } from "../markdown.ts";
import { declarations, PROJECT } from "../toolchain/sysroot.ts";
import { compatibilityPage } from "./compatibility.ts";

test("docs/compatibility.md is what `npx tsx scripts/libc/generate-compatibility.ts` writes", () => {
  expect(unpadded(readFileSync(join(PROJECT, "docs/compatibility.md"), "utf8"))).toBe(
    unpadded(compatibilityPage(declarations())),
  );
});
