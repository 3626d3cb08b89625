/** `tr` and `iconv`. */
import { Converter, codeSetNamed, codeSets } from "@pase/ccsid";
import { type ByteString, bytesOf, concatenate } from "@pase/kernel";
import { asciiRules, isClassName } from "@pase/libc";
import { Failure } from "../failure.ts";
import type { Utility } from "../invocation.ts";
import { forEachChunk, STDIN, STDOUT, writeBytes } from "../streams.ts";
import { escaped } from "./printing.ts";

const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const CHARACTER = String.raw`\\[0-7]{1,3}|\\.|.`;
const SET_PART = String.raw`\[:(\w+):\]|\[(${CHARACTER})\*(\d*)\]|(${CHARACTER})(?:-(${CHARACTER}))?`;

const byteOf = (written: ByteString): number =>
  bytesOf(written.length > 1 ? escaped(written.slice(1)) : written).at(-1) ?? 0;

/** `[x*]` fills the set out to `wanted` bytes. */
function parseSet(text: ByteString, wanted = 0): number[] {
  const parts = [...text.matchAll(new RegExp(SET_PART, "gs"))].map(
    ([whole, name, repeated, times, first, last = first]) => {
      if (name !== undefined) {
        if (!isClassName(name)) throw new Failure(`${whole}: no such class`, 1);
        return ALL_BYTES.filter((byte) => asciiRules.is(name, byte));
      }
      if (repeated !== undefined)
        return Number(times) ? ALL_BYTES.slice(0, Number(times)).fill(byteOf(repeated)) : byteOf(repeated);
      if (byteOf(last) < byteOf(first)) throw new Failure(`${whole}: the range runs backwards`, 1);
      return ALL_BYTES.slice(byteOf(first), byteOf(last) + 1);
    },
  );
  const missing = Math.max(wanted - parts.filter(Array.isArray).flat().length, 0);
  return parts.flatMap((part) => (typeof part === "number" ? new Array<number>(missing).fill(part) : part));
}

export const tr: Utility = (call) => {
  const options = call.options("cCds");
  const [deletes, squeezes] = [options.has("d"), options.has("s")];
  const [first, second] = call.expect("[-cds] SET [SET]", deletes === squeezes ? 2 : 1, deletes && !squeezes ? 1 : 2);
  const listed = parseSet(first);
  const from = options.has("c") || options.has("C") ? ALL_BYTES.filter((byte) => !listed.includes(byte)) : listed;
  const to = second === undefined ? from : parseSet(second, from.length);
  if (to.length === 0 && from.length > 0 && !deletes) throw new Failure("the second set is empty", 1);
  const table = [...ALL_BYTES];
  for (const [index, byte] of from.entries()) table[byte] = deletes ? -1 : to[Math.min(index, to.length - 1)];
  const squeezed = new Set(squeezes ? to : []);
  let previous = -1;
  return forEachChunk(call.files, STDIN, (chunk) => {
    const output = new Uint8Array(chunk.length);
    let length = 0;
    for (const byte of chunk) {
      if (table[byte] < 0 || (table[byte] === previous && squeezed.has(previous))) continue;
      previous = table[byte];
      output[length++] = previous;
    }
    return writeBytes(call.files, STDOUT, output.subarray(0, length));
  });
};

function ccsidNamed(name: ByteString | undefined): number {
  if (name === undefined) throw new Failure("usage: iconv [-c] -f FROM -t TO [FILE...] | -l");
  const found = codeSetNamed(name);
  if (!found) throw new Failure(`${name}: no such code set; iconv -l lists them`, 1);
  return found.ccsid;
}

export const iconv: Utility = function* (call) {
  const [{ files }, options] = [call, call.options("cf:lt:")];
  if (options.has("l")) return yield* call.printLines(codeSets.map(({ name }) => name));
  const [from, to] = [ccsidNamed(options.get("f")), ccsidNamed(options.get("t"))];
  const converter = new Converter(
    from,
    to,
    options.has("c") ? { invalid: "skip", unmappable: "skip" } : { unmappable: "substitute" },
  );
  const output = new Uint8Array(65_536);
  yield* call.forEachInput(function* (fd, path) {
    let [rest, position] = [new Uint8Array() as Uint8Array, 0];
    yield* forEachChunk(files, fd, function* (chunk) {
      rest = concatenate([rest, chunk]);
      for (let isFull = true; isFull; ) {
        const { read, written, stop } = converter.convert(rest, output);
        yield* writeBytes(files, STDOUT, output.slice(0, written));
        [rest, position, isFull] = [rest.subarray(read), position + read, stop === "full"];
        if (stop === "invalid")
          throw new Failure(`${path}: the byte at offset ${position} is not ${options.get("f")}`, 1);
      }
    });
    if (rest.length > 0) yield* call.complain(`${path}: it ends inside a character`);
  });
  yield* writeBytes(files, STDOUT, output.subarray(0, converter.finish(output).written));
};
