import type { Address, Memory } from "@pase/emulator";
import { POWERS_OF_TEN } from "./rounding.ts";
import { isSpace } from "./syntax.ts";

const [PLUS, MINUS, POINT, ZERO, LOWER_CASE, E, X] = [0x2b, 0x2d, 0x2e, 0x30, 0x20, 0x65, 0x78];
/** A double holds any number of this many digits exactly, so dividing it by a power of ten rounds only once. */
const EXACT_DIGITS = 15;

/**
 * The commonest numbers, such as `-12` and `3.25`, read straight from memory and rounded to nearest. Any other gives
 * undefined, and is left to the full parsers. The first character that was not used goes in `*end`.
 */
export function plainDecimalAt(
  memory: Memory,
  text: Address,
  end: Address,
  mayHavePoint: boolean,
  limit: number,
): number | undefined {
  let length = 0;
  let code = memory.u8(text);
  while (isSpace(code)) code = memory.u8(text + ++length);
  const negative = code === MINUS;
  if (negative || code === PLUS) code = memory.u8(text + ++length);
  let [whole, digits, point] = [0, 0, -1];
  for (; digits <= EXACT_DIGITS; code = memory.u8(text + ++length)) {
    if (code === POINT && mayHavePoint && point < 0) point = digits;
    else if (code < ZERO || code > ZERO + 9) break;
    else {
      whole = whole * 10 + (code - ZERO);
      digits++;
    }
  }
  const goesOn = mayHavePoint && ((code | LOWER_CASE) === E || (code | LOWER_CASE) === X);
  if (digits === 0 || digits > EXACT_DIGITS || goesOn || whole > limit) return undefined;
  if (end !== 0) memory.setPointer(end, text + length);
  const magnitude = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
  return negative ? -magnitude : magnitude;
}
