import fc from "fast-check";
import { expect, test } from "vitest";
import {
  Converter,
  codeSetNamed,
  codeSetOf,
  codeSets,
  convert,
  decodeCharacter,
  decodeText,
  encodeCharacter,
  encodeText,
  StreamConverter,
} from "./index.ts";

const bytes = (text) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));
const hex = (array) => Buffer.from(array).toString("hex");
const run = (converter, input, room = 64) => {
  const output = new Uint8Array(room);
  const { written, ...progress } = converter.convert(bytes(input), output);
  return { ...progress, output: hex(output.subarray(0, written)) };
};

test.each([
  [37, "Hi@[", "c8897cba"],
  [273, "Hi@Ä", "c889b54a"],
  [1140, "€", "9f"],
  [1252, "€", "80"],
  [939, "A日本B", "c10e456245660fc2"],
  [943, "A日", "4193fa"],
  [33722, "日", "c6fc"],
  [1200, "A😀", "0041d83dde00"],
  [1202, "A😀", "41003dd800de"],
  [1234, "😀", "00f60100"],
  [65535, "A", "c1"],
])("CCSID %i writes %s as %s", (ccsid, text, expected) => {
  expect(hex(encodeText(text, ccsid))).toBe(expected);
  expect(decodeText(bytes(expected), ccsid)).toBe(text);
});

test("code sets are found by AIX name, alias or number", () => {
  const names = ["ISO8859-1", "iso-8859-1", "IBM-037", "ibm37", "CP1252", "utf8", "IBM-eucJP", "8859-15", "klingon"];
  expect(names.map((name) => codeSetNamed(name)?.ccsid)).toEqual([819, 819, 37, 37, 1252, 1208, 33722, 923, undefined]);
  for (const set of codeSets) expect(codeSetNamed(set.name)).toBe(set);
  expect(codeSetOf(12345)).toBeUndefined();
  expect(() => encodeText("a", 12345)).toThrow("CCSID 12345 is not supported");
});

test.each([
  ["invalid", "41 c0 80", 64],
  ["invalid", "41 ed a0 80", 64],
  ["incomplete", "41 e2 82", 64],
  ["unmappable", "41 e2 82 ac", 64],
  ["full", "41 42", 1],
])("conversion stops as %s at the start of the character in %s", (stop, input, room) => {
  expect(run(new Converter(1208, 37), input, room)).toEqual({ stop, read: 1, output: "c1", substituted: 0 });
});

test("faults are substituted or skipped on request, and counted", () => {
  const remedied = (to, remedy) => run(new Converter(1208, to, { invalid: remedy, unmappable: remedy }), "ff f09f9880");
  expect(remedied(37, "substitute")).toMatchObject({ output: "3f3f", substituted: 2 });
  expect(remedied(819, "substitute").output).toBe("1a1a");
  expect(remedied(939, "substitute").output).toBe("3f0efefe");
  expect(remedied(37, "skip")).toMatchObject({ output: "", substituted: 2, stop: "done" });
});

test("shift states outlive a call, and can move to another converter", () => {
  const [first, second] = [new Converter(939, 930), new Converter(939, 930)];
  expect(run(first, "0e 4562 45")).toMatchObject({ read: 3, stop: "incomplete", output: "0e4562" });
  second.state = first.state;
  expect(run(second, "4566").output).toBe("4566");
  expect(second.finish(new Uint8Array(0)).stop).toBe("full");
  expect(second.finish(new Uint8Array(1))).toMatchObject({ stop: "done", written: 1 });
  expect(second.state).toBe(0);
});

test("a stray lead byte does not swallow the newline after it", () => {
  expect(decodeText(bytes("93 0a"), 943)).toBe("\ufffd\n");
});

test("65535 is never converted", () => {
  expect(hex(convert(bytes("00c1ff"), 65535, 1208))).toBe("00c1ff");
});

test("single characters are read and written", () => {
  expect(decodeCharacter(bytes("41 e2 82 ac"), 1208, 1)).toEqual({ codePoint: 0x20ac, length: 3, shifted: false });
  expect(decodeCharacter(bytes("0e 45 62"), 939)).toEqual({ codePoint: 0x65e5, length: 3, shifted: true });
  expect(["", "c6", "c620"].map((input) => decodeCharacter(bytes(input), 33722))).toEqual([
    "incomplete",
    "incomplete",
    "invalid",
  ]);
  expect(hex(encodeCharacter(0x65e5, 943))).toBe("93fa");
  expect([encodeCharacter(0x20ac, 819), encodeCharacter(0xd800, 1208)]).toEqual([undefined, undefined]);
});

test("bad UTF-8 and UTF-16 are replaced as the WHATWG decoders replace them", () => {
  const property = fc.property(fc.uint8Array(), (input) => {
    const decode = (label) => new TextDecoder(label, { ignoreBOM: true }).decode(input);
    expect(decodeText(convert(input, 1208, 1232), 1232)).toBe(decode("utf-8"));
    expect(decodeText(input, 1202)).toBe(decode("utf-16le"));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("where a stream is cut makes no difference", () => {
  const ccsid = fc.constantFrom(37, 819, 1399, 943, 964, 1200, 1208, 1232);
  const text = fc.string({ unit: fc.constantFrom(..."aé日か\u309a😀\n") });
  const property = fc.property(ccsid, ccsid, text, fc.uint8Array(), fc.nat(4), (from, to, text, noise, size) => {
    const input = Buffer.concat([encodeText(text, from), noise]);
    const stream = new StreamConverter(from, to);
    let pieces = "";
    for (let at = 0; at < input.length; at += size + 1) pieces += hex(stream.write(input.subarray(at, at + size + 1)));
    expect(pieces + hex(stream.end())).toBe(hex(convert(input, from, to)));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  [37, 819],
  [1140, 819],
  [273, 1208],
  [939, 943],
])("a long text goes from %i to %i as its short pieces do", (from, to) => {
  const letters = Array.from({ length: 50_001 }, (_, index) => 0xc1 + ((index * index) % 9));
  const everyByte = Array.from({ length: 512 }, (_, index) => index % 256);
  const input = Uint8Array.from([0, ...letters, ...everyByte, ...letters]).subarray(1);
  const stream = new StreamConverter(from, to);
  const pieces = Array.from({ length: 101 }, (_, index) =>
    stream.write(input.subarray(1000 * index).subarray(0, 1000)),
  );
  expect(Buffer.concat([...pieces, stream.end()]).equals(convert(input, from, to))).toBe(true);
});
