import { type FloatFormat, type Rounding, scale } from "@pase/math";
import { divide, narrowedOnce, roundsAway } from "./rounding.ts";

export interface ParsedFloat {
  value: number;
  /** How many characters make up the number: 0 if there is none. */
  length: number;
  outOfRange: boolean;
}

const WORD = /^[+-]?(?:(inf(?:inity)?)|nan(?:\(\w*\))?)/i;
const HEXADECIMAL = /^[+-]?0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?/i;
const DECIMAL = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?/i;

/** Digits after this many can only break a tie. */
const DECIDING_DIGITS = 800;
/** A power of 2 or 10 beyond this is out of range, whatever the digits. */
const FAR_POWER = 6000;

const bitLength = (value: bigint): number => value.toString(2).length;

type Rounded = Omit<ParsedFloat, "length">;

function roundRatio(top: bigint, bottom: bigint, format: FloatFormat, rounding: Rounding, negative: boolean): Rounded {
  const scaled = (power: number): [bigint, bigint] =>
    power < 0 ? [top << BigInt(-power), bottom] : [top, bottom << BigInt(power)];
  const estimate = bitLength(top) - bitLength(bottom);
  const [above, below] = scaled(estimate);
  const leading = above >= below ? estimate : estimate - 1;
  const unit = Math.max(leading - format.precision + 1, format.leastExponent);
  const [numerator, denominator] = scaled(unit);
  const value = scale(Number(divide(numerator, denominator, rounding, negative)), unit);
  if (value <= format.greatest) {
    return { value, outOfRange: value < format.leastNormal && numerator % denominator !== 0n };
  }
  const infinite = rounding === "nearest" || roundsAway(rounding, negative);
  return { value: infinite ? Number.POSITIVE_INFINITY : format.greatest, outOfRange: true };
}

function exactly(match: RegExpExecArray, hex: boolean, format: FloatFormat, rounding: Rounding): Rounded {
  const [text, whole, fraction = "", exponent = "0"] = match;
  const all = (whole + fraction).replace(/^0+/, "");
  if (all === "") return { value: 0, outOfRange: false };
  const digits = all.slice(0, DECIDING_DIGITS) + (/[^0]/.test(all.slice(DECIDING_DIGITS)) ? "1" : "");
  const power = Number(exponent) + (all.length - digits.length - fraction.length) * (hex ? 4 : 1);
  const factor = (hex ? 2n : 10n) ** BigInt(Math.min(Math.abs(power), FAR_POWER));
  const significand = BigInt(hex ? `0x${digits}` : digits);
  const [top, bottom] = power < 0 ? [significand, factor] : [significand * factor, 1n];
  return roundRatio(top, bottom, format, rounding, text[0] === "-");
}

/** JavaScript's conversion is exact for a double. */
function quickly(text: string, format: FloatFormat): Rounded | undefined {
  const value = narrowedOnce(Math.abs(Number(text)), format);
  return Number.isNaN(value) ? undefined : { value, outOfRange: false };
}

/** The longest number at the start of `text`, as `strtod` reads it. The radix character is a full stop. */
export function parseFloatPrefix(text: string, format: FloatFormat, rounding: Rounding): ParsedFloat {
  const hex = text.includes("x") || text.includes("X") ? HEXADECIMAL.exec(text) : null;
  const match = hex ?? DECIMAL.exec(text);
  const signed = ({ value, outOfRange }: Rounded, length: number): ParsedFloat => ({
    value: text[0] === "-" ? -value : value,
    length,
    outOfRange,
  });
  if (match !== null) {
    const quick = hex === null && rounding === "nearest" ? quickly(match[0], format) : undefined;
    return signed(quick ?? exactly(match, hex !== null, format, rounding), match[0].length);
  }
  const word = WORD.exec(text);
  if (word === null) return { value: 0, length: 0, outOfRange: false };
  return signed({ value: word[1] ? Number.POSITIVE_INFINITY : Number.NaN, outOfRange: false }, word[0].length);
}
