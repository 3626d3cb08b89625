/** All that a comparison of one instruction with QEMU leaves out or puts right, and why. */
import { SINGLE } from "../src/float/format.ts";
import { EXCEPTIONS, FI, FPRF, FR, FX, OX, RN, Rounding, UX, VXIMZ, VXSNAN, XX, ZX } from "../src/float/fpscr.ts";
import { Vscr } from "../src/isa/vector/elements.ts";
import { Condition } from "../src/slots.ts";
import type { Fields } from "./cases.ts";
import type { Ignored } from "./compare.ts";
import { FIELD, REGISTERS_SIZE, Signal, type State } from "./state.ts";

export interface Case {
  readonly mnemonic: string;
  readonly fields: Fields;
  readonly start: State;
  /** How it ended on QEMU. An exemption may correct this. */
  readonly expected: State;
  readonly actual: State;
  readonly ignore: Ignored;
}

export interface Exemption {
  readonly mnemonics: RegExp;
  readonly why: string;
  readonly apply: (of: Case) => void;
}

const exemption = (mnemonics: RegExp, why: string, apply: Exemption["apply"]): Exemption => ({ mnemonics, why, apply });

const targetOf = ({ frt, xt, vrt }: Fields): number => frt ?? xt ?? 32 + vrt;
const sourceOf = ({ frb, xb, vrb }: Fields): number => frb ?? xb ?? 32 + vrb;
const CLASS_BIT = 1 << 16;
const XER_SO_OV = 0xc000_0000;

function floatsIn(state: State, n: number, size: 4 | 8): number[] {
  const read = (at: number): number => (size === 4 ? state.view.getFloat32(at) : state.view.getFloat64(at));
  return Array.from({ length: 16 / size }, (_, i) => read(FIELD.VSR + 16 * n + size * i));
}

function change(state: State, offset: number, mask: number, bits: number): void {
  state.setWord(offset, (state.word(offset) & ~mask) | (bits & mask));
}

/** Ignores each element of the target that is within a relative error of QEMU's. */
function tolerate({ fields, expected, actual, ignore }: Case, size: 4 | 8, error: number): void {
  const target = targetOf(fields);
  const ours = floatsIn(actual, target, size);
  for (const [i, theirs] of floatsIn(expected, target, size).entries()) {
    if (Math.abs(ours[i] / theirs - 1) <= error) ignore.vsr(target, size * i, size);
  }
}

const isPackedDecimal = (state: State, n: number): boolean =>
  /^\d{31}[a-f]$/.test(state.hex({ name: "", offset: FIELD.VSR + 16 * (32 + n), size: 16 }));
const hasDecimalOperands = ({ start, fields }: Case): boolean =>
  isPackedDecimal(start, fields.vra) && isPackedDecimal(start, fields.vrb);

function divisionOverflows({ mnemonic, fields, start }: Case): boolean {
  const bits = mnemonic.startsWith("divw") ? 32 : 64;
  const view = mnemonic.endsWith("u") ? BigInt.asUintN : BigInt.asIntN;
  const dividend = view(bits, start.gpr(fields.ra)) << BigInt(mnemonic[4] === "e" ? bits : 0);
  const divisor = view(bits, start.gpr(fields.rb));
  return divisor === 0n || view(bits, dividend / divisor) !== dividend / divisor;
}

