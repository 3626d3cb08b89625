import type { Address, Memory } from "@pase/emulator";
import { ErrnoError, type GuestThread } from "@pase/kernel";
import { localeOf } from "../locale/current.ts";
import { roundingOf } from "../math/float-status.ts";
import { DEFAULT_PRECISION, printFloat, quicklyScaled } from "../numbers/print-float.ts";
import { POWERS_OF_TEN } from "../numbers/rounding.ts";
import { errorText } from "../string/error-text.ts";
import { NO_LIMIT, stringLength } from "../string/strings.ts";
import { wchar_t } from "../types/sys-types.ts";
import { readWideString, textOf, wideSize } from "../wchar/wide-text.ts";
import { characterOf, Decoder, encodeCharacter, encodeText, wideUnits } from "./characters.ts";
import { type Conversion, type PrintFormat, parsePrintFormat } from "./print-format.ts";
import { Printout } from "./printout.ts";
import { remembering } from "./remembering.ts";
import { INT_MAX, storeInteger } from "./sizes.ts";

const parse32 = remembering((format) => parsePrintFormat(format, 32));
const parse64 = remembering((format) => parsePrintFormat(format, 64));

function digitCount(value: number, base: number): number {
  let count = 1;
  for (let limit = base; limit <= value; limit *= base) count++;
  return count;
}

/** The integer of `size` bytes that ends at `end`. It is a bigint only when a number would not be exact. */
function integerBefore(memory: Memory, end: Address, size: number, signed: boolean): number | bigint {
  const low = memory.i32(end - 4);
  if (size < 8) {
    const unused = 32 - 8 * size;
    return signed ? (low << unused) >> unused : (low << unused) >>> unused;
  }
  const high = memory.i32(end - 8);
  const value = (signed ? high : high >>> 0) * 2 ** 32 + (low >>> 0);
  return Number.isSafeInteger(value) ? value : signed ? memory.i64(end - 8) : memory.u64(end - 8);
}

/** Puts a separator between groups of digits. The last of `sizes` repeats. */
export function groupDigits(digits: string, sizes: readonly number[], separator: string): string {
  let grouped = "";
  let end = digits.length;
  for (let index = 0, size = sizes[0]; size > 0 && size < end; size = sizes[Math.min(++index, sizes.length - 1)]) {
    grouped = separator + digits.slice(end - size, end) + grouped;
    end -= size;
  }
  return digits.slice(0, end) + grouped;
}

/** One call of `printf` or `wprintf`. Narrow output is bytes, one to a character, and wide output is Unicode. */
class Printer {
  readonly out = new Printout();
  readonly #thread: GuestThread;
  readonly #memory: Memory;
  readonly #wide: boolean;
  #width = 0;
  #precision = -1;
  #left = false;

  constructor(thread: GuestThread, wide: boolean) {
    this.#thread = thread;
    this.#memory = thread.memory;
    this.#wide = wide;
  }

  print({ parts, argumentEnds }: PrintFormat, args: Address): void {
    const memory = this.#memory;
    for (const part of parts) {
      if (typeof part === "string") {
        this.#add(part);
        continue;
      }
      const { widthArgument, precisionArgument } = part;
      const width = widthArgument < 0 ? part.width : memory.i32(args + argumentEnds[widthArgument] - 4);
      this.#width = Math.abs(width);
      this.#left = part.left || width < 0;
      this.#precision =
        precisionArgument < 0 ? part.precision : Math.max(-1, memory.i32(args + argumentEnds[precisionArgument] - 4));
      if (part.argument < 0) this.#text(errorText(this.#thread.errno));
      else this.#convert(part, args + argumentEnds[part.argument]);
      if (this.out.count > INT_MAX) throw new ErrnoError("EOVERFLOW");
    }
  }

