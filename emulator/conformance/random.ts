/** Seeded random numbers, and register values that favour the edges of each type. */

export class Random {
  private state: number;

  constructor(seed: string) {
    this.state = [...seed].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x0100_0193), 1);
  }

  /** An unsigned word: a counter through an integer hash. */
  word(): number {
    this.state = (this.state + 0x9e37_79b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85eb_ca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2_ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  below(limit: number): number {
    return this.word() % limit;
  }

  between(lowest: number, highest: number): number {
    return lowest + this.below(highest - lowest + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  bits(width: number): bigint {
    return BigInt.asUintN(width, (BigInt(this.word()) << 32n) | BigInt(this.word()));
  }

  fill(view: DataView): void {
    for (let offset = 0; offset < view.byteLength; offset += 4) view.setUint32(offset, this.word());
  }
}

/** The unsigned bits of an integer: any, small, or near a power of two of either sign. */
export function integerBits(random: Random, width: number): bigint {
  const kind = random.below(6);
  if (kind < 2) return random.bits(width);
  if (kind === 2) return BigInt.asUintN(width, BigInt(random.between(-2, random.pick([2, 130]))));
  const exponent = kind === 3 ? random.below(width) : random.pick([width - 1, width / 2, width / 2 - 1, width]);
  return BigInt.asUintN(width, (BigInt(random.pick([1, 1, -1])) << BigInt(exponent)) + BigInt(random.between(-1, 1)));
}

/** Exponents at which conversions to integers and to singles change their behaviour. */
const TELLING_EXPONENTS = [-150, -149, -127, -126, -1, 0, 22, 23, 30, 31, 32, 51, 52, 62, 63, 64, 127, 128];

/** The bits of a single or a double. Short fractions make ties, exact results and cancellation common. */
export function floatBits(random: Random, width: 32 | 64): bigint {
  const fractionBits = width === 64 ? 52 : 23;
  const bias = width === 64 ? 1023 : 127;
  const exponent = random.pick([
    () => bias + random.between(-3, 3),
    () => bias + random.between(-3, 3),
    () => bias + random.between(-fractionBits - 3, fractionBits + 3),
    () => Math.max(0, Math.min(2 * bias, bias + random.pick(TELLING_EXPONENTS))),
    () => random.below(2 * bias + 1),
    () => random.pick([0, 0, 1, 2, fractionBits, bias >> 1, bias + (bias >> 1), 2 * bias - 1, 2 * bias]),
    () => random.pick([0, 2 * bias + 1]),
  ])();
  const somewhere = (): bigint => 1n << BigInt(random.below(fractionBits));
  const fraction = random.pick([
    () => random.bits(fractionBits),
    () => random.bits(fractionBits),
    () => random.bits(fractionBits) & -somewhere(),
    () => somewhere() | somewhere(),
    () => (1n << BigInt(fractionBits)) - random.pick([1n, somewhere()]),
    () => 0n,
    () => 0n,
  ])();
  return (random.bits(1) << BigInt(width - 1)) | (BigInt(exponent) << BigInt(fractionBits)) | fraction;
}

const scratch = new DataView(new ArrayBuffer(8));

/** The bits of a single in double format. */
function widenedSingleBits(random: Random): bigint {
  const bits = floatBits(random, 32);
  scratch.setUint32(0, Number(bits));
  const value = scratch.getFloat32(0);
  if (Number.isNaN(value)) return ((bits >> 31n) << 63n) | (0x7ffn << 52n) | (BigInt.asUintN(23, bits) << 29n);
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

function packedDecimalBits(random: Random): bigint {
  const digit = random.pick([() => random.below(10), () => random.below(10), () => 9, () => 0]);
  const digits = Array.from({ length: random.pick([31, 31, random.between(1, 31)]) }, digit).join("");
  return BigInt(`0x${digits}${random.pick([..."abcdef"])}`);
}

/** What a vector-scalar register may be taken to hold: the width of an element, and how to make one. */
export const CONTENTS = {
  bytes: [8, (random) => integerBits(random, 8)],
  halfwords: [16, (random) => integerBits(random, 16)],
  words: [32, (random) => integerBits(random, 32)],
  doublewords: [64, (random) => integerBits(random, 64)],
  singles: [32, (random) => floatBits(random, 32)],
  doubles: [64, (random) => floatBits(random, 64)],
  widenedSingles: [64, widenedSingleBits],
  packedDecimal: [128, packedDecimalBits],
} satisfies Record<string, [number, (random: Random) => bigint]>;

export type Content = keyof typeof CONTENTS;

export function vectorBits(random: Random, content: Content): bigint {
  const [width, element] = CONTENTS[content];
  let bits = 0n;
  for (let filled = 0; filled < 128; filled += width) bits = (bits << BigInt(width)) | element(random);
  return bits;
}
