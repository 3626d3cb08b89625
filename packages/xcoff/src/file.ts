import {
  FileFlag,
  MAGIC,
  RELOCATION_LENGTH_MASK,
  SectionNumber,
  SectionType,
  StorageClass,
  type Width,
} from "./constants.ts";
import { LoaderSection } from "./loader-section.ts";
import { AUXILIARY_HEADER, FILE_HEADER, INLINE_NAME_SIZE, RELOCATION, SECTION_HEADER } from "./records.ts";
import { FormatError, Region } from "./region.ts";
import { readSymbols, type XcoffSymbol } from "./symbols.ts";

export type AuxiliaryHeader = ReturnType<(typeof AUXILIARY_HEADER)[Width]["read"]>;

export interface Section {
  /** Counted from 1, as symbols refer to it. */
  readonly number: number;
  readonly name: string;
  /** A `SectionType`. */
  readonly type: number;
  /** Which of the DWARF sections this is. */
  readonly subtype: number;
  readonly address: number;
  readonly size: number;
  readonly offset: number;
  /** A view of the file's bytes. It is empty for .bss and .tbss, whose `size` the file's length does not bound. */
  readonly contents: Uint8Array;
  readonly relocationOffset: number;
  readonly relocationCount: number;
}

/** A place that the linker must adjust. */
export interface Relocation {
  readonly address: number;
  readonly symbolIndex: number;
  readonly type: number;
  readonly bits: number;
}

const WITHOUT_CONTENTS = SectionType.bss | SectionType.tbss | SectionType.overflow;
/** In a 32-bit file, this count says that the true one is in an overflow section's header. */
const OVERFLOWED = 0xffff;

/** The width of the XCOFF file that `bytes` begins, if it begins one. */
export function xcoffWidth(bytes: Uint8Array): Width | undefined {
  const magic = bytes.length >= 2 ? (bytes[0] << 8) | bytes[1] : 0;
  return ([32, 64] as const).find((width) => MAGIC[width] === magic);
}

/**
 * A program, shared object or object file. Only the headers are read at first, and nothing is copied.
 * Any member may throw `FormatError`.
 */
export class XcoffFile {
  readonly bytes: Uint8Array;
  readonly width: Width;
  /** A set of `FileFlag`s. */
  readonly flags: number;
  readonly timestamp: number;
  /** Object files have none. Its `entry` is the address of a function descriptor, not of code. */
  readonly auxiliary: AuxiliaryHeader | undefined;
  readonly sections: readonly Section[];
  readonly #file: Region;
  readonly #symbolTable: { offset: number; count: number };
  #symbols: XcoffSymbol[] | undefined;
  #loader: LoaderSection | undefined;

  constructor(bytes: Uint8Array) {
    const width = xcoffWidth(bytes);
    if (width === undefined) throw new FormatError("it is not an XCOFF file");
    this.bytes = bytes;
    this.width = width;
    this.#file = new Region(bytes, "the file");
    const header = FILE_HEADER[width].read(this.#file, 0);
    const headerSize = FILE_HEADER[width].size;
    this.flags = header.flags;
    this.timestamp = header.timestamp;
    this.#symbolTable = { offset: header.symbolTableOffset, count: header.symbolCount };
    // 64-bit linkers differ over the padding at the end, so the size of the 32-bit header is the test for both.
    const hasAuxiliary = header.auxiliarySize >= AUXILIARY_HEADER[32].size;
    this.auxiliary = hasAuxiliary ? AUXILIARY_HEADER[width].read(this.#file, headerSize) : undefined;
    this.sections = this.#readSections(headerSize + header.auxiliarySize, header.sectionCount);
  }

  get kind(): "executable" | "shared object" | "object" {
    if (this.flags & FileFlag.shared) return "shared object";
    return this.auxiliary && this.section(SectionType.loader) ? "executable" : "object";
  }

  /** The first section of a `SectionType`. */
  section(type: number): Section | undefined {
    return this.sections.find((section) => section.type === type);
  }

  /** Object files have none. */
  get loader(): LoaderSection | undefined {
    const section = this.section(SectionType.loader);
    this.#loader ??= section && new LoaderSection(new Region(section.contents, "the loader section"), this.width);
    return this.#loader;
  }

  /** Empty if the file is stripped. */
  get symbols(): readonly XcoffSymbol[] {
    this.#symbols ??= readSymbols(this.#file, this.width, this.#symbolTable.offset, this.#symbolTable.count);
    return this.#symbols;
  }

  /** The names that a linker can find here: a linked module's exports, or an object's global definitions. */
  offeredNames(): string[] {
    const offered = this.loader
      ? this.loader.symbols.filter(({ exported }) => exported)
      : this.symbols.filter(
          ({ csect, storageClass, sectionNumber }) =>
            csect && storageClass !== StorageClass.hidden && sectionNumber !== SectionNumber.undefined,
        );
    return offered.map(({ name }) => name);
  }

  relocations(section: Section): Relocation[] {
    const layout = RELOCATION[this.width];
    const size = section.relocationCount * layout.size;
    const table = this.#file.part(section.relocationOffset, size, `the relocation table of ${section.name}`);
    const [address, symbolIndex, type, length] = (["address", "symbolIndex", "type", "length"] as const).map((field) =>
      layout.column(table, field),
    );
    return Array.from({ length: section.relocationCount }, (_, index) => ({
      address: address(index),
      symbolIndex: symbolIndex(index),
      type: type(index),
      bits: (length(index) & RELOCATION_LENGTH_MASK) + 1,
    }));
  }

  #readSections(at: number, count: number): Section[] {
    const layout = SECTION_HEADER[this.width];
    const table = this.#file.part(at, count * layout.size, "the section table");
    const headers = Array.from({ length: count }, (_, index) => layout.read(table, index * layout.size));
    const overflows = new Map(
      headers.filter(({ type }) => type === SectionType.overflow).map((header) => [header.relocationCount, header]),
    );
    return headers.map(({ type, subtype, address, size, offset, relocationOffset, relocationCount }, index) => {
      const number = index + 1;
      const name = table.text(index * layout.size, INLINE_NAME_SIZE);
      if (size < 0) throw new FormatError(`the section ${name} has an impossible size`);
      const contents = this.#file.part(offset, type & WITHOUT_CONTENTS ? 0 : size, `the section ${name}`).bytes;
      if (type === SectionType.overflow) relocationCount = 0;
      else if (relocationCount === OVERFLOWED) relocationCount = overflows.get(number)?.physicalAddress ?? OVERFLOWED;
      return { number, name, type, subtype, address, size, offset, contents, relocationOffset, relocationCount };
    });
  }
}
