import {
  FormatError,
  MappingClass,
  nameIn,
  type Relocation,
  RelocationType,
  type Section,
  SectionNumber,
  SectionType,
  StorageClass,
  SymbolType,
  type XcoffFile,
  type XcoffSymbol,
} from "@pase/xcoff";
import {
  BRANCH_ABSOLUTE,
  branchMask,
  FIELD_RULES,
  type FieldKind,
  INSTRUCTION_SIZE,
  instructionOffset,
  signExtend,
  viewOf,
} from "./fields.ts";
import {
  type Csect,
  type DebugPart,
  type Definition,
  type LinkSymbol,
  newCsect,
  privateSymbol,
  type SectionName,
} from "./model.ts";
import type { SymbolTable } from "./symbol-table.ts";

export interface LinkObject {
  readonly csects: Csect[];
  readonly debugParts: DebugPart[];
}

const SECTION_NAMES = new Map<number, SectionName>([
  [SectionType.text, "text"],
  [SectionType.data, "data"],
  [SectionType.bss, "bss"],
  [SectionType.tdata, "tdata"],
  [SectionType.tbss, "tbss"],
]);

/** 1 MiB. Each csect may cost that much padding. */
const MAX_ALIGNMENT = 20;
const MAX_ADDRESS = 2 ** 40;

/** A symbol as one object sees it. */
interface Entry {
  readonly symbol: LinkSymbol;
  /** This object's own definition, which another object's may override. */
  readonly own?: LinkSymbol;
  /** The value that the object's contents assume. */
  readonly value: number;
}

interface Placed {
  readonly start: number;
  readonly csect: Csect;
}

/** Splits an object file into csects, and enters its global names in `symbols`. Throws `FormatError`. */
export function readObject(file: XcoffFile, origin: string, symbols: SymbolTable, tocAnchor: LinkSymbol): LinkObject {
  return new ObjectReader(file, origin, symbols, tocAnchor).read();
}

class ObjectReader {
  readonly #file: XcoffFile;
  readonly #origin: string;
  readonly #symbols: SymbolTable;
  readonly #tocAnchor: LinkSymbol;
  readonly #entries = new Map<number, Entry>();
  readonly #csectsByIndex = new Map<number, Placed>();
  /** By section number. */
  readonly #placed: Placed[][];
  #tocValue = 0;

  constructor(file: XcoffFile, origin: string, symbols: SymbolTable, tocAnchor: LinkSymbol) {
    this.#file = file;
    this.#origin = origin;
    this.#symbols = symbols;
    this.#tocAnchor = tocAnchor;
    this.#placed = [[], ...file.sections.map(() => [])];
  }