/** Bits that the architecture calls undefined or reserved. */
export const UNDEFINED: Exemption[] = [
  exemption(/^div/, "the quotient of a division that overflows, and its comparison with zero", (of) => {
    if (!divisionOverflows(of)) return;
    of.ignore.gpr(of.fields.rt);
    if (of.fields.rc) of.ignore.crField(0, ~Condition.so & 15);
  }),
  exemption(/^mtxer$/, "XER's reserved bits", ({ ignore }) => ignore.bits(FIELD.XER, 0x1fff_ff80)),
  exemption(/^mtvscr$/, "VSCR's reserved bits", ({ ignore }) =>
    ignore.bits(FIELD.VSCR, ~(Vscr.nonJava | Vscr.saturated)),
  ),
  exemption(/^(f|xs|lf|lxs|mtvsr|mffs)/, "doubleword 1 of a scalar's register", ({ mnemonic, fields, ignore }) => {
    if (fields.bf === undefined) ignore.vsr(targetOf(fields), 8, 8);
    if (mnemonic.startsWith("lfdp")) ignore.vsr(fields.frt + 1, 8, 8);
  }),
  exemption(/^fctiw/, "the upper word of a conversion to a word", ({ fields, ignore }) => ignore.vsr(fields.frt, 0, 4)),
  exemption(/^fcti/, "FPRF after a conversion to an integer", ({ ignore }) => ignore.fpscr(FPRF)),
  exemption(/^lve/, "the elements that are not loaded", ({ mnemonic, fields, start, ignore }) => {
    const size = 1 << "bhw".indexOf(mnemonic[3]);
    const first = Number(((fields.ra0 ? start.gpr(fields.ra0) : 0n) + start.gpr(fields.rb)) & 15n) & -size;
    ignore.vsr(targetOf(fields), 0, first);
    ignore.vsr(targetOf(fields), first + size, 16 - first - size);
  }),
  exemption(/^(f|x.)(re|rsqrte)/, "whether an estimate is inexact", ({ ignore }) => ignore.fpscr(FI | XX)),
  exemption(/^(frsqrtes|xsrsqrtesp)$/, "the last bits of an estimate", (of) => tolerate(of, 8, 2 ** -14)),
  exemption(/^v(expte|loge)fp$/, "the last bits of an estimate", (of) => tolerate(of, 4, 2 ** -12)),
  exemption(/^bcd/, "the sum of operands that are not decimal", (of) => {
    if (!hasDecimalOperands(of)) of.ignore.vsr(targetOf(of.fields));
  }),
];

