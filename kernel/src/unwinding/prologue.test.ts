import { expect, test } from "vitest";
import { frameShapes } from "./prologue.ts";

// Each row is an instruction, and before it the size of the frame and whether the return address is on the stack.
// biome-ignore format: a table
const SWITCH_THROUGH_LINK = [
  [0x7c08_02a6, "mflr r0",          0,  false],
  [0x93e1_fffc, "stw r31, -4(r1)",  0,  false],
  [0x9001_0008, "stw r0, 8(r1)",    0,  false],
  [0x9421_ffc0, "stwu r1, -64(r1)", 0,  true],
  [0x7c68_03a6, "mtlr r3",          64, true],
  [0x4e80_0820, "bclr 20, 0, 1",    64, true],
  [0x8001_0048, "lwz r0, 72(r1)",   64, true],
  [0x3821_0040, "addi r1, r1, 64",  64, true],
  [0x7c08_03a6, "mtlr r0",          0,  true],
  [0x4e80_0020, "blr",              0,  false],
] as const;

test("the cases of a switch that jumps through LR, as XL C's do, still have their frame and their caller", () => {
  const code = Buffer.alloc(4 * SWITCH_THROUGH_LINK.length);
  for (const [index, [word]] of SWITCH_THROUGH_LINK.entries()) code.writeUInt32BE(word, 4 * index);
  const shapes = frameShapes(code, 32);
  expect(shapes.map(({ size, isLinkSaved }) => [size, isLinkSaved])).toEqual(
    SWITCH_THROUGH_LINK.map((row) => row.slice(2)),
  );
  expect(shapes[6].saved).toEqual(new Map([[31, -4]]));
});
