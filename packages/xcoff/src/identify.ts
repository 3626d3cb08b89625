import { archiveFormat } from "./archive.ts";
import { SectionType } from "./constants.ts";
import { XcoffFile, xcoffWidth } from "./file.ts";
import { FormatError } from "./region.ts";

const SAMPLE_SIZE = 4096;

/** How other kinds of file begin, one character to a byte, and what to do with each in order to run something. */
const SIGNATURES: readonly (readonly [start: string, kind: string, advice?: string])[] = [
  ["\x7fELF", "a Linux or Unix file (ELF)", "build it for AIX or PASE, as `pase cc` does"],
  ["MZ", "a Windows program"],
  ["\xcf\xfa\xed\xfe", "a macOS file (Mach-O)"],
  ["\xce\xfa\xed\xfe", "a macOS file (Mach-O)"],
  ["\xfe\xed\xfa", "a macOS file (Mach-O)"],
  ["\xca\xfe\xba\xbe", "a macOS universal program or a Java class"],
  ["\0asm", "a WebAssembly module"],
  ["BC\xc0\xde", "LLVM bitcode", "compile it without -flto"],
  ["\x1f\x8b", "a gzip file", "unpack it first"],
  ["\x1f\x9d", "a compressed (.Z) file", "unpack it first"],
  ["BZh", "a bzip2 file", "unpack it first"],
  ["\xfd7zXZ", "an xz file", "unpack it first"],
  ["\x28\xb5\x2f\xfd", "a Zstandard file", "unpack it first"],
  ["PK\x03\x04", "a zip file", "unpack it first"],
  ["\xed\xab\xee\xdb", "an RPM package", "unpack it first, as with `bsdtar -xf`"],
  ["\x09\0\x6b\xea", "an AIX backup or installp image", "restore it first"],
  ["\x09\0\x6c\xea", "an AIX backup or installp image", "restore it first"],
  ["<aiaff>\n", "an archive in the small format of AIX 4.2 and before"],
  ["!<thin>\n", "a thin archive", "make it again without the T modifier"],
  ["\x01\xef", "a 64-bit file for AIX 4.3, whose format later systems do not load"],
  ["version https://git-lfs", "a Git LFS pointer", "fetch the file itself with `git lfs pull`"],
];

const TAR = { magic: "ustar", at: 257 };
/** A save file is a series of 528-byte records. It names its first object QSRDSSPC, in EBCDIC. */
const SAVE_FILE = { recordSize: 528, start: "\xff\xff\xff\xff", descriptor: "\xd8\xe2\xd9\xc4\xe2\xe2\xd7\xc3" };
/** The XCOFF magic numbers after a conversion from ISO 8859-1 to UTF-8 or EBCDIC, or with the high byte replaced. */
const CONVERTED_MAGIC = ["\x01\xc3\x9f", "\x01\xc3\xb7", "\x01\x59", "\x01\xe1", "\x01\xef\xbf\xbd"];
const TEXT_MODE = {
  kind: "an AIX file damaged by a text-mode transfer",
  advice: "copy it again in binary mode (`binary` in FTP)",
};

interface Guess {
  kind: string;
  advice?: string;
}

/** What a file seems to be, as a phrase such as "a gzip file", with advice after a semicolon if there is any. */
export function describeFile(bytes: Uint8Array): string {
  const { kind, advice } = guess(bytes);
  return advice ? `${kind}; ${advice}` : kind;
}

/** Why a file cannot be run as an XCOFF program, as a clause to follow its name; undefined if it seems sound. */
export function whyNotRunnable(bytes: Uint8Array): string | undefined {
  return guess(bytes).kind === PROGRAM ? undefined : `it is ${describeFile(bytes)}`;
}

const PROGRAM = "an AIX program";

function guess(bytes: Uint8Array): Guess {
  if (bytes.length === 0) return { kind: "empty" };
  if (xcoffWidth(bytes)) return guessXcoff(bytes);
  if (archiveFormat(bytes)) return { kind: "an archive (a library)", advice: "`pase inspect` lists its members" };

  const start = String.fromCharCode(...bytes.subarray(0, SAMPLE_SIZE));
  if (CONVERTED_MAGIC.some((magic) => start.startsWith(magic))) return TEXT_MODE;
  const [, kind, advice] = SIGNATURES.find(([signature]) => start.startsWith(signature)) ?? [];
  if (kind) return { kind, advice };
  if (start.startsWith(TAR.magic, TAR.at)) return { kind: "a tar file", advice: "unpack it first" };
  if (
    start.includes(SAVE_FILE.descriptor) ||
    (start.startsWith(SAVE_FILE.start) && bytes.length % SAVE_FILE.recordSize === 0)
  ) {
    return { kind: "an IBM i save file", advice: "restore it on an IBM i, and copy the PASE program from there" };
  }
  if (start.includes("\0")) return { kind: "data of an unknown kind, not XCOFF" };
  if (/^\s*<(!doctype html|html)/i.test(start)) return { kind: "a web page", advice: "the download may have failed" };
  if (/^\s*#\s*include\b/m.test(start)) return { kind: "C source", advice: "build it with `pase cc`" };
  return { kind: start.startsWith("#!") ? "a script" : "text" };
}

function guessXcoff(bytes: Uint8Array): Guess {
  if (everyLineFeedHasReturn(bytes)) return TEXT_MODE;
  try {
    const file = new XcoffFile(bytes);
    if (file.kind === "object")
      return { kind: "an object file that has not been linked", advice: "link it with `pase cc`" };
    if (!hasEntryPoint(file))
      return { kind: "a shared library, with no entry point", advice: "run a program that uses it" };
    if (file.loader?.importFiles.length === 0) throw new FormatError("its loader section is empty");
    return { kind: PROGRAM };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return {
      kind: `an AIX file that is cut short or damaged: ${error.message}`,
      advice: "copy it again, in binary mode",
    };
  }
}

function hasEntryPoint({ auxiliary, sections }: XcoffFile): boolean {
  return sections[(auxiliary?.entrySection ?? 0) - 1]?.type === SectionType.data;
}

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
/** One such pair could be chance. */
const TELLING_PAIR_COUNT = 2;

function everyLineFeedHasReturn(bytes: Uint8Array): boolean {
  let pairs = 0;
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) {
    if (bytes[at - 1] !== RETURN) return false;
    pairs++;
  }
  return pairs >= TELLING_PAIR_COUNT;
}
