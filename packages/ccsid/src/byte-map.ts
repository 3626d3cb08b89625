import { type Cursor, cursorOver } from "./codec.ts";
import { codecOf, memoized } from "./codecs.ts";

/**
 * The fast path of conversion. For each byte that is a whole character while neither side is shifted, it holds the one
 * to three bytes that it becomes, the first lowest, under their count. Other bytes have zero.
 */
export type ByteMap = Int32Array;

const COUNT_SHIFT = 24;
const MOST_BYTES = 3;

function makeByteMap(from: number, to: number): ByteMap {
  const [source, target] = [codecOf(from), codecOf(to)];
  return Int32Array.from({ length: 256 }, (_, byte) => {
    const character = source.read(cursorOver(Uint8Array.of(byte)));
    if (character < 0 || target.pairs.some(([first]) => first === character)) return 0;
    const output = cursorOver(new Uint8Array(MOST_BYTES));
    if (target.write(output, character) !== "written" || output.shifted) return 0;
    const [first, second, third] = output.bytes;
    return (output.at << COUNT_SHIFT) | (third << 16) | (second << 8) | first;
  });
}

const byteMapsFrom = memoized((from) => memoized((to) => makeByteMap(from, to)));

export const byteMapOf = (from: number, to: number): ByteMap => byteMapsFrom(from)(to);

/** Converts bytes until one is not in the map, or either side is near its end. */
export function convertMapped(map: ByteMap, from: Cursor, to: Cursor): void {
  const input = from.bytes;
  const output = to.bytes;
  let read = from.at;
  let written = to.at;
  const end = Math.min(input.length, read + Math.floor((output.length - written) / MOST_BYTES));
  for (; read < end; read++) {
    const entry = map[input[read]];
    if (entry === 0) break;
    // Storing all three costs less than a branch on the count, which follows the text and so is mispredicted.
    output[written] = entry;
    output[written + 1] = entry >> 8;
    output[written + 2] = entry >> 16;
    written += entry >> COUNT_SHIFT;
  }
  from.at = read;
  to.at = written;
}

/** A shorter input would not repay the making of views. */
const LONG_INPUT = 256;
const WORD = 4;

/** As `convertMapped`, but a word at a time, and only for a long input. */
export function convertMappedWords(map: ByteMap, from: Cursor, to: Cursor): void {
  const length = Math.min(from.bytes.length - from.at, Math.floor((to.bytes.length - to.at) / WORD));
  if (length < LONG_INPUT) return;
  const input = new DataView(from.bytes.buffer, from.bytes.byteOffset + from.at);
  const output = new DataView(to.bytes.buffer, to.bytes.byteOffset + to.at);
  let read = 0;
  let written = 0;
  for (const last = length - WORD; read <= last; read += WORD) {
    const word = input.getInt32(read, true);
    const first = map[word & 0xff];
    const second = map[(word >> 8) & 0xff];
    const third = map[(word >> 16) & 0xff];
    const fourth = map[word >>> 24];
    if (first === 0 || second === 0 || third === 0 || fourth === 0) break;
    output.setInt32(written, first, true);
    written += first >> COUNT_SHIFT;
    output.setInt32(written, second, true);
    written += second >> COUNT_SHIFT;
    output.setInt32(written, third, true);
    written += third >> COUNT_SHIFT;
    output.setInt32(written, fourth, true);
    written += fourth >> COUNT_SHIFT;
  }
  from.at += read;
  to.at += written;
}

/** The byte that an entry stands for, or -1 if it is not exactly one. */
export const soleByteOf = (entry: number): number => (entry >> COUNT_SHIFT === 1 ? entry & 0xff : -1);

const pairMaps = new WeakMap<ByteMap, Int32Array>();

/** For any two bytes that each become one byte, those two. Other pairs are negative. */
export function pairMapOf(map: ByteMap): Int32Array {
  let pairs = pairMaps.get(map);
  if (pairs) return pairs;
  const singles = map.map(soleByteOf);
  pairs = new Int32Array(1 << 16);
  for (let pair = 0; pair < pairs.length; pair++) pairs[pair] = (singles[pair >> 8] << 8) | singles[pair & 0xff];
  pairMaps.set(map, pairs);
  return pairs;
}