  read(): LinkObject {
    const debugParts = this.#file.sections
      .filter(({ type }) => type === SectionType.dwarf)
      .map((section) => this.#readDebugPart(section));
    for (const symbol of this.#file.symbols) {
      const entry = this.#readSymbol(symbol);
      if (entry) this.#entries.set(symbol.index, entry);
    }
    for (const section of this.#file.sections) this.#readFixups(section);
    return { csects: Array.from(this.#csectsByIndex.values(), ({ csect }) => csect), debugParts };
  }

  #readDebugPart({ number, name, subtype, size, contents }: Section): DebugPart {
    const csect = newCsect({
      name,
      origin: this.#origin,
      mappingClass: MappingClass.RO,
      section: "dwarf",
      alignment: 0,
      size,
      contents,
    });
    this.#placed[number].push({ start: 0, csect });
    return { subtype, csect };
  }

  #readSymbol(symbol: XcoffSymbol): Entry | undefined {
    const { name, value, storageClass, sectionNumber, visibility, csect: info } = symbol;
    if (Math.abs(value) > MAX_ADDRESS) throw new FormatError(`the symbol ${name} has an impossible address`);
    if (storageClass === StorageClass.dwarf) {
      const part = this.#placed[sectionNumber]?.[0];
      return part && { symbol: privateSymbol(part.csect), value };
    }
    if (info === undefined) return undefined;
    if (sectionNumber === SectionNumber.undefined) {
      const weak = storageClass === StorageClass.weak;
      return {
        symbol: this.#symbols.reference(this.#symbols.redirect(name), { weak, mappingClass: info.mappingClass }),
        value,
      };
    }
    if (info.mappingClass === MappingClass.TC0) {
      this.#tocValue = value;
      return { symbol: this.#tocAnchor, value };
    }

    const placed =
      info.symbolType === SymbolType.label ? this.#csectsByIndex.get(info.length) : this.#readCsect(symbol, info);
    if (placed === undefined || value < placed.start || value > placed.start + placed.csect.size) {
      throw new FormatError(`the label ${name} lies outside its csect`);
    }
    const { csect, start } = placed;
    const isCommon = info.symbolType === SymbolType.common;
    const definition: Definition = { name, csect, offset: value - start, storageClass, visibility, isCommon };
    csect.definitions.push(definition);
    const own = { name, definition };
    return { symbol: storageClass === StorageClass.hidden ? own : this.#symbols.define(definition), own, value };
  }

  #readCsect({ index, name, value, sectionNumber }: XcoffSymbol, info: NonNullable<XcoffSymbol["csect"]>): Placed {
    const { mappingClass, alignment, length: size } = info;
    const home = this.#file.sections[sectionNumber - 1];
    const section = home && SECTION_NAMES.get(home.type);
    if (!section || value < home.address || value + size > home.address + home.size || size > MAX_ADDRESS) {
      throw new FormatError(`the csect ${name} lies outside its section`);
    }
    if (alignment > MAX_ALIGNMENT)
      throw new FormatError(`${name} asks for an alignment over ${2 ** MAX_ALIGNMENT} bytes`);
    const contents = home.contents.subarray(value - home.address, value - home.address + size);
    const placed = {
      start: value,
      csect: newCsect({ name, origin: this.#origin, mappingClass, section, alignment, size, contents }),
    };
    this.#csectsByIndex.set(index, placed);
    if (size > 0) this.#placed[sectionNumber].push(placed);
    return placed;
  }

  #readFixups(section: Section): void {
    const csects = this.#placed[section.number].sort((a, b) => a.start - b.start);
    csects.forEach(({ start, csect }, index) => {
      if (start + csect.size > csects[index + 1]?.start)
        throw new FormatError(`the csect ${csect.name} overlaps the next`);
    });
    if (csects.length === 0) return;
    const relocations = this.#file.relocations(section).sort((a, b) => a.address - b.address);
    let next = 0;
    for (const relocation of relocations) {
      while (csects[next + 1]?.start <= relocation.address) next++;
      this.#addFixup(csects[next], relocation);
    }
  }

  #addFixup({ start, csect }: Placed, relocation: Relocation): void {
    const { address, symbolIndex, type, bits } = relocation;
    const entry = this.#entries.get(symbolIndex);
    if (entry === undefined)
      throw new FormatError(`a relocation refers to symbol ${symbolIndex}, which does not exist`);
    const rule = FIELD_RULES.get(type);
    if (rule === undefined || (rule.kind !== "none" && !rule.lengths.includes(bits))) {
      throw new FormatError(
        `it has a ${bits}-bit relocation of type ${nameIn(RelocationType, type)}, which is unknown`,
      );
    }
    const offset = address - start;
    const end =
      rule.kind === "branch" || bits === 16 ? instructionOffset(offset) + INSTRUCTION_SIZE : offset + bits / 8;
    const misplaced = bits === 16 ? offset % 2 !== 0 : bits === 26 && offset % INSTRUCTION_SIZE !== 0;
    if (rule.kind !== "none" && (offset < 0 || end > csect.contents.length || misplaced)) {
      throw new FormatError(`the relocation at 0x${address.toString(16)} lies outside the code and data`);
    }
    // Debugging information describes this object's own code, even where another's has overridden it.
    const target = (csect.section === "dwarf" && entry.own) || entry.symbol;
    csect.fixups.push({
      offset,
      type,
      bits,
      target,
      addend: this.#addend(rule.kind, relocation, entry, csect, offset),
    });
  }

  /** Takes out of a field the addresses that the object was assembled for. */
  #addend(
    kind: FieldKind,
    { address, type, bits }: Relocation,
    { value, own }: Entry,
    csect: Csect,
    offset: number,
  ): number {
    switch (kind) {
      case "branch": {
        const instruction = viewOf(csect.contents).getUint32(instructionOffset(offset));
        const from = instruction & BRANCH_ABSOLUTE ? 0 : instructionOffset(address);
        return own ? from + signExtend(instruction & branchMask(bits), bits) - value : 0;
      }
      case "toc": {
        if (type === RelocationType.TOCU) return 0;
        const assumed = own ? value - this.#tocValue : 0;
        return signExtend(viewOf(csect.contents).getUint16(offset) - assumed, 16);
      }
      case "relative":
        return address - value;
      default:
        return -value;
    }
  }
}
