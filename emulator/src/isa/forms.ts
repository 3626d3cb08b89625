/** The instruction formats: which bits of a word name the instruction. Reserved bits are ignored. */

/** A word is this instruction when `word & mask` is `pattern`. */
export interface Encoding {
  readonly mask: number;
  readonly pattern: number;
}

/** Narrows an encoding: the `width` bits from `first` must hold `value`. */
export function withBits({ mask, pattern }: Encoding, first: number, width: number, value: number): Encoding {
  const shift = 32 - first - width;
  return { mask: mask | (((1 << width) - 1) << shift), pattern: pattern | (value << shift) };
}

/** The formats that have only a primary opcode: D, I, B and M. */
export const D = (primary: number): Encoding => withBits({ mask: 0, pattern: 0 }, 0, 6, primary);

const extended =
  (first: number, width: number) =>
  (primary: number, opcode: number): Encoding =>
    withBits(D(primary), first, width, opcode);

export const DS = extended(30, 2);
/** Also XL and XFX. */
export const X = extended(21, 10);
export const XO = extended(22, 9);
export const XS = extended(21, 9);
export const A = extended(26, 5);
export const MD = extended(27, 3);
export const MDS = extended(27, 4);

const VECTOR = 4;
const VECTOR_SCALAR = 60;

const within =
  (primary: number, first: number, width: number) =>
  (opcode: number): Encoding =>
    withBits(D(primary), first, width, opcode);

export const VA = within(VECTOR, 26, 6);
export const VC = within(VECTOR, 22, 10);
export const VX = within(VECTOR, 21, 11);
export const XX2 = within(VECTOR_SCALAR, 21, 9);
export const XX3 = within(VECTOR_SCALAR, 21, 8);
/** XX3 with a record bit. */
export const XX3Compare = within(VECTOR_SCALAR, 22, 7);
/** XX3 with a two-bit operand in the middle of its opcode. */
export const XX3Selecting = (opcode: number): Encoding => withBits(within(VECTOR_SCALAR, 24, 5)(opcode), 21, 1, 0);
export const XX4 = within(VECTOR_SCALAR, 26, 2);
