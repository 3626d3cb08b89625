import fc from "fast-check";
import { expect, it } from "vitest";
import { SparseBytes } from "./sparse-bytes.ts";

it("holds what a plain array would, through any writes and truncations", () => {
  const change = fc.record({ at: fc.nat(200_000), length: fc.option(fc.integer({ min: 1, max: 70_000 })) });
  const property = fc.property(fc.array(change), (changes) => {
    const [bytes, plain] = [new SparseBytes(), new Uint8Array(270_000)];
    let size = 0;
    for (const [index, { at, length }] of changes.entries()) {
      if (length === null) {
        bytes.truncate(at);
        plain.fill(0, at);
        size = at;
      } else {
        const foreseen = bytes.stored + bytes.growthFor(at, length);
        bytes.write(at, new Uint8Array(length).fill(index + 1));
        expect(bytes.stored).toBe(foreseen);
        plain.fill(index + 1, at, at + length);
        size = Math.max(size, at + length);
      }
    }
    expect(Buffer.compare(bytes.read(0, plain.length), plain.subarray(0, size))).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});
