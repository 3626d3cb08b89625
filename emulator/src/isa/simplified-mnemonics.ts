/** The shorter spellings that assemblers accept for common uses of general instructions. */
import type { FieldName } from "./fields.ts";

/** A field of the word, or a number worked out from its fields and written as a field of that name would be. */
export type Operand = FieldName | { readonly as: FieldName; readonly value: number };

export interface Spelling {
  /** The mnemonic, less the suffixes of its flags. */
  readonly stem: string;
  readonly operands: readonly Operand[];
  /** Whether a branch is said to be likely, which follows those suffixes. */
  readonly hint?: string;
}

type Fields = Readonly<Record<string, number>>;
type Rule = (fields: Fields) => Spelling | false;

const spelt = (stem: string, ...operands: Operand[]): Spelling => ({ stem, operands });
const count = (value: number): Operand => ({ as: "ui", value });
/** Condition field 0 goes without saying. */
const inField = (value: number): Operand[] => (value === 0 ? [] : [{ as: "bf", value }]);

const comparison =
  (stem: string, last: "rb" | "si" | "ui"): Rule =>
  ({ bf, l }) =>
    spelt(`${stem}${l ? "d" : "w"}${last === "rb" ? "" : "i"}`, ...inField(bf), "ra", last);

const IF_SET = ["lt", "gt", "eq", "so"];
const IF_CLEAR = ["ge", "le", "ne", "ns"];
const HINTS = ["", undefined, "-", "+"];

/** BO holds, from its highest bit: ignore the condition, the value wanted, keep the count, want zero, and a hint. */
const conditional =
  (via: string, ...target: Operand[]): Rule =>
  ({ bo, bi, bh }) => {
    if (bh) return false;
    const counting = bo & 2 ? "dz" : "dnz";
    const hinted = (bits: number, spelling: Spelling): Spelling | false =>
      HINTS[bits] !== undefined && { ...spelling, hint: HINTS[bits] };
    if ((bo & 20) === 20) return bo === 20 && bi === 0 && via !== "" && spelt(`b${via}`);
    if (bo & 4) {
      const condition = (bo & 8 ? IF_SET : IF_CLEAR)[bi & 3];
      return hinted(bo & 3, spelt(`b${condition}${via}`, ...inField(bi >> 2), ...target));
    }
    if (via === "ctr") return false;
    if (bo & 16) return bi === 0 && hinted(((bo & 8) >> 2) | (bo & 1), spelt(`b${counting}${via}`, ...target));
    return (bo & 1) === 0 && spelt(`b${counting}${bo & 8 ? "t" : "f"}${via}`, "bi", ...target);
  };

const TRAP_CONDITIONS: Record<number, string> = {
  1: "lgt",
  2: "llt",
  4: "eq",
  5: "lge",
  6: "lle",
  8: "gt",
  12: "ge",
  16: "lt",
  20: "le",
  24: "ne",
  31: "u",
};

const trap =
  (stem: string, last: "rb" | "si"): Rule =>
  ({ to }) =>
    to in TRAP_CONDITIONS && spelt(stem + TRAP_CONDITIONS[to] + (last === "si" ? "i" : ""), "ra", last);

