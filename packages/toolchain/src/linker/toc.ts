/** The table of contents: the addresses that code loads by a 16-bit displacement from r2. */
import { MappingClass, RelocationType } from "@pase/xcoff";
import { fieldKind, fitsSigned, highAdjusted, INSTRUCTION_SIZE, instructionOffset, viewOf } from "./fields.ts";
import { addis, B, loadsRegister, TOC_POINTER, targetRegister, withBase } from "./instructions.ts";
import { alignUp, type Csect, type Fixup, isInToc, type LinkSymbol, privateSymbol } from "./model.ts";
import type { Instruction, Synthesizer } from "./synthesizer.ts";

/** How far a displacement reaches on either side of the anchor. */
const REACH = 0x8000;

/** Each object has its own entry for an address. Makes them share one, and returns the csects that remain. */
export function mergeTocEntries(csects: readonly Csect[]): Csect[] {
  const entriesByTarget = new Map<LinkSymbol, Map<string, LinkSymbol>>();
  const replacements = new Map<Csect, LinkSymbol>();
  for (const csect of csects) {
    const isAddress = csect.mappingClass === MappingClass.TC || csect.mappingClass === MappingClass.TE;
    if (!isAddress || csect.fixups.length !== 1 || csect.definitions.length !== 1) continue;
    const [{ target, type, addend, bits }] = csect.fixups;
    if (csect.contents.length !== bits / 8 || bits < 32) continue;
    const view = viewOf(csect.contents);
    const offset = bits === 64 ? view.getBigInt64(0) + BigInt(addend) : (view.getInt32(0) + addend) | 0;
    const key = `${csect.mappingClass} ${type} ${offset}`;
    const entries = entriesByTarget.get(target) ?? new Map<string, LinkSymbol>();
    entriesByTarget.set(target, entries);
    const first = entries.get(key);
    if (first) replacements.set(csect, first);
    else entries.set(key, privateSymbol(csect));
  }
  for (const { fixups } of csects) {
    for (const fixup of fixups) {
      const entry = fixup.target.definition?.csect;
      fixup.target = (entry && replacements.get(entry)) ?? fixup.target;
    }
  }
  return csects.filter((csect) => !replacements.has(csect));
}

export interface Toc {
  /** The entries and the anchor, in order. */
  readonly csects: readonly Csect[];
  /** Each entry's distance from the anchor. */
  readonly displacements: ReadonlyMap<Csect, number>;
}

/** Orders the entries, with those that do not mind being far away last, and puts the anchor where it reaches most. */
export function arrangeToc(csects: readonly Csect[], anchor: Csect): Toc {
  const mayBeFar = ({ mappingClass }: Csect): number => Number(mappingClass === MappingClass.TE);
  const entries = csects
    .filter((csect) => isInToc(csect) && csect.section === "data")
    .sort((a, b) => mayBeFar(a) - mayBeFar(b));
  // With the anchor and the first entry aligned for all, displacements do not depend on where the TOC lands.
  const alignment = entries.reduce((most, entry) => Math.max(most, entry.alignment), anchor.alignment);
  let size = 0;
  const offsets = entries.map((entry) => {
    size = alignUp(size, entry.alignment) + entry.size;
    return size - entry.size;
  });
  const anchorIndex =
    size <= REACH ? 0 : offsets.findLastIndex((offset) => offset <= REACH && offset % 2 ** anchor.alignment === 0);
  const ordered = entries.toSpliced(anchorIndex, 0, anchor);
  ordered[0].alignment = alignment;
  return {
    csects: ordered,
    displacements: new Map(entries.map((entry, index) => [entry, offsets[index] - offsets[anchorIndex]])),
  };
}

/**
 * Replaces each instruction whose entry is out of reach by a branch to a longer sequence, as AIX's `-bbigtoc` does.
 * Returns the csects of those sequences.
 */
export function reachFarEntries(csects: readonly Csect[], { displacements }: Toc, make: Synthesizer): Csect[] {
  const detours: Csect[] = [];
  for (const csect of csects) {
    let isCopy = false;
    csect.fixups.forEach((fixup, index) => {
      const { type, target, addend } = fixup;
      if (
        fieldKind(type) !== "toc" ||
        type === RelocationType.TOCU ||
        type === RelocationType.TOCL ||
        !target.definition
      )
        return;
      const displacement = (displacements.get(target.definition.csect) ?? 0) + target.definition.offset + addend;
      if (fitsSigned(displacement, 16)) return;

      if (!isCopy) csect.contents = Uint8Array.from(csect.contents);
      isCopy = true;
      const offset = instructionOffset(fixup.offset);
      const view = viewOf(csect.contents);
      const back = { word: B, type: RelocationType.RBR, target: privateSymbol(csect, offset + INSTRUCTION_SIZE) };
      const detour = make.code(`.${target.name}@far`, MappingClass.PR, [
        ...farAccess(view.getUint32(offset), fixup, displacement),
        back,
      ]);
      detours.push(detour);
      view.setUint32(offset, B);
      csect.fixups[index] = { offset, type: RelocationType.RBR, bits: 26, target: privateSymbol(detour), addend: 0 };
    });
  }
  return detours;
}

function farAccess(instruction: number, { target, addend }: Fixup, displacement: number): Instruction[] {
  const high = highAdjusted(displacement);
  const register = targetRegister(instruction);
  const access = (base: number): Instruction => ({
    word: withBase(instruction, base),
    type: RelocationType.TOCL,
    target,
    addend,
  });
  // r0 cannot be a base register.
  if (loadsRegister(instruction) && register !== 0) return [addis(register, TOC_POINTER, high), access(register)];
  return [addis(TOC_POINTER, TOC_POINTER, high), access(TOC_POINTER), addis(TOC_POINTER, TOC_POINTER, -high)];
}
