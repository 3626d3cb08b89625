/** `echo`, `printf`, `seq` and `yes`. */
import { type ByteString, yieldProcessor } from "@pase/kernel";
import { fitInteger, parseFloatPrefix, parseIntegerPrefix, printFloat } from "@pase/libc";
import { binary64 } from "@pase/math";
import { Failure } from "../failure.ts";
import type { Utility } from "../invocation.ts";
import { checkSize } from "../streams.ts";

export const CONTROL_ESCAPES: Record<string, string> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

/** `code` follows a backslash, and is a letter or octal digits. */
export const escaped = (code: string): ByteString =>
  /^[0-7]/.test(code) ? String.fromCharCode(Number.parseInt(code, 8) & 0xff) : (CONTROL_ESCAPES[code] ?? `\\${code}`);

/** The escapes of `echo` and `%b`, of which `\c` ends all output. */
function withEscapes(written: ByteString): { text: ByteString; stops: boolean } {
  let text = "";
  for (const [whole, code] of written.matchAll(/[^\\]+|\\(0?[0-7]{1,3}|.?)/gs)) {
    if (code === "c") return { text, stops: true };
    text += code === undefined ? whole : escaped(code);
  }
  return { text, stops: false };
}

/** As on AIX, it knows escapes. As in dash, it knows -n too. */
export const echo: Utility = (call) => {
  const hasNewline = call.args[0] !== "-n";
  const { text, stops } = withEscapes(call.args.slice(hasNewline ? 0 : 1).join(" "));
  return call.print(hasNewline && !stops ? `${text}\n` : text);
};

interface Conversion {
  readonly flags: string;
  readonly width: number;
  /** Negative if there is none. */
  readonly precision: number;
  readonly letter: string;
}

const RADIXES: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16 };
const FORMAT_PART = /[^%\\]+|\\([0-7]{1,3}|.?)|%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?[lhLjzt]*(.?)/gs;

function padded({ flags, width }: Conversion, body: ByteString, prefix = "", mayHaveZeros = false): ByteString {
  if (flags.includes("-") || width < 0) return (prefix + body).padEnd(Math.abs(width));
  return mayHaveZeros && flags.includes("0")
    ? prefix + body.padStart(width - prefix.length, "0")
    : (prefix + body).padStart(width);
}

const signOf = ({ flags }: Conversion, isNegative: boolean): string =>
  isNegative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
const cased = ({ letter }: Conversion, text: string): string => (letter < "a" ? text.toUpperCase() : text);

function integerText(conversion: Conversion, value: bigint): ByteString {
  const { flags, precision, letter } = conversion;
  const radix = RADIXES[letter.toLowerCase()];
  const digits = (value === 0n && precision === 0 ? "" : (value < 0n ? -value : value).toString(radix)).padStart(
    precision,
    "0",
  );
  const marker = radix === 8 && digits[0] !== "0" ? "0" : radix === 16 && value !== 0n ? "0x" : "";
  const prefix = "di".includes(letter) ? signOf(conversion, value < 0n) : flags.includes("#") ? marker : "";
  return cased(conversion, padded(conversion, digits, prefix, precision < 0));
}

function floatText(conversion: Conversion, value: number): ByteString {
  const [{ flags, precision }, letter] = [conversion, conversion.letter.toLowerCase()];
  const sign = signOf(conversion, value < 0 || Object.is(value, -0));
  if (!Number.isFinite(value)) return cased(conversion, padded(conversion, Number.isNaN(value) ? "nan" : "inf", sign));
  const { head, zeros, tail } = printFloat(value, {
    conversion: letter,
    precision,
    alternate: flags.includes("#"),
    rounding: "nearest",
  });
  return cased(
    conversion,
    padded(conversion, head + "0".repeat(zeros) + tail, letter === "a" ? `${sign}0x` : sign, true),
  );
}

