import { FormatError, Region } from "./region.ts";

export interface ArchiveMember {
  readonly name: string;
  /** A view of the archive's bytes. */
  readonly contents: Uint8Array;
}

/** AIX's own format, or that which `ar` makes on Linux, macOS and the BSDs. */
export type ArchiveFormat = "big" | "common";

/** The offset and size of a number written as blank-padded decimal text. */
export type TextField = readonly [offset: number, size: number];

export const BIG = {
  magic: "<bigaf>\n",
  header: {
    size: 128,
    memberTable: [8, 20],
    symbols32: [28, 20],
    symbols64: [48, 20],
    first: [68, 20],
    last: [88, 20],
    free: [108, 20],
  },
  member: {
    name: 112,
    size: [0, 20],
    next: [20, 20],
    previous: [40, 20],
    date: [60, 12],
    user: [72, 12],
    group: [84, 12],
    mode: [96, 12],
    nameLength: [108, 4],
  },
  marker: "`\n",
} as const;

const COMMON = {
  magic: "!<arch>\n",
  member: { headerSize: 60, nameSize: 16, size: [48, 10] },
  longNames: "//",
  symbolTable: /^(\/|\/SYM64\/|__\.SYMDEF.*)$/,
  maxNameLength: 4096,
} as const;

export function archiveFormat(bytes: Uint8Array): ArchiveFormat | undefined {
  const magic = String.fromCharCode(...bytes.subarray(0, BIG.magic.length));
  if (magic === BIG.magic) return "big";
  return magic === COMMON.magic ? "common" : undefined;
}

/** The members, in order. A big archive may hold a 32-bit and a 64-bit member under one name. */
export function readArchive(bytes: Uint8Array): ArchiveMember[] {
  const format = archiveFormat(bytes);
  if (format === undefined) throw new FormatError("it is not an archive");
  const archive = new Region(bytes, "the archive");
  return format === "big" ? readBigMembers(archive) : readCommonMembers(archive);
}

export const evenUp = (size: number): number => size + (size % 2);

function readNumber(archive: Region, at: number, [offset, size]: TextField): number {
  const text = archive
    .part(at + offset, size, "a header")
    .text(0)
    .trim();
  if (!/^\d*$/.test(text)) throw new FormatError(`the archive's header at offset ${at} is damaged`);
  return Number(text);
}

function readBigMembers(archive: Region): ArchiveMember[] {
  const members: ArchiveMember[] = [];
  const last = readNumber(archive, 0, BIG.header.last);
  let unclaimed = archive.size;
  for (let at = readNumber(archive, 0, BIG.header.first); at !== 0; ) {
    const nameLength = readNumber(archive, at, BIG.member.nameLength);
    const name = archive.part(at + BIG.member.name, nameLength, "a member's name").text(0);
    const headerSize = BIG.member.name + evenUp(nameLength) + BIG.marker.length;
    const { bytes } = archive.part(at + headerSize, readNumber(archive, at, BIG.member.size), `the member ${name}`);
    unclaimed -= headerSize + bytes.length;
    if (unclaimed < 0) throw new FormatError("the archive's members overlap, or their chain loops");
    members.push({ name, contents: bytes });
    at = at === last ? 0 : readNumber(archive, at, BIG.member.next);
  }
  return members;
}

function readCommonMembers(archive: Region): ArchiveMember[] {
  const members: ArchiveMember[] = [];
  let longNames = archive.part(0, 0, "the table of long names");
  for (let at: number = COMMON.magic.length; at < archive.size; ) {
    const size = readNumber(archive, at, COMMON.member.size);
    let name = archive.text(at, COMMON.member.nameSize).trimEnd();
    let body = archive.part(at + COMMON.member.headerSize, size, `the member ${name}`);
    at += COMMON.member.headerSize + evenUp(size);

    const [, gnuOffset, bsdLength] = /^\/(\d+)$|^#1\/(\d+)$/.exec(name) ?? [];
    if (gnuOffset !== undefined) {
      name = longNames.text(Number(gnuOffset), COMMON.maxNameLength).split("\n", 1)[0];
    } else if (bsdLength !== undefined) {
      const length = Number(bsdLength);
      name = body.text(0, length);
      body = body.part(length, size - length, `the member ${name}`);
    }
    if (name === COMMON.longNames) longNames = body;
    else if (!COMMON.symbolTable.test(name)) members.push({ name: name.replace(/\/$/, ""), contents: body.bytes });
  }
  return members;
}
