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
    const count = entry >> COUNT_SHIFT;
    if (count === 0) break;
    output[written++] = entry;
    if (count === 1) continue;
    output[written++] = entry >> 8;
    if (count === 3) output[written++] = entry >> 16;
  }
  from.at = read;
  to.at = written;
}
