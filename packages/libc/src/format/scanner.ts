import type { Address } from "@pase/emulator";
import { bytesOf, Errno, type GuestThread, isErrno, type Task } from "@pase/kernel";
import { binary32, binary64 } from "@pase/math";
import { heapOf } from "../heap/heap.ts";
import { localeOf } from "../locale/current.ts";
import { roundingOf } from "../math/float-status.ts";
import { parseFloatPrefix } from "../numbers/parse-float.ts";
import { fitInteger, parseIntegerPrefix } from "../numbers/parse-integer.ts";
import { plainFloatAt, plainIntegerAt } from "../numbers/plain-numbers.ts";
import { type Acceptor, floatAcceptor, integerAcceptor, isSpace } from "../numbers/syntax.ts";
import { NO_LIMIT } from "../string/strings.ts";
import { wchar_t } from "../types/sys-types.ts";
import { wideSize } from "../wchar/wide-text.ts";
import { characterOf, Decoder, encodeText, wideUnits } from "./characters.ts";
import { remembering } from "./remembering.ts";
import { parseScanFormat, type ScanConversion, type ScanDirective } from "./scan-format.ts";
import { integerSize, storeInteger } from "./sizes.ts";

export const END = -1;
export const NOT_YET = -2;

/** Where `scanf` reads: bytes, or wide characters for `wscanf`. */
export interface ScanInput {
  readonly wide: boolean;
  /** The next character, or END, or NOT_YET when `refill` must run first. */
  peek(): number;
  /** Only bytes that are `ready` may be passed several at a time. */
  advance(count: number): void;
  refill(): Task<void>;
  /** The input that lies in the guest's memory now, as bytes. */
  readonly ready?: { readonly cursor: Address; readonly unread: number };
}

const BASES = new Map(Object.entries({ d: 10, u: 10, i: 0, o: 8, x: 16, p: 16 }));

const parse = remembering(parseScanFormat);

const isSigned = ({ letter }: ScanConversion): boolean => letter === "d" || letter === "i";

type Outcome = "matched" | "mismatched" | "ended";

/** The characters of one conversion, so far. */
interface Field {
  readonly accepts: Acceptor;
  readonly decoder: Decoder | undefined;
  readonly isText: boolean;
  text: string;
  count: number;
}

class Scanner {
  assigned = 0;
  readonly #thread: GuestThread;
  readonly #input: ScanInput;
  readonly #args: Address;
  #consumed = 0;
  #field: Field | undefined;

  constructor(thread: GuestThread, input: ScanInput, args: Address) {
    this.#thread = thread;
    this.#input = input;
    this.#args = args;
  }

  /** Gives undefined when the input must be refilled, after which it is called again with the same directive. */
  follow(directive: ScanDirective): Outcome | undefined {
    if (directive.kind === "space") return this.#skipSpace() ? "matched" : undefined;
    if (directive.kind === "conversion") return this.#convert(directive);
    const code = this.#input.peek();
    if (code !== directive.code) return code === NOT_YET ? undefined : this.#failure();
    this.#advance();
    return "matched";
  }

