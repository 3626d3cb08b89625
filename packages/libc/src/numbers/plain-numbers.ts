/**
 * The commonest numbers, such as `-12`, `ff` and `3.25e-4`, read straight from memory with no string made. Any other gives
 * undefined, and is left to the full parsers. So does one that may go on beyond the `room` bytes that can be looked at.
 */
import type { Address, Memory } from "@pase/emulator";
import { exactProduct, type FloatFormat } from "@pase/math";
import { narrowedOnce, POWERS_OF_TEN } from "./rounding.ts";
import { digitValue, isSpace } from "./syntax.ts";

export interface PlainNumber {
  readonly value: number;
  /** With the white space before it. */
  readonly length: number;
}

const [PLUS, MINUS, POINT, ZERO, LOWER_CASE, E, X] = [0x2b, 0x2d, 0x2e, 0x30, 0x20, 0x65, 0x78];
/** A double holds any number of this many digits exactly. */
const EXACT_DIGITS = 15;
const LONGEST = 200;
/** Far more than the relative error in the small part of a result. */
const DOUBT = 2 ** -40;

/** Beyond the room there is an `x`, after which no number is plain. */
const byteAt = (memory: Memory, text: Address, at: number, room: number): number =>
  at < room && at < LONGEST ? memory.u8(text + at) : X;

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

function signAt(memory: Memory, text: Address, room: number): number {
  let at = 0;
  while (isSpace(byteAt(memory, text, at, room))) at++;
  return at;
}

/** Gives a value that a C integer of `bits` bits holds. */
export function plainIntegerAt(
  memory: Memory,
  text: Address,
  room: number,
  givenBase: number,
  bits: number,
  signed: boolean,
): PlainNumber | undefined {
  let at = signAt(memory, text, room);
  let code = byteAt(memory, text, at, room);
  const negative = code === MINUS;
  if (negative || code === PLUS) code = byteAt(memory, text, ++at, room);
  let base = givenBase || (code === ZERO ? 8 : 10);
  if (code === ZERO && (givenBase === 0 || base === 16) && (byteAt(memory, text, at + 1, room) | LOWER_CASE) === X) {
    base = 16;
    at += 2;
    code = byteAt(memory, text, at, room);
  }
  if (base < 2 || base > 16) return undefined;
  const first = at;
  let magnitude = 0;
  for (let digit = digitValue(code); digit < base; digit = digitValue(code)) {
    magnitude = magnitude * base + digit;
    code = byteAt(memory, text, ++at, room);
  }
  const limit = bits > 32 ? Number.MAX_SAFE_INTEGER : signed ? 0x7fff_ffff : 0xffff_ffff;
  if (at === first || code === X || magnitude > limit) return undefined;
  return { value: negative ? 0 - magnitude : magnitude, length: at };
}

/** `(high + low) × 10^power` rounded to nearest, where `low` is the far smaller; or NaN if that is too close to call. */
function scaledSum(high: number, low: number, power: number): number {
  const factor = POWERS_OF_TEN[Math.abs(power)];
  const large = power < 0 ? high / factor : high * factor;
  const product = exactProduct(power < 0 ? large : high, factor);
  const small = power < 0 ? (high - product.high - product.low + low) / factor : product.low + low * factor;
  const doubt = large * Number.EPSILON * DOUBT;
  return large + (small - doubt) === large + (small + doubt) ? large + small : Number.NaN;
}

/** Rounds to nearest. The radix character is a full stop. */
export function plainFloatAt(
  memory: Memory,
  text: Address,
  room: number,
  format: FloatFormat,
): PlainNumber | undefined {
  let at = signAt(memory, text, room);
  let code = byteAt(memory, text, at, room);
  const negative = code === MINUS;
  if (negative || code === PLUS) code = byteAt(memory, text, ++at, room);
  const first = at;
  // The significant digits are those of `head`, then the `tailDigits` of `tail`.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let point = -1;
  for (; isDigit(code) || (code === POINT && point < 0); code = byteAt(memory, text, ++at, room)) {
    if (code === POINT) point = at;
    else if (head < POWERS_OF_TEN[EXACT_DIGITS - 1]) head = head * 10 + (code - ZERO);
    else {
      tail = tail * 10 + (code - ZERO);
      tailDigits++;
    }
  }
  if (at - first === (point < 0 ? 0 : 1)) return undefined;
  let power = point < 0 ? 0 : point + 1 - at;
  if ((code | LOWER_CASE) === E) {
    const exponent = isSpace(byteAt(memory, text, ++at, room))
      ? undefined
      : plainIntegerAt(memory, text + at, room - at, 10, 32, true);
    if (exponent === undefined) return undefined;
    power += exponent.value;
    at += exponent.length;
  } else if ((code | LOWER_CASE) === X) return undefined;
  if (Math.abs(power) >= POWERS_OF_TEN.length || tailDigits > EXACT_DIGITS) return undefined;

  let magnitude = power < 0 ? head / POWERS_OF_TEN[-power] : head * POWERS_OF_TEN[power];
  if (tailDigits > 0) {
    const { high, low } = exactProduct(head, POWERS_OF_TEN[tailDigits]);
    const sum = high + tail;
    magnitude = scaledSum(sum, high - sum + tail + low, power);
  }
  const value = head === 0 ? 0 : narrowedOnce(magnitude, format);
  return Number.isNaN(value) ? undefined : { value: negative ? -value : value, length: at };
}
