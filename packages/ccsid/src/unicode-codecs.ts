import { type Codec, type Cursor, INCOMPLETE, INVALID, put, REPLACEMENT_CHARACTER } from "./codec.ts";

const isSurrogate = (unit: number) => unit >= 0xd800 && unit <= 0xdfff;
const isScalar = (codePoint: number) => codePoint >= 0 && codePoint <= 0x10_ffff && !isSurrogate(codePoint);

function unicodeCodec(read: Codec["read"], writeScalar: Codec["write"]): Codec {
  return {
    pairs: [],
    read,
    write: (to, character) => (isScalar(character) ? writeScalar(to, character) : "unmappable"),
    writeSubstitute: (to) => writeScalar(to, REPLACEMENT_CHARACTER),
  };
}

function readUtf8(from: Cursor): number {
  const lead = from.bytes[from.at];
  if (lead < 0xc2 || lead > 0xf4) {
    from.at++;
    return lead < 0x80 ? lead : INVALID;
  }
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The range of the second byte rules out overlong forms, surrogates and values above U+10FFFF.
  let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let codePoint = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    if (from.at + index === from.bytes.length) return INCOMPLETE;
    const byte = from.bytes[from.at + index];
    if (byte < lowest || byte > highest) {
      from.at += index;
      return INVALID;
    }
    codePoint = (codePoint << 6) | (byte & 0x3f);
    lowest = 0x80;
    highest = 0xbf;
  }
  from.at += length;
  return codePoint;
}

export const utf8 = (): Codec =>
  unicodeCodec(readUtf8, (to, point) => {
    if (point < 0x80) return put(to, point, 1);
    const spread = (point & 0x3f) | ((point << 2) & 0x3f00) | ((point << 4) & 0x3f_0000) | ((point << 6) & 0x700_0000);
    if (point < 0x800) return put(to, 0xc080 | spread, 2);
    return point < 0x1_0000 ? put(to, 0xe0_8080 | spread, 3) : put(to, 0xf080_8080 | spread, 4);
  });

type ByteOrder = "big" | "little";

const swap16 = (unit: number) => ((unit & 0xff) << 8) | (unit >> 8);
const swap32 = (word: number) => (swap16(word & 0xffff) << 16) | swap16(word >>> 16);
const unchanged = (value: number) => value;
const bigEndian16 = ({ bytes, at }: Cursor, offset: number) => (bytes[at + offset] << 8) | bytes[at + offset + 1];

export function utf16(order: ByteOrder): Codec {
  const ordered = order === "big" ? unchanged : swap16;
  return unicodeCodec(
    (from) => {
      const left = from.bytes.length - from.at;
      if (left < 2) return INCOMPLETE;
      const first = ordered(bigEndian16(from, 0));
      if (first >> 10 === 0x36) {
        if (left < 4) return INCOMPLETE;
        const second = ordered(bigEndian16(from, 2));
        if (second >> 10 === 0x37) {
          from.at += 4;
          return 0x1_0000 + ((first & 0x3ff) << 10) + (second & 0x3ff);
        }
      }
      from.at += 2;
      return isSurrogate(first) ? INVALID : first;
    },
    (to, point) =>
      point < 0x1_0000
        ? put(to, ordered(point), 2)
        : put(to, (ordered(0xd7c0 + (point >> 10)) << 16) | ordered(0xdc00 | (point & 0x3ff)), 4),
  );
}

export function utf32(order: ByteOrder): Codec {
  const ordered = order === "big" ? unchanged : swap32;
  return unicodeCodec(
    (from) => {
      if (from.bytes.length - from.at < 4) return INCOMPLETE;
      const point = ordered((bigEndian16(from, 0) << 16) | bigEndian16(from, 2));
      from.at += 4;
      return isScalar(point) ? point : INVALID;
    },
    (to, point) => put(to, ordered(point), 4),
  );
}