/** The arguments of one `printf`, and what was wrong with them. */
class Formatter {
  readonly faults: ByteString[] = [];
  used = 0;
  stops = false;
  readonly #args: readonly ByteString[];

  constructor(args: readonly ByteString[]) {
    this.#args = args;
  }

  format(format: ByteString): ByteString {
    let text = "";
    for (const [whole, code, flags, width, precision, letter] of format.matchAll(FORMAT_PART)) {
      if (letter === undefined) text += code === undefined ? whole : escaped(code);
      else if (whole === "%%") text += "%";
      else if (!/[diouxXaAeEfFgGcsb]/.test(letter)) throw new Failure(`${whole}: no such conversion`);
      else
        text += this.#convert({ flags, width: this.#count(width), precision: this.#count(precision ?? "-1"), letter });
      checkSize(text.length, "the output");
      if (this.stops) break;
    }
    return text;
  }

  #next(): ByteString {
    return this.#args[this.used++] ?? "";
  }

  #count(written: string): number {
    const count = Number(written === "*" ? this.#integer(true) : written);
    checkSize(Math.abs(count), "a field");
    return count;
  }

  /** The text of a number. A quote gives the code of the character after it. */
  #numeral(): ByteString {
    const text = this.#next();
    return /^['"]/.test(text) ? String(text.charCodeAt(1) || 0) : text.trimStart();
  }

  #integer(isSigned: boolean): bigint {
    const text = this.#numeral();
    const parsed = parseIntegerPrefix(text, 0);
    const { value, outOfRange } = fitInteger(parsed, 64, isSigned);
    if (outOfRange || parsed.length < text.length)
      this.faults.push(`${text}: ${outOfRange ? "out of range" : "not an integer"}`);
    return isSigned ? value : BigInt.asUintN(64, value);
  }

  #convert(conversion: Conversion): ByteString {
    const { letter, precision } = conversion;
    if (letter === "c") return padded(conversion, this.#next()[0] ?? "\0");
    if (letter === "s" || letter === "b") {
      const { text, stops } = letter === "b" ? withEscapes(this.#next()) : { text: this.#next(), stops: false };
      this.stops = stops;
      return padded(conversion, precision < 0 ? text : text.slice(0, precision));
    }
    if (letter.toLowerCase() in RADIXES) return integerText(conversion, this.#integer("di".includes(letter)));
    const text = this.#numeral();
    const { value, length } = parseFloatPrefix(text, binary64, "nearest");
    if (length < text.length) this.faults.push(`${text}: not a number`);
    return floatText(conversion, value);
  }
}

export const printf: Utility = function* (call) {
  if (call.args[0] === "--") call.args.shift();
  const [format, ...args] = call.expect("FORMAT [ARGUMENT...]", 1);
  const formatter = new Formatter(args);
  do call.queue(formatter.format(format));
  while (formatter.used > 0 && formatter.used < args.length && !formatter.stops);
  for (const fault of formatter.faults) yield* call.complain(fault);
};

const LINES_AT_ONCE = 4096;

export const seq: Utility = function* (call) {
  const numbers = call.expect("[FIRST [STEP]] LAST", 1, 3).map((text) => {
    if (!/^[-+]?\d{1,15}$/.test(text)) throw new Failure(`${text}: not an integer`, 1);
    return Number(text);
  });
  const [last = 0, [first = 1, step = 1]] = [numbers.pop(), numbers];
  if (step === 0) throw new Failure("the step cannot be 0", 1);
  for (let value = first, count = 1; step > 0 ? value <= last : value >= last; value += step, count++) {
    call.queue(`${value}\n`);
    if (count % LINES_AT_ONCE > 0) continue;
    yield* call.print();
    yield* yieldProcessor();
  }
};

export const yes: Utility = function* (call) {
  const line = `${call.args.length > 0 ? call.args.join(" ") : "y"}\n`;
  for (const text = line.repeat(Math.ceil(LINES_AT_ONCE / line.length)); ; yield* yieldProcessor())
    yield* call.print(text);
};
