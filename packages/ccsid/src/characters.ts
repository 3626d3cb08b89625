import { cursorOver, FIRST_PAIR, INCOMPLETE, INVALID, SHIFT } from "./codec.ts";
import { codecOf } from "./codecs.ts";

const LONGEST_CHARACTER = 4;

export interface DecodedCharacter {
  codePoint: number;
  /** The bytes that it took, with any shift bytes before it. */
  length: number;
  /** The shift state after it. */
  shifted: boolean;
}

/** Reads the character at `offset`, as `mbrtowc` does. A character that is two code points gives its first. */
export function decodeCharacter(
  bytes: Uint8Array,
  ccsid: number,
  offset = 0,
  shifted = false,
): DecodedCharacter | "incomplete" | "invalid" {
  const codec = codecOf(ccsid);
  const from = { bytes, at: offset, shifted };
  let character = SHIFT;
  while (character === SHIFT) character = from.at < bytes.length ? codec.read(from) : INCOMPLETE;
  if (character === INCOMPLETE) return "incomplete";
  if (character === INVALID) return "invalid";
  const codePoint = character >= FIRST_PAIR ? codec.pairs[character - FIRST_PAIR][0] : character;
  return { codePoint, length: from.at - offset, shifted: from.shifted };
}

/** The bytes of a character from the initial shift state, as `wcrtomb` gives them, if the CCSID has it. */
export function encodeCharacter(codePoint: number, ccsid: number): Uint8Array | undefined {
  const to = cursorOver(new Uint8Array(LONGEST_CHARACTER));
  if (codePoint >= FIRST_PAIR || codecOf(ccsid).write(to, codePoint) !== "written") return undefined;
  return to.bytes.slice(0, to.at);
}
