// Reads ICU's conversion tables by putting every possible character, one to a line, through `uconv`.
import { execFileSync } from "node:child_process";
import type { CodeSet } from "../../packages/ccsid/src/code-sets.ts";
import { SHIFT_IN, SHIFT_OUT } from "../../packages/ccsid/src/codec.ts";

const LINE_FEED = 0x0a;

export const uconv = (input: Uint8Array, ...options: string[]): Buffer =>
  execFileSync("uconv", options, { input, maxBuffer: 1 << 28 });

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const product = (heads: number[][], tails: number[]) => heads.flatMap((head) => tails.map((tail) => [...head, tail]));
const isShift = (byte: number) => byte === SHIFT_OUT || byte === SHIFT_IN;
const lineFeedOf = ({ family }: CodeSet) => (family === "ebcdic" ? 0x25 : LINE_FEED);

/** A character's bytes as one number, without its shifts. */
export function codeOf({ encoding }: CodeSet, bytes: Iterable<number>): number {
  return [...bytes].reduce((code, byte) => (encoding === "shifted" && isShift(byte) ? code : code * 256 + byte), 0);
}

/** Every byte sequence that might be one character. */
export function candidatesOf({ encoding, maxBytes }: CodeSet): number[][] {
  const singles = product([[]], range(0, 0xff));
  if (encoding === "single") return singles;
  if (encoding === "shifted") {
    const doubles = product(product([[SHIFT_OUT]], range(0x40, 0xfe)), range(0x40, 0xfe));
    return [...singles.filter(([byte]) => !isShift(byte)), ...product(doubles, [SHIFT_IN])];
  }
  // Only EUC is longer than two bytes: a single shift, perhaps a plane, then a row and a cell.
  const planes = maxBytes === 3 ? [[0x8f]] : maxBytes === 4 ? product([[0x8e]], range(0xa1, 0xb0)) : [];
  const rows = product(planes, range(0xa1, 0xfe));
  return [...singles, ...product(singles.slice(0x80), range(0x21, 0xff)), ...product(rows, range(0xa1, 0xfe))];
}

/** The code points that ICU gives each code. */
export function decodingsOf(set: CodeSet): Map<number, number[]> {
  const lineFeed = lineFeedOf(set);
  const candidates = candidatesOf(set).filter(([first]) => first !== lineFeed);
  const input = Uint8Array.from(candidates.flatMap((bytes) => [...bytes, lineFeed]));
  const output = uconv(input, "-f", `ibm-${set.table}`, "-t", "UTF-8", "--from-callback", "escape-icu");
  const lines = output.toString().split("\n");
  if (lines.length !== candidates.length + 1) throw new Error(`uconv lost its place in CCSID ${set.ccsid}`);
  const mostCodePoints = set.encoding === "shifted" ? 2 : 1;
  const decodings = new Map([[lineFeed, [LINE_FEED]]]);
  candidates.forEach((bytes, index) => {
    // A sequence that is no character is escaped, and so is longer than any that is.
    const codePoints = Array.from(lines[index], (character) => character.codePointAt(0) ?? 0);
    if (codePoints.length > 0 && codePoints.length <= mostCodePoints) decodings.set(codeOf(set, bytes), codePoints);
  });
  return decodings;
}

export const scalarValues = (): number[] => [...range(0, 0xd7ff), ...range(0xe000, 0x10_ffff)];

/** Makes a function that gives the code that ICU has for each code point. */
export function encodingReader(): (set: CodeSet) => Map<number, number> {
  const codePoints = scalarValues().filter((codePoint) => codePoint !== LINE_FEED);
  const input = Buffer.from(codePoints.map((codePoint) => `${String.fromCodePoint(codePoint)}\n`).join(""));
  return (set) => {
    const lineFeed = lineFeedOf(set);
    const output = uconv(input, "-f", "UTF-8", "-t", `ibm-${set.table}`, "--to-callback", "skip");
    const encodings = new Map([[LINE_FEED, lineFeed]]);
    let at = 0;
    for (const codePoint of codePoints) {
      const start = at;
      while (at < output.length && output[at] !== lineFeed) at++;
      if (at > start) encodings.set(codePoint, codeOf(set, output.subarray(start, at)));
      at++;
    }
    if (at !== output.length) throw new Error(`uconv lost its place in CCSID ${set.ccsid}`);
    return encodings;
  };
}
