/** The vector instructions for AES (FIPS 197), SHA-2 (FIPS 180) and polynomial multiplication. */
import { i32 } from "../../wasm/operators.ts";
import { i8x16, v128 } from "../../wasm/simd.ts";
import { choose, type I32, type V128 } from "../../wasm/value.ts";
import { VX } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import { binary, bytes, family, LANES, rearrange, repeated, times } from "./elements.ts";
import { widened } from "./integer.ts";

const xorAll = (terms: V128[]): V128 => terms.reduce((a, b) => v128.xor(a, b));

/** x^8 in AES's field. */
const REDUCTION = 0x1b;

/** Each byte's inverse in the field, through an affine map. The powers of 3 run through every byte but zero. */
function substitutionBox(): number[] {
  const powers = [1];
  for (let power = 1; powers.length < 255; powers.push(power))
    power = (power ^ (power << 1) ^ (power & 0x80 ? REDUCTION : 0)) & 0xff;
  const box = times(256, () => 0x63);
  for (const [exponent, byte] of powers.entries()) {
    const inverse = powers[(255 - exponent) % 255];
    const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
    box[byte] ^= (spread ^ (spread >> 8)) & 0xff;
  }
  return box;
}

/** Looks each byte up sixteen entries at a time. A swizzle gives zero for the bytes that belong to another row. */
function lookUp(table: number[], state: V128): V128 {
  const sixteen = repeated(8, 16);
  let indexes = state;
  return xorAll(
    times(16, (row) => {
      if (row > 0) indexes = i8x16.sub(indexes, sixteen);
      return i8x16.swizzle(v128.of(table.slice(16 * row, 16 * row + 16)), indexes);
    }),
  );
}

const subBytes = (state: V128): V128 => lookUp(substitutionBox(), state);

function inverseSubBytes(state: V128): V128 {
  const box = substitutionBox();
  return lookUp(
    times(256, (byte) => box.indexOf(byte)),
    state,
  );
}

const shiftRows = (state: V128, direction: 1 | -1): V128 =>
  rearrange(8, state, state, (index) => (index + 4 * direction * (index & 3)) & 15);

const rotateColumns = (state: V128, by: number): V128 =>
  rearrange(8, state, state, (index) => (index & 12) | ((index + by) & 3));

const doubled = (state: V128): V128 =>
  v128.xor(i8x16.add(state, state), v128.and(i8x16.ltS(state, repeated(8, 0)), repeated(8, REDUCTION)));

function mixColumns(state: V128): V128 {
  const next = rotateColumns(state, 1);
  const pairs = v128.xor(state, next);
  return xorAll([doubled(pairs), next, rotateColumns(pairs, 2)]);
}

/** The inverse polynomial is the forward one times 4x² + 5. */
const inverseMixColumns = (state: V128): V128 =>
  mixColumns(v128.xor(state, doubled(doubled(v128.xor(state, rotateColumns(state, 2))))));

const lastRound = (state: V128, key: V128): V128 => v128.xor(subBytes(shiftRows(state, 1)), key);
const inverseLastRound = (state: V128, key: V128): V128 => v128.xor(inverseSubBytes(shiftRows(state, -1)), key);

/** The amounts in σ0, σ1, Σ0 and Σ1. The last of a lower-case function's is a shift, and the rest are rotations. */
const SIGMA_AMOUNTS = {
  32: [
    [7, 18, 3],
    [17, 19, 10],
    [2, 13, 22],
    [6, 11, 25],
  ],
  64: [
    [1, 8, 7],
    [19, 61, 6],
    [28, 34, 39],
    [14, 18, 41],
  ],
};

function sigma(width: 32 | 64, which: number, words: V128): V128 {
  const { shl, shrU } = LANES[width];
  return xorAll(
    SIGMA_AMOUNTS[width][which].flatMap((by, index) =>
      which < 2 && index === 2 ? [shrU(words, by)] : [shrU(words, by), shl(words, width - by)],
    ),
  );
}

/** ST chooses the upper-case functions, and a bit of SIX for each element chooses function 1. */
const shaSigma = (mnemonic: string, opcode: number, width: 32 | 64): Instruction =>
  instruction(mnemonic, VX(opcode), ["vrt", "vra", "st", "six"], (cpu, { vrt, vra, st, six }) => {
    const words = cpu.vr(vra);
    const apply = (which: number): V128 => choose(st, sigma(width, 2 + which, words), sigma(width, which, words));
    const selectors = bytes((index) => 8 >> (width === 32 ? index >> 2 : (index >> 3) * 2));
    const isSecond = i8x16.ne(v128.and(i8x16.splat(six), selectors), repeated(8, 0));
    const all: I32 = i32.eq(six, 15);
    cpu.setVr(vrt, choose(all, apply(1), choose(six, v128.bitselect(apply(1), apply(0), isSecond), apply(0))));
  });

/**
 * Carry-less products of the lower halves of the elements. With three of every four bits cleared, an integer
 * multiplication has room for its carries in the gaps.
 */
function carryless(width: 16 | 32 | 64, a: V128, b: V128): V128 {
  const masks = times(4, (phase) => repeated(8, 0x11 << phase));
  const [as, bs] = [a, b].map((value) => masks.map((mask) => v128.and(value, mask)));
  return xorAll(
    masks.map((mask, phase) =>
      v128.and(xorAll(as.map((part, i) => LANES[width].mul(part, bs[(phase - i) & 3]))), mask),
    ),
  );
}

const halvesOf = (width: 8 | 16 | 32, vector: V128): V128[] => [
  widened(width, false, "even", vector),
  widened(width, false, "odd", vector),
];

function polynomialSum(width: 8 | 16 | 32, a: V128, b: V128): V128 {
  const factors = halvesOf(width, b);
  return xorAll(halvesOf(width, a).map((half, i) => carryless((2 * width) as 16 | 32 | 64, half, factors[i])));
}

/** Karatsuba's method on the words of each doubleword. */
function polynomialSumOfDoublewords(a: V128, b: V128): V128 {
  const [[aHigh, aLow], [bHigh, bLow]] = [halvesOf(32, a), halvesOf(32, b)];
  const [high, low] = [carryless(64, aHigh, bHigh), carryless(64, aLow, bLow)];
  const middle = xorAll([carryless(64, v128.xor(aHigh, aLow), v128.xor(bHigh, bLow)), high, low]);
  const zero = repeated(8, 0);
  return xorAll(
    [0, 1].flatMap((half) => [
      rearrange(64, high, low, (index) => 2 * index + half),
      rearrange(32, middle, zero, (index) => [4, 2 * half, 2 * half + 1, 4][index]),
    ]),
  );
}

export const VECTOR_CRYPTO: Instruction[] = [
  binary("vcipher", 1288, (state, key) => v128.xor(mixColumns(subBytes(shiftRows(state, 1))), key)),
  binary("vcipherlast", 1289, lastRound),
  binary("vncipher", 1352, (state, key) => inverseMixColumns(inverseLastRound(state, key))),
  binary("vncipherlast", 1353, inverseLastRound),
  instruction("vsbox", VX(1480), ["vrt", "vra"], (cpu, { vrt, vra }) => cpu.setVr(vrt, subBytes(cpu.vr(vra)))),
  shaSigma("vshasigmaw", 1666, 32),
  shaSigma("vshasigmad", 1730, 64),
  ...family("vpmsum*", 1032, [8, 16, 32], (mnemonic, opcode, width) =>
    binary(mnemonic, opcode, (a, b) => polynomialSum(width, a, b)),
  ),
  binary("vpmsumd", 1224, polynomialSumOfDoublewords),
];
