import type { Rounding } from "@pase/math";
import { divide, POWERS_OF_TEN } from "./rounding.ts";

/** A double's magnitude as text: `head`, then `zeros` zeros, then `tail`. A precision may ask for billions of them. */
export interface PrintedFloat {
  head: string;
  zeros: number;
  tail: string;
}

export interface FloatStyle {
  /** `f`, `e`, `g` or `a`. */
  conversion: string;
  /** -1 when the format gives none. */
  precision: number;
  /** The `#` flag: keep the point, and the zeros at the end of `%g`. */
  alternate: boolean;
  rounding: Rounding;
}

/** No double has a digit other than 0 after this many. */
const EXACT_DIGITS = 1100;
/** The most that `toFixed` and `toExponential` accept. */
const BUILT_IN_DIGITS = 100;
export const DEFAULT_PRECISION = 6;
const FRACTION_NIBBLES = 13;

/** The magnitude is `significand × 2^exponent`. */
function decompose(value: number): { significand: bigint; exponent: number } {
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer);
  const biased = Number(bits >> 52n);
  const fraction = BigInt.asUintN(52, bits);
  return { significand: biased === 0 ? fraction : fraction | (1n << 52n), exponent: Math.max(biased, 1) - 1075 };
}

/** The digits of `|value| × 10^scale`, rounded to an integer. */
function scaledDigits(value: number, scale: number, rounding: Rounding): string {
  const { significand, exponent } = decompose(value);
  const numerator = (significand << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(scale, 0));
  const denominator = (1n << BigInt(Math.max(-exponent, 0))) * 10n ** BigInt(Math.max(-scale, 0));
  return divide(numerator, denominator, rounding, value < 0).toString();
}

/** JavaScript's own conversions are exact, but round a tie up where C rounds it to even. */
function mayBeTie(magnitude: number, decimals: number): boolean {
  const scaled = magnitude * 2 ** (decimals + 1);
  return Number.isInteger(scaled) && scaled % 2 === 1;
}

/** `magnitude × 10^scale` rounded to nearest, where one rounded product is plainly close enough to tell; or else -1. */
export function quicklyScaled(magnitude: number, scale: number): number {
  if (!(Math.abs(scale) < POWERS_OF_TEN.length)) return -1;
  const scaled = scale < 0 ? magnitude / POWERS_OF_TEN[-scale] : magnitude * POWERS_OF_TEN[scale];
  const rounded = Math.floor(scaled + 0.5);
  return scaled < 2 ** 40 && Math.abs(scaled - rounded) < 0.499 ? rounded : -1;
}

function fixed(value: number, decimals: number, rounding: Rounding): string {
  const magnitude = Math.abs(value);
  const scaled = rounding === "nearest" ? quicklyScaled(magnitude, decimals) : -1;
  if (
    scaled < 0 &&
    rounding === "nearest" &&
    decimals <= BUILT_IN_DIGITS &&
    magnitude < 1e21 &&
    !mayBeTie(magnitude, decimals)
  ) {
    return magnitude.toFixed(decimals);
  }
  const digits = (scaled < 0 ? scaledDigits(value, decimals, rounding) : `${scaled}`).padStart(decimals + 1, "0");
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** The first `count` digits of a finite value, and the power of ten that the first stands for. */
export function significantDigits(
  value: number,
  count: number,
  rounding: Rounding,
): { digits: string; exponent: number } {
  const magnitude = Math.abs(value);
  const guess = Math.floor(Math.log10(magnitude));
  const scaled = rounding === "nearest" ? quicklyScaled(magnitude, count - 1 - guess) : -1;
  if (scaled > POWERS_OF_TEN[count - 1] && scaled < POWERS_OF_TEN[count])
    return { digits: `${scaled}`, exponent: guess };
  const quick = rounding === "nearest" && count <= BUILT_IN_DIGITS;
  const text = magnitude.toExponential(quick ? count - 1 : BUILT_IN_DIGITS);
  const mark = text.indexOf("e");
  const exponent = Number(text.slice(mark + 1));
  if (quick && !mayBeTie(magnitude, count - 1 - exponent)) return { digits: text[0] + text.slice(2, mark), exponent };
  const digits = scaledDigits(value, count - 1 - exponent, rounding).padStart(count, "0");
  return { digits: digits.slice(0, count), exponent: exponent + digits.length - count };
}

function withPoint(whole: string, fraction: string, always: boolean): string {
  return fraction !== "" || always ? `${whole}.${fraction}` : whole;
}

function exponentText(letter: string, exponent: number, least: number): string {
  return `${letter}${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(least, "0")}`;
}

function withoutLastZeros(digits: string): string {
  let end = digits.length;
  while (end > 0 && digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

function general(value: number, precision: number, { alternate, rounding }: FloatStyle): PrintedFloat {
  const count = Math.min(precision, EXACT_DIGITS);
  const { digits, exponent } = significantDigits(value, count, rounding);
  const scientific = exponent < -4 || exponent >= precision;
  const wholeDigits = scientific ? 1 : exponent + 1;
  const whole = wholeDigits > 0 ? digits.slice(0, wholeDigits) : "0";
  const fraction = wholeDigits > 0 ? digits.slice(wholeDigits) : "0".repeat(-wholeDigits) + digits;
  return {
    head: withPoint(whole, alternate ? fraction : withoutLastZeros(fraction), alternate),
    zeros: alternate ? precision - count : 0,
    tail: scientific ? exponentText("e", exponent, 2) : "",
  };
}

function hexadecimal(value: number, { precision, alternate, rounding }: FloatStyle): PrintedFloat {
  const { significand, exponent } = decompose(value);
  const kept = precision < 0 ? FRACTION_NIBBLES : Math.min(precision, FRACTION_NIBBLES);
  const rounded = divide(significand, 16n ** BigInt(FRACTION_NIBBLES - kept), rounding, value < 0);
  const digits = rounded.toString(16).padStart(kept + 1, "0");
  return {
    head: withPoint(digits[0], precision < 0 ? withoutLastZeros(digits.slice(1)) : digits.slice(1), alternate),
    zeros: Math.max(0, precision - kept),
    tail: exponentText("p", value === 0 ? 0 : exponent + 52, 1),
  };
}

/** A finite value as `printf` writes it, in lower case and without its sign or `0x`. */
export function printFloat(value: number, style: FloatStyle): PrintedFloat {
  const { conversion, alternate, rounding } = style;
  if (conversion === "a") return hexadecimal(value, style);
  const precision = style.precision < 0 ? DEFAULT_PRECISION : style.precision;
  if (conversion === "g") return general(value, Math.max(precision, 1), style);
  const decimals = Math.min(precision, EXACT_DIGITS);
  const zeros = precision - decimals;
  if (conversion === "f") {
    return { head: fixed(value, decimals, rounding) + (alternate && decimals === 0 ? "." : ""), zeros, tail: "" };
  }
  const { digits, exponent } = significantDigits(value, decimals + 1, rounding);
  return { head: withPoint(digits[0], digits.slice(1), alternate), zeros, tail: exponentText("e", exponent, 2) };
}
