import { digitValue } from "./syntax.ts";

export interface ParsedInteger {
  negative: boolean;
  /** A number while that is exact. It stops growing once no C type can hold it. */
  magnitude: number | bigint;
  /** How many characters make up the number: 0 if there is none. */
  length: number;
}

const TOO_LARGE = 1n << 64n;
const EXACT_BELOW = Number.MAX_SAFE_INTEGER / 37;

/** The longest integer at the start of `text`, as `strtol` reads it. Base 0 takes the base from the prefix. */
export function parseIntegerPrefix(text: string, givenBase: number): ParsedInteger {
  const negative = text[0] === "-";
  let start = negative || text[0] === "+" ? 1 : 0;
  let base = givenBase;
  const marked = text[start] === "0" && (text[start + 1] === "x" || text[start + 1] === "X");
  if ((base === 0 || base === 16) && marked && digitValue(text.charCodeAt(start + 2)) < 16) {
    base = 16;
    start += 2;
  } else if (base === 0) base = text[start] === "0" ? 8 : 10;

  let magnitude: number | bigint = 0;
  let end = start;
  for (; end < text.length; end++) {
    const digit = digitValue(text.charCodeAt(end));
    if (digit >= base) break;
    if (typeof magnitude === "number" && magnitude < EXACT_BELOW) magnitude = magnitude * base + digit;
    else if (magnitude < TOO_LARGE) magnitude = BigInt(magnitude) * BigInt(base) + BigInt(digit);
  }
  return { negative, magnitude, length: end === start ? 0 : end };
}

/** The value in a C type of `bits` bits. One that does not fit becomes the nearest limit. */
export function fitInteger(
  { negative, magnitude }: ParsedInteger,
  bits: number,
  signed: boolean,
): { value: bigint; outOfRange: boolean } {
  const size = BigInt(magnitude);
  if (magnitude < 2 ** 31) return { value: negative ? -size : size, outOfRange: false };
  const limit = signed ? (1n << BigInt(bits - 1)) - (negative ? 0n : 1n) : (1n << BigInt(bits)) - 1n;
  if (size <= limit) return { value: negative ? -size : size, outOfRange: false };
  return { value: signed && negative ? -limit : limit, outOfRange: true };
}
