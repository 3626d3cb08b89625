/** How characters are laid out in bytes. `shifted` is EBCDIC with double-byte runs between shift-out and shift-in. */
export type Encoding = "single" | "multiple" | "shifted" | "utf-8" | "utf-16be" | "utf-16le" | "utf-32be" | "utf-32le";

export interface CodeSet {
  readonly ccsid: number;
  /** The name that AIX gives it, as `ccsidtocs` and `nl_langinfo(CODESET)` do. */
  readonly name: string;
  readonly aliases: readonly string[];
  /** `ascii` sets keep the portable characters at their ASCII bytes, so only they can be a PASE CCSID. */
  readonly family: "ascii" | "ebcdic" | "wide";
  readonly encoding: Encoding;
  /** The longest character, shift byte included. */
  readonly maxBytes: number;
  /** The CCSID whose ICU table it uses, if it needs one. */
  readonly table?: number;
}

/** Data tagged with this CCSID is never converted. */
export const BINARY_CCSID = 65535;
export const UTF8_CCSID = 1208;
/** US English EBCDIC: the default of a job. */
export const DEFAULT_EBCDIC_CCSID = 37;

const SINGLE_BYTE_EBCDIC = [
  37, 273, 277, 278, 280, 284, 285, 290, 297, 420, 424, 500, 838, 870, 871, 875, 1025, 1026, 1047, 1112, 1122, 1123,
  1130, 1140, 1141, 1142, 1143, 1144, 1145, 1146, 1147, 1148, 1149, 1153, 1154, 1155, 1156, 1157, 1158, 1160, 1164,
  4971,
];
const PC_CODE_PAGES = [437, 850, 852, 856, 858, 866, 921, 922, 1124, 1129];

function tabled(ccsid: number, details: Partial<CodeSet>): CodeSet {
  const name = `IBM-${String(ccsid).padStart(3, "0")}`;
  return { ccsid, name, aliases: [], family: "ascii", encoding: "single", maxBytes: 1, table: ccsid, ...details };
}

const single = (ccsid: number, name: string, ...aliases: string[]) => tabled(ccsid, { name, aliases });
const windows = (ccsid: number, table: number) => tabled(ccsid, { table, aliases: [`windows-${ccsid}`] });
const shifted = (ccsid: number, table = ccsid) =>
  tabled(ccsid, { family: "ebcdic", encoding: "shifted", maxBytes: 3, table });
const multiple = (ccsid: number, maxBytes: number, name: string, ...aliases: string[]) =>
  tabled(ccsid, { encoding: "multiple", maxBytes, name, aliases });

function unicode(ccsid: number, encoding: Encoding, name: string, ...aliases: string[]): CodeSet {
  return { ccsid, name, aliases, family: encoding === "utf-8" ? "ascii" : "wide", encoding, maxBytes: 4 };
}

export const codeSets: readonly CodeSet[] = [
  ...SINGLE_BYTE_EBCDIC.map((ccsid) => tabled(ccsid, { family: "ebcdic" })),
  ...[930, 933, 935, 937, 939, 1399].map((ccsid) => shifted(ccsid)),
  shifted(5026, 930),
  shifted(5035, 939),

  single(367, "ASCII", "US-ASCII", "ANSI_X3.4-1968"),
  single(819, "ISO8859-1", "latin1"),
  single(912, "ISO8859-2", "latin2"),
  single(914, "ISO8859-4"),
  single(915, "ISO8859-5"),
  single(1089, "ISO8859-6"),
  single(813, "ISO8859-7"),
  single(916, "ISO8859-8"),
  single(920, "ISO8859-9", "latin5"),
  single(923, "ISO8859-15", "8859-15", "latin9"),
  single(874, "TIS-620"),
  single(878, "KOI8-R"),
  ...PC_CODE_PAGES.map((ccsid) => tabled(ccsid, {})),
  // PASE has euro locales in CCSID 1252, so these take the later editions of their tables, which have that sign.
  windows(1250, 5346),
  windows(1251, 5347),
  windows(1252, 5348),
  tabled(5348, {}),

  multiple(943, 2, "IBM-943", "Shift_JIS", "SJIS"),
  multiple(950, 2, "big5"),
  multiple(964, 4, "IBM-eucTW", "EUC-TW"),
  multiple(970, 2, "IBM-eucKR", "EUC-KR"),
  multiple(1383, 2, "IBM-eucCN", "EUC-CN", "GB2312"),
  // The PASE locale zh_CN.GB18030 is in CCSID 1386, which has the one- and two-byte part of that standard.
  multiple(1386, 2, "GBK", "GB18030"),
  multiple(33722, 3, "IBM-eucJP", "EUC-JP"),
  { ...multiple(5050, 3, "IBM-5050"), table: 33722 },

  unicode(UTF8_CCSID, "utf-8", "UTF-8"),
  unicode(1200, "utf-16be", "UTF-16", "UTF-16BE"),
  unicode(1202, "utf-16le", "UTF-16LE", "UCS-2LE"),
  unicode(13488, "utf-16be", "UCS-2", "UCS-2BE"),
  unicode(1232, "utf-32be", "UTF-32", "UTF-32BE", "UCS-4", "UCS-4BE"),
  unicode(1234, "utf-32le", "UTF-32LE", "UCS-4LE"),
];

export class UnknownCcsidError extends Error {
  readonly ccsid: number;

  constructor(ccsid: number) {
    super(`CCSID ${ccsid} is not supported`);
    this.ccsid = ccsid;
  }
}

/** The code set of a CCSID. 65535 has none. */
export function codeSetOf(ccsid: number): CodeSet | undefined {
  return codeSets.find((set) => set.ccsid === ccsid);
}

/** Finds a code set by its AIX name, a common alias, or `IBM-n` and `CPn`. Letter case and punctuation are ignored. */
export function codeSetNamed(name: string): CodeSet | undefined {
  const wanted = folded(name);
  const number = /^(?:ibm|cp)(\d+)$/.exec(wanted)?.[1];
  if (number) return codeSetOf(Number(number));
  byName ??= new Map(codeSets.flatMap((set) => [set.name, ...set.aliases].map((known) => [folded(known), set])));
  return byName.get(wanted);
}

let byName: Map<string, CodeSet> | undefined;

const folded = (name: string) => name.toLowerCase().replace(/[-_. ]/g, "");