const RULES: Record<string, Rule> = {
  addi: ({ ra0 }) => ra0 === 0 && spelt("li", "rt", "si"),
  addis: ({ ra0 }) => ra0 === 0 && spelt("lis", "rt", "si"),
  subf: ({ oe }) => oe === 0 && spelt("sub", "rt", "rb", "ra"),
  ori: ({ ra, rs, ui }) => (ra | rs | ui) === 0 && spelt("nop"),
  or: ({ rs, rb }) => rs === rb && spelt("mr", "ra", "rs"),
  nor: ({ rs, rb }) => rs === rb && spelt("not", "ra", "rs"),
  cmp: comparison("cmp", "rb"),
  cmpl: comparison("cmpl", "rb"),
  cmpi: comparison("cmp", "si"),
  cmpli: comparison("cmpl", "ui"),
  rlwinm: ({ sh, mb, me }) =>
    (mb === 0 && me === 31 && spelt("rotlwi", "ra", "rs", "sh")) ||
    (sh === 0 && me === 31 && spelt("clrlwi", "ra", "rs", "mb")) ||
    (mb === 0 && sh + me === 31 && spelt("slwi", "ra", "rs", "sh")) ||
    (me === 31 && sh + mb === 32 && spelt("srwi", "ra", "rs", "mb")) ||
    (sh === 0 && mb === 0 && spelt("clrrwi", "ra", "rs", count(31 - me))),
  rlwnm: ({ mb, me }) => mb === 0 && me === 31 && spelt("rotlw", "ra", "rs", "rb"),
  rldicl: ({ sh6, mb6 }) =>
    (mb6 === 0 && spelt("rotldi", "ra", "rs", "sh6")) ||
    (sh6 === 0 && spelt("clrldi", "ra", "rs", "mb6")) ||
    (sh6 + mb6 === 64 && spelt("srdi", "ra", "rs", "mb6")),
  rldicr: ({ sh6, mb6 }) =>
    (sh6 + mb6 === 63 && spelt("sldi", "ra", "rs", "sh6")) ||
    (sh6 === 0 && spelt("clrrdi", "ra", "rs", count(63 - mb6))),
  rldcl: ({ mb6 }) => mb6 === 0 && spelt("rotld", "ra", "rs", "rb"),
  bc: conditional("", "bd"),
  bclr: conditional("lr"),
  bcctr: conditional("ctr"),
  creqv: ({ bt, ba, bb }) => bt === ba && ba === bb && spelt("crset", "bt"),
  crxor: ({ bt, ba, bb }) => bt === ba && ba === bb && spelt("crclr", "bt"),
  cror: ({ ba, bb }) => ba === bb && spelt("crmove", "bt", "ba"),
  crnor: ({ ba, bb }) => ba === bb && spelt("crnot", "bt", "ba"),
  mtcrf: ({ fxm }) => fxm === 0xff && spelt("mtcr", "rs"),
  tw: (fields) => (fields.to === 31 && (fields.ra | fields.rb) === 0 ? spelt("trap") : trap("tw", "rb")(fields)),
  td: trap("td", "rb"),
  twi: trap("tw", "si"),
  tdi: trap("td", "si"),
  sync: ({ th }) => th < 3 && spelt(["sync", "lwsync", "ptesync"][th]),
  ...Object.fromEntries(
    ["lbarx", "lharx", "lwarx", "ldarx", "lqarx"].map((name): [string, Rule] => [
      name,
      ({ eh }) => eh === 0 && spelt(name, "rt", "ra0", "rb"),
    ]),
  ),
  ...Object.fromEntries(
    ["dcbt", "dcbtst", "dcbf"].map((name): [string, Rule] => [name, ({ th }) => th === 0 && spelt(name, "ra0", "rb")]),
  ),
  mtfsf: ({ wholeFpscr, w }) => (wholeFpscr | w) === 0 && spelt("mtfsf", "flm", "frb"),
  mtfsfi: ({ w }) => w === 0 && spelt("mtfsfi", "fpscrField", "u"),
  vor: ({ vra, vrb }) => vra === vrb && spelt("vmr", "vrt", "vra"),
  vnor: ({ vra, vrb }) => vra === vrb && spelt("vnot", "vrt", "vra"),
  xxpermdi: ({ xa, xb, selector }) =>
    (xa === xb && selector === 2 && spelt("xxswapd", "xt", "xa")) ||
    (xa === xb && selector !== 1 && spelt("xxspltd", "xt", "xa", count(selector & 1))) ||
    (selector === 0 && spelt("xxmrghd", "xt", "xa", "xb")) ||
    (selector === 3 && spelt("xxmrgld", "xt", "xa", "xb")),
};

export function simplified(mnemonic: string, fields: Fields): Spelling | false {
  return mnemonic in RULES && RULES[mnemonic](fields);
}
