/** The conversions to text that are older than `sprintf`'s, and that older programs still use. */
import { signBit } from "@pase/math";
import {
  cFunction,
  charArray,
  charPointer,
  cStatic,
  cString,
  double,
  exactLong,
  int,
  long,
  pointerTo,
  writeString,
} from "../declare/index.ts";
import { printFloat, significantDigits } from "../numbers/print-float.ts";

/** More digits than this say nothing more about a double. */
const MOST_DIGITS = 17;
const resultText = cStatic(charArray(400));

type Digits = { digits: string; point: number };

const nameOf = (value: number): string => (Number.isNaN(value) ? "nan" : "inf");

function print(value: number, conversion: string, precision: number): string {
  const { head, tail } = printFloat(value, { conversion, precision, alternate: false, rounding: "nearest" });
  return head + tail;
}

function converter(digitsOf: (value: number, count: number) => Digits) {
  return cFunction(
    { value: double, count: int, point: pointerTo(int), negative: pointerTo(int) },
    charPointer,
    ({ image, memory }, { value, count, point, negative }) => {
      const limited = Math.max(0, Math.min(count, MOST_DIGITS));
      const result = Number.isFinite(value) ? digitsOf(value, limited) : { digits: nameOf(value), point: 0 };
      memory.setU32(point, result.point);
      memory.setU32(negative, signBit(value) ? 1 : 0);
      resultText.set(image, result.digits);
      return resultText.address(image);
    },
  );
}

export const ecvt = converter((value, count) => {
  const { digits, exponent } = significantDigits(value, Math.max(count, 1), "nearest");
  return { digits: digits.slice(0, count), point: exponent + 1 };
});

export const fcvt = converter((value, decimals) => {
  const all = print(value, "f", decimals).replace(".", "");
  const digits = value === 0 ? all : all.replace(/^0+/, "");
  return { digits, point: digits.length - decimals };
});

export const gcvt = cFunction(
  { value: double, count: int, to: charPointer },
  charPointer,
  ({ memory }, { value, count, to }) => {
    const text = Number.isFinite(value) ? print(value, "g", Math.min(count, MOST_DIGITS)) : nameOf(value);
    writeString(memory, to, (signBit(value) ? "-" : "") + text);
    return to;
  },
);

const RADIX_64 = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const RADIX_64_LENGTH = 6;

export const l64a = cFunction({ value: exactLong }, charPointer, ({ image }, { value }) => {
  let text = "";
  for (let rest = Number(BigInt.asUintN(32, value)); rest > 0; rest >>>= 6) text += RADIX_64[rest & 63];
  resultText.set(image, text);
  return resultText.address(image);
});

export const a64l = cFunction({ text: cString }, long, (_, { text }) => {
  let value = 0;
  for (let index = 0; index < RADIX_64_LENGTH && RADIX_64.includes(text[index] ?? "\0"); index++) {
    value |= RADIX_64.indexOf(text[index]) << (6 * index);
  }
  return value;
});
