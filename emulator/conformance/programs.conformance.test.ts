import { expect, test } from "vitest";
import { checkPrograms } from "./programs.ts";
import { Signal } from "./state.ts";

test.each([64, 32])("random %i-bit programs end as they do on QEMU, in every tier", (bits) => {
  const { reports, endings, translatedShares } = checkPrograms("fixed", bits, 60);
  expect(reports.toSorted((a, b) => a.length - b.length)[0]).toBeUndefined();
  // The programs did what they are there for: some ran to their end, some faulted, and translated code ran them.
  expect([...endings.keys()].sort()).toEqual([Signal.segmentation, Signal.trap]);
  for (const share of translatedShares.slice(1)) expect(share).toBeGreaterThan(0.5);
});
