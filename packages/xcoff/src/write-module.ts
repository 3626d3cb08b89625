import { ByteSink, encodeText } from "./byte-sink.ts";
import {
  ALIGNMENT_SHIFT,
  AuxiliaryType,
  MAGIC,
  SectionType,
  StorageClass,
  SymbolType,
  type Width,
} from "./constants.ts";
import type { AuxiliaryHeader, Section } from "./file.ts";
import {
  AUXILIARY_HEADER,
  CSECT_AUXILIARY,
  DWARF_AUXILIARY,
  FILE_HEADER,
  INLINE_NAME_SIZE,
  SECTION_HEADER,
  SYMBOL,
} from "./records.ts";
import type { XcoffSymbol } from "./symbols.ts";

export type SectionToWrite = Pick<Section, "name" | "type" | "subtype" | "address" | "size" | "contents">;
/** A label must follow its csect, whose index the writer fills in. */
export type SymbolToWrite = Omit<XcoffSymbol, "index">;

export interface ModuleToWrite {
  readonly width: Width;
  readonly flags: number;
  /** What the sections do not tell: the entry point, the TOC, alignments and limits. */
  readonly auxiliary: Partial<AuxiliaryHeader>;
  readonly sections: readonly SectionToWrite[];
  readonly symbols: readonly SymbolToWrite[];
}

const PAGE_SIZE = 4096;
const AUXILIARY_MAGIC = 0x010b;
/** Version 2 says that the symbols' types hold visibility. */
const AUXILIARY_VERSION = 2;
const STRING_TABLE_LENGTH_SIZE = 4;

export function headersSize(width: Width, sectionCount: number): number {
  return FILE_HEADER[width].size + AUXILIARY_HEADER[width].size + sectionCount * SECTION_HEADER[width].size;
}

/** Writes a program or a shared object. It bears no time stamp, so that the same input gives the same bytes. */
export function writeModule({ width, flags, auxiliary, sections, symbols }: ModuleToWrite): Uint8Array {
  const file = new ByteSink();
  file.reserve(headersSize(width, sections.length));
  sections.forEach(({ name, type, subtype, address, size, contents }, index) => {
    // AIX maps these two straight from the file.
    if (type === SectionType.text || type === SectionType.data) file.align(PAGE_SIZE, address % PAGE_SIZE);
    else file.align(width / 8);
    const offset = type === SectionType.bss || type === SectionType.tbss ? 0 : file.append(contents);
    const at = headersSize(width, index);
    file.put(at, encodeText(name).subarray(0, INLINE_NAME_SIZE));
    file.putRecord(at, SECTION_HEADER[width], { physicalAddress: address, address, size, offset, type, subtype });
  });

  file.align(2);
  const symbolTableOffset = symbols.length > 0 ? file.size : 0;
  file.putRecord(0, FILE_HEADER[width], {
    magic: MAGIC[width],
    sectionCount: sections.length,
    symbolTableOffset,
    symbolCount: symbols.length > 0 ? appendSymbols(file, width, symbols, sections) : 0,
    auxiliarySize: AUXILIARY_HEADER[width].size,
    flags,
  });
  file.putRecord(FILE_HEADER[width].size, AUXILIARY_HEADER[width], { ...describeSections(sections), ...auxiliary });
  return file.bytes;
}

function describeSections(sections: readonly SectionToWrite[]): Partial<AuxiliaryHeader> {
  const numberOf = (type: number): number => sections.findIndex((section) => section.type === type) + 1;
  const [text, data, bss] = [SectionType.text, SectionType.data, SectionType.bss].map(
    (type) => sections[numberOf(type) - 1],
  );
  return {
    magic: AUXILIARY_MAGIC,
    version: AUXILIARY_VERSION,
    textStart: text.address,
    textSize: text.size,
    dataStart: data.address,
    dataSize: data.size,
    bssSize: bss.size,
    textSection: numberOf(SectionType.text),
    dataSection: numberOf(SectionType.data),
    tocSection: numberOf(SectionType.data),
    bssSection: numberOf(SectionType.bss),
    loaderSection: numberOf(SectionType.loader),
    tdataSection: numberOf(SectionType.tdata),
    tbssSection: numberOf(SectionType.tbss),
  };
}

/** Appends the symbol table and its string table, and returns the number of entries. */
function appendSymbols(
  file: ByteSink,
  width: Width,
  symbols: readonly SymbolToWrite[],
  sections: readonly SectionToWrite[],
): number {
  const strings = new ByteSink();
  let count = 0;
  let csectIndex = 0;
  for (const { name, value, sectionNumber, storageClass, visibility, csect } of symbols) {
    const auxiliaryCount = csect || storageClass === StorageClass.dwarf ? 1 : 0;
    const at = file.appendRecord(SYMBOL[width], {
      value,
      sectionNumber,
      storageClass,
      type: visibility,
      auxiliaryCount,
    });
    const nameBytes = encodeText(name);
    if (width === 32 && nameBytes.length <= INLINE_NAME_SIZE) {
      file.put(at, nameBytes);
    } else {
      file.putRecord(at, SYMBOL[width], { nameOffset: STRING_TABLE_LENGTH_SIZE + strings.append(nameBytes) });
      strings.reserve(1);
    }

    if (csect) {
      if (csect.symbolType !== SymbolType.label) csectIndex = count;
      const length = csect.symbolType === SymbolType.label ? csectIndex : csect.length;
      file.appendRecord(CSECT_AUXILIARY[width], {
        length,
        lengthHigh: Math.floor(length / 2 ** 32),
        alignmentAndType: (csect.alignment << ALIGNMENT_SHIFT) | csect.symbolType,
        mappingClass: csect.mappingClass,
        auxiliaryType: AuxiliaryType.csect,
      });
    } else if (storageClass === StorageClass.dwarf) {
      const length = sections[sectionNumber - 1].size;
      file.appendRecord(DWARF_AUXILIARY[width], { length, auxiliaryType: AuxiliaryType.dwarfSection });
    }
    count += 1 + auxiliaryCount;
  }
  file.appendInteger(STRING_TABLE_LENGTH_SIZE, STRING_TABLE_LENGTH_SIZE + strings.size);
  file.append(strings.bytes);
  return count;
}
