import { Teraspace } from "@pase/bridge";
import { decodeText } from "@pase/ccsid";
import type { Image } from "@pase/kernel";
import { printableLine } from "@pase/machine";
import { POINTER_SIZE } from "@pase/runtime";
import { hex, showPointer } from "../../trace/ile-values.ts";
import { Mistake } from "../mistake.ts";
import { style } from "../screen.ts";
import { readMemory } from "../values/value.ts";

const GROUP = 4;
const HEX_WIDTH = 2 * POINTER_SIZE + POINTER_SIZE / GROUP - 1;

const asAscii = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".");

function asEbcdic(byte: number, ccsid: number): string {
  const character = decodeText(Uint8Array.of(byte), ccsid);
  return /^[^\p{C}\p{M}\ufffd]$/u.test(character) ? character : ".";
}

/** A row for each 16 bytes that can hold one tag, under a heading. A row that has a tag, or has lost one, says so. */
export function* showMemory(image: Image, start: bigint, length: number, ccsid: number): Generator<string> {
  const end = start + BigInt(length);
  const width = hex(end).length;
  const teraspace = Teraspace.of(image);
  const columns = (first: string, bytes: string, ascii: string, ebcdic: string): string =>
    `${first}  ${bytes.padEnd(HEX_WIDTH)}  ${ascii.padEnd(POINTER_SIZE)}  ${ebcdic}`;
  for (let row = start - (start % BigInt(POINTER_SIZE)); row < end; row += BigInt(POINTER_SIZE)) {
    const bytes = readMemory(image, row, POINTER_SIZE);
    if (bytes === undefined) throw new Mistake(`Cannot read ${hex(row < start ? start : row)}.`);
    if (row <= start)
      yield style.dim(columns(" ".repeat(width), "0        4        8        c", "ASCII", `EBCDIC ${ccsid}`));
    const cells = (show: (byte: number) => string, blank: string): string[] =>
      Array.from(bytes, (byte, index) =>
        row + BigInt(index) >= start && row + BigInt(index) < end ? show(byte) : blank,
      );
    const digits = cells((byte) => byte.toString(16).padStart(2, "0"), "  ").map((cell, index) =>
      index > 0 && index % GROUP === 0 ? ` ${cell}` : cell,
    );
    yield columns(
      style.dim(hex(row).padStart(width)),
      digits.join(""),
      cells(asAscii, " ").join(""),
      cells((byte) => asEbcdic(byte, ccsid), " ").join(""),
    );
    const address = image.memory.addressOf(row);
    const [tag, loss] = [teraspace.snapshot(address, POINTER_SIZE)?.tags.get(0), teraspace.lossAt(address)];
    if (tag) yield `${" ".repeat(width)}  ${style.cyan(`^ tagged: ${showPointer(tag)}`)}`;
    else if (loss) yield `${" ".repeat(width)}  ${style.red(`^ its tag was cleared by ${printableLine(loss)}`)}`;
  }
}
