import { execFileSync } from "node:child_process";
import { Converter, codeSetOf, codeSets, convert, decodeText, encodeCharacter, encodeText } from "@pase/ccsid";
import { describe, expect, test } from "vitest";
import { candidatesOf, codeOf, decodingsOf, scalarValues, uconv } from "./icu.ts";

const allOfUnicode = Buffer.from(
  scalarValues()
    .map((codePoint) => String.fromCodePoint(codePoint))
    .join(""),
);
const output = new Uint8Array(allOfUnicode.length * 2);

function convertSkipping(input, from, to) {
  const converter = new Converter(from, to, { unmappable: "skip" });
  const { written, stop } = converter.convert(input, output);
  if (stop !== "done") return undefined;
  return Buffer.from(output.subarray(0, written + converter.finish(output.subarray(written)).written));
}

describe.each(codeSets)("CCSID $ccsid", (set) => {
  const icuName = set.table ? `ibm-${set.table}` : set.encoding;

  test("encodes all of Unicode as ICU does, and decodes it again", () => {
    const encoded = uconv(allOfUnicode, "-f", "UTF-8", "-t", icuName, "--to-callback", "skip");
    expect(convertSkipping(allOfUnicode, 1208, set.ccsid).equals(encoded)).toBe(true);
    expect(convertSkipping(encoded, set.ccsid, 1208).equals(uconv(encoded, "-f", icuName, "-t", "UTF-8"))).toBe(true);
  });
});

test.each(codeSets.filter((set) => set.table))("CCSID $ccsid decodes or refuses each sequence as ICU does", (set) => {
  const decodings = decodingsOf(set);
  const differing = candidatesOf(set).filter((bytes) => {
    const text = convertSkipping(Uint8Array.from(bytes), set.ccsid, 1208)?.toString() ?? "";
    const expected = String.fromCodePoint(...(decodings.get(codeOf(set, bytes)) ?? []));
    const isTwoCharacters = set.encoding === "multiple" && !expected && [...text].length > 1;
    return text !== expected && !isTwoCharacters;
  });
  expect(differing).toEqual([]);
  expect(decodings.size).toBeGreaterThanOrEqual(128);
  expect(encodeCharacter(0x1a, set.ccsid)).toHaveLength(1);
});

test("characters of two code points are encoded as ICU encodes them", () => {
  const pairs = [...decodingsOf(codeSetOf(1399)).values()].filter((codePoints) => codePoints.length === 2);
  const text = String.fromCodePoint(...pairs.flatMap(([first, second]) => [first, first, second, 0x41]));
  const expected = uconv(Buffer.from(text), "-f", "UTF-8", "-t", "ibm-1399");
  expect(pairs.length).toBeGreaterThan(20);
  expect(Buffer.from(encodeText(text, 1399))).toEqual(expected);
  expect(decodeText(expected, 1399)).toBe(text);
});

test.each([37, 273, 277, 280, 284, 297, 500, 1047])("glibc agrees on CCSID %i to ISO 8859-1", (ccsid) => {
  const input = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const name = codeSetOf(ccsid).name.replace("-", "");
  expect(Buffer.from(convert(input, ccsid, 819))).toEqual(execFileSync("iconv", ["-f", name, "-t", "L1"], { input }));
});
