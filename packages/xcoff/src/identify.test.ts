import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { whyNotRunnable } from "./identify.ts";

const fixture = (name) => readFileSync(new URL(`../../../fixtures/linker/${name}`, import.meta.url));
const latin1 = (text) => Buffer.from(text, "latin1");
const program = fixture("program64");

test.each(["program32", "program64"])("%s is runnable", (name) => {
  expect(whyNotRunnable(fixture(name))).toBeUndefined();
});

test.each([
  ["empty", latin1("")],
  ["cut short", program.subarray(0, 1500)],
  ["cut short", program.subarray(0, 2)],
  ["Linux", latin1("\x7fELF\x02\x01")],
  ["Windows", latin1("MZ\x90\0")],
  ["macOS", latin1("\xcf\xfa\xed\xfe")],
  ["has not been linked", fixture("main32.o")],
  ["an archive", fixture("libcounter.a")],
  ["gzip", gzipSync(program)],
  ["RPM", latin1("\xed\xab\xee\xdb\x03")],
  ["save file", latin1("\xff\xff\xff\xff".padEnd(528 * 3, "\0"))],
  ["tar", latin1(`${"name".padEnd(257, "\0")}ustar`)],
  ["C source", fixture("main.c")],
  ["web page", latin1("\n<!DOCTYPE html>")],
  ["unknown kind", latin1("\x03\0\x09")],
  ["text-mode transfer", latin1(program.toString("latin1").replaceAll("\n", "\r\n"))],
  ["text-mode transfer", latin1(fixture("program32").toString("latin1").replaceAll("\n", "\r\n"))],
  ["text-mode transfer", Buffer.from(program.toString("latin1"), "utf8")],
  ["text-mode transfer", Buffer.from(program.toString("utf8"), "utf8")],
])("the reason says %s", (phrase, bytes) => {
  expect(whyNotRunnable(bytes)).toContain(phrase);
});
