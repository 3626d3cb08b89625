/** Loads and stores of floating-point and vector-scalar registers, and moves between them and general registers. */
import { ACCESS } from "../../wasm/access.ts";
import { f32, f64, i32, i64 } from "../../wasm/operators.ts";
import { f64x2, ofDoubles } from "../../wasm/simd.ts";
import { choose, type F64, type I32, type I64, select } from "../../wasm/value.ts";
import { DS, X } from "../forms.ts";
import { type Instruction, instruction } from "../instruction.ts";
import { type Addressing, addressed, allFour, type Transfer } from "../load-store.ts";
import { SCALAR_SINGLE } from "./computations.ts";
import { highWord } from "./layouts.ts";

const EXTRA_FRACTION_BITS = 29;
/** The exponent field of the smallest normal single, in double format. */
const SMALLEST_NORMAL_EXPONENT = 897;
const IMPLICIT_BIT = 2 ** 52;

/** A single's bits in double format. Unlike a conversion, this leaves a signalling NaN as it is. */
export function widenSingle(word: I32): F64 {
  const single = f32.reinterpret(word);
  const nan = i64.or(i64.shl(i64.extendS(word), EXTRA_FRACTION_BITS), 0x7ffn << 52n);
  return choose(f32.ne(single, single), f64.reinterpret(nan), f64.promote(single));
}

/** A double's bits in single format, by dropping bits: nothing is rounded. */
export function narrowDouble(bits: I64): I32 {
  const high = highWord(bits);
  const normal = i32.or(
    i32.and(high, 0xc000_0000),
    i32.and(i32.wrap(i64.shrU(bits, EXTRA_FRACTION_BITS)), 0x3fff_ffff),
  );
  const exponent = i32.and(i32.shrU(high, 20), 0x7ff);
  const shift = i32.sub(SMALLEST_NORMAL_EXPONENT + EXTRA_FRACTION_BITS, exponent);
  const significand = i64.or(i64.and(bits, IMPLICIT_BIT - 1), IMPLICIT_BIT);
  const fraction = select(i32.ltU(shift, 64), i32.wrap(i64.shrU(significand, i64.extendU(shift))), 0);
  return choose(i32.geU(exponent, SMALLEST_NORMAL_EXPONENT), normal, i32.or(i32.and(high, 1 << 31), fraction));
}

const loadSingle: Transfer = (cpu, n, address) =>
  cpu.speculate(
    () => {
      const value = cpu.load(ACCESS.f32, address);
      cpu.bailIf(SCALAR_SINGLE.operators.hasNan(value));
      cpu.setSingle(n, value);
    },
    () => cpu.setFpr(n, widenSingle(cpu.load(ACCESS.word, address))),
  );

const storeSingle: Transfer = (cpu, n, address) =>
  cpu.speculate(
    () => cpu.store(ACCESS.f32, address, cpu.single(n)),
    () => cpu.store(ACCESS.word, address, narrowDouble(cpu.fprBits(n))),
  );

const loadDouble: Transfer = (cpu, n, address) => cpu.setFpr(n, cpu.load(ACCESS.f64, address));
const loadSignedWord: Transfer = (cpu, n, address) => cpu.setFprBits(n, cpu.load(ACCESS.s32, address));
const loadUnsignedWord: Transfer = (cpu, n, address) => cpu.setFprBits(n, cpu.load(ACCESS.u32, address));
const loadVector: Transfer = (cpu, n, address) => cpu.setVsr(n, cpu.load(ACCESS.v128, address));
const storeDouble: Transfer = (cpu, n, address) => cpu.store(ACCESS.f64, address, cpu.fpr(n));
const storeWord: Transfer = (cpu, n, address) => cpu.store(ACCESS.u32, address, cpu.fprBits(n));
const storeVector: Transfer = (cpu, n, address) => cpu.store(ACCESS.v128, address, cpu.vsr(n));
const loadAndSplat: Transfer = (cpu, n, address) => cpu.setVsr(n, f64x2.splat(cpu.load(ACCESS.f64, address)));

const loadPair: Transfer = (cpu, n, address) => {
  const pair = cpu.load(ACCESS.v128, address);
  cpu.setFpr(i32.and(n, 30), f64x2.extract(pair, 1));
  cpu.setFpr(i32.or(n, 1), f64x2.extract(pair, 0));
};

const storePair: Transfer = (cpu, n, address) =>
  cpu.store(ACCESS.v128, address, ofDoubles(cpu.fpr(i32.or(n, 1)), cpu.fpr(i32.and(n, 30))));

const indexed = (opcode: number): Addressing => ({ indexed: X(31, opcode) });

const toGeneral = (mnemonic: string, opcode: number, convert: (bits: I64) => I64): Instruction =>
  instruction(mnemonic, X(31, opcode), ["ra", "xs"], (cpu, { ra, xs }) => cpu.setGpr(ra, convert(cpu.fprBits(xs))));

const fromGeneral = (mnemonic: string, opcode: number, convert: (bits: I64) => I64): Instruction =>
  instruction(mnemonic, X(31, opcode), ["xt", "ra"], (cpu, { xt, ra }) => cpu.setFprBits(xt, convert(cpu.gpr(ra))));

const whole = (bits: I64): I64 => bits;
const unsignedWord = (bits: I64): I64 => i64.extendU(i32.wrap(bits));

export const FLOAT_LOAD_STORE: Instruction[] = [
  ...addressed("lfs", "frt", allFour(48, 535), loadSingle),
  ...addressed("lfd", "frt", allFour(50, 599), loadDouble),
  ...addressed("lfiwa", "frt", indexed(855), loadSignedWord),
  ...addressed("lfiwz", "frt", indexed(887), loadUnsignedWord),
  ...addressed("lfdp", "frt", { displaced: DS(57, 0), ...indexed(791) }, loadPair),
  ...addressed("stfs", "frs", allFour(52, 663), storeSingle),
  ...addressed("stfd", "frs", allFour(54, 727), storeDouble),
  ...addressed("stfiw", "frs", indexed(983), storeWord),
  ...addressed("stfdp", "frs", { displaced: DS(61, 0), ...indexed(919) }, storePair),

  ...addressed("lxssp", "xt", indexed(524), loadSingle),
  ...addressed("lxsd", "xt", indexed(588), loadDouble),
  ...addressed("lxsiwa", "xt", indexed(76), loadSignedWord),
  ...addressed("lxsiwz", "xt", indexed(12), loadUnsignedWord),
  ...addressed("lxvds", "xt", indexed(332), loadAndSplat),
  // In big-endian order, two doublewords and four words are the same sixteen bytes.
  ...addressed("lxvd2", "xt", indexed(844), loadVector),
  ...addressed("lxvw4", "xt", indexed(780), loadVector),
  ...addressed("stxssp", "xs", indexed(652), storeSingle),
  ...addressed("stxsd", "xs", indexed(716), storeDouble),
  ...addressed("stxsiw", "xs", indexed(140), storeWord),
  ...addressed("stxvd2", "xs", indexed(972), storeVector),
  ...addressed("stxvw4", "xs", indexed(908), storeVector),

  toGeneral("mfvsrd", 51, whole),
  toGeneral("mfvsrwz", 115, unsignedWord),
  fromGeneral("mtvsrd", 179, whole),
  fromGeneral("mtvsrwa", 211, i64.extend32S),
  fromGeneral("mtvsrwz", 243, unsignedWord),
];
