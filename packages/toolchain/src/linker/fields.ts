/** The kinds of field that relocations fill, and how to read and write each. */
import { RelocationType as R } from "@pase/xcoff";

export type FieldKind = "branch" | "toc" | "address" | "relative" | "threadOffset" | "threadHandle" | "none";

interface FieldRule {
  readonly kind: FieldKind;
  /** The lengths in bits that such a field may have. */
  readonly lengths: readonly number[];
}

const rules = (kind: FieldKind, lengths: number[], types: number[]): [number, FieldRule][] =>
  types.map((type) => [type, { kind, lengths }]);

export const FIELD_RULES: ReadonlyMap<number, FieldRule> = new Map([
  ...rules("branch", [16, 26], [R.BR, R.RBR, R.BA, R.RBA]),
  ...rules("toc", [16], [R.TOC, R.TRL, R.TRLA, R.GL, R.TCL, R.TOCU, R.TOCL]),
  ...rules("address", [32, 64], [R.POS, R.NEG, R.RL, R.RLA]),
  ...rules("relative", [32, 64], [R.REL]),
  ...rules("threadOffset", [16, 32, 64], [R.TLS, R.TLS_IE, R.TLS_LD, R.TLS_LE]),
  ...rules("threadHandle", [32, 64], [R.TLSM, R.TLSML]),
  ...rules("none", [], [R.REF]),
]);

export const fieldKind = (type: number): FieldKind => (FIELD_RULES.get(type) as FieldRule).kind;

export const INSTRUCTION_SIZE = 4;
/** A 16-bit field is the second half of its instruction. */
export const instructionOffset = (fieldOffset: number): number => fieldOffset - (fieldOffset % INSTRUCTION_SIZE);

export const signExtend = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);
export const fitsSigned = (value: number, bits: number): boolean =>
  value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);
/** The upper half of a displacement, given that its lower half will be sign-extended. */
export const highAdjusted = (value: number): number => (value + 0x8000) >> 16;

/** The bits of a branch instruction that hold its target. */
export const branchMask = (bits: number): number => 2 ** bits - INSTRUCTION_SIZE;
export const BRANCH_ABSOLUTE = 2;
export const BRANCH_LINK = 1;

export function addToField(view: DataView, at: number, bits: number, amount: number): void {
  if (bits === 64) view.setBigInt64(at, view.getBigInt64(at) + BigInt(amount));
  else if (bits === 32) view.setInt32(at, view.getInt32(at) + amount);
  else view.setInt16(at, view.getInt16(at) + amount);
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
