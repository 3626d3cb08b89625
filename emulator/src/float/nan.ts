/** PowerPC's rules for NaNs. */
import { type Format, SINGLE } from "./format.ts";
import { type FloatStatus, VXSNAN } from "./fpscr.ts";

/**
 * A floating-point operand or result. JavaScript need not keep the sign or payload of a NaN, so a NaN is its bits in
 * double format. The number NaN appears only as a result, where it stands for `DEFAULT_NAN`.
 */
export type Float = number | bigint;

export const DEFAULT_NAN = 0x7ff8_0000_0000_0000n;
const QUIET = 1n << 51n;
/** The bits of a double's fraction that a single lacks. */
const EXTRA_FRACTION_BITS = 29n;

export function isSignalling(value: Float): boolean {
  return typeof value === "bigint" && (value & QUIET) === 0n;
}

export function reportSignalling(status: FloatStatus, ...operands: Float[]): void {
  if (operands.some(isSignalling)) status.exceptions |= VXSNAN;
}

/** The result of an operation on at least one NaN: the first, made quiet and cut to the format. */
export function propagate(format: Format, status: FloatStatus, ...operands: Float[]): bigint {
  reportSignalling(status, ...operands);
  const nan = (operands.find((operand) => typeof operand === "bigint") ?? DEFAULT_NAN) | QUIET;
  return format === SINGLE ? (nan >> EXTRA_FRACTION_BITS) << EXTRA_FRACTION_BITS : nan;
}

/** The NaN with these single-format bits. */
export function widenNan(word: number): bigint {
  return (BigInt(word >>> 31) << 63n) | (0x7ffn << 52n) | (BigInt(word & 0x7f_ffff) << EXTRA_FRACTION_BITS);
}

/** The single-format bits of a NaN. */
export function narrowNan(nan: bigint): number {
  return ((Number(nan >> 63n) << 31) | 0x7f80_0000 | Number((nan >> EXTRA_FRACTION_BITS) & 0x7f_ffffn)) >>> 0;
}
