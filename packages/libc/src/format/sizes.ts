import type { Address, Memory } from "@pase/emulator";
import type { Bits } from "../declare/index.ts";

/** A length modifier, as a pattern for the parsers of both kinds of format. */
export const MODIFIER = "hh|ll|[hlLqjzt]";

/** The size in bytes of the integer that a length modifier names. */
export function integerSize(modifier: string, bits: Bits): number {
  if (modifier === "") return 4;
  if (modifier[0] === "h") return modifier === "h" ? 2 : 1;
  return modifier === "l" || modifier === "z" || modifier === "t" ? bits / 8 : 8;
}

export function storeInteger(memory: Memory, address: Address, size: number, value: number | bigint): void {
  const low = typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, value));
  if (size === 8) memory.setU64(address, BigInt.asUintN(64, BigInt(value)));
  else if (size === 4) memory.setU32(address, low);
  else if (size === 2) memory.setU16(address, low);
  else memory.setU8(address, low);
}

/** NL_ARGMAX is 9 on AIX, but nothing is gained by refusing more. */
export const LAST_POSITION = 4096;
export const INT_MAX = 0x7fff_ffff;
