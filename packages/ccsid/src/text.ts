import { byteMapOf, soleByteOf } from "./byte-map.ts";
import { BINARY_CCSID, DEFAULT_EBCDIC_CCSID, UTF8_CCSID } from "./code-sets.ts";
import { cursorOver } from "./codec.ts";
import { codecOf } from "./codecs.ts";
import { Converter } from "./converter.ts";

/** Room for the end of a stream: a held character, a substitute and their shifts. */
const ENDING_BYTES = 8;

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/**
 * Converts a stream that may be cut anywhere, and never fails: what cannot be converted is substituted. As on IBM i,
 * bytes pass untouched if the CCSIDs are equal or either is 65535.
 */
export class StreamConverter {
  readonly #converter?: Converter;
  readonly #to: number;
  #unfinished: Uint8Array = new Uint8Array();

  constructor(from: number, to: number) {
    this.#to = to;
    if (from === to || from === BINARY_CCSID || to === BINARY_CCSID) return;
    this.#converter = new Converter(from, to, { invalid: "substitute", unmappable: "substitute" });
  }

  /** Gives the conversion of all the whole characters so far. */
  write(bytes: Uint8Array): Uint8Array {
    if (!this.#converter) return new Uint8Array(bytes);
    let input = joined(this.#unfinished, bytes);
    let output: Uint8Array = new Uint8Array(input.length + ENDING_BYTES);
    for (let length = 0; ; output = joined(output, new Uint8Array(output.length))) {
      const { read, written, stop } = this.#converter.convert(input, output.subarray(length));
      input = input.subarray(read);
      length += written;
      if (stop === "full") continue;
      this.#unfinished = new Uint8Array(input);
      return output.subarray(0, length);
    }
  }

  /** Gives the last bytes: a closing shift-in, and a substitute for a character that was cut short. */
  end(): Uint8Array {
    if (!this.#converter) return new Uint8Array();
    const output = cursorOver(new Uint8Array(ENDING_BYTES));
    output.at = this.#converter.finish(output.bytes).written;
    if (this.#unfinished.length > 0) codecOf(this.#to).writeSubstitute(output, 0);
    this.#unfinished = new Uint8Array();
    return output.bytes.subarray(0, output.at);
  }
}

/** Names and messages are short, and setting up a stream would cost many times more than converting them. */
const SHORT_TEXT = 256;
const LAST_ASCII = 0x7f;

/** Undefined unless the text is short, and each of its bytes becomes one byte. */
function convertShort(bytes: Uint8Array, from: number, to: number): Uint8Array | undefined {
  if (bytes.length > SHORT_TEXT || from === to || from === BINARY_CCSID || to === BINARY_CCSID) return undefined;
  const map = byteMapOf(from, to);
  const output = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) {
    const byte = soleByteOf(map[bytes[at]]);
    if (byte < 0) return undefined;
    output[at] = byte;
  }
  return output;
}

/** Converts a whole text into new bytes, as a `StreamConverter` does. */
export function convert(bytes: Uint8Array, from: number, to: number): Uint8Array {
  const short = convertShort(bytes, from, to);
  if (short) return short;
  const stream = new StreamConverter(from, to);
  const body = stream.write(bytes);
  const ending = stream.end();
  return ending.length === 0 ? body : joined(body, ending);
}

/** A job whose CCSID is 65535 still has text, in its default CCSID. */
const textual = (ccsid: number) => (ccsid === BINARY_CCSID ? DEFAULT_EBCDIC_CCSID : ccsid);

/** Reads text. Bytes that are no character become U+FFFD. */
export function decodeText(bytes: Uint8Array, ccsid: number): string {
  const utf8 = convert(bytes, textual(ccsid), UTF8_CCSID);
  if (utf8.length <= SHORT_TEXT && utf8.every((byte) => byte <= LAST_ASCII))
    return Reflect.apply(String.fromCharCode, undefined, utf8);
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(utf8);
}

function utf8Of(text: string): Uint8Array {
  if (text.length > SHORT_TEXT) return new TextEncoder().encode(text);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) > LAST_ASCII) return new TextEncoder().encode(text);
    bytes[at] = text.charCodeAt(at);
  }
  return bytes;
}

/** Writes text. Characters that the CCSID lacks become its substitute. */
export function encodeText(text: string, ccsid: number): Uint8Array {
  return convert(utf8Of(text), UTF8_CCSID, textual(ccsid));
}
