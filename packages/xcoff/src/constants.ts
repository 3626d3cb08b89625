/** The numbers of the XCOFF format. Comments give the names that the format's specification uses. */

export type Width = 32 | 64;

export const MAGIC = { 32: 0x01df, 64: 0x01f7 } as const;

/** f_flags */
export const FileFlag = {
  noRelocations: 0x1,
  executable: 0x2,
  noLineNumbers: 0x4,
  dynamic: 0x1000,
  shared: 0x2000,
  loadOnly: 0x4000,
} as const;

/** The low half of s_flags (STYP_). */
export const SectionType = {
  pad: 0x8,
  dwarf: 0x10,
  text: 0x20,
  data: 0x40,
  bss: 0x80,
  except: 0x100,
  info: 0x200,
  tdata: 0x400,
  tbss: 0x800,
  loader: 0x1000,
  debug: 0x2000,
  typeCheck: 0x4000,
  overflow: 0x8000,
} as const;

/** The high half of a DWARF section's s_flags (SSUBTYP_). */
export const DwarfSection = { info: 1, lines: 2, abbreviations: 6, strings: 7, ranges: 8, locations: 9 } as const;

/** The values of n_scnum that name no section. */
export const SectionNumber = { debug: -2, absolute: -1, undefined: 0 } as const;

/** n_sclass: C_EXT, C_STAT, C_FILE, C_HIDEXT, C_WEAKEXT and C_DWARF. */
export const StorageClass = { external: 2, static: 3, file: 103, hidden: 107, weak: 111, dwarf: 112 } as const;

/** The low bits of x_smtyp and l_smtype: XTY_ER, XTY_SD, XTY_LD and XTY_CM. */
export const SymbolType = { reference: 0, csect: 1, label: 2, common: 3 } as const;
export const SYMBOL_TYPE_MASK = 7;
export const ALIGNMENT_SHIFT = 3;

/** The high bits of n_type (SYM_V_). */
export const Visibility = {
  unspecified: 0,
  internal: 0x1000,
  hidden: 0x2000,
  protected: 0x3000,
  exported: 0x4000,
} as const;
export const VISIBILITY_MASK = 0x7000;

/** The high bits of l_smtype. */
export const LoaderSymbolFlag = { weak: 0x08, exported: 0x10, entry: 0x20, imported: 0x40 } as const;

/** Storage mapping classes (XMC_): what a csect holds. */
export const MappingClass = {
  PR: 0, // program code
  RO: 1, // constants
  DB: 2, // debug dictionary
  TC: 3, // TOC entry
  UA: 4, // unclassified
  RW: 5, // variables
  GL: 6, // global linkage stub
  XO: 7, // millicode, at an absolute address
  SV: 8, // system call
  BS: 9, // zeroed variables
  DS: 10, // function descriptor
  UC: 11, // Fortran's unnamed common
  TC0: 15, // TOC anchor
  TD: 16, // a variable in the TOC itself
  SV64: 17,
  SV3264: 18,
  TL: 20, // thread-local variables
  UL: 21, // zeroed thread-local variables
  TE: 22, // TOC entry that may lie far from the anchor
} as const;

/** r_rtype (R_). */
export const RelocationType = {
  POS: 0x00,
  NEG: 0x01,
  REL: 0x02,
  TOC: 0x03,
  GL: 0x05,
  TCL: 0x06,
  BA: 0x08,
  BR: 0x0a,
  RL: 0x0c,
  RLA: 0x0d,
  REF: 0x0f,
  TRL: 0x12,
  TRLA: 0x13,
  RBA: 0x18,
  RBR: 0x1a,
  TLS: 0x20,
  TLS_IE: 0x21,
  TLS_LD: 0x22,
  TLS_LE: 0x23,
  TLSM: 0x24,
  TLSML: 0x25,
  TOCU: 0x30,
  TOCL: 0x31,
} as const;

/** r_rsize holds the field's length in bits, less one, below two flags. */
export const RELOCATION_LENGTH_MASK = 0x3f;

/** The symbol indexes of loader relocations that stand for sections. Loader symbol n has index `firstSymbol + n`. */
export const LoaderTarget = { tbss: -2, tdata: -1, text: 0, data: 1, bss: 2, firstSymbol: 3 } as const;

/** x_auxtype, which only 64-bit files have. */
export const AuxiliaryType = { dwarfSection: 250, csect: 251 } as const;

/** The name that `table` gives to `value`, or the number if it has none. */
export function nameIn(table: Readonly<Record<string, number>>, value: number): string {
  return Object.keys(table).find((name) => table[name] === value) ?? String(value);
}