/** Where QEMU 7.2 departs from the architecture. `architecture.test.ts` has an example of each. */
export const QEMU_DEPARTURES: Exemption[] = [
  exemption(/^bc?$/, "gives no address for a fault in fetching an instruction", ({ expected }) =>
    expected.setDoubleword(FIELD.ADDRESS, expected.doubleword(FIELD.PC)),
  ),
  exemption(/^divde$/, "misses an overflow by one bit", (of) => {
    if (!of.fields.oe || !divisionOverflows(of)) return;
    change(of.expected, FIELD.XER, XER_SO_OV, -1);
    if (of.fields.rc) change(of.expected, FIELD.CR, Condition.so << 28, -1);
  }),
  exemption(/^st.cx\.$/, "lets an unaligned store fail quietly", ({ mnemonic, fields, start, actual, ignore }) => {
    const address = (fields.ra0 ? start.gpr(fields.ra0) : 0n) + start.gpr(fields.rb);
    const size = 1n << BigInt("bhwdq".indexOf(mnemonic[2]));
    if (address % size !== 0n && actual.word(FIELD.SIGNAL) === Signal.bus) ignore.everything();
  }),
  exemption(/^stqcx\.$/, "never succeeds", ({ start, ignore }) => {
    ignore.crField(0, Condition.eq);
    ignore.bytes(REGISTERS_SIZE, start.window.length);
  }),
  exemption(/^(icbt|dst(st)?t?)$/, "takes some forms for illegal", ({ ignore }) => {
    ignore.bytes(FIELD.PC, 8);
    ignore.bytes(FIELD.SIGNAL, 4);
  }),

  exemption(/^(f|xs)/, "never sets FR", ({ ignore }) => ignore.fpscr(FR)),
  exemption(/^(fcmp|xv)/, "clears FI and FR, which these leave alone", ({ start, expected }) =>
    change(expected, FIELD.FPSCR, FR | FI, start.word(FIELD.FPSCR)),
  ),
  exemption(/^fcmpo$/, "sets the class bit for a NaN", ({ start, expected }) =>
    change(expected, FIELD.FPSCR, CLASS_BIT, start.word(FIELD.FPSCR)),
  ),
  exemption(/^fcfid(s|u|us)$/, "does not set FPRF", ({ ignore }) => ignore.fpscr(FPRF)),
  exemption(/^(f.*s|frsp|xs.*sp)$/, "classes a denormal single as normal", ({ fields, expected, ignore }) => {
    if (Math.abs(floatsIn(expected, targetOf(fields), 8)[0]) < SINGLE.minNormal) ignore.fpscr(CLASS_BIT);
  }),
  exemption(/^xs.*sp$/, "rounds to a double first, and so can miss an underflow", ({ expected, actual, ignore }) => {
    if (actual.word(FIELD.FPSCR) & expected.word(FIELD.FPSCR) & XX && actual.word(FIELD.FPSCR) & CLASS_BIT)
      ignore.fpscr(UX);
  }),
  exemption(/^(f|x.)nm(add|sub)/, "negates before rounding", ({ fields, start, ignore }) => {
    if ((start.word(FIELD.FPSCR) & RN) < Rounding.up) return;
    ignore.vsr(targetOf(fields));
    ignore.fpscr(FPRF | OX);
    if (fields.rc) ignore.crField(1, 1);
  }),
  exemption(/^fres?$/, "gives ±0.5 for the reciprocal of zero", ({ fields, start, ignore }) => {
    if (floatsIn(start, fields.frb, 8)[0] !== 0) return;
    ignore.vsr(fields.frt);
    ignore.fpscr(FPRF);
  }),
  exemption(/^x.(re|rsqrte)/, "does not set ZX", ({ mnemonic, fields, start, expected }) => {
    const operands = floatsIn(start, fields.xb, /^xv.*sp/.test(mnemonic) ? 4 : 8);
    if (operands.slice(0, mnemonic[1] === "s" ? 1 : 4).includes(0)) change(expected, FIELD.FPSCR, ZX, ZX);
  }),
  exemption(/^xv/, "drops one element's underflow if another overflows", ({ expected, ignore }) => {
    if (expected.word(FIELD.FPSCR) & OX) ignore.fpscr(UX);
  }),
  exemption(
    /^xvcv.p[su]x/,
    "mistakes which elements are NaNs once one is invalid",
    ({ mnemonic, fields, start, ignore }) => {
      const size = mnemonic[4] === "s" ? 4 : 8;
      const first = floatsIn(start, fields.xb, size).findIndex(Number.isNaN);
      const spoilt = size * Math.max(first, 1);
      if (first >= 0) ignore.vsr(fields.xt, spoilt, 16 - spoilt);
    },
  ),
  exemption(/^(f|x.)n?m(add|sub)/, "misses a signalling addend to ∞ × 0", ({ expected, ignore }) => {
    if (expected.word(FIELD.FPSCR) & VXIMZ) ignore.fpscr(VXSNAN);
  }),
  exemption(/^vexptefp$/, "sums a series that is no good far from zero", ({ fields, start, ignore }) => {
    for (const [i, power] of floatsIn(start, sourceOf(fields), 4).entries()) {
      if (Math.abs(power) > 4 && Number.isFinite(power)) ignore.vsr(targetOf(fields), 4 * i, 4);
    }
  }),
  exemption(/^bcd/, "can miss a digit that is not decimal", (of) => {
    if (!hasDecimalOperands(of)) change(of.expected, FIELD.CR, 0xf0, Condition.so << 4);
  }),
  exemption(/^bcd/, "gives a sign to the sum of two zeros", ({ fields, expected, ignore }) => {
    const field = (expected.word(FIELD.CR) >> 4) & 15;
    if (!(field & Condition.eq && field & (Condition.lt | Condition.gt))) return;
    change(expected, FIELD.CR, 0xf0, Condition.eq << 4);
    ignore.vsr(targetOf(fields), 15, 1);
  }),
  // This comes last, because it depends on the other bits.
  exemption(
    /^(f|x[sv]|mtfsb1)/,
    "sets FX for an old exception, but not in mtfsb1",
    ({ fields, start, expected, actual }) => {
      const before = start.word(FIELD.FPSCR);
      // The emulator's exception bits are themselves compared with QEMU's.
      const isSet = before & FX || actual.word(FIELD.FPSCR) & ~before & EXCEPTIONS || fields.fpscrBit === 0;
      change(expected, FIELD.FPSCR, FX, isSet ? FX : 0);
      if (fields.rc) change(expected, FIELD.CR, FX >>> 4, isSet ? -1 : 0);
    },
  ),
];
