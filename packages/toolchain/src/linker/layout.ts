import { headersSize, MappingClass, SectionType, type Width } from "@pase/xcoff";
import { ToolchainError } from "../toolchain-error.ts";
import { alignUp, type Csect, type DebugPart, type SectionName } from "./model.ts";
import type { LinkOptions } from "./options.ts";

export interface OutputSection {
  readonly kind: SectionName;
  readonly number: number;
  readonly name: string;
  readonly type: number;
  readonly subtype: number;
  readonly csects: readonly Csect[];
  /** The base-2 logarithm. */
  readonly alignment: number;
  readonly address: number;
  readonly size: number;
}

/** The segments that AIX gives a program, so that the loader need not move it. */
const SEGMENTS: Record<Width, { text: number; data: number }> = {
  32: { text: 0x1000_0000, data: 0x2000_0000 },
  64: { text: 0x1_0000_0000, data: 0x1_1000_0000 },
};
/** A program's thread-local data starts this far before the thread pointer. */
const THREAD_POINTER_BIAS = 0x7800;
const MAX_SIZE: Record<SectionName, number> = {
  text: 2 ** 28,
  data: 2 ** 30,
  bss: 2 ** 31,
  tdata: 2 ** 28,
  tbss: 2 ** 28,
  dwarf: 2 ** 30,
};
/** Variables of this size are worth looking through, since compilers for AIX put zeroed ones in .data. */
const WORTH_MOVING_TO_BSS = 1024;

/**
 * Gives every csect its address. .text, .data and .bss always exist, in that order; the loader section comes last.
 * @param toc the csects of the TOC, which end .data
 */
export function layOut(
  csects: readonly Csect[],
  toc: readonly Csect[],
  debugParts: readonly DebugPart[],
  { width, shared }: LinkOptions,
): OutputSection[] {
  for (const csect of csects) if (isLargeAndZero(csect)) csect.section = "bss";
  const inToc = new Set(toc);
  const within = (kind: SectionName): Csect[] => csects.filter((csect) => csect.section === kind && !inToc.has(csect));
  const [tdata, tbss] = [within("tdata"), within("tbss")];
  const threadSectionCount = tdata.length + tbss.length > 0 ? 2 : 0;
  const debug = groupBySubtype(debugParts);

  const sections: OutputSection[] = [];
  const place = (kind: SectionName, members: readonly Csect[], start: number, subtype = 0): number => {
    const alignment = members.reduce((most, csect) => Math.max(most, csect.alignment), 0);
    const address = kind === "tdata" ? start : alignUp(start, alignment);
    let end = address;
    for (const csect of members) {
      csect.address = alignUp(end, csect.alignment);
      end = csect.address + csect.size;
    }
    const name = kind === "dwarf" ? members[0].name : `.${kind}`;
    const size = end - address;
    if (size > MAX_SIZE[kind])
      throw new ToolchainError(`${name} would take ${size} bytes, and the limit is ${MAX_SIZE[kind]}`);
    sections.push({
      kind,
      number: sections.length + 1,
      name,
      type: SectionType[kind],
      subtype,
      csects: members,
      alignment,
      address,
      size,
    });
    return end;
  };

  const segment = SEGMENTS[width];
  const sectionCount = ["text", "data", "bss", "loader"].length + threadSectionCount + debug.size;
  const textEnd = place("text", within("text"), segment.text + headersSize(width, sectionCount));
  // .data lies as far into its segment as into the file, which then needs no padding.
  const dataEnd = place("data", [...within("data"), ...toc], segment.data + ((textEnd - segment.text) % 4096));
  place("bss", within("bss"), dataEnd);
  if (threadSectionCount > 0) place("tbss", tbss, place("tdata", tdata, shared ? 0 : -THREAD_POINTER_BIAS));
  for (const [subtype, parts] of debug) place("dwarf", parts, 0, subtype);
  return sections;
}

function isLargeAndZero(csect: Csect): boolean {
  const { section, mappingClass, size, fixups, definitions, contents } = csect;
  const isPlain =
    section === "data" && mappingClass === MappingClass.RW && fixups.length === 0 && definitions.length === 1;
  return (
    isPlain &&
    size >= WORTH_MOVING_TO_BSS &&
    contents[0] === 0 &&
    Buffer.compare(contents.subarray(1), contents.subarray(0, -1)) === 0
  );
}

function groupBySubtype(parts: readonly DebugPart[]): Map<number, Csect[]> {
  const groups = new Map<number, Csect[]>(parts.map(({ subtype }) => [subtype, []]));
  for (const { subtype, csect } of parts) groups.get(subtype)?.push(csect);
  return groups;
}
