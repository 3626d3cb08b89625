import { type CodeSet, codeSetOf, UnknownCcsidError } from "./code-sets.ts";
import type { Codec } from "./codec.ts";
import { MultipleByteCodec, ShiftedCodec, SingleByteCodec } from "./table-codecs.ts";
import { utf8, utf16, utf32 } from "./unicode-codecs.ts";

/** Remembers results that never change once made, so every machine in the process may share them. */
export function memoized<Result>(make: (key: number) => Result): (key: number) => Result {
  const made = new Map<number, Result>();
  return (key) => {
    let result = made.get(key);
    if (result === undefined) {
      result = make(key);
      made.set(key, result);
    }
    return result;
  };
}

function makeCodec({ encoding, ccsid, table = ccsid }: CodeSet): Codec {
  switch (encoding) {
    case "single":
      return new SingleByteCodec(table);
    case "multiple":
      return new MultipleByteCodec(table);
    case "shifted":
      return new ShiftedCodec(table);
    case "utf-8":
      return utf8();
    case "utf-16be":
      return utf16("big");
    case "utf-16le":
      return utf16("little");
    case "utf-32be":
      return utf32("big");
    case "utf-32le":
      return utf32("little");
  }
}

export const codecOf = memoized((ccsid) => {
  const codeSet = codeSetOf(ccsid);
  if (!codeSet) throw new UnknownCcsidError(ccsid);
  return makeCodec(codeSet);
});
