import { type ArchiveMember, BIG, type TextField } from "./archive.ts";
import { ByteSink, encodeText } from "./byte-sink.ts";
import type { Width } from "./constants.ts";
import { XcoffFile, xcoffWidth } from "./file.ts";

const MEMBER_MODE = 644;
const TABLE_NUMBER_SIZE = 20;
const SYMBOL_OFFSET_SIZE = 8;

/** Writes a big archive, with its member table and a symbol table for each width. Dates and owners are zero. */
export function writeArchive(members: readonly ArchiveMember[]): Uint8Array {
  const archive = new ByteSink();
  archive.append(encodeText(BIG.magic.padEnd(BIG.header.size)));
  const putNumber = (at: number, [offset, size]: TextField, value: number): void =>
    archive.put(at + offset, encodeText(String(value).padEnd(size)));

  let previous = 0;
  const append = ({ name, contents }: ArchiveMember): number => {
    const at = archive.reserve(BIG.member.name);
    const nameBytes = encodeText(name);
    const { name: _, ...fields } = BIG.member;
    const values: Partial<Record<string, number>> = {
      size: contents.length,
      previous,
      mode: name ? MEMBER_MODE : 0,
      nameLength: nameBytes.length,
    };
    for (const [field, place] of Object.entries(fields)) putNumber(at, place, values[field] ?? 0);
    if (previous !== 0) putNumber(previous, BIG.member.next, at);
    archive.append(nameBytes);
    archive.align(2);
    archive.append(encodeText(BIG.marker));
    archive.append(contents);
    archive.align(2);
    previous = at;
    return at;
  };
  const appendTable = (contents: Uint8Array | undefined): number => (contents ? append({ name: "", contents }) : 0);

  const offsets = members.map(append);
  putNumber(0, BIG.header.first, offsets[0] ?? 0);
  putNumber(0, BIG.header.last, offsets.at(-1) ?? 0);
  putNumber(0, BIG.header.memberTable, appendTable(memberTable(members, offsets)));
  putNumber(0, BIG.header.symbols32, appendTable(symbolTable(members, offsets, 32)));
  putNumber(0, BIG.header.symbols64, appendTable(symbolTable(members, offsets, 64)));
  putNumber(0, BIG.header.free, 0);
  return archive.bytes;
}

function memberTable(members: readonly ArchiveMember[], offsets: number[]): Uint8Array | undefined {
  if (members.length === 0) return undefined;
  const numbers = [members.length, ...offsets].map((number) => String(number).padEnd(TABLE_NUMBER_SIZE));
  return encodeText(numbers.join("") + members.map(({ name }) => `${name}\0`).join(""));
}

function symbolTable(members: readonly ArchiveMember[], offsets: number[], width: Width): Uint8Array | undefined {
  const entries = members.flatMap(({ contents }, index) =>
    xcoffWidth(contents) === width
      ? new XcoffFile(contents).offeredNames().map((name) => ({ name, offset: offsets[index] }))
      : [],
  );
  if (entries.length === 0) return undefined;
  const table = new ByteSink();
  table.appendInteger(SYMBOL_OFFSET_SIZE, entries.length);
  for (const { offset } of entries) table.appendInteger(SYMBOL_OFFSET_SIZE, offset);
  table.append(encodeText(entries.map(({ name }) => `${name}\0`).join("")));
  return table.bytes;
}
