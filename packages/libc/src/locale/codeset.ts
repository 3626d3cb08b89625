/** A locale's encoding. In every locale a wide character is a Unicode code point. */
import { codeSetOf, decodeCharacter, encodeCharacter, encodeText } from "@pase/ccsid";
import { type ByteString, byteString, bytesOf } from "@pase/kernel";
import { LATIN_1 } from "./names.ts";

export type Decoded = { readonly code: number; readonly length: number } | "incomplete" | "invalid";

/** Below this, a byte is the same character in every locale. */
export const FIRST_NON_ASCII = 0x80;
/** In text, a byte that is no character stands as this plus its value: half a surrogate pair, which no text has. */
const STRAY_BYTE = 0xdc00;
const NOT_ASCII = /[\u0080-\uffff]/;

export class Codeset {
  readonly ccsid: number;
  readonly name: string;
  /** MB_CUR_MAX. */
  readonly maxLength: number;
  readonly #lastCode: number;

  /** Characters above `lastCode` do not fit in the program's `wchar_t`, and are invalid. */
  constructor(ccsid: number, lastCode: number) {
    const { name = "", maxBytes = 1 } = codeSetOf(ccsid) ?? {};
    this.ccsid = ccsid;
    this.name = name;
    this.maxLength = maxBytes;
    this.#lastCode = lastCode;
  }

  decode(bytes: Uint8Array, at: number, lastCode = this.#lastCode): Decoded {
    if (at >= bytes.length) return "incomplete";
    if (bytes[at] < FIRST_NON_ASCII || this.ccsid === LATIN_1) return { code: bytes[at], length: 1 };
    const decoded = decodeCharacter(bytes, this.ccsid, at);
    if (typeof decoded === "string") return decoded;
    return decoded.codePoint > lastCode ? "invalid" : { code: decoded.codePoint, length: decoded.length };
  }

  encode(code: number): Uint8Array | undefined {
    if (code < 0 || (code >= 0xd800 && code <= 0xdfff)) return undefined;
    if (code < (this.ccsid === LATIN_1 ? 0x100 : FIRST_NON_ASCII)) return Uint8Array.of(code);
    return this.ccsid === LATIN_1 ? undefined : encodeCharacter(code, this.ccsid);
  }

  /** The character that a byte is on its own, if it is one. */
  widen(byte: number): number | undefined {
    if (byte >= 0 && byte < FIRST_NON_ASCII) return byte;
    const decoded = byte >= 0 && byte <= 0xff ? this.decode(Uint8Array.of(byte), 0) : "invalid";
    return typeof decoded === "string" ? undefined : decoded.code;
  }

  /** The one byte of a character, if it has just one. */
  narrow(code: number): number | undefined {
    const bytes = this.encode(code);
    return bytes?.length === 1 ? bytes[0] : undefined;
  }

  /** Every character, with the offset of each and of the end. Nothing is refused. */
  split(bytes: Uint8Array): { codes: ArrayLike<number>; offsetOf(index: number): number } {
    if (this.ccsid === LATIN_1 || bytes.every((byte) => byte < FIRST_NON_ASCII))
      return { codes: bytes, offsetOf: (index) => index };
    const [codes, offsets]: number[][] = [[], [0]];
    for (let at = 0; at < bytes.length; offsets.push(at)) {
      const decoded = this.decode(bytes, at, Infinity);
      codes.push(typeof decoded === "string" ? STRAY_BYTE + bytes[at] : decoded.code);
      at += typeof decoded === "string" ? 1 : decoded.length;
    }
    return { codes, offsetOf: (index) => offsets[index] };
  }

  /** `fromText` gives the same bytes back, even if some are no character. */
  toText(bytes: ByteString): string {
    if (this.ccsid === LATIN_1 || !NOT_ASCII.test(bytes)) return bytes;
    return Array.from(this.split(bytesOf(bytes)).codes, (code) => String.fromCodePoint(code)).join("");
  }

  /** A character that the code set lacks becomes its substitute. */
  fromText(text: string): ByteString {
    if (!NOT_ASCII.test(text)) return text;
    return text.replace(/[\u0080-\u{10ffff}]/gu, (character) => {
      const code = character.codePointAt(0) ?? 0;
      if (code >> 8 === STRAY_BYTE >> 8) return String.fromCharCode(code - STRAY_BYTE);
      return byteString(this.encode(code) ?? encodeText(character, this.ccsid));
    });
  }

  canWrite(text: string): boolean {
    return Array.from(text).every((character) => this.encode(character.codePointAt(0) ?? 0));
  }
}
