/** The operand fields of instructions, by name. Bits are numbered as in the processor manual: 0 is the highest. */
import { i32 } from "../wasm/operators.ts";
import type { I32 } from "../wasm/value.ts";

/** What a field's number stands for, which is all that the disassembler and the random tests need to know. */
export type Role =
  | "gpr"
  /** A base register, where 0 means the number zero. */
  | "base"
  | "fpr"
  | "vr"
  | "vsr"
  | "crField"
  | "crBit"
  | "number"
  /** Written before its base register, which is the next operand. */
  | "displacement"
  | "target"
  /** A bit that adds `suffix` to the mnemonic. */
  | "flag";

export interface Field {
  readonly role: Role;
  /** Runs of [first bit, width], the most significant first. */
  readonly pieces: readonly (readonly [number, number])[];
  readonly signed?: boolean;
  /** The number is the bits shifted left by this much. */
  readonly shift?: number;
  /** And then this is added. It lies above all the bits. */
  readonly bias?: number;
  readonly suffix?: string;
}

const field = (role: Role, ...pieces: [number, number][]): Field => ({ role, pieces });
const signed = (role: Role, first: number, width: number, shift = 0): Field => ({
  ...field(role, [first, width]),
  signed: true,
  shift,
});
const flag = (bit: number, suffix: string): Field => ({ ...field("flag", [bit, 1]), suffix });

export const FIELDS = {
  rt: field("gpr", [6, 5]),
  rs: field("gpr", [6, 5]),
  ra: field("gpr", [11, 5]),
  ra0: field("base", [11, 5]),
  rb: field("gpr", [16, 5]),
  si: signed("number", 16, 16),
  ui: field("number", [16, 16]),
  d: signed("displacement", 16, 16),
  ds: signed("displacement", 16, 14, 2),
  dq: signed("displacement", 16, 12, 4),
  dw: { ...field("displacement", [31, 1], [6, 5]), shift: 3, bias: -512 },
  sh: field("number", [16, 5]),
  mb: field("number", [21, 5]),
  me: field("number", [26, 5]),
  sh6: field("number", [30, 1], [16, 5]),
  mb6: field("number", [26, 1], [21, 5]),
  nb: field("number", [16, 5]),
  to: field("number", [6, 5]),
  l: field("number", [10, 1]),
  bf: field("crField", [6, 3]),
  bfa: field("crField", [11, 3]),
  bt: field("crBit", [6, 5]),
  ba: field("crBit", [11, 5]),
  bb: field("crBit", [16, 5]),
  bc: field("crBit", [21, 5]),
  bo: field("number", [6, 5]),
  /** A hint of where a branch to a register goes. */
  bh: field("number", [19, 2]),
  bi: field("crBit", [11, 5]),
  bd: signed("target", 16, 14, 2),
  li: signed("target", 6, 24, 2),
  fxm: field("number", [12, 8]),
  /** The hint of a cache instruction, and the kind of a `sync`. */
  th: field("number", [6, 5]),
  eh: field("number", [31, 1]),

  frt: field("fpr", [6, 5]),
  frs: field("fpr", [6, 5]),
  fra: field("fpr", [11, 5]),
  frb: field("fpr", [16, 5]),
  frc: field("fpr", [21, 5]),
  fpscrField: field("number", [6, 3]),
  fpscrBit: field("number", [6, 5]),
  flm: field("number", [7, 8]),
  wholeFpscr: field("number", [6, 1]),
  w: field("number", [15, 1]),
  u: field("number", [16, 4]),

  vrt: field("vr", [6, 5]),
  vrs: field("vr", [6, 5]),
  vra: field("vr", [11, 5]),
  vrb: field("vr", [16, 5]),
  vrc: field("vr", [21, 5]),
  sim: signed("number", 11, 5),
  uim: field("number", [11, 5]),
  uim4: field("number", [12, 4]),
  uim3: field("number", [13, 3]),
  uim2: field("number", [14, 2]),
  shb: field("number", [22, 4]),
  ps: field("number", [22, 1]),
  st: field("number", [16, 1]),
  six: field("number", [17, 4]),
  stream: field("number", [9, 2]),
  vectorRc: flag(21, "."),

  xt: field("vsr", [31, 1], [6, 5]),
  xs: field("vsr", [31, 1], [6, 5]),
  xa: field("vsr", [29, 1], [11, 5]),
  xb: field("vsr", [30, 1], [16, 5]),
  xc: field("vsr", [28, 1], [21, 5]),
  /** The manual's DM and SHW. */
  selector: field("number", [22, 2]),

  hostFunction: field("number", [12, 20]),
  intrinsic: field("number", [6, 6]),
  oe: flag(21, "o"),
  rc: flag(31, "."),
  lk: flag(31, "l"),
  aa: flag(30, "a"),
} satisfies Record<string, Field>;

export type FieldName = keyof typeof FIELDS;

/** The number that a field holds in an instruction word. */
export function fieldOf({ pieces, signed, shift = 0, bias = 0 }: Field, word: number): number {
  let value = 0;
  for (let i = 0; i < pieces.length; i++) {
    const first = pieces[i][0];
    const width = pieces[i][1];
    value = (value << width) | (signed ? (word << first) >> (32 - width) : (word << first) >>> (32 - width));
  }
  return (value << shift) + bias;
}

/** The same, as code, for a word that is known only at run time. */
export function fieldCode({ pieces, signed, shift = 0, bias = 0 }: Field, word: I32): I32 {
  let value: I32 | undefined;
  for (const [first, width] of pieces) {
    const piece = (signed ? i32.shrS : i32.shrU)(i32.shl(word, first), 32 - width);
    value = value ? i32.or(i32.shl(value, width), piece) : piece;
  }
  return i32.add(i32.shl(value ?? 0, shift), bias);
}
