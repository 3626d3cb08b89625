/** A place in a byte string, with the shift state there. */
export interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
  shifted: boolean;
}

export const cursorOver = (bytes: Uint8Array, shifted = false): Cursor => ({ bytes, at: 0, shifted });

/** The bytes are no character. The cursor has passed them. */
export const INVALID = -1;
/** The bytes end inside a character. The cursor has not moved. */
export const INCOMPLETE = -2;
/** A shift byte was read, and no character. */
export const SHIFT = -3;
/** `FIRST_PAIR + n` stands for `pairs[n]` of the codec that reads or writes it. */
export const FIRST_PAIR = 0x11_0000;

export const SHIFT_OUT = 0x0e;
export const SHIFT_IN = 0x0f;
export const REPLACEMENT_CHARACTER = 0xfffd;

export type WriteOutcome = "written" | "full" | "unmappable";

/** Reads and writes the characters of one code set, as Unicode code points. */
export interface Codec {
  /** Characters that are two code points in Unicode, such as a kana with a combining mark. */
  readonly pairs: readonly (readonly [number, number])[];
  /** Gives a code point, a pair, INVALID, INCOMPLETE or SHIFT. There must be a byte at the cursor. */
  read(from: Cursor): number;
  /** Writes the whole character or nothing. */
  write(to: Cursor, character: number): WriteOutcome;
  /** Writes what stands in for a character that the code set lacks. */
  writeSubstitute(to: Cursor, character: number): WriteOutcome;
}

/** Writes the low `length` bytes of `code`, the most significant first. */
export function put(to: Cursor, code: number, length: number): WriteOutcome {
  if (to.at + length > to.bytes.length) return "full";
  for (let shift = 8 * (length - 1); shift >= 0; shift -= 8) to.bytes[to.at++] = code >>> shift;
  return "written";
}
