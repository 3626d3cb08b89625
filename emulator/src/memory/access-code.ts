/** The code by which guest instructions reach memory: the page check and the mirror. */
import { ACCESS, hostLoad } from "../wasm/access.ts";
import { type FunctionWriter, Op } from "../wasm/function-writer.ts";
import { i32, i64 } from "../wasm/operators.ts";
import type { I32, I64, Input } from "../wasm/value.ts";
import { Area, MIRROR, PAGE_BITS, PAGE_COUNT, REACH, Spared } from "./layout.ts";

export const tableFor = (write: boolean): number => (write ? Area.writeTable : Area.readTable);

/** How far into its `REACH` an address lies: more than `REACH - span` means that `span` bytes are not all open. */
function distance(bits: 32 | 64, address: I64, table: number): I32 | I64 {
  const entryBits = bits === 64 ? 3 : 2;
  const index = i32.and(i32.shrU(i32.wrap(address), PAGE_BITS - entryBits), (PAGE_COUNT - 1) << entryBits);
  if (bits === 64) return i64.add(hostLoad(ACCESS.u64, index, table), address);
  return i32.add(hostLoad(ACCESS.word, index, table), i32.wrap(address));
}

/** Whether any of `span` bytes, at most a page of them, is closed to direct use. */
export function isClosed(bits: 32 | 64, address: I64, span: Input<"i32">, write: boolean): I32 {
  const room = i32.sub(REACH, span);
  const reached = distance(bits, address, tableFor(write));
  return bits === 64 ? i64.gtU(reached as I64, i64.extendU(room)) : i32.gtU(reached as I32, room);
}

/** Whether the bytes lie within one quadword of a watched page that its watchers have spared. */
export function isSpared(bits: 32 | 64, address: I64, size: I32): I32 {
  const index = i32.mul(
    i32.and(i32.shrU(i32.wrap(address), Math.log2(Spared.unit)), Spared.count - 1),
    Spared.entrySize,
  );
  const last = i64.or(i64.add(address, i64.extendU(i32.sub(size, 1))), Spared.unit - 1);
  if (bits === 64) return i64.eq(hostLoad(ACCESS.u64, index, Area.spared), last);
  return i32.eq(hostLoad(ACCESS.word, index, Area.spared), i32.wrap(last));
}

/** Where the `size` bytes at a guest address begin in WebAssembly memory. */
export const mirrorCode = (address: I64, size: Input<"i32">): I32 => i32.sub(i32.sub(MIRROR, size), i32.wrap(address));

/**
 * Accesses at any displacement from one base share one mirrored address, taken this far above the base, and differ only
 * in WebAssembly's constant offset, which cannot be negative.
 */
export const LARGEST_DISPLACEMENT = 0x8100;
const BIAS = LARGEST_DISPLACEMENT + 16;

/** Pushes the mirrored address for a base, and returns the offset that makes it the location of one access. */
export function pushMirrored(f: FunctionWriter, base: I64, displacement: number, size: number): number {
  f.i32Const(MIRROR - BIAS);
  f.push(base);
  f.op(Op.i32Wrap);
  f.op(Op.i32Sub);
  return BIAS - displacement - size;
}
