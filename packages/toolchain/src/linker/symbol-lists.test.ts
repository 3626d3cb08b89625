import { expect, test } from "vitest";
import { parseSymbolList } from "./symbol-lists.ts";

const parse = (text, width = 64) => parseSymbolList(new TextEncoder().encode(text), width);

test("a #! line names the library of the symbols under it, and a bare one defers them", () => {
  expect(parse("#! /opt/lib/libz.a(shr.o)\r\ncrc32\r\n* a comment\n#!\nlater\n#! .\nfrom_main")).toEqual([
    { name: "crc32", library: { path: "/opt/lib", file: "libz.a", member: "shr.o" } },
    { name: "later", library: undefined },
    { name: "from_main", library: { path: "", file: ".", member: "" } },
  ]);
});

test("a number after a name is its address, and a keyword is not", () => {
  expect(parse("___memmove 0xf000\nread syscall").map(({ address }) => address)).toEqual([0xf000, undefined]);
});

test("# 32 and # 64 confine symbols to a width", () => {
  const text = "both\n# 32\nnarrow\n# 64\nwide\n# 32_64\nagain";
  expect(parse(text, 32).map(({ name }) => name)).toEqual(["both", "narrow", "again"]);
  expect(parse(text, 64).map(({ name }) => name)).toEqual(["both", "wide", "again"]);
});