  #failure(): Outcome {
    return this.#input.peek() === END ? "ended" : "mismatched";
  }

  #advance(count = 1): void {
    this.#input.advance(count);
    this.#consumed += count;
  }

  /** Gives false if there may be more to skip after a refill. */
  #skipSpace(): boolean {
    while (isSpace(this.#input.peek())) this.#advance();
    return this.#input.peek() !== NOT_YET;
  }

  #beginField({ letter, accepts, modifier }: ScanConversion, point: string): Field {
    const isText = letter === "c" || letter === "s" || letter === "[";
    const base = BASES.get(letter);
    return {
      accepts: isText ? accepts : base === undefined ? floatAcceptor(point.charCodeAt(0)) : integerAcceptor(base),
      decoder: isText && modifier === "l" && !this.#input.wide ? new Decoder(this.#thread) : undefined,
      isText,
      text: "",
      count: 0,
    };
  }

  /** Gives false if the field may go on after a refill. */
  #fill(field: Field, width: number): boolean {
    const { accepts, decoder } = field;
    while (field.count < width) {
      const unit = this.#input.peek();
      if (unit === NOT_YET) return false;
      if (unit === END || !(decoder?.pending.length || accepts(unit))) break;
      this.#advance();
      const code = decoder ? decoder.push(unit) : unit;
      if (code === undefined) continue;
      field.text += characterOf(code);
      field.count++;
    }
    decoder?.end();
    return true;
  }

  #convert(conversion: ScanConversion): Outcome | undefined {
    const { letter, width } = conversion;
    if (letter === "n") {
      this.#storeInteger(conversion, this.#consumed);
      return "matched";
    }
    if (this.#field === undefined && letter !== "c" && letter !== "[" && !this.#skipSpace()) return undefined;
    const point = localeOf(this.#thread).numeric.decimalPoint;
    if (this.#field === undefined && this.#convertInPlace(conversion, point)) {
      if (conversion.argument >= 0) this.assigned++;
      return "matched";
    }
    this.#field ??= this.#beginField(conversion, point);
    if (!this.#fill(this.#field, width)) return undefined;
    const { text, isText } = this.#field;
    this.#field = undefined;
    if (text === "") return this.#failure();
    if (isText) this.#storeText(conversion, text);
    else if (
      !(BASES.has(letter)
        ? this.#integer(conversion, text)
        : this.#float(conversion, point === "." ? text : text.replace(point, ".")))
    )
      return "mismatched";
    if (conversion.argument >= 0) this.assigned++;
    return "matched";
  }

  /** The usual conversions, with no string made. Gives false, having taken nothing, if this is not one. */
  #convertInPlace(conversion: ScanConversion, point: string): boolean {
    const { ready } = this.#input;
    if (ready === undefined) return false;
    const { memory, cpu } = this.#thread;
    const { letter, modifier, width } = conversion;
    const { cursor, unread } = ready;
    if (letter === "s" || letter === "[") return this.#copyText(conversion, cursor, unread);
    const room = Math.min(unread, width);
    const base = BASES.get(letter);
    if (letter === "c" || (base === undefined && (point !== "." || roundingOf(cpu) !== "nearest"))) return false;
    const plain =
      base === undefined
        ? plainFloatAt(memory, cursor, room, modifier === "" ? binary32 : binary64)
        : plainIntegerAt(memory, cursor, room, base, this.#rangeOf(conversion), isSigned(conversion));
    if (plain === undefined) return false;
    this.#advance(plain.length);
    if (base === undefined) this.#storeFloat(conversion, plain.value);
    else this.#storeInteger(conversion, plain.value);
    return true;
  }

  #copyText(conversion: ScanConversion, cursor: Address, unread: number): boolean {
    const { memory } = this.#thread;
    const { accepts, width, modifier, allocates, argument } = conversion;
    if (modifier !== "" || allocates) return false;
    let length = 0;
    for (; length < width; length++) {
      const code = length < unread ? memory.u8(cursor + length) : 0;
      // A NUL ends a string, but not a stream.
      if (code === 0 && unread !== NO_LIMIT) return false;
      if (code === 0 || !accepts(code)) break;
    }
    if (length === 0) return false;
    if (argument >= 0) {
      memory.copy(this.#target(conversion), cursor, length);
      memory.setU8(this.#target(conversion) + length, 0);
    }
    this.#advance(length);
    return true;
  }

  /** A number is read as a `long` at least, and then cut to its size. */
  #rangeOf({ modifier }: ScanConversion): number {
    const { bits } = this.#thread;
    return Math.max(bits, integerSize(modifier, bits) * 8);
  }

  #target({ argument }: ScanConversion): Address {
    const { memory } = this.#thread;
    return memory.pointer(this.#args + argument * memory.pointerSize);
  }

  #integer(conversion: ScanConversion, text: string): boolean {
    const parsed = parseIntegerPrefix(text, BASES.get(conversion.letter) ?? 0);
    if (parsed.length === 0) return false;
    const { value, outOfRange } = fitInteger(parsed, this.#rangeOf(conversion), isSigned(conversion));
    if (outOfRange) this.#thread.errno = Errno.ERANGE;
    this.#storeInteger(conversion, value);
    return true;
  }

  #storeInteger(conversion: ScanConversion, value: number | bigint): void {
    const { memory } = this.#thread;
    const size = conversion.letter === "p" ? memory.pointerSize : integerSize(conversion.modifier, memory.bits);
    if (conversion.argument >= 0) storeInteger(memory, this.#target(conversion), size, value);
  }

  /** What was read must all be the number: "1e+" is a failure, not 1. */
  #float(conversion: ScanConversion, text: string): boolean {
    const { cpu } = this.#thread;
    const single = conversion.modifier === "";
    const { value, length, outOfRange } = parseFloatPrefix(text, single ? binary32 : binary64, roundingOf(cpu));
    if (length < text.length) return false;
    if (outOfRange) this.#thread.errno = Errno.ERANGE;
    this.#storeFloat(conversion, value);
    return true;
  }

  #storeFloat(conversion: ScanConversion, value: number): void {
    if (conversion.argument < 0) return;
    if (conversion.modifier === "") this.#thread.memory.setF32(this.#target(conversion), value);
    else this.#thread.memory.setF64(this.#target(conversion), value);
  }

  #storeText(conversion: ScanConversion, read: string): void {
    if (conversion.argument < 0) return;
    const { memory, image } = this.#thread;
    const text = conversion.letter === "c" ? read : `${read}\0`;
    const place = (size: number): Address => {
      if (!conversion.allocates) return this.#target(conversion);
      const block = heapOf(image).allocate(size);
      memory.setPointer(this.#target(conversion), block);
      return block;
    };
    if (conversion.modifier === "l") {
      const units = wideUnits(memory, text);
      const start = place(units.length * wideSize(memory));
      for (const [index, unit] of units.entries()) wchar_t.store(memory, start + index * wideSize(memory), unit);
    } else {
      const bytes = bytesOf(this.#input.wide ? encodeText(this.#thread, text) : text);
      memory.write(place(bytes.length), bytes);
    }
  }
}

/** Gives the number of values stored, or END when the input ended or failed before the first. */
export function* scan(thread: GuestThread, input: ScanInput, format: string, args: Address): Task<number> {
  const scanner = new Scanner(thread, input, args);
  let outcome: Outcome | undefined = "matched";
  try {
    for (const directive of parse(format)) {
      for (outcome = scanner.follow(directive); !outcome; outcome = scanner.follow(directive)) yield* input.refill();
      if (outcome !== "matched") break;
    }
  } catch (error) {
    if (!isErrno(error)) throw error;
    thread.errno = error.errno;
    outcome = "ended";
  }
  return outcome === "ended" && scanner.assigned === 0 ? END : scanner.assigned;
}

/** The string of `sscanf` or `swscanf`, which is never measured: programs scan a little from a long one. */
export class StringInput implements ScanInput {
  readonly wide: boolean;
  readonly #thread: GuestThread;
  readonly ready: StringInput | undefined;
  readonly unread = NO_LIMIT;
  cursor: Address;

  constructor(thread: GuestThread, text: Address, wide: boolean) {
    this.wide = wide;
    this.#thread = thread;
    this.cursor = text;
    this.ready = wide ? undefined : this;
  }

  peek(): number {
    const { memory } = this.#thread;
    return (this.wide ? wchar_t.load(memory, this.cursor) : memory.u8(this.cursor)) || END;
  }

  advance(count: number): void {
    this.cursor += this.wide ? wideSize(this.#thread.memory) : count;
  }

  *refill(): Task<void> {}
}
