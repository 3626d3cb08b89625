import { DwarfSection, MappingClass, RelocationType, type Width } from "@pase/xcoff";
import { ToolchainError } from "../toolchain-error.ts";
import {
  addToField,
  BRANCH_ABSOLUTE,
  BRANCH_LINK,
  branchMask,
  fieldKind,
  fitsSigned,
  highAdjusted,
  INSTRUCTION_SIZE,
  instructionOffset,
  viewOf,
} from "./fields.ts";
import { hasFiller } from "./glink.ts";
import { restoreToc } from "./instructions.ts";
import type { OutputSection } from "./layout.ts";
import type { LoaderTables } from "./loader-tables.ts";
import { addressOf, type Csect, describePlace, type Fixup, sourceName } from "./model.ts";

export interface RelocationContext {
  readonly width: Width;
  readonly tocAddress: number;
  readonly loader: LoaderTables;
  /** The csects that are in the output. */
  readonly kept: ReadonlySet<Csect>;
}

/** Returns a section's bytes with every fixup applied, and tells the loader of those that it must finish. */
export function fillSection(section: OutputSection, context: RelocationContext): Uint8Array {
  if (section.kind === "bss" || section.kind === "tbss") return new Uint8Array();
  const contents = new Uint8Array(section.size);
  const relocator = new Relocator(section, viewOf(contents), context);
  for (const csect of section.csects) {
    contents.set(csect.contents, csect.address - section.address);
    for (let index = 0; index < csect.fixups.length; index++) relocator.apply(csect, index);
  }
  return contents;
}

class Relocator {
  readonly #section: OutputSection;
  readonly #view: DataView;
  readonly #context: RelocationContext;

  constructor(section: OutputSection, view: DataView, context: RelocationContext) {
    this.#section = section;
    this.#view = view;
    this.#context = context;
  }

  apply(csect: Csect, index: number): void {
    const fixup = csect.fixups[index];
    const { type, bits, target, addend } = fixup;
    const place = csect.address + fixup.offset;
    const at = place - this.#section.address;
    const value = addressOf(target) + addend;
    const kind = fieldKind(type);
    if (kind === "none") return;
    if (this.#section.kind === "dwarf") {
      this.#describe(at, fixup, value);
    } else if (kind === "branch") {
      this.#branch(csect, fixup, value);
    } else if (kind === "toc") {
      this.#tocDisplacement(csect, fixup, at, value - this.#context.tocAddress);
    } else if (kind === "relative") {
      if (target.definition?.csect.section !== csect.section) fail(csect, fixup, "by a distance that is not fixed");
      addToField(this.#view, at, bits, value - place);
    } else {
      if (kind !== "threadHandle") addToField(this.#view, at, bits, type === RelocationType.NEG ? -value : value);
      if (bits !== 16 && !isHalfOfDifference(csect.fixups, index)) this.#leaveToLoader(csect, fixup, place);
    }
  }

  #leaveToLoader(csect: Csect, fixup: Fixup, place: number): void {
    const { type, bits, target } = fixup;
    if (csect.section === "text")
      fail(csect, fixup, "by an address in read-only storage, which the loader cannot adjust");
    if (bits !== this.#context.width) fail(csect, fixup, `by an address that is cut to ${bits} bits`);
    const home = target.definition?.csect.section;
    if (
      home &&
      type !== RelocationType.TLSML &&
      (fieldKind(type) !== "address") !== (home === "tdata" || home === "tbss")
    ) {
      fail(csect, fixup, "but only one of its declarations is thread-local");
    }
    const isPlain = type === RelocationType.RL || type === RelocationType.RLA;
    this.#context.loader.relocate(place, this.#section.number, isPlain ? RelocationType.POS : type, target);
  }

  #branch(csect: Csect, fixup: Fixup, destination: number): void {
    const { bits, target } = fixup;
    const place = csect.address + instructionOffset(fixup.offset);
    const at = place - this.#section.address;
    const home = target.definition?.csect;
    if (home && home.section !== "text") fail(csect, fixup, "as a function, which it is not");
    // What has no definition is millicode, or a weak function that is absent and so at address zero.
    const field = home ? destination - place : destination;
    if (!fitsSigned(field, bits))
      fail(csect, fixup, `from ${Math.abs(field)} bytes away, further than a branch reaches`);
    const instruction = this.#view.getUint32(at) & ~branchMask(bits) & ~BRANCH_ABSOLUTE;
    this.#view.setUint32(at, instruction | (field & branchMask(bits)) | (home ? 0 : BRANCH_ABSOLUTE));
    if (home?.mappingClass === MappingClass.GL && instruction & BRANCH_LINK && hasFiller(csect, fixup)) {
      this.#view.setUint32(at + INSTRUCTION_SIZE, restoreToc(this.#context.width));
    }
  }

  #tocDisplacement(csect: Csect, fixup: Fixup, at: number, displacement: number): void {
    const isHalf = fixup.type === RelocationType.TOCU || fixup.type === RelocationType.TOCL;
    if (!fitsSigned(displacement, isHalf ? 32 : 16)) fail(csect, fixup, "as a part of the TOC, which it is not");
    this.#view.setInt16(at, fixup.type === RelocationType.TOCU ? highAdjusted(displacement) : displacement);
  }

  /** Debugging information about dropped code gets address 0, or 1 in the lists that a pair of zeros would end. */
  #describe(at: number, { type, bits, target }: Fixup, value: number): void {
    const home = target.definition?.csect;
    if (home === undefined || this.#context.kept.has(home)) {
      addToField(this.#view, at, bits, type === RelocationType.NEG ? -value : value);
      return;
    }
    const { subtype } = this.#section;
    const tombstone = subtype === DwarfSection.ranges || subtype === DwarfSection.locations ? 1 : 0;
    if (bits === 64) this.#view.setBigUint64(at, BigInt(tombstone));
    else if (bits === 32) this.#view.setUint32(at, tombstone);
  }
}

/** Jump tables hold the distance between two places in one section, which loading does not change. */
function isHalfOfDifference(fixups: readonly Fixup[], index: number): boolean {
  const { offset, type, target } = fixups[index];
  const section = target.definition?.csect.section;
  return [fixups[index - 1], fixups[index + 1]].some(
    (other) =>
      other?.offset === offset &&
      (other.type === RelocationType.NEG) !== (type === RelocationType.NEG) &&
      section !== undefined &&
      other.target.definition?.csect.section === section,
  );
}

function fail(csect: Csect, { offset, target }: Fixup, how: string): never {
  throw new ToolchainError(`${describePlace(csect, offset)} refers to ${sourceName(target.name) || "code"} ${how}`);
}
