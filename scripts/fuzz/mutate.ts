/** Seeded damage to binary files. */

/** Returns whole numbers below the limit that it is given. */
export type Random = (limit: number) => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e37_79b9) | 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

/** Sizes, counts and offsets go wrong at the edges. */
const EDGE_WORDS = [0, 1, 0x7f, 0xff, 0x7fff, 0xffff, 0x10_0000, 0x7fff_ffff, 0x8000_0000, 0xffff_fffe, 0xffff_ffff];
const HEADERS_SIZE = 512;
const MAX_CHANGES = 6;

/** A copy of `original` with a few changes between `start` and `end`, and now and then cut short. */
export function mutate(original: Uint8Array, random: Random, start = 0, end = original.length): Uint8Array {
  const bytes = Uint8Array.from(original);
  const view = new DataView(bytes.buffer);
  const place = (): number => start + random(Math.min(end - start - 4, random(4) === 0 ? HEADERS_SIZE : end));
  const changes = [
    (at: number) => view.setUint8(at, random(256)),
    (at: number) => view.setUint8(at, bytes[at] ^ (1 << random(8))),
    (at: number) => view.setUint8(at, bytes[at] + random(9) - 4),
    (at: number) => view.setUint8(at, "0".charCodeAt(0) + random(10)),
    (at: number) => view.setUint32(at & ~1, EDGE_WORDS[random(EDGE_WORDS.length)]),
    (at: number) => view.setUint32(at & ~1, random(bytes.length)),
    (at: number) => bytes.set(original.subarray(place()).subarray(0, Math.min(random(64), end - at)), at),
  ];
  for (let count = 1 + random(MAX_CHANGES); count > 0; count--) changes[random(changes.length)](place());
  return random(20) === 0 ? bytes.subarray(0, random(bytes.length)) : bytes;
}
