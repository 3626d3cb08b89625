import { ErrnoError } from "@pase/kernel";
import type { Bits } from "../declare/index.ts";
import { INT_MAX, integerSize, LAST_POSITION, MODIFIER } from "./sizes.ts";

/** One `%` conversion of `printf`. Arguments are counted from 0, and -1 stands for none. */
export interface Conversion {
  readonly letter: string;
  readonly left: boolean;
  readonly zeroPadded: boolean;
  readonly alternate: boolean;
  readonly grouped: boolean;
  /** What a number that is not negative starts with. */
  readonly plus: string;
  readonly width: number;
  readonly widthArgument: number;
  readonly precision: number;
  readonly precisionArgument: number;
  readonly argument: number;
  /** The size in bytes of an integer, or of the one that `%n` points to. */
  readonly size: number;
  /** `%lc` or `%ls`. */
  readonly wide: boolean;
}

export interface PrintFormat {
  readonly parts: readonly (string | Conversion)[];
  /** Where each argument's slots end, in bytes from the start of the first. */
  readonly argumentEnds: readonly number[];
}

const CONVERSION = new RegExp(
  String.raw`%(?:([1-9]\d*)\$)?([-+ #0']*)(\*(?:[1-9]\d*\$)?|[1-9]\d*)?(?:\.(\*(?:[1-9]\d*\$)?|\d*))?` +
    `(${MODIFIER})?([diouxXfFeEgGaAcCsSpnm%])`,
  "y",
);

const INTEGER_LETTERS = "diouxX";
const FLOAT_LETTERS = "fFeEgGaA";

/** A `%` that starts no conversion is kept as text. */
export function parsePrintFormat(format: string, bits: Bits): PrintFormat {
  const parts: (string | Conversion)[] = [];
  const sizes: number[] = [];
  let next = 0;
  const argument = (position: string | undefined, size: number): number => {
    const index = position ? Number.parseInt(position, 10) - 1 : next++;
    if (position && index >= LAST_POSITION) throw new ErrnoError("EINVAL");
    sizes[index] = size;
    return index;
  };
  const starred = (field?: string): number => (field?.[0] === "*" ? argument(field.slice(1), 4) : -1);
  const literal = (field: string | undefined, otherwise: number): number => {
    if (field === undefined || field[0] === "*") return otherwise;
    if (Number(field) > INT_MAX) throw new ErrnoError("EOVERFLOW");
    return Number(field);
  };

  let textStart = 0;
  for (let at = format.indexOf("%"); at >= 0; at = format.indexOf("%", Math.max(at + 1, textStart))) {
    CONVERSION.lastIndex = at;
    const match = CONVERSION.exec(format);
    if (match === null) continue;
    const [whole, position, flags, width, precision, modifier = "", letter] = match;
    const text = format.slice(textStart, at) + (letter === "%" ? "%" : "");
    if (text !== "") parts.push(text);
    textStart = at + whole.length;
    if (letter === "%") continue;
    const size = letter === "p" ? bits / 8 : integerSize(modifier, bits);
    const passed = FLOAT_LETTERS.includes(letter) ? 8 : INTEGER_LETTERS.includes(letter) ? size : 4;
    parts.push({
      letter: letter === "C" || letter === "S" ? letter.toLowerCase() : letter,
      left: flags.includes("-"),
      zeroPadded: flags.includes("0"),
      alternate: flags.includes("#"),
      grouped: flags.includes("'"),
      plus: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
      width: literal(width, 0),
      widthArgument: starred(width),
      precision: literal(precision, -1),
      precisionArgument: starred(precision),
      argument: letter === "m" ? -1 : argument(position, passed),
      size,
      wide: modifier === "l" || letter === "C" || letter === "S",
    });
  }
  if (textStart < format.length) parts.push(format.slice(textStart));

  const argumentEnds: number[] = [];
  for (const size of sizes) argumentEnds.push((argumentEnds.at(-1) ?? 0) + Math.max(size ?? 0, bits / 8));
  return { parts, argumentEnds };
}
