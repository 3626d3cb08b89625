/** Scripts that were saved in a form that no shell reads. Line ends are checked as the script is parsed. */
import type { ByteString } from "@pase/kernel";
import { Failure, NOT_EXECUTABLE } from "../failure.ts";

/** "#!", "# ", "echo" or "export" in EBCDIC. */
const EBCDIC_OPENINGS = ["\x7b\x5a\x61", "\x7b\x40", "\x85\x83\x88\x96", "\x85\xa7\x97\x96"];
const EBCDIC_LINE_ENDS = ["\x15", "\x25"];

export function isBinary(start: ByteString): boolean {
  return start.split("\n", 1)[0].includes("\0") && !/^(\xff\xfe|\xfe\xff)/.test(start);
}

/** Throws a `Failure` that names the cause. */
export function checkScriptStart(start: ByteString): void {
  if (start.startsWith("\xef\xbb\xbf")) {
    throw new Failure("the script starts with a byte-order mark; save it as UTF-8 without one");
  }
  if (start.startsWith("\xff\xfe") || start.startsWith("\xfe\xff")) {
    throw new Failure("the script starts with a UTF-16 byte-order mark; save it as UTF-8 without one");
  }
  const isEbcdic = EBCDIC_OPENINGS.some((opening) => start.startsWith(opening)) && !start.includes("\n");
  if (isEbcdic && EBCDIC_LINE_ENDS.some((end) => start.includes(end))) {
    throw new Failure("the script is in EBCDIC; PASE reads scripts in ASCII or UTF-8");
  }
  if (isBinary(start)) throw new Failure("this is a binary file, not a script", NOT_EXECUTABLE);
}