  #convert(conversion: Conversion, end: Address): void {
    const memory = this.#memory;
    const { letter, wide } = conversion;
    if (letter === "d" || letter === "i") this.#integer(conversion, end, 10, true);
    else if (letter === "s" && wide) this.#wideString(memory.pointer(end - memory.pointerSize));
    else if (letter === "s") this.#string(memory.pointer(end - memory.pointerSize));
    else if (letter === "u") this.#integer(conversion, end, 10, false);
    else if (letter === "x" || letter === "X" || letter === "p") this.#integer(conversion, end, 16, false);
    else if (letter === "c") this.#character(memory.i32(end - 4), wide);
    else if (letter === "o") this.#integer(conversion, end, 8, false);
    else if (letter !== "n") this.#float(conversion, end - 8);
    else storeInteger(memory, memory.pointer(end - memory.pointerSize), conversion.size, this.out.count);
  }

  #count(text: string): number {
    return this.#wide ? wideUnits(this.#memory, text).length : text.length;
  }

  #add(text: string): void {
    if (this.#wide) this.out.addWide(text, this.#count(text));
    else this.out.add(text);
  }

  #padBefore(length: number): void {
    if (!this.#left) this.out.repeat(" ", this.#width - length);
  }

  #padAfter(length: number): void {
    if (this.#left) this.out.repeat(" ", this.#width - length);
  }

  #text(text: string): void {
    const count = this.#count(text);
    this.#padBefore(count);
    this.#add(text);
    this.#padAfter(count);
  }

  /** Starts a number whose digits take `length` characters, and gives the length of the whole. */
  #startNumber(prefix: string, length: number, zeroPadded: boolean): number {
    const zeros = zeroPadded && !this.#left ? Math.max(0, this.#width - prefix.length - length) : 0;
    this.#padBefore(prefix.length + zeros + length);
    this.out.add(prefix);
    this.out.repeat("0", zeros);
    return prefix.length + zeros + length;
  }

  #localText(text: string): string {
    return this.#wide || text === "." ? text : encodeText(this.#thread, text);
  }

  #grouped(digits: string): string {
    const { grouping, thousandsSeparator } = localeOf(this.#thread).numeric;
    return groupDigits(digits, grouping, this.#localText(thousandsSeparator));
  }

  #integer(conversion: Conversion, end: Address, base: number, signed: boolean): void {
    const { letter, alternate } = conversion;
    const value = integerBefore(this.#memory, end, conversion.size, signed);
    const magnitude = value < 0 ? -value : value;
    // Most numbers are written digit by digit, with no string made.
    const text =
      typeof magnitude === "bigint" || conversion.grouped ? this.#digitsOf(magnitude, base, conversion) : undefined;
    const digits = value === 0 && this.#precision === 0 ? 0 : (text?.length ?? digitCount(magnitude as number, base));
    const zeros = Math.max(this.#precision - digits, alternate && base === 8 && (value !== 0 || digits === 0) ? 1 : 0);
    const marker = alternate && base === 16 && value !== 0 ? (letter === "X" ? "0X" : "0x") : "";
    const prefix = signed ? (value < 0 ? "-" : conversion.plus) : marker;
    const length = this.#startNumber(prefix, zeros + digits, conversion.zeroPadded && this.#precision < 0);
    this.out.repeat("0", zeros);
    if (text === undefined) this.out.addDigits(magnitude as number, digits, base, letter === "X");
    else if (digits > 0) this.#add(text);
    this.#padAfter(length);
  }

  #digitsOf(magnitude: number | bigint, base: number, { letter, grouped }: Conversion): string {
    if (base === 10) return grouped ? this.#grouped(`${magnitude}`) : `${magnitude}`;
    return letter === "X" ? magnitude.toString(base).toUpperCase() : magnitude.toString(base);
  }

  #float({ letter, plus, alternate, grouped, zeroPadded }: Conversion, address: Address): void {
    const value = this.#memory.f64(address);
    const sign = this.#memory.i32(address) < 0 ? "-" : plus;
    const conversion = letter < "a" ? letter.toLowerCase() : letter;
    const cased = (text: string): string => (conversion === letter ? text : text.toUpperCase());
    if (!Number.isFinite(value)) {
      this.#text(sign + cased(Number.isNaN(value) ? "nan" : "inf"));
      return;
    }
    const rounding = roundingOf(this.#thread.cpu);
    const isPlain = conversion === "f" && rounding === "nearest" && !grouped && !alternate;
    if (isPlain && this.#plainFixed(Math.abs(value), sign, zeroPadded)) return;
    const style = { conversion, precision: this.#precision, alternate, rounding };
    const { head, zeros, tail } = printFloat(value, style);
    const digits = this.#localized(cased(head), grouped && conversion !== "a");
    const prefix = conversion === "a" ? sign + cased("0x") : sign;
    const length = this.#startNumber(prefix, digits.length + zeros + tail.length, zeroPadded);
    this.#add(digits);
    this.out.repeat("0", zeros);
    this.out.add(cased(tail));
    this.#padAfter(length);
  }

  /** The usual `%f`, with no string made. Gives false if this is not one. */
  #plainFixed(magnitude: number, sign: string, zeroPadded: boolean): boolean {
    const decimals = this.#precision < 0 ? DEFAULT_PRECISION : this.#precision;
    const scaled = quicklyScaled(magnitude, decimals);
    if (scaled < 0 || localeOf(this.#thread).numeric.decimalPoint !== ".") return false;
    const whole = Math.floor(scaled / POWERS_OF_TEN[decimals]);
    const digits = digitCount(whole, 10);
    const length = this.#startNumber(sign, digits + (decimals > 0 ? 1 + decimals : 0), zeroPadded);
    this.out.addDigits(whole, digits, 10, false);
    if (decimals > 0) this.out.add(".");
    this.out.addDigits(scaled - whole * POWERS_OF_TEN[decimals], decimals, 10, false);
    this.#padAfter(length);
    return true;
  }

  #localized(digits: string, grouped: boolean): string {
    const { decimalPoint } = localeOf(this.#thread).numeric;
    if (decimalPoint === "." && !grouped) return digits;
    const [whole, fraction] = digits.split(".");
    const rest = fraction === undefined ? "" : this.#localText(decimalPoint) + fraction;
    return (grouped ? this.#grouped(whole) : whole) + rest;
  }

  #character(code: number, isWide: boolean): void {
    if (isWide) this.#text(this.#wide ? characterOf(code) : encodeCharacter(this.#thread, code));
    else if (this.#wide) this.#text(characterOf(new Decoder(this.#thread).push(code & 0xff) ?? -1));
    else this.#text(String.fromCharCode(code & 0xff));
  }

  get #limit(): number {
    return this.#precision < 0 ? NO_LIMIT : this.#precision;
  }

  #string(address: Address): void {
    const memory = this.#memory;
    if (this.#wide) {
      this.#text(this.#decoded(address));
      return;
    }
    const length = stringLength(memory, address, this.#limit);
    this.#padBefore(length);
    this.out.addFrom(memory, address, length);
    this.#padAfter(length);
  }

  #decoded(address: Address): string {
    const decoder = new Decoder(this.#thread);
    let text = "";
    for (let at = address, count = 0; count < this.#limit && this.#memory.u8(at) !== 0; at++) {
      const code = decoder.push(this.#memory.u8(at));
      if (code === undefined) continue;
      text += characterOf(code);
      count++;
    }
    decoder.end();
    return text;
  }

  #wideString(address: Address): void {
    const memory = this.#memory;
    if (this.#wide) {
      this.#text(textOf(readWideString(memory, address, this.#limit)));
      return;
    }
    let bytes = "";
    for (let at = address; bytes.length < this.#limit && wchar_t.load(memory, at) !== 0; at += wideSize(memory)) {
      const next = encodeCharacter(this.#thread, wchar_t.load(memory, at));
      if (bytes.length + next.length > this.#limit) break;
      bytes += next;
    }
    this.#text(bytes);
  }
}

/** Formats the arguments whose slots start at `args`. */
export function formatted(thread: GuestThread, format: string, args: Address, wide = false): Printout {
  const printer = new Printer(thread, wide);
  printer.print((thread.bits === 32 ? parse32 : parse64)(format), args);
  return printer.out;
}
