import type { Memory } from "@pase/emulator";
import { type ByteString, byteString, ErrnoError, type GuestThread } from "@pase/kernel";
import { LAST_CODE_POINT } from "../locale/characters.ts";
import { localeOf } from "../locale/current.ts";
import { encoded } from "../wchar/conversion-state.ts";

export function characterOf(code: number): string {
  if (code < 0 || code > LAST_CODE_POINT) throw new ErrnoError("EILSEQ");
  return String.fromCodePoint(code);
}

/** The `wchar_t` values of text. In a 32-bit program they are UTF-16 units. */
export function wideUnits(memory: Memory, text: string): number[] {
  return (memory.bits === 32 ? text.split("") : [...text]).map((unit) => unit.codePointAt(0) ?? 0);
}

export function encodeCharacter(thread: GuestThread, code: number): ByteString {
  return byteString(encoded(thread, code));
}

export function encodeText(thread: GuestThread, text: string): ByteString {
  let bytes = "";
  for (const character of text) bytes += encodeCharacter(thread, character.codePointAt(0) ?? 0);
  return bytes;
}

/** Gathers bytes until they make a character of the locale's code set. */
export class Decoder {
  readonly #thread: GuestThread;
  pending: number[] = [];

  constructor(thread: GuestThread) {
    this.#thread = thread;
  }

  /** The character that `byte` completes, if it does. */
  push(byte: number): number | undefined {
    this.pending.push(byte);
    const decoded = localeOf(this.#thread).codeset.decode(Uint8Array.from(this.pending), 0);
    if (decoded === "incomplete") return undefined;
    if (decoded === "invalid") throw new ErrnoError("EILSEQ");
    this.pending = [];
    return decoded.code;
  }

  end(): void {
    if (this.pending.length > 0) throw new ErrnoError("EILSEQ");
  }
}
